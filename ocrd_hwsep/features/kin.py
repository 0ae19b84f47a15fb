"""A word's kin: the words on its page of like size, pen and ink. A mean over them is far steadier than one word."""

from collections.abc import Sequence

import numpy as np

from ..lines.words import Cutout, closeness, pools, styles
from .family import Family


def with_kin(family: Family, names: Sequence[str]) -> Family:
    """The family with more columns: the mean of each of `names` over each word's kin, itself included."""
    chosen = [family.names.index(name) for name in names]

    def compute(words: Sequence[Cutout]) -> np.ndarray:
        columns, style = family.compute(words), styles(words)
        width = np.array([word.mask.shape[1] for word in words], np.float32)
        means = []
        for pool in pools(len(words)):
            weights = np.square(closeness(style[pool] * 0.87)) * width[pool]
            means.append(weights @ columns[pool][:, chosen].astype(np.float32) / weights.sum(axis=1, keepdims=True))
        return np.hstack([columns, np.vstack(means)])

    return family._replace(names=(*family.names, *(f"kin_{name}" for name in names)), compute=compute)
