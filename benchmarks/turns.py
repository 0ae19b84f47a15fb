"""What a page keeps when it is turned by quarters: the routes of its ink, and its number of lines.

    python benchmarks/turns.py CORPUS/dev [EVERY]

Takes the first page of every collection, or of one in so many. It needs only `ocrd_hwsep.classify`, so that it runs on
any release.
"""

import sys
from pathlib import Path

import cv2
import numpy as np

import ocrd_hwsep


def routes(image: np.ndarray) -> tuple[np.ndarray, int, float | None]:
    """An image of the lines' routes, the number of lines, and the page's orientation."""
    layout = ocrd_hwsep.classify(np.ascontiguousarray(image))
    painted, lines = np.zeros(image.shape[:2], np.uint8), list(layout.lines())
    for line in lines:
        cv2.fillPoly(painted, [line.polygon.astype(np.int32)], 1 + (line.label.route == "hand"))
    return painted, len(lines), getattr(layout, "orientation", None)


def main(corpus: Path, every: int) -> None:
    cv2.setNumThreads(1)
    kept, alike, righted, left_alone = [], [], [], []
    for path in [min(folder.glob("*.jpg")) for folder in sorted(corpus.iterdir()) if folder.is_dir()][::every]:
        image = cv2.imread(str(path))[..., ::-1]
        grey = cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)
        upright, count, orientation = routes(image)
        ink = (upright > 0) & (
            cv2.adaptiveThreshold(grey, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, 51, 20) > 0
        )
        left_alone.append(not orientation)
        for quarters in (1, 2, 3) if ink.any() else ():
            painted, lines, orientation = routes(np.rot90(image, quarters))
            kept.append(np.mean(np.rot90(painted, -quarters)[ink] == upright[ink]))
            alike.append(abs(lines - count) <= count / 10)
            righted.append((orientation or 0) % 360 == 90 * quarters)
        print(path.parent.name, left_alone[-1], righted[-3:], np.round(kept[-3:], 3), file=sys.stderr)
    print(f"| ink that keeps its route | {100 * np.mean(kept):.1f} % |")
    for name, trials in (
        ("turns with as many lines, within a tenth", alike),
        ("turns that get the right orientation", righted),
        ("upright pages that get none", left_alone),
    ):
        print(f"| {name} | {sum(trials)} of {len(trials)} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 1)
