"""A labelled page as the net learns from it. Labels are partial: they say what each place may be."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...arrays.raster import resize
from ...images.tone import to_grey
from ...layout import MARKS, Segment, leaves_of
from ...lines.track import Track
from ...net.outputs import AREAS, KINDS, TURNS
from ...net.planes import first_scale
from ..pages import ANY_PICTURE, HANDWRITING, PICTURED, STAMPED, WRITING, LabelledPage, Source, StackedLine, filled
from ..synthesis.cuttings import Cutting, cuttings_of
from ..synthesis.scanner import letter_size, reframe
from .true_ink import TrueInk
from .true_lines import direction_of, true_lines

# The first channel of a target: the kinds that are allowed, and a bit that makes print improbable.
NOTHING, PRINTED, WRITTEN, STAMP, PICTURE, HARDLY_PRINT = (1 << bit for bit in range(len(KINDS) + 1))
ANY = HARDLY_PRINT - 1
# The second: for each of the areas a bit that says that it is known, and above those a bit that says that it holds.
KNOWN = {area: 1 << bit for bit, area in enumerate(AREAS)}
HOLDS = {area: bit << len(KNOWN) | bit for area, bit in KNOWN.items()}
# The third: 1 + the quarter turns that set the writing upright, or 0 where that is unknown.
# The fourth: how well its lines are known, as in `true_lines`.
STEP = 2  # pixels of the image to one of its target
LETTERS = (7, 26)  # pixels: a page is brought to where its letters are between these
DRAWN_PIXELS = (280_000, 620_000)  # drawn pages have few lines, and would be larger than real ones at the first look
SHARP = 0.25  # of them are three times as large: enlarged crops alone would teach that large letters are blurred
BLOT = np.ones((5, 5), np.uint8)
HALO = 2  # cells round a true stroke, in which to see handwriting is no fault


@dataclass(eq=False)
class Plate:
    collection: str
    group: str  # "drawn", "marks", "plain", "mixed", "hand" or "print"
    image: np.ndarray
    target: np.ndarray
    spots: list[np.ndarray]  # for each thing that is worth a crop, some places of it
    cuttings: list[Cutting]
    tracks: list[Track]
    boxes: np.ndarray  # round the tracks


def plate_of(source: Source) -> Plate:
    page = source.load()
    rng = np.random.default_rng(int(page.image[::16, ::16].sum()))
    pixels = rng.uniform(*DRAWN_PIXELS) * (3 if page.complete and rng.random() < SHARP else 1)
    scale = min(1, (pixels / page.truth.size) ** 0.5) if page.complete else first_scale(page.truth.shape)
    if not page.complete and (page.truth & WRITING).any():
        size = letter_size(page)
        scale = float(np.clip(np.clip(scale * size, *LETTERS) / size, scale / 3, 1.4 * scale))
    page = reframe(page, scale, 0)
    ink = TrueInk(page)
    kinds = drawn_kinds(page) if page.complete else real_kinds(page, ink)
    tracks, known = true_lines(page, ink)
    target = cv2.merge([kinds, areas(page), uprightness(page), known])[STEP // 2 :: STEP, STEP // 2 :: STEP].copy()
    inked = cv2.dilate(np.uint8(ink.dark > 0.12), BLOT)[STEP // 2 :: STEP, STEP // 2 :: STEP] > 0
    image = page.image if page.image.ndim == 2 or np.ptp(resize(page.image, 0.2), axis=2).any() else page.image[..., 0]
    bands = [track.band(track.above, track.below) for track in tracks]
    boxes = np.array([(*band.min(axis=0), *band.max(axis=0)) for band in bands]).reshape(-1, 4)
    spots, cuttings = spots_of(target, inked), cuttings_of(page, rng)
    return Plate(source.collection, group_of(page), image.copy(), target, spots, cuttings, tracks, boxes)


def group_of(page: LabelledPage) -> str:
    by_hand, by_machine = (np.count_nonzero(page.truth & bits) for bits in (HANDWRITING, WRITING - HANDWRITING))
    if page.complete or (not by_hand and page.all_handwriting):
        return "drawn" if page.complete else "plain"
    if not by_hand + by_machine:
        return "marks"
    if page.all_handwriting or min(by_hand, by_machine) > 0.02 * (by_hand + by_machine):
        return "mixed"
    return "hand" if by_hand > by_machine else "print"


def drawn_kinds(page: LabelledPage) -> np.ndarray:
    """Writing takes precedence over the stamp or picture that it crosses."""
    truth = np.arange(256)
    writing = PRINTED * (truth & (WRITING - HANDWRITING) > 0) + WRITTEN * (truth & HANDWRITING > 0)
    table = np.select([writing > 0, truth & STAMPED > 0, truth & PICTURED > 0], [writing, STAMP, PICTURE], NOTHING)
    kinds = cv2.LUT(page.truth, table.astype(np.uint8))
    for mark in page.marks:
        if mark.kind != "signature":
            kinds[filled(page, [mark.polygon]) & (kinds == NOTHING)] |= STAMP if mark.kind == "stamp" else PICTURE
    return kinds


def real_kinds(page: LabelledPage, ink: TrueInk) -> np.ndarray:
    dark = ink.dark
    outside = ANY & ~WRITTEN if page.all_handwriting else ANY
    outside = outside & ~(STAMP * ("stamp" in page.all_marks)) | HARDLY_PRINT * page.all_print
    kinds = np.full(dark.shape, outside, np.uint8)
    # Bare paper is no writing, and far from all ink it is no picture either.
    kinds[cv2.dilate(np.uint8(dark > 0.07), BLOT) == 0] &= ~np.uint8(WRITTEN | PRINTED)
    kinds[(cv2.dilate(dark, np.ones((31, 31))) < 0.1) & (to_grey(page.image) > 120)] = NOTHING
    kinds[ink.too_faint & (kinds & PRINTED > 0)] |= HARDLY_PRINT
    segments = [leaf for region in page.regions for leaf in leaves_of(region)]
    unlabelled = filled(page, [segment.polygon for segment in segments if not segment.label])
    kinds[unlabelled] = (ANY & ~WRITTEN if group_of(page) == "plain" else ANY) & ~(STAMP * ("stamp" in page.all_marks))
    crossed = PRINTED | WRITTEN * (not page.all_handwriting) | HARDLY_PRINT
    for mark in sorted(page.marks, key=lambda mark: mark.kind in MARKS):
        paint_ink(
            kinds,
            dark,
            mark.polygon,
            {"stamp": STAMP | crossed, "signature": WRITTEN}.get(mark.kind, PICTURE | crossed),
        )
    labelled = np.zeros_like(kinds)
    for segment in segments:
        if segment.label:
            own = np.zeros_like(kinds)
            kind = {"print": PRINTED, "hand": WRITTEN, "noise": ANY & ~(PRINTED | WRITTEN)}[segment.label.route]
            window = paint_ink(own, ink.strokes, segment.polygon, kind)
            labelled[window] |= own[window]
    # A polygon takes in the strokes of a stamp that crosses its line.
    stamped = filled(page, [mark.polygon for mark in page.marks if mark.kind == "stamp"])
    return np.where(labelled, labelled | stamped * np.uint8(STAMP), kinds)


def paint_ink(kinds: np.ndarray, dark: np.ndarray, polygon: np.ndarray, kind: int) -> tuple[slice, slice]:
    """Inside the polygon, the darker strokes are of this kind, and all else may be. Returns the polygon's window."""
    polygon = polygon.round().astype(np.int32).clip(0, np.array(dark.shape[::-1], np.int32) - 1)
    left, top, width, height = cv2.boundingRect(polygon)
    window = np.s_[top : top + height, left : left + width]
    inside = cv2.fillPoly(np.zeros((height, width), np.uint8), [polygon - (left, top)], 1) > 0
    ink = cv2.dilate(np.uint8(dark[window] > 0.45 * np.percentile(dark[window][inside], 98)), BLOT)
    kinds[window][inside] = np.where(ink[inside], kind, kind | NOTHING)
    return window


def level_lines(page: LabelledPage, longer: float) -> list[Segment]:
    """The labelled lines that are so many times as wide as they are high."""
    lines = [leaf for region in page.regions for leaf in leaves_of(region) if leaf.label]
    return [line for line in lines if np.ptp(line.polygon[:, 0]) > longer * np.ptp(line.polygon[:, 1])]


def areas(page: LabelledPage) -> np.ndarray:
    known = np.full(page.truth.shape, sum(KNOWN[kind] for kind in MARKS if kind in page.all_marks), np.uint8)
    # Few stamps lie on a line, and print, a long line or a page without handwriting holds no signature.
    known[page.truth & WRITING > 0] |= KNOWN["stamp"]
    long = [line.polygon for line in level_lines(page, 9)]
    known[(page.truth & (WRITING - HANDWRITING) > 0) | filled(page, long)] |= KNOWN["signature"]
    if page.all_handwriting:
        known[page.truth & HANDWRITING == 0] |= KNOWN["signature"]
    for mark in page.marks:
        sorts = 0 if mark.kind in (*MARKS, ANY_PICTURE) else KNOWN["decoration"] | KNOWN["music"]
        known[filled(page, [mark.polygon])] |= sorts | HOLDS.get(mark.kind, 0)
    return known


def uprightness(page: LabelledPage) -> np.ndarray:
    if not page.complete:
        return filled(page, [line.polygon for line in level_lines(page, 1.5)]).view(np.uint8)
    turns = np.zeros(page.truth.shape, np.uint8)
    for line in (line for region in page.regions for line in region.lines):
        across, down = direction_of(line)[0]
        quarters = isinstance(line, StackedLine) - np.arctan2(down, across) / (np.pi / 2)
        if abs(quarters - round(quarters)) < 0.2:
            cv2.fillPoly(turns, [line.polygon.round().astype(np.int32)], 1 + round(quarters) % TURNS)
    return turns


def spots_of(target: np.ndarray, inked: np.ndarray) -> list[np.ndarray]:
    """Print, handwriting, marks, and ink that is no writing: that is where false lines come from."""
    kinds, holds = target[..., 0], target[..., 1] & (HOLDS["stamp"] | HOLDS["signature"]) >= 1 << len(KNOWN)
    unwritten = inked & (kinds & WRITTEN == 0) & (kinds & NOTHING + PICTURE > 0) & (kinds != PRINTED | NOTHING)
    masks = kinds == PRINTED, kinds == WRITTEN, holds, unwritten
    found = [np.argwhere(mask[::3, ::3])[:, ::-1] * 3 * STEP for mask in masks]
    return [places[:: len(places) // 400 + 1].astype(np.int16) for places in found if len(places) > 3]
