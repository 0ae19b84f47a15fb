"""Further trees that move a forest's scores on some rows, and hold them still on others.

Boosting on would leave rows free to drift as long as they stay right. Those that a forest was trained on are right by
a wide margin, so much could drift, and unseen collections would pay. Regression on the wanted shift resists any drift.
"""

from dataclasses import replace

import numpy as np

from ..layout import CLASSES, HAND, HANDWRITTEN, MEDIEVAL, NOISE, PRINT, PRINTED, ROUTE_OF, TYPEWRITTEN
from .boosting import grown, parameters
from .classifier import Settings
from .forest import QUESTIONS, Forest

ROUNDS, DEPTH = 100, 5
MARGIN = 6.0  # the log-odds that a taught row should reach
LONGEST_SHIFT = 16.0
EFFORT = (0.4, 1.0, 0.3, 0.3)  # each question's share of the rounds

# For each question and class: yes, no, or 0 where it is not asked.
ANSWERS = np.zeros((len(QUESTIONS), len(CLASSES)))
ANSWERS[0], ANSWERS[0, NOISE] = -1, 1
ANSWERS[1, ROUTE_OF == HAND], ANSWERS[1, ROUTE_OF == PRINT] = 1, -1
ANSWERS[2, [TYPEWRITTEN, PRINTED]] = ANSWERS[3, [MEDIEVAL, HANDWRITTEN]] = 1, -1


def shifts(probabilities: np.ndarray, classes: np.ndarray) -> np.ndarray:
    """For each row and question, how far its log-odds are from a safe right answer."""
    yes, no = (np.log(probabilities @ (ANSWERS.T == side) + 1e-12) for side in (1, -1))
    answers = ANSWERS.T[classes]
    return answers * np.clip(MARGIN - answers * (yes - no), 0, LONGEST_SHIFT)


def nudged(
    forest: Forest, columns: np.ndarray, classes: np.ndarray, weight: float, still: np.ndarray, settings: Settings
) -> Forest:
    """The forest with trees that teach it the rows, each of the `weight` of so many of the rows to keep `still`."""
    import lightgbm

    wanted = np.vstack([shifts(forest.predict(columns), classes), np.zeros((len(still), len(QUESTIONS)))])
    weights = np.r_[np.full(len(columns), weight), np.ones(len(still))]
    options = parameters(replace(settings, depth=settings.depth or DEPTH), ROUNDS, len(wanted))
    options |= {"objective": "l2", "boost_from_average": False, "min_data_in_leaf": min(20, len(columns) // 10 + 1)}
    data, trees = lightgbm.Dataset(np.vstack([columns, still]), wanted[:, 0], weight=weights, params=options), []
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
