"""How much handwriting is found on bare images, after Tesseract's regions, and after those with `find_missed`.

    .venv-engines/bin/python benchmarks/missed.py CORPUS/dev FOLDER [PAGES]

Takes the first three, or so many, pages of each mixed collection. The folder keeps the workspace, so that Tesseract
runs once. A line is found if half of its ink lies in handwritten lines; a figure is the mean over the collections.
"""

import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import cv2
import numpy as np
from lxml import etree
from speed import workspace

RUNS = {
    "bare images": ("IMG",),
    "after Tesseract's regions": ("TESS",),
    "… with `find_missed`": ("TESS", "-P", "find_missed", "true"),
}


def handwriting(path: Path, shape: tuple[int, ...]) -> list[np.ndarray]:
    """A mask for each handwritten line, or region without lines."""
    masks = []
    for element in etree.parse(path).iter("{*}TextLine", "{*}TextRegion"):
        if element.get("production", "").startswith(("hand", "medieval")) and element.find("{*}TextLine") is None:
            points = np.array([pair.split(",") for pair in element.find("{*}Coords").get("points").split()], np.int32)
            masks.append(np.flatnonzero(cv2.fillPoly(np.zeros(shape, np.uint8), [points], 1)))
    return masks


def found(image: Path, result: Path) -> list[bool]:
    grey = cv2.imread(str(image), cv2.IMREAD_GRAYSCALE)
    said, trials = np.zeros(grey.size, bool), []
    for inside in handwriting(result, grey.shape):
        said[inside] = True
    for inside in handwriting(image.with_suffix(".xml"), grey.shape):
        ink = inside[grey.take(inside) <= cv2.threshold(grey.take(inside), 0, 255, cv2.THRESH_OTSU)[0]]
        trials += [said[ink].mean() >= 0.5] if len(ink) >= 30 else []
    return trials


def run(folder: Path, tool: str, *arguments: str) -> bool:
    command = [str(Path(sys.executable).with_name(tool)), "--overwrite", *arguments]
    return not subprocess.run(command, cwd=folder, capture_output=True).returncode


def main(corpus: Path, folder: Path, pages: int) -> None:
    images = [
        image for each in sorted(corpus.resolve().glob("mixed-*")) for image in sorted(each.glob("*.jpg"))[:pages]
    ]
    if not (folder / "TESS").exists():
        folder.mkdir(parents=True, exist_ok=True)
        if not run(workspace(folder, images), "ocrd-tesserocr-segment-region", "-I", "IMG", "-O", "TESS"):
            sys.exit("ocrd-tesserocr-segment-region failed; is TESSDATA_PREFIX set?")
    for name, (group, *more) in RUNS.items():
        trials = defaultdict(list)
        if run(folder, "ocrd-hwsep-classify", "-I", group, "-O", "OUT", *more):
            for number, image in enumerate(images):
                trials[image.parent] += found(image, folder / "OUT" / f"OUT_{number}.xml")
        rates = [np.mean(each) for each in trials.values() if each]
        print(f"| {name} | {f'{100 * np.mean(rates):.1f} %' if rates else 'refused'} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]) if sys.argv[3:] else 3)
