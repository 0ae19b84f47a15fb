"""CPU time and memory of ocrd-hwsep-classify, against version 0.3.0 and Tesseract on the same pages, one thread each.

    python benchmarks/speed.py CORPUS/dev [EVERY]

Takes every third plain and mixed page, or one in so many, and prints the tables of docs/model.md. It needs git.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np
from lxml import etree
from ocrd import Resolver
from ocrd_utils import MIMETYPE_PAGE

from ocrd_hwsep.model.store import load_model
from ocrd_hwsep.net.field import survey
from ocrd_hwsep.runtime.memory import keep_freed_memory
from ocrd_hwsep.runtime.threads import one_thread
from ocrd_hwsep.sample import sample_page

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS"), "1")
CLASSIFY, DUMMY = "ocrd-hwsep-classify", "ocrd-dummy"
INPUTS = {"bare images": "IMG", "regions given": "SEG"}
RELEASED = "9f89996"
KINDS, ROUNDS = ("plain", "mixed"), 3
# A fresh, small parent: a child's peak memory starts from that of the process that forked it.
METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)
"""


def cost(command: list[str], folder: Path, **variables: str) -> tuple[float, float]:
    """CPU seconds and peak megabytes."""
    env = os.environ | ONE_THREAD | variables
    run = subprocess.run([sys.executable, "-c", METER, *command], cwd=folder, env=env, capture_output=True, text=True)
    if run.returncode:
        sys.exit(run.stderr)
    seconds, megabytes = map(float, run.stdout.split())
    return seconds, megabytes


def workspace(folder: Path, images: list[Path]) -> Path:
    """Group IMG; and for each image that has PAGE beside it, SEG with its bare regions."""
    made = Resolver().workspace_from_nothing(str(folder))
    (folder / "IMG").mkdir()
    for number, image in enumerate(images):
        name, page = f"IMG/{number}.jpg", f"P{number}"
        shutil.copyfile(image, folder / name)
        made.add_file("IMG", file_id=f"IMG_{number}", page_id=page, mimetype="image/jpeg", local_filename=name)
        if image.with_suffix(".xml").exists():
            tree = etree.parse(image.with_suffix(".xml"))
            tree.find("{*}Page").set("imageFilename", name)
            etree.strip_elements(tree, "{*}TextLine")
            file = {"file_id": f"SEG_{number}", "local_filename": f"SEG/{number}.xml"}
            made.add_file("SEG", page_id=page, mimetype=MIMETYPE_PAGE, content=etree.tostring(tree), **file)
    made.save_mets()
    return folder


def process(tool: str, folder: Path, group: str, repeats: int = 1, **variables: str) -> tuple[float, float]:
    return min(cost([tool, "-I", group, "-O", "OUT", "--overwrite"], folder, **variables) for _ in range(repeats))


def drawn(scratch: Path, name: str, image: np.ndarray, copies: int = 1) -> Path:
    cv2.imwrite(str(scratch / f"{name}.jpg"), image)
    return workspace(scratch / name, [scratch / f"{name}.jpg"] * copies)


def released(scratch: Path) -> dict[str, str]:
    """The variables under which the installed command runs the released code."""
    archive = subprocess.check_output(["git", "archive", RELEASED], cwd=Path(__file__).parents[1])
    (folder := scratch / RELEASED).mkdir()
    subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
    return {"PYTHONPATH": str(folder)}


def side_by_side(kind: str, images: list[Path], scratch: Path, versions: list[tuple[float, dict]]) -> float:
    """Print the rows of one kind of page, and return Tesseract's seconds. `versions` have their start-up time.

    The programs take turns, and each one's median counts: on a shared machine the speed drifts by the minute.
    """
    real, rounds = workspace(scratch / kind, images), []
    for _ in range(ROUNDS):
        tesseract, ours = 0.0, []
        for number, group in enumerate(INPUTS.values()):
            share = images[number :: len(INPUTS)]
            tesseract += sum(cost(["tesseract", str(image), "-", "-l", "eng"], scratch)[0] for image in share)
            ours += [process(CLASSIFY, real, group, **variables)[0] - start for start, variables in versions]
        rounds.append([tesseract, *ours])
    tesseract, *ours = np.median(rounds, axis=0) / len(images)
    for given, seconds in zip(INPUTS, np.reshape(ours, (len(INPUTS), -1))):
        cells = [f"{tesseract:.2f}", *(f"{each:.2f} ({each / tesseract:.2f})" for each in seconds)]
        print(f"| {len(images)} {kind} pages, {given} |", " | ".join(cells), "|", flush=True)
    return tesseract


def net_seconds(images: list[Path]) -> float:
    one_thread()
    keep_freed_memory()
    net, pages = load_model().net, [cv2.imread(str(image))[..., ::-1].copy() for image in images]
    survey(pages[0], net)
    start = time.process_time()
    for page in pages:
        survey(page, net)
    return (time.process_time() - start) / len(pages)


def main(corpus: Path, every: int, scratch: Path) -> None:
    blank, old = drawn(scratch, "blank", np.full((100, 100), 255, np.uint8)), released(scratch)
    form, start_up = drawn(scratch, "form", sample_page().image[380:550]), process(CLASSIFY, blank, "IMG", 3)[0]
    versions = [(process(CLASSIFY, form, "IMG", 2, **variables)[0], variables) for variables in ({}, old)]
    kinds = {file.parent: json.loads(file.read_bytes())["kind"] for file in corpus.resolve().glob("*/source.json")}
    scans = {kind: sorted(x for f in kinds if kinds[f] == kind for x in f.glob("*.jpg"))[::every] for kind in KINDS}
    print("| seconds a page (share) | Tesseract | this version | 0.3.0 |\n|---|--:|--:|--:|")
    tesseract = np.mean([side_by_side(kind, images, scratch, versions) for kind, images in scans.items()])
    mapping = np.mean([net_seconds(images) for images in scans.values()])
    rows = [("the page net alone", f"{mapping:.3f} s a page, {mapping / tesseract:.2f} of Tesseract's")]
    rows.append((f"start-up above `{DUMMY}`", f"{start_up - process(DUMMY, blank, 'IMG', 3)[0]:.2f} s"))
    first_run = process(CLASSIFY, blank, "IMG", NUMBA_CACHE_DIR=str(scratch / "empty cache"))[0]
    rows.append(("compiling, once for each install", f"{first_run - start_up:.1f} s"))

    def per_page(name: str, image: np.ndarray, copies: int) -> tuple[float, float]:
        seconds, megabytes = process(CLASSIFY, drawn(scratch, name, image, copies), "IMG", 2)
        return (seconds - start_up) / copies, megabytes

    page = sample_page().image
    usual = per_page("usual", page, 30)[0]
    rows.append(("an empty page", f"{per_page('empty', np.full_like(page, 240), 30)[0] / usual:.1f} times the time"))
    enlarged = cv2.resize(page, None, fx=10**0.5, fy=10**0.5, interpolation=cv2.INTER_CUBIC)
    rows.append(("ten times the pixels", f"{per_page('pixels', enlarged, 10)[0] / usual:.1f} times the time"))
    rows.append(
        ("ten times the words", f"{per_page('words', np.tile(page, (5, 2, 1)), 3)[0] / usual:.1f} times the time")
    )
    y, x = np.mgrid[: page.shape[0], : page.shape[1]]
    screens = {
        "halftone": np.cos((x + y) * 0.7) + np.cos((x - y) * 0.7) < 1.5 * np.sin(x / 150) * np.cos(y / 200),
        "noise": np.random.default_rng(0).random(x.shape) < 0.8,
    }
    for name, paper in screens.items():
        rows.append((f"a page of {name}", f"{per_page(name, paper * np.uint8(255), 10)[0] / usual:.1f} times the time"))
    for name, image in (("one page", page), ("36 pages", np.tile(page, (6, 6, 1)))):
        scale = (70e6 / image[..., 0].size) ** 0.5
        megabytes = per_page(name, cv2.resize(image, None, fx=scale, fy=scale), 1)[1]
        rows.append((f"peak memory, 70 megapixels in colour, the text of {name}", f"{megabytes:.0f} MB"))
    print("\n| measure | result |\n|---|---|", *(f"| {name} | {value} |" for name, value in rows), sep="\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 3, Path(scratch))
