"""The last word of an adapted model: what the corrected pages of its collection say."""

import numpy as np

from ..context.relabel import with_routes
from ..context.stacked import log_odds
from ..layout import HAND, route_probabilities
from ..learn.forest import softmax
from ..lines.words import WordTable
from .verdict import Judged

LINE_SHARE = 0.4  # of a word's pull, which comes from all of its line
LEAST = 1e-4  # no route is so unlikely that it could not be reached


def pulled(judged: Judged, words: WordTable, pull: np.ndarray) -> Judged:
    """`pull` is added to the logarithms of the routes. The verdict moves as the likeliest handwriting does."""
    in_line = np.stack([np.bincount(words.line, column)[words.line] for column in pull.T], axis=1)
    pull = (1 - LINE_SHARE) * pull + LINE_SHARE * in_line / np.bincount(words.line)[words.line, None]
    before = route_probabilities(judged.probabilities)
    after = softmax(np.log(before + LEAST) + pull)
    chances = np.array([judged.verdict, after[:, HAND].max(), before[:, HAND].max()]).clip(0.01, 0.99)
    verdict = 1 / (1 + np.exp(-log_odds(chances, 1 - chances) @ (1, 1, -1)))
    return Judged(with_routes(judged.probabilities, after), float(max(verdict, after[:, HAND].max())))
