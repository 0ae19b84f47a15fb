"""The one array form that all tree learners export to, and its evaluator."""

from dataclasses import dataclass

import numpy as np

from ..compiled import compiled
from ..layout import CLASSES

CELLS_AT_ONCE = 1 << 17  # rows times trees: keeps the working arrays in the processor's cache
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
        leaves = np.repeat(self.roots.astype(np.uint32)[:, None], len(columns), axis=1)
        feature, left = (np.ascontiguousarray(values, np.int32).view(np.uint32) for values in (self.feature, self.left))
        _descend(
            np.array(columns.T, np.float32, order="C"), feature, np.asarray(self.threshold, np.float32), left, leaves
        )
        return leaves.T.astype(np.intp)

    def scores(self, columns: np.ndarray) -> np.ndarray:
        scores = np.tile(self.bias.astype(float), (len(columns), 1))
        step = max(1, CELLS_AT_ONCE // max(1, len(self.roots)))
        for start in range(0, len(columns), step):
            leaves = self.leaves(columns[start : start + step])
            scores[start : start + step] += np.ones(len(self.roots), np.float32) @ self.value.take(leaves, axis=0)
        return scores

    def predict(self, columns: np.ndarray) -> np.ndarray:
        return LINKS[self.link][0](self.scores(columns))


@compiled("f4[:, ::1], u4[::1], f4[::1], u4[::1], u4[:, ::1]")
def _descend(
    values: np.ndarray, feature: np.ndarray, threshold: np.ndarray, left: np.ndarray, nodes: np.ndarray
) -> None:
    """Move `nodes`, trees by rows, down to the leaves. All rows take each step together, so none waits for memory."""
    for tree in range(len(nodes)):
        moved = True
        while moved:
            moved = False
            for row in range(nodes.shape[1]):
                node = nodes[tree, row]
                nodes[tree, row] = child = left[node] + np.uint32(values[feature[node], row] > threshold[node])
                moved |= child != node
