"""What Tesseract gains from hwsep. Prints the tables in docs/workflows.md. Needs ocrd_tesserocr: make benchmark-ocr.

Every page starts as a bare image. Each recognised word counts for the true line that holds its middle, so the order
of lines does not matter. Words in handwritten lines are invented; on real pages, those outside all lines are ignored.

The table of plain print also compares the running text of a page, in which the order and stray words count.
PYTHONPATH can point to a checkout of another version, to measure that one.
"""

import os
import shutil
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
import shapely
import survival
from ocrd import Resolver, Workspace, run_processor
from ocrd_tesserocr import TesserocrRecognize
from ocrd_utils import initLogging, setOverrideLogLevel
from overwritten import PENS, overwritten_page
from PIL import Image
from rapidfuzz.distance import Levenshtein

from ocrd_hwsep.page.document import read_page
from ocrd_hwsep.page.geometry import points_of, shape_of
from ocrd_hwsep.page.labels import label_of
from ocrd_hwsep.page.regions import text_regions
from ocrd_hwsep.page.text import text_of
from ocrd_hwsep.processors.classify import ClassifyProcessor
from ocrd_hwsep.processors.merge import MergeProcessor
from ocrd_hwsep.processors.split import SplitProcessor

COLLECTIONS = {
    "dev/mixed-stanford-letters": "eng",
    "train/mixed-ehri-annotated": "deu",
    "train/mixed-lectaurep-repertoires": "fra",
}
# French also stands in for the languages whose models are not installed.
COMMON_WORDS = {"fra": "de la le et les que", "eng": "the of and to with", "deu": "der die und das nicht"}
FEWEST_CHARACTERS = 400
SEGMENTING = {"segmentation_level": "region", "overwrite_segments": True}
# Tesseract's input and parameters: on its own, as in workflows/mixed.sh, and as in workflows/print-only.sh.
READINGS = {"ALONE": ("IMG", SEGMENTING), "LINES": ("PRINT", {"padding": 10}), "LAYER": ("PRINT", SEGMENTING)}


@dataclass
class Truth:
    printed: list[tuple[shapely.Geometry, str]]
    written: shapely.Geometry
    unknown: shapely.Geometry = shapely.Polygon()


def process(image: np.ndarray, language: str, folder: str, readings: Iterable[str]) -> Workspace:
    workspace = Resolver().workspace_from_nothing(folder)
    Image.fromarray(image).save(Path(folder) / "scan.png", compress_level=1)
    workspace.add_file("IMG", file_id="IMG_1", page_id="P_1", local_filename="scan.png", mimetype="image/png")
    steps = [(ClassifyProcessor, "IMG", "CLS", {}), (SplitProcessor, "CLS", "PRINT,HAND", {})]
    steps += [
        (TesserocrRecognize, READINGS[name][0], name, {"model": language, **READINGS[name][1]}) for name in readings
    ]
    for processor, inputs, outputs, parameter in steps:
        run_processor(
            processor, workspace=workspace, input_file_grp=inputs, output_file_grp=outputs, parameter=parameter
        )
    return workspace


def path_in(workspace: Workspace, group: str) -> Path:
    return Path(workspace.directory) / group / f"{group}_1.xml"


def page_in(workspace: Workspace, group: str):
    return read_page(path_in(workspace, group)).Page


def size_of(truth: Truth) -> Counter:
    return Counter(pages=1, characters=sum(len(text) for _, text in truth.printed))


def score(workspace: Workspace, truth: Truth) -> Counter:
    return sum((errors_in(page_in(workspace, name), name, truth) for name in READINGS), size_of(truth))


def errors_in(page, name: str, truth: Truth) -> Counter:
    counts, read, running = Counter(), defaultdict(list), []
    for word in (word for region in text_regions(page) for line in region.TextLine for word in line.Word):
        middle = shapely.MultiPoint(points_of(word.Coords)).envelope.centroid
        holders = [index for index, (area, _) in enumerate(truth.printed) if area.covers(middle)]
        if holders:
            nearest = min(holders, key=lambda index: abs(truth.printed[index][0].centroid.y - middle.y))
            read[nearest].append((middle.x, text_of(word)))
        elif truth.written.covers(middle):
            counts["invented", name] += len(text_of(word))
        if holders or not (truth.written.covers(middle) or truth.unknown.covers(middle)):
            running += text_of(word).split()
    for index, (_, text) in enumerate(truth.printed):
        counts["errors", name] += Levenshtein.distance(" ".join(word for _, word in sorted(read[index])), text)
    counts["running", name] = Levenshtein.distance(" ".join(running), " ".join(text for _, text in truth.printed))
    return counts


def overwritten(seed: int, pen: str) -> Counter:
    page = overwritten_page(seed, pen)
    areas = [shape_of(line.polygon) for line in page.layout.regions[0].lines]
    with tempfile.TemporaryDirectory() as folder:
        workspace = process(page.image, "eng", folder, READINGS)
        counts = score(workspace, Truth(list(zip(areas, page.text)), shapely.box(0, 0, *page.image.shape[1::-1])))
        scan = np.asarray(Image.fromarray(page.image).convert("L"))
        for route, true in (("print", page.print_ink), ("hand", page.hand_ink)):
            layer = workspace.image_from_page(page_in(workspace, route.upper()), "P_1")[0].convert("L")
            # The layer's ink is what it leaves unpainted of all the true ink.
            kept = (page.print_ink | page.hand_ink) & (np.asarray(layer) == scan)
            counts["both", route], counts["either", route] = np.sum(kept & true), np.sum(kept | true)
    return counts


def truth_of(xml: Path) -> Truth:
    segments = [part for region in text_regions(read_page(xml).Page) for part in region.TextLine or [region]]
    printed, written, unknown = [], [], []
    for part in segments:
        area, label, text = shape_of(points_of(part.Coords)), label_of(part), " ".join(text_of(part).split())
        if label and label.route == "print" and text:
            printed.append((area, text))
        else:
            (written if label and label.route == "hand" else unknown).append(area)
    return Truth(printed, shapely.union_all(written), shapely.union_all(unknown))


def real(xml: Path, language: str) -> Counter:
    with tempfile.TemporaryDirectory() as folder:
        return score(process(pixels_of(xml), language, folder, READINGS), truth_of(xml))


def pixels_of(xml: Path) -> np.ndarray:
    return np.asarray(Image.open(xml.with_suffix(".jpg")))


def plain(xml: Path, kept: Path | None) -> Counter:
    """Tesseract alone against the whole chain. What it read alone is stored in `kept`, and taken from there."""
    truth = truth_of(xml)
    stored = kept and kept / f"{xml.parents[1].name}-{xml.parent.name}-{xml.name}"
    readings = ["LINES"] if stored and stored.exists() else ["LINES", "ALONE"]
    with tempfile.TemporaryDirectory() as folder:
        workspace = process(pixels_of(xml), language_of(truth), folder, readings)
        run_processor(MergeProcessor, workspace=workspace, input_file_grp="CLS,LINES,HAND", output_file_grp="OCR")
        if stored and "ALONE" in readings:
            stored.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path_in(workspace, "ALONE"), stored)
        pages = {"ALONE": read_page(stored or path_in(workspace, "ALONE")).Page, "OCR": page_in(workspace, "OCR")}
    return sum((errors_in(page, name, truth) for name, page in pages.items()), size_of(truth))


def language_of(truth: Truth) -> str:
    words = Counter(word for _, text in truth.printed for word in text.lower().split())
    return max(COMMON_WORDS, key=lambda language: sum(words[word] for word in COMMON_WORDS[language].split()))


def transcribed_print(folder: Path, pages: int) -> dict[str, list[Path]]:
    """So many pages of each collection in which nearly all that has an outline is transcribed print."""
    found = {}
    for collection in sorted(path for path in folder.iterdir() if path.is_dir()):
        truths = {xml: truth_of(xml) for xml in sorted(collection.glob("*.xml"))}
        files = [
            xml
            for xml, truth in truths.items()
            if size_of(truth)["characters"] >= FEWEST_CHARACTERS
            and truth.written.area + truth.unknown.area < 0.2 * sum(area.area for area, _ in truth.printed)
        ]
        if files:
            found[f"{folder.name}/{collection.name}"] = spread(files, pages)
    return found


def spread(files: list[Path], count: int) -> list[Path]:
    return [files[index] for index in np.unique(np.linspace(0, len(files) - 1, count).round().astype(int))]


def plain_row(name: str, pages: list[Counter]) -> None:
    total, cells = sum(pages, Counter()), []
    for measure in ("running", "errors"):
        alone, chain = (100 * total[measure, reading] / total["characters"] for reading in ("ALONE", "OCR"))
        cells += [f"{alone:.1f} / {chain:.1f}", f"{chain / alone:.2f}" if alone else ""]
    print("|", " | ".join([name, str(total["pages"]), *cells]), "|", flush=True)


def row(name: str, pages: list[Counter], *routes: str) -> None:
    total = sum(pages, Counter())
    errors = [f"{100 * total['errors', reading] / total['characters']:.1f}" for reading in READINGS]
    invented = [str(total["invented", reading]) for reading in READINGS]
    overlaps = [f"{total['both', route] / total['either', route]:.2f}" for route in routes]
    print("|", " | ".join([name, str(total["pages"]), *errors, *invented, *overlaps]), "|", flush=True)


def head(first: str, *last: str) -> None:
    ways = "alone", "mixed", "print-only"
    names = [first, "pages", *(f"{measure}, {way}" for measure in ("errors", "invented") for way in ways), *last]
    print(f"\n| {' | '.join(names)} |\n|---|{'--:|' * (len(names) - 1)}")


@click.command(help=__doc__, epilog="Example: python benchmarks/ocr_gain.py --corpus ../corpus")
@click.option("--corpus", type=click.Path(path_type=Path), help="The folder with train/ and dev/.")
@click.option("--seeds", default=2, show_default=True, help="Overwritten pages for each pen.")
@click.option("--pages", default=5, show_default=True, help="Pages of each mixed collection, evenly spread.")
@click.option("--print-pages", default=2, show_default=True, help="Pages of each collection of print, likewise.")
@click.option("--print-from", default="dev", show_default=True, help="The part of the corpus that those come from.")
@click.option(
    "--keep-alone", type=click.Path(path_type=Path), help="A folder in which to reuse Tesseract's own results."
)
def main(
    corpus: Path | None, seeds: int, pages: int, print_pages: int, print_from: str, keep_alone: Path | None
) -> None:
    os.environ["OCRD_MISSING_OUTPUT"] = "ABORT"
    initLogging()
    setOverrideLogLevel("ERROR")
    if seeds:
        head("pen", "IoU, print", "IoU, hand")
        results = []
        for pen in PENS:
            results += [overwritten(seed, pen) for seed in range(seeds)]
            row(pen, results[-seeds:], "print", "hand")
        row("**all**", results, "print", "hand")
    if not (corpus and corpus.is_dir()):
        return
    if pages:
        head("collection")
        for name, language in COLLECTIONS.items():
            row(name, [real(xml, language) for xml in spread(sorted((corpus / name).glob("*.xml")), pages)])
        survival.print_table(survival.mixed_pages(corpus / "dev"))
    if print_pages:
        print("\n| collection | pages | running text, % | ratio | line by line, % | ratio |\n|---|---|---|---|---|---|")
        results = []
        for name, files in transcribed_print(corpus / print_from, print_pages).items():
            results += [plain(xml, keep_alone and keep_alone.resolve()) for xml in files]
            plain_row(name, results[-len(files) :])
        plain_row("**all**", results)


if __name__ == "__main__":
    main()
