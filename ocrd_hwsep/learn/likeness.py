"""A collection's own typefaces and hands: words that someone labelled pull the words that are like them their way.

It is kernel ridge regression on the standardised columns. Far from all those words it says nothing,
nor on a page that is unlike theirs.
"""

from dataclasses import dataclass, replace

import numpy as np

REACH = 3.0  # deviations: a column counts no further
FAMILIAR = (0.25, 0.4)  # a page's mean likeness to the collection, between which the pull comes in
FALL = 1.5  # of the kernel's logarithm, when all columns differ by one deviation


@dataclass(eq=False)
class Likeness:
    centre: np.ndarray  # of each column
    spread: np.ndarray
    rows: np.ndarray  # float16, standardised
    pulls: np.ndarray  # rows by routes; and in a last column, towards belonging to the collection
    fall: np.ndarray  # one number each: `FALL` as it was when the model was first adapted,
    familiar: np.ndarray  # and how like the collection any page is taken to be

    def standard(self, columns: np.ndarray) -> np.ndarray:
        return np.asarray((columns - self.centre) / self.spread, np.float32).clip(-REACH, REACH)

    def predict(self, columns: np.ndarray) -> np.ndarray:
        """What each word of one page adds to the logarithm of each route's probability."""
        pulls = self.pulls_at(columns)
        return pulls[:, :-1] * np.interp(self.familiar + pulls[:, -1].mean(), FAMILIAR, (0, 1))

    def pulls_at(self, columns: np.ndarray) -> np.ndarray:
        return kernel(self.standard(columns), np.asarray(self.rows, np.float32), self.fall) @ self.pulls

    def plus(self, other: "Likeness", strength: float, tolerance: float = 1) -> "Likeness":
        """Both have the same centre and spread. With less `tolerance`, a page must be more like the other's words."""
        pulls = np.vstack([self.pulls, np.c_[strength * other.pulls[:, :-1], tolerance * other.pulls[:, -1]]])
        return replace(self, rows=np.vstack([self.rows, other.rows]), pulls=pulls.astype(np.float32))


def kernel(these: np.ndarray, those: np.ndarray, fall: np.ndarray) -> np.ndarray:
    squares = np.square(these).sum(axis=1)[:, None] + np.square(those).sum(axis=1) - 2 * these @ those.T
    return np.exp(-float(fall) / these.shape[1] * squares.clip(0))


def empty(usual: np.ndarray, routes: int) -> Likeness:
    """One that says nothing yet, and measures by these columns of usual words."""
    rows, pulls = np.zeros((0, usual.shape[1]), np.float16), np.zeros((0, routes + 1), np.float32)
    return Likeness(usual.mean(axis=0), usual.std(axis=0) + 1e-6, rows, pulls, np.array(FALL), np.array(0.0))


def fit(scale: Likeness, columns: np.ndarray, wanted: np.ndarray, slack: np.ndarray) -> Likeness:
    """The more `slack` a row has, the less it holds the result to what is `wanted` there."""
    rows = scale.standard(columns).astype(np.float16)
    alike = kernel(rows.astype(np.float32), rows.astype(np.float32), scale.fall)
    return replace(scale, rows=rows, pulls=np.linalg.solve(alike + np.diag(slack), wanted).astype(np.float32))
