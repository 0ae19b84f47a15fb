"""What the close look learns from: the windows that it was asked about, and pieces of the plates' lines."""

from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from ...arrays.raster import resize
from ...images.tone import to_grey
from ...layout import HAND, MARKS, NOWHERE, PRINT
from ...net.close_look import LINE, SIZE
from ..net.chances import drawn_from, in_shares
from ..net.crops import weights_of
from ..net.targets import PRINTED, STEP, WRITTEN, Plate
from ..synthesis.scanner import compressed
from .questions import PATCH, UNANSWERED, Questions

OF_PLATES, DRAWN = 0.4, 2.2  # their share of the samples, and the weight of drawn ones beside the page net's
# The share of the windows for each question and answer. Question 0 is the route, and the others are the marks.
SHARES = {(0, PRINT): 0.32, (0, HAND): 0.35, (0, NOWHERE): 0.21}
SHARES |= {(1 + mark, answer): 0.03 for mark in range(len(MARKS)) for answer in range(2)}
DOUBTED = 1.5  # the weight of a window that the review would ask about
SHINING = {PRINT: 0.03, HAND: 0.07}  # the shares that are mirrored and faded, and so become noise


class Sample(NamedTuple):
    picture: np.ndarray
    length: float  # of what is asked about, in its pixels
    question: int
    answer: int


class Sampler:
    def __init__(self, pages: Sequence[tuple[str, Questions, np.ndarray]], plates: Sequence[Plate]) -> None:
        """Each page has its collection, its questions, and their patches."""
        self.patches, sorts, weights = list[Sample](), [], []
        for collection, questions, patches in pages:
            lengths = questions.lengths()
            for window, question in np.argwhere(questions.answers != UNANSWERED).tolist():
                answer = int(questions.answers[window, question])
                self.patches.append(Sample(patches[window], lengths[window], question, answer))
                sorts.append((collection, (question, answer)))
                weights.append(DOUBTED if window < questions.doubts else 1)
        # Within each answer, a collection counts by the root of its windows.
        counts = Counter(sorts)
        weights = [own / (counts[sort] + 100) ** 0.5 for own, sort in zip(weights, sorts)]
        weight = in_shares(weights, [asked for _, asked in sorts], SHARES)
        self.plates = [plate for plate in plates if plate.tracks]
        drawn = [DRAWN if plate.group == "drawn" else 1 for plate in self.plates]
        self.by_patch, self.by_plate = np.cumsum(weight), np.cumsum(weights_of(self.plates) * drawn)

    def sample(self, rng: Generator) -> Sample:
        of_plate = not self.patches or rng.random() < OF_PLATES
        sample = self.piece(rng) if of_plate else self.patch(rng)
        if not sample.question and rng.random() < SHINING.get(sample.answer, 0):
            sample = sample._replace(picture=shining_through(rng, sample.picture), answer=NOWHERE)
        return sample._replace(picture=rescanned(rng, sample.picture))

    def patch(self, rng: Generator) -> Sample:
        own, zoom = self.patches[drawn_from(rng, self.by_patch)], 2 ** rng.uniform(-0.35, 0.35)
        shift = rng.uniform(-1, 1) * np.clip(own.length / 2 - LINE, 3, 18), rng.normal(0, 1.5)
        return own._replace(picture=cut(rng, own.picture, PATCH / 2 + shift, 0, zoom), length=zoom * own.length)

    def piece(self, rng: Generator) -> Sample:
        """Of a line, where the labels allow one route alone. Drawn pages have such places."""
        wanted = PRINTED if rng.random() < 0.5 else WRITTEN
        for tries in count():
            plate = self.plates[drawn_from(rng, self.by_plate)]
            track = plate.tracks[rng.integers(len(plate.tracks))]
            knot = rng.integers(len(track.middle) - 1)
            place = track.middle[knot] + rng.random() * (track.middle[knot + 1] - track.middle[knot])
            reach = np.array([2, 1]) * max(1, track.height / 3 / STEP)
            (left, top), (right, bottom) = (place / STEP + [-reach, reach + 1]).astype(int).clip(0)
            kinds = plate.target[top:bottom, left:right, 0]
            found = {kind for kind in (PRINTED, WRITTEN) if (kinds == kind).any()}
            if found == {wanted} or (len(found) == 1 and tries > 20):
                break
        route = PRINT if PRINTED in found else HAND
        zoom = min(LINE / track.height, 2.5) * 2 ** rng.uniform(-0.4, 0.4)
        picture = cut(rng, plate.image, place + rng.normal(0, 0.05 * track.height, 2), track.angle, zoom)
        return Sample(to_grey(picture), min(zoom * track.length, rng.uniform(LINE, SIZE[0])), 0, route)


def cut(rng: Generator, image: np.ndarray, middle: np.ndarray, degrees: float, zoom: float) -> np.ndarray:
    """A window that is stretched and sheared a little, and now and then askew: a short word shows no direction."""
    degrees += rng.normal(0, 2) + rng.uniform(-35, 35) * (rng.random() < 0.06)
    degrees += 90 * rng.integers(1, 4) * (rng.random() < 0.04)
    linear = [[rng.lognormal(0, 0.1), rng.normal(0, 0.07)], [0, 1]] @ cv2.getRotationMatrix2D((0, 0), degrees, zoom)[
        :, :2
    ]
    finer = 2 if zoom < 0.7 else 1  # so that no thin stroke is skipped
    move = finer * np.c_[linear, SIZE / 2 - linear @ middle]
    return resize(cv2.warpAffine(image, move, (finer * SIZE).tolist(), borderMode=cv2.BORDER_REPLICATE), 1 / finer)


def shining_through(rng: Generator, picture: np.ndarray) -> np.ndarray:
    picture = cv2.GaussianBlur(picture[:, ::-1], (0, 0), rng.uniform(0.6, 1.2))
    paper = float(np.median(picture))
    contrast = min(1, rng.uniform(0.08, 0.3) * paper / max(paper - int(picture.min()), 1))
    return cv2.addWeighted(picture, contrast, picture, 0, paper * (1 - contrast))


def rescanned(rng: Generator, picture: np.ndarray) -> np.ndarray:
    """Like the page net's, at a tenth of its cost. Any paper gets any tone, or that would tell the collection."""
    if rng.random() < 0.2:
        spread = (cv2.erode if rng.random() < 0.65 else cv2.dilate)(picture, np.ones((2, 2), np.uint8))
        picture = cv2.addWeighted(picture, 0.45, spread, 0.55, 0)
    tones = np.sort(picture[::4, ::8], axis=None)
    ink, paper = float(picture.min()), float(tones[3 * len(tones) // 4])
    if rng.random() < 0.12 and paper - ink > 70:
        level = ink + rng.uniform(0.45, 0.75) * (paper - ink)
        bitonal = cv2.threshold(resize(picture, rng.uniform(1, 2)), level, 255, cv2.THRESH_BINARY)[1]
        picture = cv2.resize(bitonal, SIZE.tolist(), interpolation=cv2.INTER_AREA)
    else:
        contrast, light = 2 ** rng.uniform(-0.8, 0.6), rng.uniform(140, 265) / max(paper, 90)
        picture = cv2.addWeighted(picture, contrast * light, picture, 0, paper * (1 - contrast) * light)
    if (luck := rng.random()) < 0.3:
        small = resize(picture, rng.uniform(0.4, 0.85))
        picture = cv2.resize(compressed(small, int(rng.uniform(50, 95))) if luck < 0.18 else small, SIZE.tolist())
    elif luck < 0.4:
        picture = cv2.GaussianBlur(picture, (0, 0), rng.uniform(0.4, 0.9))
    if rng.random() < 0.2:
        grain = np.float32(rng.uniform(1, 5)) * rng.standard_normal(picture.shape, np.float32)
        picture = cv2.add(picture, grain, dtype=cv2.CV_8U)
    return picture
