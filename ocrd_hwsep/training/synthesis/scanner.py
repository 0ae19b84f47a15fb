"""What paper, scanners and cameras do to a page. Nothing here knows the class of any ink."""

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ...images.tone import to_grey
from ...layout import moved
from ..pages import BLANK, WRITING, LabelledPage
from .author import field
from .camera import photographed
from .text import pick

SMALLEST_LETTER = 8.5  # pixels, of an ordinary scan
THUMBNAIL_LETTERS = (5.5, 8.5)
PHOTOGRAPHED = 0.1  # of the pages
MOST_PIXELS = 4e6  # a page is not enlarged beyond this
PAPERS = (
    (255, 255, 255),
    (255, 253, 246),
    (246, 246, 244),
    (240, 232, 212),
    (226, 208, 172),
    (206, 206, 208),
    (222, 228, 236),
)


def writing_of(page: LabelledPage) -> np.ndarray:
    return page.truth & WRITING > 0


def darkness(grey: np.ndarray, reach: float) -> np.ndarray:
    """From 0 on paper to 1 on black, for strokes thinner than `reach`."""
    side = int(reach) | 1
    paper = cv2.morphologyEx(cv2.blur(grey, (3, 3)), cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    return np.maximum(0, 1 - cv2.divide(grey, np.maximum(paper, 1), dtype=cv2.CV_32F))


def letter_height(ink: np.ndarray) -> float:
    """The median height of connected components, each counted by its width, so that specks count little."""
    _, _, width, height, _ = cv2.connectedComponentsWithStats(ink.astype(np.uint8))[2][1:].T
    letters = (height > 4) & (width < 15 * height)
    return float(np.median(np.repeat(height[letters], np.minimum(width, 60)[letters]))) if letters.any() else 20.0


def letter_size(page: LabelledPage) -> float:
    """The letter height of the page's labelled writing."""
    writing = writing_of(page)
    dark = darkness(to_grey(page.image), 31) * writing
    return letter_height(dark > 0.5 * np.percentile(dark[writing], 98)) if writing.any() else 20.0


def _redrawn(page: LabelledPage, image: np.ndarray, truth: np.ndarray, matrix: np.ndarray) -> LabelledPage:
    def move(points: np.ndarray) -> np.ndarray:
        return points @ matrix[:, :2].T + matrix[:, 2]

    regions, marks = [moved(each, move) for each in page.regions], [moved(each, move) for each in page.marks]
    return replace(page, image=image, regions=regions, truth=truth, marks=marks)


def warped(page: LabelledPage, matrix: np.ndarray, size: tuple[int, int]) -> LabelledPage:
    """The page under an affine map that keeps its resolution, with its polygons and truth."""
    image = cv2.warpAffine(page.image, matrix, size, flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    truth = cv2.warpAffine(page.truth, matrix, size, flags=cv2.INTER_NEAREST)
    return _redrawn(page, image, truth, matrix)


def reframe(page: LabelledPage, scale: float, degrees: float) -> LabelledPage:
    """The page at another resolution and skew, with its polygons and truth."""
    height, width = page.truth.shape
    size = max(1, round(width * scale)), max(1, round(height * scale))
    image = cv2.resize(page.image, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)
    turn = cv2.getRotationMatrix2D((size[0] / 2, size[1] / 2), degrees, 1)
    if degrees:
        image = cv2.warpAffine(image, turn, size, flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    matrix = turn @ np.array([[scale, 0, (scale - 1) / 2], [0, scale, (scale - 1) / 2], [0, 0, 1]])
    truth = cv2.warpAffine(page.truth, matrix, size, flags=cv2.INTER_NEAREST, borderMode=cv2.BORDER_REPLICATE)
    # Coarser pixels and the blur to come spread the ink, so writing takes one more pixel from what holds none.
    grown = cv2.dilate(truth & ~np.uint8(BLANK), np.ones((3, 3), np.uint8))
    truth = np.where((truth & ~np.uint8(BLANK) == 0) & (grown > 0), grown, truth)
    return _redrawn(page, image, truth, matrix)


def _lighting(rng: Generator, grey: np.ndarray, size: float) -> np.ndarray:
    """A factor for each pixel: uneven light, the paper's texture, and the other side showing through."""
    gain = 1 - rng.uniform(0, pick(rng, [0.01, 0.02, 0.07])) * (1 + field(rng, grey.shape, max(grey.shape) / 2))
    if rng.random() < 0.5:
        gain *= 1 + rng.uniform(0.003, 0.02) * field(rng, grey.shape, size * rng.uniform(0.15, 1.5))
    if rng.random() < 0.22:
        back = np.roll(darkness(grey, size)[:, ::-1], int(rng.uniform(0, 2 * size)), axis=0)
        gain *= 1 - rng.uniform(0.06, 0.24) * cv2.GaussianBlur(back, (0, 0), size * rng.uniform(0.04, 0.11))
    return gain


def bitonal(rng: Generator, grey: np.ndarray, writing: np.ndarray, size: float) -> np.ndarray:
    """Black and white, with strokes thinner or thicker than they were; sometimes in a fax's oblong pixels."""
    shape = grey.shape[::-1]
    fax = size > 17 and rng.random() < 0.25
    if fax:
        writing = writing[::2]
        grey = cv2.resize(grey, writing.shape[::-1], interpolation=cv2.INTER_AREA)
    dark = darkness(grey, 2 * size)
    strongest = cv2.dilate(cv2.blur(dark, (2, 2)), np.ones((int(size) | 1,) * 2, np.uint8))
    usual = float(np.median(strongest[writing])) if writing.any() else 1.0
    paper = (dark < np.maximum(0.05 + 0.25 * usual, rng.uniform(0.32, 0.56) * strongest)) & (grey > 50)
    return cv2.resize(paper.astype(np.uint8) * 255, shape, interpolation=cv2.INTER_NEAREST)


def thumbnail(rng: Generator, page: LabelledPage, size: float) -> LabelledPage:
    """The page reduced until its letters, now `size` pixels high, are barely legible; and compressed."""
    page = reframe(page, min(1, rng.uniform(*THUMBNAIL_LETTERS) / size), rng.normal(0, 0.7))
    return replace(page, image=compressed(page.image, int(rng.uniform(55, 95))))


def compressed(image: np.ndarray, quality: int) -> np.ndarray:
    return cv2.imdecode(cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, quality])[1], cv2.IMREAD_UNCHANGED)


def scan(rng: Generator, page: LabelledPage, size: float, blank_paper: bool) -> LabelledPage:
    """Degrade a page whose letters are `size` pixels high. `blank_paper` says that it has no paper of its own yet."""
    scale = pick(rng, [1.0, 1.0, rng.uniform(0.45, 1), rng.uniform(0.6, 1), rng.uniform(0.8, 1.7)])
    scale = min(max(scale, min(1, SMALLEST_LETTER / size)), max(1, (MOST_PIXELS / page.truth.size) ** 0.5))
    page = reframe(page, scale, float(np.clip(rng.normal(0, 0.8), -3, 3)) * (rng.random() < 0.7))
    size *= scale
    image = (page := photographed(rng, page, size) if rng.random() < PHOTOGRAPHED else page).image
    if rng.random() < 0.3:
        image = to_grey(image)
    if size > 14 and rng.random() < 0.25:  # ink that has spread, or is starved
        spread = rng.random() < 0.65
        changed = (cv2.erode if spread else cv2.dilate)(image, cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3)))
        share = rng.uniform(0.3, 0.9) if spread else rng.uniform(0.15, 0.4)
        image = cv2.addWeighted(image, 1 - share, changed, share, 0)
    gain = _lighting(rng, to_grey(image), size)
    tone = np.array(pick(rng, PAPERS) if blank_paper else (255, 255, 255)) / 255 * rng.uniform(0.93, 1.05)
    image = cv2.GaussianBlur(image, (0, 0), max(0.3, size * rng.uniform(0.01, pick(rng, [0.035, 0.06]))))
    if rng.random() < 0.15:  # a camera's sharpening
        image = cv2.addWeighted(image, 1.8, cv2.GaussianBlur(image, (0, 0), 1.5), -0.8, 0)
    contrast = pick(rng, [1.0, rng.uniform(0.6, 1)])
    grain = (
        rng.uniform(0, pick(rng, [2, 6])) * field(rng, gain.shape, rng.uniform(1.3, 2)) + 255 * (1 - contrast) * gain
    )
    tones = tone if image.ndim == 3 else [tone.mean()]
    channels = [(part * gain * contrast + grain) * float(share) for part, share in zip(cv2.split(image), tones)]
    image = cv2.merge([cv2.convertScaleAbs(np.maximum(channel, 0)) for channel in channels])
    if size > 11 and rng.random() < 0.22:
        image = bitonal(rng, to_grey(image), writing_of(page), size)
        if rng.random() < 0.4:  # and then scaled for the web
            return reframe(replace(page, image=image), max(rng.uniform(0.6, 0.95), SMALLEST_LETTER / size), 0)
    elif rng.random() < 0.25:  # a document scanner's curve, which whitens paper and blackens ink
        white = float(np.median(image[::8, ::8])) * 0.93
        image = cv2.LUT(image, (255 * np.minimum(1, np.arange(256) / max(white, 1)) ** rng.uniform(1, 2)).astype("u1"))
    if rng.random() < 0.7:
        image = compressed(image, int(rng.uniform(35, 92)))
    return replace(page, image=image)
