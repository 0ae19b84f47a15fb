"""Real AdaBoost.MH (Schapire and Singer) over bonsai trees, the small trees of Ricquebourg et al.

Each pair of a row and a class has a weight. A tree is grown to make Z = 2 Σ sqrt(W+ W-) small, summed over leaves and
classes, where W+ weighs a leaf's rows of that class and W- its other rows. The leaf then scores ½ ln(W+ / W-).
"""

from collections import deque
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...layout import CLASSES
from ...learn.classifier import Settings
from ...learn.forest import Forest

ROUNDS, DEPTH = 1000, 4
BINS = 64
NEVER = -1e6  # the score of a class that was not seen: its probability is exactly 0


class Bins:
    """Columns cut at their quantiles, so that a node tries `BINS` thresholds a feature rather than one a row."""

    def __init__(self, columns: np.ndarray):
        self.features = columns.shape[1]
        self.thresholds = [self._thresholds(column) for column in columns.T]
        bins = np.column_stack([np.searchsorted(cuts, column) for cuts, column in zip(self.thresholds, columns.T)])
        self.cells = (bins * self.features + np.arange(self.features)).astype(np.int32)
        self.ones = np.ones(self.cells.size, np.float32)

    @staticmethod
    def _thresholds(column: np.ndarray) -> np.ndarray:
        """Halfway from each quantile to the next larger value."""
        values = np.unique(column)
        below = np.arange(len(values) - 1)
        if len(values) > BINS:
            quantiles = np.sort(column)[np.arange(1, BINS) * len(column) // BINS]
            below = np.unique(np.searchsorted(values, quantiles).clip(max=len(values) - 2))
        return values[below] / 2 + values[below + 1] / 2

    def sums_up_to(self, rows: np.ndarray, channels: np.ndarray) -> np.ndarray:
        """Channels by bins by features: the sum of each channel over the `rows` in that bin or a lower one."""
        from scipy.sparse import csc_matrix

        size = len(rows) * self.features
        starts = np.arange(0, size + 1, self.features, dtype=np.int32)
        in_cell = csc_matrix((BINS * self.features, len(rows)), dtype=np.float32)
        # Set directly: the constructor would check and copy ten million entries, which costs more than the product.
        in_cell.data, in_cell.indices, in_cell.indptr = self.ones[:size], self.cells[rows].ravel(), starts
        sums = (in_cell @ channels[rows]).reshape(BINS, self.features, -1)
        for upper in range(1, BINS):  # several times faster than cumsum along a first axis
            sums[upper] += sums[upper - 1]
        return np.ascontiguousarray(sums.transpose(2, 0, 1))


def _best_split(left: np.ndarray) -> tuple[int, int] | None:
    """The bin and the feature with the smallest Z. The channels are W+ and W- of each class, then the row count."""
    right = left[:, -1:] - left
    classes = len(left) // 2
    z = sum(np.sqrt(np.abs(side[:classes] * side[classes:-1])).sum(axis=0) for side in (left, right))
    z = np.where((left[-1] > 0) & (right[-1] > 0), z, np.inf)
    return None if np.isinf(z.min()) else divmod(int(z.argmin()), z.shape[1])


def _grow(bins: Bins, truth: np.ndarray, weights: np.ndarray, depth: int) -> tuple[list[tuple], np.ndarray]:
    """One tree, as nodes of feature, threshold, left child and value; and each row's value.

    A mixed node is split even if that gains nothing at once, or exclusive-or could not be learned.
    """
    signed = np.hstack([weights * truth, weights * ~truth])
    channels = np.column_stack([signed * len(truth), np.ones(len(truth))]).astype(np.float32)
    smoothing = 1 / truth.size
    nodes: list[tuple] = []
    values = np.zeros(truth.shape, np.float32)
    everything = np.arange(len(truth))
    waiting: deque[tuple[np.ndarray, int, np.ndarray | None]] = deque()
    waiting.append((everything, 1, bins.sums_up_to(everything, channels)))
    while waiting:
        rows, level, sums = waiting.popleft()
        split = _best_split(sums) if sums is not None and (truth[rows] != truth[rows[0]]).any() else None
        if sums is None or split is None:
            plus, minus = signed[rows].sum(axis=0).reshape(2, -1) + smoothing
            values[rows] = value = 0.5 * np.log(plus / minus)
            nodes.append((0, np.inf, len(nodes), value))
            continue
        cut, feature = split
        nodes.append((feature, bins.thresholds[feature][cut], len(nodes) + len(waiting) + 1, np.zeros(truth.shape[1])))
        goes_left = bins.cells[rows, feature] // bins.features <= cut
        left, right = rows[goes_left], rows[~goes_left]
        left_sums = right_sums = None
        if level < depth:  # count the smaller child; the other is what remains
            smaller = bins.sums_up_to(min(left, right, key=len), channels)
            left_sums, right_sums = (smaller, sums - smaller) if len(left) <= len(right) else (sums - smaller, smaller)
        waiting += [(left, level + 1, left_sums), (right, level + 1, right_sums)]
    return nodes, values


def _starting_point(resume: object) -> Forest:
    if resume is None:
        none, scores = np.zeros(0, np.int32), np.zeros((0, len(CLASSES)), np.float32)
        return Forest(none, none, none.astype(np.float32), none, scores, np.full(len(CLASSES), NEVER), "softmax")
    if not isinstance(resume, Forest) or resume.link != "softmax":
        raise InputError("the model to resume was not trained with bonsai trees")
    return resume


def fit(columns: np.ndarray, classes: np.ndarray, weights: np.ndarray, settings: Settings) -> Forest:
    start = _starting_point(settings.resume)
    columns = np.asarray(columns, np.float32)
    seen = np.union1d(classes, np.flatnonzero(start.bias > NEVER))
    start = replace(start, bias=np.where(np.isin(np.arange(len(CLASSES)), seen), 0, NEVER).astype(np.float32))
    truth = classes[:, None] == seen
    scores = start.scores(columns)[:, seen]
    bins = Bins(columns)
    roots: list[int] = []
    nodes: list[tuple] = []
    for _ in range(ROUNDS if settings.rounds is None else settings.rounds):
        loss = np.where(truth, -scores, scores)
        distribution = weights[:, None] * np.exp(np.maximum(loss - loss.max(), -30))  # no denormal numbers: slow
        tree, values = _grow(bins, truth, distribution / distribution.sum(), settings.depth or DEPTH)
        scores += values
        roots.append(root := len(start.left) + len(nodes))
        nodes += [(feature, threshold, root + left, value) for feature, threshold, left, value in tree]
    if not nodes:
        return start
    feature, threshold, left, value = zip(*nodes)
    return Forest(
        roots=np.concatenate([start.roots, roots], dtype=np.int32),
        feature=np.concatenate([start.feature, feature], dtype=np.int32),
        threshold=np.concatenate([start.threshold, threshold], dtype=np.float32),
        left=np.concatenate([start.left, left], dtype=np.int32),
        value=np.concatenate([start.value, np.array(value) @ np.eye(len(CLASSES))[seen]], dtype=np.float32),
        bias=start.bias,
        link="softmax",
    )


def fit_stumps(columns: np.ndarray, classes: np.ndarray, weights: np.ndarray, settings: Settings) -> Forest:
    """A few trees of one question each, for problems with few rows such as the region vote."""
    return fit(columns, classes, weights, Settings(rounds=30, depth=1))
