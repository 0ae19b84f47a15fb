"""Small forests for questions with two answers and few examples. Yes is stored as the class of handwriting."""

import numpy as np

from ..layout import HANDWRITTEN
from .boosting import CERTAIN, grown, parameters
from .classifier import Classifier, Settings
from .forest import QUESTIONS, Forest

ROUNDS, DEPTH = 200, 2


def fit(
    columns: np.ndarray,
    answers: np.ndarray,
    weights: np.ndarray,
    settings: Settings,
    rising: bool | np.ndarray = False,
    smooth: bool = False,
) -> Forest:
    """In the `rising` columns, which may be all, a higher value never makes yes less likely.

    A `smooth` forest draws its thresholds at random: exact ones pile up on a few steps.
    """
    import lightgbm

    rounds, question = settings.rounds or ROUNDS, QUESTIONS.index("hand")
    options = parameters(Settings(depth=settings.depth or DEPTH, seed=settings.seed), rounds, columns.shape)
    options |= {"learning_rate": 0.08, "max_bin": 255, "min_data_in_leaf": int(np.clip(len(columns) / 50, 1, 15))}
    options |= {"extra_trees": smooth, "monotone_constraints": (rising * np.ones(columns.shape[1], int)).tolist()}
    data = lightgbm.Dataset(columns, answers, weight=weights / weights.mean(), init_score=np.zeros(len(columns)))
    trees = [
        (question, tree["tree_structure"]) for tree in lightgbm.train(options, data, rounds).dump_model()["tree_info"]
    ]
    return grown(None, np.float32(-CERTAIN) * (np.arange(len(QUESTIONS)) != question), trees)


def chances(judge: Classifier, columns: np.ndarray) -> np.ndarray:
    return judge.predict(columns)[:, HANDWRITTEN] if len(columns) else np.zeros(0)
