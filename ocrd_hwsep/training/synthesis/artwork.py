"""Pictures made of lines, which are the ones that pass for handwriting: engravings, plants, scrolls and music."""

import cv2
import numpy as np
from numpy.random import Generator

from . import fonts
from .author import field
from .text import SCRIPTS, pick

DINGBATS = "\u2766\u2767\u2619\u273f\u2740\u2741\u2743\u2748\u2749\u274b\u2720\u2722\u2724\u2756\u261e\u2042\u269c"


def stroke(canvas: np.ndarray, path: np.ndarray, weight: float, tone: float = 1) -> None:
    points = np.rint(path * 8).astype(np.int32)
    cv2.polylines(canvas, [points], False, int(255 * tone), max(1, round(weight)), cv2.LINE_AA, 3)


def wandering(
    rng: Generator, start: np.ndarray, heading: float, length: float, curl: float, steps: int = 14
) -> np.ndarray:
    angle = heading + np.cumsum(rng.normal(rng.normal(0, curl / 2), curl, steps))
    return start + np.cumsum(np.c_[np.cos(angle), np.sin(angle)], axis=0) * length / steps


def contours(heights: np.ndarray, weight: float) -> np.ndarray:
    """Lines of even weight where a smooth surface passes through whole numbers."""
    slope = np.hypot(*np.gradient(heights)) + 1e-4
    return np.clip(weight / 2 + 0.5 - np.abs(heights - np.round(heights)) / slope, 0, 1)


def vignetted(rng: Generator, cover: np.ndarray, size: float) -> np.ndarray:
    """In a frame, with a ragged outline, or as it is."""
    luck = rng.random()
    if luck < 0.35:
        weight = max(1, int(size * rng.uniform(0.08, 0.3)))
        return np.pad(cover[weight:-weight, weight:-weight], weight, constant_values=1)
    y, x = (np.linspace(-1, 1, n) for n in cover.shape)
    inside = 0.85 - np.hypot(x, y[:, None]) + 0.16 * field(rng, cover.shape, min(cover.shape) / 4)
    return cover * np.clip(inside * 25, 0, 1) if luck < 0.85 else cover


def engraving(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    """Outlines, patches of bent hatching, and the short curls of foliage and hair."""
    shape, weight = (height, width), max(1.0, size * rng.uniform(0.05, 0.2))
    y, x = np.indices(shape, np.float32)
    cover = contours(rng.uniform(0.3, 1) * field(rng, shape, size * rng.uniform(1.2, 5)), 1.3 * weight)
    for _ in range(pick(rng, [0, 1, 2, 2, 3, 3])):
        turn, pitch = rng.uniform(0, np.pi), weight * rng.uniform(2, 4) + 1
        lines = (x * np.cos(turn) + y * np.sin(turn) + size * rng.uniform(0, 1.2) * field(rng, shape, 5 * size)) / pitch
        shade = np.clip(4 * (field(rng, shape, size * rng.uniform(1.5, 6)) - rng.uniform(-0.3, 0.8)), 0, 1)
        cover = np.maximum(cover, contours(lines, weight) * shade)
    curls = np.zeros(shape, np.uint8)
    for centre in rng.uniform(0, (width, height), (rng.integers(0, 7), 2)):
        for start in centre + rng.normal(0, size * rng.uniform(1, 4), (rng.integers(10, 70), 2)):
            stroke(curls, wandering(rng, start, rng.uniform(0, 7), size * rng.uniform(0.6, 3), 0.35, 8), weight)
    solid = np.clip(6 * (field(rng, shape, 2 * size) - rng.uniform(1, 2.5)), 0, 1)
    return vignetted(rng, np.maximum.reduce([cover, curls / 255, solid]), size)


def plant(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    """Stems that branch into leaves, grass or roots; also rivers on a map, and cracks."""
    canvas, leaf, curl = np.zeros((height, width), np.uint8), size * rng.uniform(0.2, 2.5), rng.uniform(0.04, 0.25)
    slim, leafy = rng.uniform(0.1, 0.6), pick(rng, [0, 0.5, 1])
    foot = np.array([width / 2, 0.85 * height])
    shoots = [(foot + rng.normal(0, (width / 8, 2)), rng.normal(-1.57, 0.4), 0.6 * height, 0) for _ in range(3)]
    shoots += [(foot, rng.normal(1.57, 0.9), 0.15 * height, 2) for _ in range(rng.integers(12))]
    while shoots:
        start, heading, length, order = shoots.pop()
        path = np.vstack([start, wandering(rng, start, heading, length, curl)])
        stroke(canvas, path, size * rng.uniform(0.15, 0.45) / (1 + order), rng.uniform(0.6, 1))
        for fork in path[rng.integers(3, len(path), rng.integers(2, 5))]:
            if order < 2:
                shoots.append((fork, heading + rng.normal(0, 0.7), length * rng.uniform(0.25, 0.5), order + 1))
            elif rng.random() < leafy:
                axes = leaf * rng.uniform(0.6, 1.2) * np.array([2, 2 * slim])
                cv2.ellipse(canvas, (tuple(fork), tuple(axes), rng.uniform(0, 180)), int(rng.uniform(140, 250)), -1)
    return canvas / 255 * np.clip(0.9 + 0.12 * field(rng, canvas.shape, size / 3), 0, 1)


def country(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    """A map or a plan without its names: coasts, borders, rivers, roads, hills and towns."""
    shape, weight = (height, width), max(1.0, size * rng.uniform(0.05, 0.14))
    coarse, fine = (field(rng, shape, size * rng.uniform(*grains)) for grains in ((8, 25), (0.6, 2.5)))
    land, canvas = 0.5 * coarse + rng.uniform(0.01, 0.06) * fine, np.zeros(shape, np.uint8)
    for start in rng.uniform(0, (width, height), (rng.integers(4, 40), 2)):
        path = wandering(rng, start, rng.uniform(0, 7), size * rng.uniform(4, 40), pick(rng, [0.02, 0.15, 0.4]), 60)
        for part in path.reshape(pick(rng, [1, 1, 20]), -1, 2):
            stroke(canvas, part, weight * rng.uniform(0.7, 1.5), rng.uniform(0.5, 1))
        cv2.circle(canvas, path[0].astype(int).tolist(), int(size * rng.uniform(0.15, 0.4)), 255, pick(rng, [1, -1]))
    for ridge in rng.uniform(0, (width, height), (rng.integers(0, 8), 2)):
        for foot in wandering(rng, ridge, rng.uniform(0, 7), 14 * size, 0.2, 50) + rng.normal(0, 0.6 * size, (50, 2)):
            stroke(canvas, wandering(rng, foot, rng.normal(-1, 0.4), size * rng.uniform(0.4, 1.3), 0.5, 5), weight)
    sea = (land < 0) * rng.uniform(0, 0.25)
    return vignetted(rng, np.maximum.reduce([contours(land, weight), canvas / 255, sea]), size)


def diagram(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    """Geometry, graphs and machine parts: straight lines, arcs, curves and zigzags."""
    canvas, weight = np.zeros((height, width), np.uint8), size * rng.uniform(0.06, 0.18)
    points, turn = rng.uniform(0, (width, height), (rng.integers(4, 14), 2)), np.linspace(0, 1, 60)
    for _ in range(rng.integers(5, 30)):
        start, end = points[rng.choice(len(points), 2, replace=False)]
        angle = rng.uniform(0, 7) + rng.uniform(2, 7) * turn
        arc = start + size * rng.lognormal(0.7, 0.8) * np.c_[np.cos(angle), np.sin(angle)]
        wave = size * rng.uniform(0.3, 2) * np.sin(rng.uniform(3, 50) * turn) * pick(rng, [np.ones(60), rng.random(60)])
        corner, straight = np.array([start, (end[0], start[1]), end]), np.linspace(start, end, 60)
        path = pick(rng, [arc, corner, straight, straight, straight + np.c_[0 * wave, wave]])
        for part in path.reshape(-1, 3, 2) if rng.random() < 0.2 else [path]:
            stroke(canvas, part, weight)
    return canvas / 255


def scrollwork(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    """An engraver's loops and spirals, mirrored or repeated to a band."""
    tall = int(min(height, size * rng.uniform(1.5, 7)))
    weight, canvas = size * rng.uniform(0.07, 0.22), np.zeros((tall, int(tall * rng.uniform(0.8, 2.5))), np.uint8)
    if rng.random() < 0.35:
        canvas, pace = np.zeros((tall, width), np.uint8), rng.uniform(0.15, 0.9)
        turn = np.arange(0, 2.4 * width / tall / pace, 0.15)
        loops = np.c_[pace * turn + rng.uniform(0.3, 1.2) * np.sin(pick(rng, [1, 1, 2]) * turn), np.cos(turn) + 1.19]
        stroke(canvas, loops * 0.42 * tall, weight)
        return canvas[:, : int(width * rng.uniform(0.3, 1))] / 255
    for centre in rng.uniform(0.25, 0.75, (rng.integers(2, 6), 2)) * canvas.shape[::-1]:
        turn = np.linspace(0, rng.uniform(5, 13), 50)
        angle = pick(rng, [1, -1]) * turn + rng.uniform(0, 7)
        reach = tall * rng.uniform(0.2, 0.6) * (turn / turn[-1]) ** rng.uniform(1, 2.5)
        stroke(
            canvas, centre + np.c_[1.4 * np.cos(angle), np.sin(angle)] * reach[:, None], weight * rng.uniform(0.7, 1.6)
        )
    return np.tile(np.hstack([canvas, canvas[:, ::-1]]), pick(rng, [1, 1, 2, 30]))[:, :width] / 255


def fleurons(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    """A printer's flower from the type case: alone, by threes, or in a row."""
    font = pick(rng, fonts.ornamental())
    flower = fonts.render(font, SCRIPTS["latin"], pick(rng, DINGBATS), min(height / 2, size * rng.uniform(1, 4)))
    if flower is None:
        return scrollwork(rng, width, height, size)
    spaced = np.pad(flower.cover, ((0, 0), (0, int(size * rng.uniform(0, 1.5)))))
    return np.tile(spaced, pick(rng, [1, 3, 3, 60]))[:height, :width]


def music(rng: Generator, width: int, height: int, size: float) -> np.ndarray:
    """One staff, with round or lozenge heads, stems, flags, beams, slurs and bar lines."""
    gap = min(height / 10, size * rng.uniform(0.6, 1.2))
    canvas, thin, lozenges = np.zeros((int(10 * gap), width), np.uint8), gap / 10, rng.random() < 0.25
    for line in range(3, 8):
        stroke(canvas, np.array([(0, line * gap), (width, line * gap)]), thin)
    stroke(canvas, wandering(rng, np.array([1.5, 8]) * gap, -1.6, 14 * gap, 0.45, 30), 2.5 * thin)
    x = 5 * gap
    while x < width - 8 * gap:
        count, up, beamed = int(rng.integers(1, 5)), pick(rng, [-1, 1]), rng.random() < 0.5 and not lozenges
        pitch = (rng.integers(8, 13) - 2 * up + np.cumsum(rng.integers(-2, 3, count))).clip(5, 15)
        heads = np.c_[x + np.arange(count) * gap * rng.uniform(2, 3.5), pitch * gap / 2]
        feet = heads - (0 if lozenges else 0.55 * gap * up, 0)
        tips = feet + (0, 3.2 * gap * up)
        if beamed:
            tips[:, 1] = np.linspace(tips[0, 1], tips[-1, 1], count)
            for beam in range(rng.integers(1, 3)):
                stroke(canvas, tips - (0, beam * 0.75 * gap * up), 0.4 * gap)
        for head, foot, tip in zip(heads, feet, tips):
            fill = -1 if beamed or rng.random() < 0.6 else max(1, round(1.5 * thin))
            if lozenges:
                stroke(canvas, head + 0.55 * gap * np.array([(0, 1), (0.8, 0), (0, -1), (-0.8, 0), (0, 1)]), 2.5 * thin)
            else:
                cv2.ellipse(canvas, (tuple(head), (1.3 * gap, 0.9 * gap), -22), 255, fill, cv2.LINE_AA)
            stroke(canvas, np.array([foot, tip]), 1.4 * thin)
            if not beamed and rng.random() < 0.4:
                stroke(canvas, tip + gap * np.array([(0, 0), (0.8, -1.1 * up), (0.6, -2.2 * up)]), 2 * thin)
        if count > 1 and rng.random() < 0.3:
            along = np.linspace(0, 1, 12)[:, None]
            arch = (1 + np.sin(np.pi * along)) * (0, -0.9 * gap * up)
            stroke(canvas, heads[0] + along * (heads[-1] - heads[0]) + arch, 1.5 * thin)
        x = heads[-1, 0] + gap * rng.uniform(2.2, 4)
        if rng.random() < 0.35:
            stroke(canvas, np.array([(x - gap, 3 * gap), (x - gap, 7 * gap)]), 1.6 * thin)
    return canvas / 255
