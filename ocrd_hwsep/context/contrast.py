"""The second stage of `stacked`, told also how a word stands against its page.

A middling score means print beside clear handwriting, and handwriting beside clear print. On a page where all scores
are middling it means neither, which shows in how little the page's groups of like words differ.
"""

import numpy as np

from ..lines.words import WordTable
from . import stacked


def columns(words: WordTable, probabilities: np.ndarray) -> np.ndarray:
    around = stacked.columns(words, probabilities)
    own, weight, kin = around[:, [stacked.OWN, stacked.WEIGHT, stacked.KIN]].T
    page = own @ weight / (weight.sum() + 0.1)
    spread = np.sqrt(np.cov(kin, aweights=weight + 1e-6, ddof=0))
    return np.c_[around, own - kin, own - page, kin - page, np.full(len(words), spread)].astype(np.float32)


NAMES = (*stacked.NAMES, "over_kin", "over_page", "kin_over_page", "kin_spread")
CONTRAST = stacked.second_stage(columns, NAMES)._replace(impartial=True)
