"""Pages whose field leans the wrong way, as it does over a script or a hand that it has never seen.

On the training pages the net is nearly always right about print and hand. Trees that saw only those would follow it,
and lose whole collections that their other columns get right.
"""

from collections.abc import Sequence

import numpy as np

SWAYED = 0.35  # of the pages
LEAST_CERTAINTY = 0.3  # their log-odds shrink by a factor between this and 1
BIAS = 3.0  # and shift by about so much
MOST_LEANING = 5.8  # that the columns can show


def swayed(columns: np.ndarray, names: Sequence[str], seed: Sequence[int]) -> np.ndarray:
    """The columns of one page. The net's view of what is writing at all stays as it is."""
    rng = np.random.default_rng(seed)
    if rng.random() > SWAYED:
        return columns
    certainty, bias, columns = rng.uniform(LEAST_CERTAINTY, 1), rng.normal(0, BIAS), columns.copy()
    column = {name[4:]: columns[:, n] for n, name in enumerate(names) if name.startswith(("net.", "map."))}
    for scope in "", "line_", "kin_", "near_":
        printed, written = column[f"{scope}print"], column[f"{scope}hand"]
        writing, odds = printed + written, ((written + 1e-4) / (printed + 1e-4)) ** certainty * np.exp(bias)
        printed[:], written[:] = writing / (1 + odds), writing * odds / (1 + odds)
    for name in "leaning", "line_leaning", "kin_leaning", "page_leaning":
        column[name][:] = (certainty * column[name] + bias).clip(-MOST_LEANING, MOST_LEANING)
    column["leaning_on_page"] *= certainty
    column["sure_hand"][:] = ((column["hand"] - 0.55) / 0.4).clip(0, 1)
    return columns
