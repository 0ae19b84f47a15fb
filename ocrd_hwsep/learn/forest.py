"""The one array form that all tree learners export to, and its evaluator."""

from dataclasses import dataclass

import numpy as np

from ..arrays.compiled import compiled
from ..layout import CLASSES

ROWS_AT_ONCE = 256  # keeps their columns in the processor's cache
QUESTIONS = ("noise", "hand", "typewritten", "medieval")


def from_questions(scores: np.ndarray) -> np.ndarray:
    """Class probabilities from the log-odds of `QUESTIONS`: noise? if not, by hand? and then, which kind?"""
    noise, hand, typewritten, medieval = (0.5 + 0.5 * np.tanh(scores / 2)).T
    by_machine, by_hand = (1 - noise) * (1 - hand), (1 - noise) * hand
    classes = by_machine * (1 - typewritten), by_machine * typewritten, by_hand * (1 - medieval), by_hand * medieval
    return np.stack([*classes, noise], axis=1)


def softmax(scores: np.ndarray) -> np.ndarray:
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


# How summed leaves become probabilities, and how many scores that takes.
LINKS = {"softmax": (softmax, len(CLASSES)), "questions": (from_questions, len(QUESTIONS))}


@dataclass(eq=False)
class Forest:
    """Trees whose leaves add up to scores. All nodes stand in one table, in the order of boosting.

    A row goes to node `left` if its value of `feature` is at most `threshold`, else to `left + 1`.
    A leaf is its own `left`, and has feature 0 and an infinite threshold. Children come after their parent.
    """

    roots: np.ndarray  # int32, one a tree
    feature: np.ndarray  # int32
    threshold: np.ndarray  # float32
    left: np.ndarray  # int32
    value: np.ndarray  # float32, nodes by scores; 0 on inner nodes
    bias: np.ndarray  # float32, one a score
    link: str  # a key of LINKS

    def leaves(self, columns: np.ndarray) -> np.ndarray:
        """The leaf that each row reaches in each tree."""
        if len(self.feature) and columns.shape[1] <= self.feature.max():
            raise ValueError(f"the trees need {self.feature.max() + 1} columns, not {columns.shape[1]}")
        leaves = np.repeat(self.roots.astype(np.int32)[:, None], len(columns), axis=1)
        feature, left = np.asarray(self.feature, np.int32), np.asarray(self.left, np.int32)
        rows = np.array(columns, np.float32, order="C")
        _descend(rows, feature, np.asarray(self.threshold, np.float32), left, leaves)
        return leaves.T

    def scores(self, columns: np.ndarray) -> np.ndarray:
        scores = np.tile(self.bias.astype(float), (len(columns), 1))
        for start in range(0, len(columns), ROWS_AT_ONCE):
            rows = np.s_[start : start + ROWS_AT_ONCE]
            values = self.value.take(self.leaves(columns[rows]).T, axis=0)
            scores[rows] += np.tensordot(np.ones(len(self.roots), np.float32), values, 1)
        return scores

    def predict(self, columns: np.ndarray) -> np.ndarray:
        return LINKS[self.link][0](self.scores(columns))


@compiled("f4[:, ::1], i4[:], f4[:], i4[:], i4[:, ::1]")
def _descend(rows: np.ndarray, feature: np.ndarray, threshold: np.ndarray, left: np.ndarray, nodes: np.ndarray) -> None:
    """Move `nodes`, trees by rows, down to the leaves. All rows take each step in turn, so that none waits."""
    for tree in range(len(nodes)):
        moved = True
        while moved:
            moved = False
            for row in range(len(rows)):
                node = np.uintp(nodes[tree, row])
                child = left[node] + (rows[row, np.uintp(feature[node])] > threshold[node])
                moved |= child != nodes[tree, row]
                nodes[tree, row] = child
