"""Histogram gradient boosting with LightGBM: one set of trees for each question that leads to a class."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..layout import HAND, MEDIEVAL, NOISE, PRINT, ROUTE_OF, TYPEWRITTEN
from .classifier import Settings
from .forest import QUESTIONS, Forest

ROUNDS, DEPTH = 600, 7
EFFORT = (0.4, 1.0, 0.25, 0.1)  # each question's share of the rounds: the route matters most
# The one lean to handwriting: hands vary more than types, so that on unseen collections it is they that get missed.
HAND_WEIGHT = 1.75
MANY = 100  # columns, from which thresholds are drawn at random: exact ones fit the training collections too well
CERTAIN = 20.0  # the log-odds of a question with only one answer in the training words


def fit(columns: np.ndarray, classes: np.ndarray, weights: np.ndarray, settings: Settings) -> Forest:
    import lightgbm

    base = settings.resume
    if base is not None and not (isinstance(base, Forest) and base.link == "questions"):
        raise ValueError("gradient boosting can only go on from its own trees")
    route = ROUTE_OF[classes]
    weights = weights * np.where(route == HAND, HAND_WEIGHT, 1)
    asked = (route >= 0, classes != NOISE, route == PRINT, route == HAND)
    answers = (classes == NOISE, route == HAND, classes == TYPEWRITTEN, classes == MEDIEVAL)
    start = base.scores(columns) if base else np.zeros((len(columns), len(QUESTIONS)))
    bias = base.bias if base else np.zeros(len(QUESTIONS), np.float32)
    trees = []
    for question, (rows, answer) in enumerate(zip(asked, answers)):
        if not base and len(np.unique(answer[rows])) < 2:
            bias[question] = CERTAIN if answer[rows].any() else -CERTAIN
        elif rows.sum() > 1:
            if not base:  # where no split pays, as with a very rare answer, these odds are all that is said
                share = np.average(answer[rows], weights=weights[rows])
                start[:, question] = bias[question] = np.log(share / (1 - share))
            rounds = max(1, round(EFFORT[question] * (settings.rounds or ROUNDS)))
            data = lightgbm.Dataset(columns[rows], answer[rows], weight=weights[rows], init_score=start[rows, question])
            booster = lightgbm.train(parameters(settings, rounds, (int(rows.sum()), columns.shape[1])), data, rounds)
            dumped = booster.dump_model()["tree_info"]
            trees += [((n + 0.5) / rounds, question, tree["tree_structure"]) for n, tree in enumerate(dumped)]
    # The questions take turns, so that any first part of the forest is a whole, if weaker, model.
    trees.sort(key=lambda tree: tree[:2])
    return grown(base, bias, [tree[1:] for tree in trees])


def fit_routes(columns: np.ndarray, classes: np.ndarray, weights: np.ndarray, settings: Settings) -> Forest:
    """Fewer and smaller trees, for a few columns that are scores already. They learn the route alone."""
    first_of_route = np.searchsorted(ROUTE_OF, ROUTE_OF)
    return fit(columns, first_of_route[classes], weights, replace(settings, rounds=200, depth=4))


def parameters(settings: Settings, rounds: int, shape: tuple[int, ...]) -> dict[str, Any]:
    depth = settings.depth or DEPTH
    return {
        "objective": "binary",
        "learning_rate": min(0.2, 1.8 / rounds**0.5),
        "max_depth": depth,
        "num_leaves": min(2**depth, 48),
        "min_data_in_leaf": int(np.clip(shape[0] / 50, 1, 40)),
        "lambda_l2": 5.0,
        "feature_fraction": max(0.12, min(1.0, 15 / shape[1])),
        "extra_trees": shape[1] > MANY,
        "max_bin": 63,
        "bin_construct_sample_cnt": 20_000,
        "use_missing": False,
        "seed": settings.seed,
        "deterministic": True,
        "force_col_wise": True,
        "num_threads": 1,
        "verbose": -1,
    }


def grown(base: Forest | None, bias: np.ndarray, trees: list[tuple[int, dict[str, Any]]]) -> Forest:
    """The base forest with LightGBM's trees after its own."""
    offset = len(base.left) if base else 0
    left: list[int] = []
    roots, feature, threshold, value = [], [], [], []
    for question, root in trees:
        first = offset + len(left)
        roots.append(first)
        nodes = [root]
        for number, node in enumerate(nodes):
            leaf = "left_child" not in node
            feature.append(0 if leaf else node["split_feature"])
            threshold.append(np.inf if leaf else node["threshold"])
            left.append(first + (number if leaf else len(nodes)))
            value.append([node["leaf_value"] if leaf and n == question else 0 for n in range(len(QUESTIONS))])
            nodes += [] if leaf else [node["left_child"], node["right_child"]]
    # Rounding a threshold up to single precision could send the value just above it the wrong way.
    single = np.array(threshold, np.float32)
    single = np.where(single > np.array(threshold), np.nextafter(single, np.float32(-np.inf)), single)
    arrays = {
        "roots": np.array(roots, np.int32),
        "feature": np.array(feature, np.int32),
        "threshold": single,
        "left": np.array(left, np.int32),
        "value": np.array(value, np.float32).reshape(-1, len(QUESTIONS)),
    }
    if base:
        arrays = {name: np.concatenate([getattr(base, name), array]) for name, array in arrays.items()}
    return Forest(**arrays, bias=bias, link="questions")
