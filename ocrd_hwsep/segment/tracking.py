"""Following ridges from left to right, each with a Kalman filter over its row and slope."""

from dataclasses import dataclass, field

import numpy as np

MEASUREMENT_VARIANCE = 1.0
ROW_DRIFT, SLOPE_DRIFT = 0.08, 0.0008  # variances that one column adds
FIRST_SLOPE_VARIANCE = 0.01


@dataclass(eq=False)
class Track:
    """One line hypothesis. The covariance of (row, slope) is kept as three numbers: for 2 by 2 that is fastest."""

    row: float
    slope: float = 0.0
    row_variance: float = MEASUREMENT_VARIANCE
    covariance: float = 0.0
    slope_variance: float = FIRST_SLOPE_VARIANCE
    columns: list[int] = field(default_factory=list)
    rows: list[float] = field(default_factory=list)

    def predict(self) -> None:
        self.row += self.slope
        self.row_variance += 2 * self.covariance + self.slope_variance + ROW_DRIFT
        self.covariance += self.slope_variance
        self.slope_variance += SLOPE_DRIFT

    def update(self, row: float) -> None:
        spread = self.row_variance + MEASUREMENT_VARIANCE
        row_gain, slope_gain = self.row_variance / spread, self.covariance / spread
        surprise = row - self.row
        self.row += row_gain * surprise
        self.slope += slope_gain * surprise
        self.slope_variance -= slope_gain * self.covariance
        self.covariance *= 1 - row_gain
        self.row_variance *= 1 - row_gain


def track(points: np.ndarray, gate: float, longest_gap: int) -> np.ndarray:
    """Join the set cells of `points` into ridges, and draw these with the numbers 1, 2, 3 ...

    A track takes the nearest point within `gate` rows of its prediction, a wider gate after a gap, and ends
    after `longest_gap` columns without one. Longer tracks choose first.
    """
    tracks: list[Track] = []
    alive: list[Track] = []
    offsets = sorted(range(-int(2 * gate), int(2 * gate) + 1), key=abs)
    for column, cells in enumerate(points.T):
        free = set(np.flatnonzero(cells).tolist())
        alive = [one for one in alive if column - one.columns[-1] <= longest_gap]
        for one in sorted(alive, key=lambda one: 3 * (column - one.columns[-1]) - min(len(one.columns), 20)):
            one.predict()
            reach, expected = gate * min(1.5, 0.9 + 0.1 * (column - one.columns[-1])), round(one.row)
            for offset in offsets:
                if abs(offset) > reach:
                    break
                if expected + offset in free:
                    free.remove(expected + offset)
                    one.update(expected + offset)
                    one.columns.append(column)
                    one.rows.append(one.row)
                    break
        born = [Track(row, columns=[column], rows=[row]) for row in sorted(free)]
        alive += born
        tracks += born
    ridges = np.zeros(points.shape, np.int32)
    for number, one in enumerate(sorted(tracks, key=lambda one: len(one.columns)), 1):
        columns = np.arange(one.columns[0], one.columns[-1] + 1)
        rows = np.interp(columns, one.columns, one.rows).round().astype(int)
        ridges[rows.clip(0, len(ridges) - 1), columns] = number
    return ridges
