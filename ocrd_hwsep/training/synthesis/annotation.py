"""Real handwriting and stamps, and drawn fibres, set onto a real page that had none."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from ...images.tone import to_grey
from ...layout import HANDWRITTEN, MARKS, Label, Mark, Region
from ..pages import STAMPED, LabelledPage
from .cuttings import Cutting, excerpt, ink_for
from .fonts import Imprint
from .scanner import darkness, letter_height, letter_size
from .sheet import HALO, turned
from .text import pick
from .wear import hairs

WHOLE = 0.2  # of the lines: a lone sentence is what a signature must be told from


def annotated(rng: Generator, page: LabelledPage, cuttings: Sequence[Cutting]) -> LabelledPage:
    """The page with one to three of the cuttings, mostly where it is clear, and now and then slanted or upright."""
    size, grey = letter_size(page), to_grey(page.image)
    busy = cv2.integral(np.uint8((darkness(grey, 2 * size) > 0.25) | (grey < 0.6 * np.median(grey))))
    image, truth = (
        np.asarray(np.dstack([page.image] * 3) if page.image.ndim == 2 else page.image, np.float32),
        page.truth.copy(),
    )
    regions, marks = list(page.regions), list(page.marks)
    for _ in range(pick(rng, [1, 1, 2, 3]) * bool(cuttings)):
        cutting = pick(rng, cuttings)
        cover = np.asarray(cutting.cover if rng.random() < WHOLE else excerpt(rng, cutting), np.float32) / 255
        wanted = size * rng.uniform(6, 13) / max(cover.shape) if cutting.kind == "stamp" else None
        scale = np.clip(wanted or size * rng.uniform(0.8, 2) / letter_height(cover > 0.35), 0.4, 1.8)
        cover = (
            cv2.resize(cover, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA) if min(cover.shape) > 4 else cover
        )
        degrees = pick(rng, [*rng.normal(0, 3, 8), rng.uniform(-45, 45), pick(rng, [90, -90])])
        imprint, corners = turned(Imprint(cover, 0), degrees)
        (tall, wide), room = imprint.cover.shape, np.subtract(truth.shape, imprint.cover.shape)
        if room.min() < 1 or imprint.cover.sum() < size**2 / 6:
            continue
        y, x = rng.integers(0, room, (pick(rng, [4, 30, 30, 30]), 2)).T
        best = (busy[y + tall, x + wide] - busy[y, x + wide] - busy[y + tall, x] + busy[y, x]).argmin()
        window, polygon = np.s_[y[best] : y[best] + tall, x[best] : x[best] + wide], corners + (x[best], y[best])
        image[window] *= 1 - imprint.cover[..., None] * ink_for(rng, cutting.kind)
        inked = cv2.dilate(np.uint8(imprint.cover > 0.15), HALO) > 0
        if cutting.kind == "stamp":
            truth[window][inked] |= STAMPED
        else:
            truth[window][inked] = 1 << HANDWRITTEN
            regions.append(Region(polygon, label=Label("handwritten")))
        marks += [Mark(cutting.kind, 1.0, polygon)] * (cutting.kind in MARKS)
    image = np.asarray(image if page.image.ndim == 3 else image.mean(axis=2), np.uint8)
    return replace(page, image=image, truth=truth, regions=regions, marks=marks)


def on_rag_paper(rng: Generator, page: LabelledPage) -> LabelledPage:
    """The map takes long fibres for strokes of a pen, so the trees must learn to tell them apart."""
    cover, colour = hairs(rng, page.truth.shape, letter_size(page))
    taken = 1 - np.array(colour) / 255
    light = 1 - (cover[..., None] * taken if page.image.ndim == 3 else cover * taken.mean())
    return replace(page, image=np.asarray(page.image * light, np.uint8))
