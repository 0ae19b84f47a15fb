"""Mirror images of pages, so that a second stage learns how scores bear on each other and not which class is likelier.

The first stage is surer of drawn handwriting than of real. A second stage that saw only its scores as they are would
learn that doubt means print, and would misroute whole pages of an unfamiliar hand.
"""

import numpy as np

from ..context.relabel import with_routes
from ..context.stacked import log_odds
from ..layout import HANDWRITTEN, MEDIEVAL, NOISE, PRINTED, TYPEWRITTEN, route_probabilities

OPPOSITE = np.array([HANDWRITTEN, MEDIEVAL, PRINTED, TYPEWRITTEN, NOISE])  # of each class
LEAST_CERTAINTY = 0.3  # an unfamiliar collection shrinks the log-odds by a factor between this and 1
BIAS = 1.0  # and shifts them by about so much


def mirrored(random: np.random.Generator, probabilities: np.ndarray) -> np.ndarray:
    """A page's probabilities with print and hand exchanged, as an unfamiliar collection might have distorted them."""
    by_machine, by_hand, neither = route_probabilities(probabilities).T
    odds = np.exp(random.uniform(LEAST_CERTAINTY, 1) * log_odds(by_machine, by_hand) + random.normal(0, BIAS))
    writing = (1 - neither) / (1 + odds)
    return with_routes(probabilities[:, OPPOSITE], np.c_[writing, writing * odds, neither])
