"""`hwsep read` against Tesseract alone: the printed words that each finds, and its CPU time. Prints a Markdown table.

    python benchmarks/read.py CORPUS/dev/mixed-stanford-letters:eng CORPUS/train/mixed-lectaurep-repertoires:fra

Each argument is a folder of scans with transcribed PAGE-XML, and its languages. Both start from the bare images, run
once for all pages on one thread, and write text and a PDF.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import click

from ocrd_hwsep.page.labels import label_of
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.text import text_of


def words(text):
    return Counter(re.findall(r"\w+", re.sub(r"\[(\w+, not read|stamp|signature)]", "", text).casefold()))


def printed_words(scan):
    lines = read_page(scan.with_suffix(".xml"), quiet=True).Page.get_AllTextLines()
    return words(" ".join(text_of(line) for line in lines if (label := label_of(line)) and label.route == "print"))


def run(truths, text, *command):
    """The words that were found, and the CPU seconds."""
    start = sum(os.times()[2:4])
    subprocess.run(command, check=True, capture_output=True, env=os.environ | {"OMP_THREAD_LIMIT": "1"})
    seconds, pages = sum(os.times()[2:4]) - start, text.read_text(encoding="utf-8").split("\f")
    return sum((truth & words(page)).total() for truth, page in zip(truths, pages)), seconds


def compare(collection, languages, pages, folder):
    truths = {scan: truth for scan in sorted(collection.glob("*.jpg")) if (truth := printed_words(scan))}
    (folder / "scans").mkdir()
    scans = [shutil.copy(scan, folder / "scans") for scan in list(truths)[:pages]]
    truths = list(truths.values())[:pages]
    (folder / "list").write_text("\n".join(scans))
    alone = "tesseract", folder / "list", folder / "alone", "-l", languages, "txt", "pdf"
    ours = Path(sys.executable).with_name("hwsep"), "read", *scans, "-o", folder / "out", "--lang", languages, "-j", "1"
    found, seconds = zip(run(truths, folder / "alone.txt", *alone), run(truths, folder / "out/text/scans.txt", *ours))
    cells = collection.name, len(scans), sum(truth.total() for truth in truths), *found
    cells += *(f"{each:.1f}" for each in seconds), f"{seconds[1] / seconds[0]:.2f}"
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


@click.command(help=__doc__)
@click.argument("collections", nargs=-1, required=True)
@click.option("--pages", type=int, help="At most so many of each.")
def main(collections, pages):
    print("| collection | pages | printed words | Tesseract finds | `read` finds | its CPU s | `read`'s | ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for each in collections:
        path, _, languages = each.rpartition(":")
        with tempfile.TemporaryDirectory() as folder:
            compare(Path(path), languages, pages, Path(folder))


if __name__ == "__main__":
    main()
