"""Teaching the word classifier new words, while its rehearsal words hold what it knew."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..layout import ROUTE_OF, decide
from ..learn.classifier import Settings
from ..learn.forest import Forest
from ..learn.residual_trees import log_odds, nudged, shifts
from ..model.methods import LEARNERS
from ..model.model import Model
from ..pipeline import predict
from .examples import UNKNOWN, Examples
from .fit import learned_as
from .rehearsal import coarsened, extended, recall

MOST_WORDS = 6000
KEPT = 300  # of them join the rehearsal words, for the next time
NEW_SHARE = 0.25  # of the rehearsal words' weight
HEAVIEST_WORD = 10.0  # beside a rehearsal word: a handful of corrections must tell, but not overrule
MARGIN = 3.5  # the log-odds that a taught word should reach: more teaches better, and harms other collections
ATTEMPTS = 3
DOUBTFUL = 0.02  # so many labels may be wrong themselves


def old_words(model: Model) -> tuple[np.ndarray, np.ndarray]:
    columns, classes = recall(model.arrays, len(model.feature_names))
    classes = learned_as(model.recipe)[classes]
    return columns[classes != UNKNOWN], classes[classes != UNKNOWN]


def retrained(model: Model, pages: Sequence[Examples], settings: Settings) -> Model:
    """A copy of the model whose word classifier knows the pages too. Context and votes stay as they are.

    Trees get further trees. Other classifiers are trained anew, on the new words and the model's rehearsal words.
    """
    old, old_classes = old_words(model)
    classes = learned_as(model.recipe)[np.concatenate([page.classes for page in pages])]
    rows = np.random.default_rng(settings.seed).permutation(np.flatnonzero(classes != UNKNOWN))[:MOST_WORDS]
    new, classes = np.vstack([page.columns for page in pages])[rows], classes[rows]
    weights = np.r_[np.ones(len(old)), np.full(len(new), min(HEAVIEST_WORD, NEW_SHARE * len(old) / len(new)))]
    adapted = replace(model, arrays=extended(model.arrays, new[:KEPT], classes[:KEPT]))
    if not isinstance(model.classifier, Forest):
        learner = LEARNERS[model.recipe.learner]
        every = np.vstack([old, new]), np.r_[old_classes, classes], weights / weights.mean()
        return replace(adapted, classifier=learner(*every, settings))
    columns, odds = np.vstack([old, coarsened(new, model.arrays)]), log_odds(model.classifier, new)
    margins = np.full((len(new), 1), MARGIN)
    for _ in range(ATTEMPTS):
        wanted = np.pad(shifts(odds, classes, margins), ((len(old), 0), (0, 0)))
        adapted.classifier = nudged(model.classifier, columns, wanted, weights, settings)
        said = decide(np.vstack([predict(adapted, page.words, page.columns) for page in pages])[rows])
        wrong = ROUTE_OF[said] != ROUTE_OF[classes]
        if wrong.mean() <= DOUBTFUL:
            break
        margins[wrong] += MARGIN  # context has outvoted these words, as when one line of a wrong page is corrected
    return adapted
