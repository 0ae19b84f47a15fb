"""The columns `map`: the opinions of a net that finds no lines."""

from ..features.opinions import family
from ..features.under_words import SEEN_OF_INK

MAP = family(SEEN_OF_INK)
