"""What Tesseract gains from hwsep. Prints the tables in docs/workflows.md. Needs ocrd_tesserocr: make benchmark-ocr.

Every page starts as a bare image. Each recognised word counts for the true line that holds its middle, so the order
of lines does not matter. Words in handwritten lines are invented; on real pages, those outside all lines are ignored.
"""

import os
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
import shapely
from ocrd import Resolver, Workspace, run_processor
from ocrd_tesserocr import TesserocrRecognize
from ocrd_utils import initLogging, setOverrideLogLevel
from overwritten import PENS, overwritten_page
from PIL import Image
from rapidfuzz.distance import Levenshtein

from ocrd_hwsep.images.load import as_pixels, open_image
from ocrd_hwsep.page.geometry import points_of, shape_of
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.regions import text_regions
from ocrd_hwsep.page.route.split import route_of
from ocrd_hwsep.page.text import text_of
from ocrd_hwsep.processors.classify import ClassifyProcessor
from ocrd_hwsep.processors.split import SplitProcessor

COLLECTIONS = {
    "dev/mixed-stanford-letters": "eng",
    "train/mixed-ehri-annotated": "deu",
    "train/mixed-lectaurep-repertoires": "fra",
}
SEGMENTING = {"segmentation_level": "region", "overwrite_segments": True}
# Tesseract's input and parameters: on its own, as in workflows/mixed.sh, and as in workflows/print-only.sh.
READINGS = {"ALONE": ("IMG", SEGMENTING), "LINES": ("PRINT", {"padding": 10}), "LAYER": ("PRINT", SEGMENTING)}


@dataclass
class Truth:
    printed: list[tuple[shapely.Geometry, str]]
    written: shapely.Geometry


def process(image: np.ndarray, language: str, folder: str) -> Workspace:
    workspace = Resolver().workspace_from_nothing(folder)
    Image.fromarray(image).save(Path(folder) / "scan.png", compress_level=1)
    workspace.add_file("IMG", file_id="IMG_1", page_id="P_1", local_filename="scan.png", mimetype="image/png")
    steps = [(ClassifyProcessor, "IMG", "CLS", {}), (SplitProcessor, "CLS", "PRINT,HAND", {})]
    steps += [
        (TesserocrRecognize, source, name, {"model": language, **more}) for name, (source, more) in READINGS.items()
    ]
    for processor, inputs, outputs, parameter in steps:
        run_processor(
            processor, workspace=workspace, input_file_grp=inputs, output_file_grp=outputs, parameter=parameter
        )
    return workspace


def page_in(workspace: Workspace, group: str):
    return read_page(Path(workspace.directory) / group / f"{group}_1.xml", quiet=True).Page


def score(workspace: Workspace, truth: Truth) -> Counter:
    counts = Counter(pages=1, characters=sum(len(text) for _, text in truth.printed))
    for name in READINGS:
        read = defaultdict(list)
        lines = (line for region in text_regions(page_in(workspace, name)) for line in region.TextLine)
        for word in (word for line in lines for word in line.Word):
            middle = shapely.MultiPoint(points_of(word.Coords)).envelope.centroid
            holders = [index for index, (area, _) in enumerate(truth.printed) if area.covers(middle)]
            if holders:
                nearest = min(holders, key=lambda index: abs(truth.printed[index][0].centroid.y - middle.y))
                read[nearest].append((middle.x, text_of(word)))
            elif truth.written.covers(middle):
                counts["invented", name] += len(text_of(word))
        for index, (_, text) in enumerate(truth.printed):
            counts["errors", name] += Levenshtein.distance(" ".join(word for _, word in sorted(read[index])), text)
    return counts


def overwritten(seed: int, pen: str) -> Counter:
    page = overwritten_page(seed, pen)
    areas = [shape_of(line.polygon) for line in page.layout.regions[0].lines]
    with tempfile.TemporaryDirectory() as folder:
        workspace = process(page.image, "eng", folder)
        counts = score(workspace, Truth(list(zip(areas, page.text)), shapely.box(0, 0, *page.image.shape[1::-1])))
        scan = np.asarray(Image.fromarray(page.image).convert("L"))
        for route, true in (("print", page.print_ink), ("hand", page.hand_ink)):
            layer = workspace.image_from_page(page_in(workspace, route.upper()), "P_1")[0].convert("L")
            # The layer's ink is what it leaves unpainted of all the true ink.
            kept = (page.print_ink | page.hand_ink) & (np.asarray(layer) == scan)
            counts["both", route], counts["either", route] = np.sum(kept & true), np.sum(kept | true)
    return counts


def real(xml: Path, language: str) -> Counter:
    segments = [
        part for region in text_regions(read_page(xml, quiet=True).Page) for part in region.TextLine or [region]
    ]
    areas = [(shape_of(points_of(part.Coords)), route_of(part), " ".join(text_of(part).split())) for part in segments]
    printed = [(area, text) for area, route, text in areas if route == "print" and text]
    written = shapely.union_all([area for area, route, _ in areas if route == "hand"])
    with tempfile.TemporaryDirectory() as folder:
        return score(process(as_pixels(open_image(xml.with_suffix(".jpg"))), language, folder), Truth(printed, written))


def row(name: str, pages: list[Counter], *routes: str) -> None:
    total = sum(pages, Counter())
    errors = [f"{100 * total['errors', reading] / total['characters']:.1f}" for reading in READINGS]
    invented = [str(total["invented", reading]) for reading in READINGS]
    overlaps = [f"{total['both', route] / total['either', route]:.2f}" for route in routes]
    print(
        "|",
        " | ".join([name, str(total["pages"]), " / ".join(errors), " / ".join(invented), *overlaps]),
        "|",
        flush=True,
    )


@click.command(help=__doc__, epilog="Example: python benchmarks/ocr_gain.py --corpus ../corpus")
@click.option("--corpus", type=click.Path(path_type=Path), help="The folder with train/ and dev/.")
@click.option("--seeds", default=2, show_default=True, help="Overwritten pages for each pen.")
@click.option("--pages", default=5, show_default=True, help="Pages of each real collection, evenly spread.")
def main(corpus: Path | None, seeds: int, pages: int) -> None:
    os.environ["OCRD_MISSING_OUTPUT"] = "ABORT"
    initLogging()
    setOverrideLogLevel("ERROR")
    if seeds:
        print("| pen | pages | errors, % | invented | IoU of print | IoU of hand |\n|---|---|---|---|---|---|")
        results = []
        for pen in PENS:
            results += [overwritten(seed, pen) for seed in range(seeds)]
            row(pen, results[-seeds:], "print", "hand")
        row("**all**", results, "print", "hand")
    if corpus and corpus.is_dir():
        print("\n| collection | pages | errors, % | invented |\n|---|---|---|---|")
        for name, language in COLLECTIONS.items():
            files = sorted((corpus / name).glob("*.xml"))
            chosen = np.unique(np.linspace(0, len(files) - 1, pages).round().astype(int))
            row(name, [real(files[index], language) for index in chosen])


if __name__ == "__main__":
    main()
