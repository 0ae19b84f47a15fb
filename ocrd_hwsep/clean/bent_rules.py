"""Long thin lines, askew or bent, as on a photographed notebook. They join a page's words into one web."""

import cv2
import numpy as np

from ..arrays.raster import morph, quantile, transposed

STEPS = 4  # to a straight piece


def is_webbed(stats: np.ndarray, longest_word: float) -> bool:
    """Whether much of the ink lies in components longer than any word."""
    width, tall, area = stats[1:, 2:].T
    return bool(area[np.maximum(width, tall) > longest_word].sum() > 0.15 * area.sum())


def unwebbed(ink: np.ndarray, height: float) -> np.ndarray:
    return ink & ~bent_rules(ink, height) & ~transposed(bent_rules(transposed(ink), height))


def bent_rules(ink: np.ndarray, height: float) -> np.ndarray:
    """The pixels of lines across the page, without the strokes that cross them. A rough text height will do."""
    rules = np.zeros_like(ink)
    step = max(1, round(height / STEPS))
    # A line is followed in straight pieces of one text height, which may rise or fall by a few pixels.
    pieces = morph(morph(ink, cv2.MORPH_DILATE, 1, 3), cv2.MORPH_ERODE, height, 1)[:, step // 2 :: step]
    if not pieces.size:
        return rules
    chains = morph(np.ascontiguousarray(pieces), cv2.MORPH_DILATE, STEPS, 1).view(np.uint8)
    surely = min(20 * height, 0.8 * ink.shape[1])
    for outline in cv2.findContours(chains, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, tall = cv2.boundingRect(outline)
        if width * step < 9 * height:
            continue
        top = max(0, y - round(height / 2))
        window = np.s_[top : y + tall + round(height / 2), x * step : (x + width) * step]
        near = ink[window]
        chain = cv2.drawContours(np.zeros((len(near), width), np.uint8), [outline], 0, 1, -1, offset=(-x, -top))
        run = np.repeat(chain.view(bool), step, axis=1)[:, : near.shape[1]] & near
        thickness = quantile(run.sum(axis=0, dtype=np.int32), 0.35)
        bare = run & ~morph(near, cv2.MORPH_OPEN, 1, thickness + 3)
        # Strokes hang on most of the headline of a Devanagari word, and stand on the baseline of an Arabic one.
        if 0 < thickness < 0.25 * height and bare.any(axis=0).mean() > (0.3 if width * step >= surely else 0.85):
            rules[window] |= bare
    return rules
