"""Following ridges from left to right, each with a Kalman filter over its row and slope."""

import numpy as np

from ...arrays.compiled import compiled

MEASUREMENT_VARIANCE = 1.0
ROW_DRIFT, SLOPE_DRIFT = 0.08, 0.0008  # variances that one column adds
FIRST_SLOPE_VARIANCE = 0.01
ESTABLISHED = 20  # points, past which a track gains no more precedence


def track(points: np.ndarray, gate: float, longest_gap: int) -> np.ndarray:
    """Join the set cells of `points` into ridges, and draw these with the numbers 1, 2, 3 ...

    A track takes the nearest point within `gate` rows of its prediction, a wider gate after a gap, and ends
    after `longest_gap` columns without one. Longer tracks choose first.
    """
    ridges = np.zeros(points.shape, np.int32)
    number, columns, rows = follow(points, gate, longest_gap)
    if not len(number):
        return ridges
    # With the tracks laid end to end, the shortest first, one interpolation fills the gaps of them all.
    number = np.bincount(number).argsort(kind="stable").argsort()[number]
    order = number.argsort(kind="stable")
    number, place = number[order], (number * points.shape[1] + columns)[order]
    steps = np.ones(len(place), int)
    steps[:-1] = np.where(number[1:] == number[:-1], place[1:] - place[:-1], 1)
    filled = np.arange(steps.sum()) + (place - steps.cumsum() + steps).repeat(steps)
    row = np.interp(filled, place, rows[order]).round().astype(int).clip(0, len(ridges) - 1)
    number, column = np.divmod(filled, points.shape[1])
    np.maximum.at(ridges.ravel(), row * points.shape[1] + column, (number + 1).astype(np.int32))
    return ridges


def follow(points: np.ndarray, gate: float, longest_gap: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each point, from left to right: its track, its column, and its row as the track's filter estimates it."""
    count = np.count_nonzero(points)
    number, columns, last, length, alive = np.empty((5, count), np.intp)
    rows, state = np.empty(count), np.empty((count, 5))
    _follow(np.array(points.T, bool, order="C"), gate, longest_gap, state, last, length, alive, number, columns, rows)
    return number, columns, rows


@compiled("b1[:, ::1], f8, intp, f8[:, ::1], intp[::1], intp[::1], intp[::1], intp[::1], intp[::1], f8[::1]")
def _follow(
    free: np.ndarray,  # the points, columns by rows
    gate: float,
    longest_gap: int,
    state: np.ndarray,  # of each track's filter: row, slope, the row's variance, the covariance, the slope's variance
    last: np.ndarray,  # each track's last column
    length: np.ndarray,  # and its number of points
    alive: np.ndarray,
    number: np.ndarray,
    columns: np.ndarray,
    rows: np.ndarray,
) -> None:
    tracks = living = done = 0
    for column in range(len(free)):
        for turn in range(3 - ESTABLISHED, 3 * longest_gap):
            for n in range(living):
                one = alive[n]
                if 3 * (column - last[one]) - min(length[one], ESTABLISHED) != turn:
                    continue
                # Predict.
                slope, covariance, slope_variance = state[one, 1], state[one, 3], state[one, 4]
                row, variance = state[one, 0] + slope, state[one, 2] + (2 * covariance + slope_variance + ROW_DRIFT)
                covariance, slope_variance = covariance + slope_variance, slope_variance + SLOPE_DRIFT
                for attempt in range(2 * int(gate * min(1.5, 0.9 + 0.1 * (column - last[one]))) + 1):
                    seen = round(row) + (-(attempt + 1) // 2 if attempt % 2 else attempt // 2)  # 0, -1, 1, -2, 2 ...
                    if 0 <= seen < free.shape[1] and free[column, seen]:
                        # Update.
                        spread = variance + MEASUREMENT_VARIANCE
                        row_gain, slope_gain = variance / spread, covariance / spread
                        row, slope = row + row_gain * (seen - row), slope + slope_gain * (seen - row)
                        slope_variance -= slope_gain * covariance
                        variance, covariance = variance * (1 - row_gain), covariance * (1 - row_gain)
                        free[column, seen], last[one], length[one] = False, column, length[one] + 1
                        number[done], columns[done], rows[done], done = one, column, row, done + 1
                        break
                state[one, 0], state[one, 1], state[one, 2] = row, slope, variance
                state[one, 3], state[one, 4] = covariance, slope_variance
        for seen in range(free.shape[1]):
            if free[column, seen]:
                state[tracks, 0], state[tracks, 1], state[tracks, 2] = seen, 0, MEASUREMENT_VARIANCE
                state[tracks, 3], state[tracks, 4] = 0, FIRST_SLOPE_VARIANCE
                last[tracks], length[tracks], alive[living] = column, 1, tracks
                number[done], columns[done], rows[done] = tracks, column, seen
                tracks, living, done = tracks + 1, living + 1, done + 1
        before, living = living, 0
        for n in range(before):
            alive[living] = alive[n]
            living += column - last[alive[n]] < longest_gap
