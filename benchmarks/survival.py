"""How much of the printed ink is still there in the print layer, on real mixed pages. `ocr_gain.py` prints it too.

    python benchmarks/survival.py CORPUS/dev

Every page starts as a bare image: as it is, bitonal, and bitonal at 0.6 of its size. A pen crosses a page if more than
a thousandth of its printed ink lies inside the outline of a note or a mark. Such ink is never counted.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import cv2
import numpy as np

import ocrd_hwsep
from ocrd_hwsep.images.tone import to_grey
from ocrd_hwsep.layers import separate
from ocrd_hwsep.training.corpus import find_sources
from ocrd_hwsep.training.pages import LabelledPage, filled
from ocrd_hwsep.training.scoring import BITS, Truth, route_of

FEWEST_PIXELS, CROSSED, ENOUGH = 2000, 0.001, 0.99


def bitonal(image: np.ndarray, scale: float) -> np.ndarray:
    grey = cv2.resize(to_grey(image), None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    side = max(grey.shape) // 60 | 1
    even = cv2.divide(grey, cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8)), scale=255)
    return cv2.threshold(even, 0, 255, cv2.THRESH_OTSU)[1]


def forms_of(image: np.ndarray) -> dict[str, np.ndarray]:
    return {"as it is": image, "bitonal": bitonal(image, 1), "bitonal and coarse": bitonal(image, 0.6)}


def printed_ink(page: LabelledPage) -> tuple[np.ndarray, bool]:
    """The printed ink that is clear of notes and marks, and whether a pen crosses the page."""
    truth = Truth(page)
    others = filled(page, [each.polygon for each in (*truth.notes, *page.marks)])
    truth.segments = [segment for segment in truth.segments if route_of(segment) == "print"]
    ink = truth.ink == BITS["print"]
    return ink & ~others, np.count_nonzero(ink & others) > CROSSED * np.count_nonzero(ink)


def surviving(image: np.ndarray, ink: np.ndarray) -> float:
    before, after = to_grey(image), to_grey(separate(image, ocrd_hwsep.classify(image)).print)
    ink = cv2.resize(ink.view(np.uint8), before.shape[::-1], interpolation=cv2.INTER_NEAREST_EXACT) > 0
    return float(np.mean(np.abs(after[ink].astype(int) - before[ink]) < 20))


def mixed_pages(folder: Path, every: int = 1) -> Iterator[LabelledPage]:
    for facts in sorted(folder.glob("*/source.json")):
        if json.loads(facts.read_bytes())["kind"] == "mixed":
            yield from (source.load() for source in find_sources([facts.parent])[::every])


def print_table(pages: Iterable[LabelledPage]) -> None:
    shares = defaultdict(list)
    for page in pages:
        ink, crossed = printed_ink(page)
        if np.count_nonzero(ink) >= FEWEST_PIXELS:
            for form, image in forms_of(page.image).items():
                shares[crossed, form].append(surviving(image, ink))
    print("\n| a pen crosses | scan | pages | print left, mean % | least % | pages under 99 % |")
    print("|---|---|--:|--:|--:|--:|")
    for (crossed, form), own in sorted(shares.items()):
        cells = "yes" if crossed else "no", form, len(own), f"{100 * np.mean(own):.2f}", f"{100 * min(own):.2f}"
        print("|", " | ".join(map(str, cells)), "|", sum(share < ENOUGH for share in own), "|", flush=True)


if __name__ == "__main__":
    print_table(mixed_pages(Path(sys.argv[1])))
