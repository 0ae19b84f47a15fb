"""The net's opinion of a word, of its line and of its page."""

from collections.abc import Sequence

import numpy as np

from ..lines.words import Cutout
from ..net.outputs import KINDS, OF_HAND, OF_PRINT
from .family import Family
from .kin import with_kin
from .under_words import SEEN

OPINIONS = (*KINDS, "leaning")


def compute(words: Sequence[Cutout]) -> np.ndarray:
    seen, line = np.array([word.seen for word in words]), np.array([word.line for word in words])
    leaning = np.log((seen[:, OF_HAND] + 0.003) / (seen[:, OF_PRINT] + 0.003))
    opinions, width = np.c_[seen[:, : len(KINDS)], leaning], np.array([word.mask.shape[1] for word in words])
    in_line = [np.bincount(line, width * column)[line] / np.bincount(line, width)[line] for column in opinions.T]
    # Of the page there is only its leaning: given more, the trees learn which collection it is from.
    weight = width * (seen[:, OF_HAND] + seen[:, OF_PRINT]) + 1e-6
    on_page = np.full(len(words), np.average(leaning, weights=weight))
    return np.column_stack([seen, leaning, *in_line, on_page, leaning - on_page])


def family(seen: Sequence[str]) -> Family:
    names = *seen, "leaning", *(f"line_{name}" for name in OPINIONS), "page_leaning", "leaning_on_page"
    return with_kin(Family(names, compute), OPINIONS)


NET = family(SEEN)
