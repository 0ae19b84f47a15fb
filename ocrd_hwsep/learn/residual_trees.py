"""Further trees that move a forest's scores on some rows, and hold them still on others.

Boosting on would leave rows free to drift as long as they stay right. Those that a forest was trained on are right by
a wide margin, so much could drift, and unseen collections would pay. Regression on the wanted shift resists any drift.
"""

from dataclasses import replace

import numpy as np

from .boosting import grown, parameters
from .classifier import Settings
from .forest import Forest

ROUNDS, DEPTH = 100, 5
COLUMNS_A_TREE = 200
LONGEST_SHIFT = 500.0  # a class that the forest has never seen is out of reach
EFFORT = (0.4, 1.0, 0.3, 0.3)  # each question's share of the rounds

# A row for each of `forest.QUESTIONS`, a column for each class: yes, no, or 0 where it is not asked.
ANSWERS = np.array([[-1, -1, -1, -1, 1], [-1, -1, 1, 1, 0], [-1, 1, 0, 0, 0], [0, 0, -1, 1, 0]])


def log_odds(forest: Forest, columns: np.ndarray) -> np.ndarray:
    """Of each question, from the scores, since probabilities round to 0 and 1."""
    scores = forest.scores(columns)
    if forest.link == "questions":
        return scores
    yes, no = (np.logaddexp.reduce(np.where(side == ANSWERS, scores[:, None], -np.inf), axis=2) for side in (1, -1))
    return yes - no


def shifts(odds: np.ndarray, classes: np.ndarray, margins: np.ndarray) -> np.ndarray:
    """For each row and question, how far its log-odds are from the right answer by the row's margin."""
    answers = ANSWERS.T[classes]
    return answers * np.clip(margins - answers * odds, 0, LONGEST_SHIFT)


def nudged(forest: Forest, columns: np.ndarray, wanted: np.ndarray, weights: np.ndarray, settings: Settings) -> Forest:
    """The forest with trees that add the `wanted` shifts to the rows' log-odds."""
    import lightgbm

    moved = int(wanted.any(axis=1).sum())
    options = parameters(replace(settings, depth=settings.depth or DEPTH), ROUNDS, columns.shape)
    options |= {"objective": "l2", "boost_from_average": False, "min_data_in_leaf": min(20, moved // 10 + 1)}
    options["feature_fraction"] = min(1, COLUMNS_A_TREE / columns.shape[1])
    data, trees = lightgbm.Dataset(columns, wanted[:, 0], weight=weights, params=options), []
    for question in np.flatnonzero(wanted.any(axis=0)).tolist():
        rounds = max(1, round(EFFORT[question] * (settings.rounds or ROUNDS)))
        booster = lightgbm.train(options, data.construct().set_label(wanted[:, question]), rounds)
        trees += [(question, tree["tree_structure"]) for tree in booster.dump_model()["tree_info"]]
    more = grown(None, forest.bias, trees)
    # Under softmax, half of a shift is added to the classes that answer yes, and half taken from the others.
    value = more.value if forest.link == "questions" else more.value @ ANSWERS.astype(np.float32) / 2
    offset = len(forest.left)
    arrays = {"roots": more.roots + offset, "left": more.left + offset, "value": value}
    arrays |= {"feature": more.feature, "threshold": more.threshold}
    arrays = {name: np.concatenate([getattr(forest, name), array]) for name, array in arrays.items()}
    return Forest(**arrays, bias=forest.bias, link=forest.link)
