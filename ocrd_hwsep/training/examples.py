"""A labelled page reduced to what training and evaluation need."""

from dataclasses import dataclass

import numpy as np

from ..words import WordTable

UNKNOWN = -1


@dataclass(eq=False)
class Examples:
    """One page. Classes are indices into `layout.CLASSES`, or `UNKNOWN`."""

    collection: str
    key: str
    words: WordTable
    columns: np.ndarray  # a row a word
    classes: np.ndarray  # the true class of each word
    word_ink: np.ndarray  # words by classes: the labelled ink pixels that each word holds
    page_ink: np.ndarray  # by class: all labelled ink pixels in the regions, in a word or not
    region_classes: np.ndarray  # the true class of each region; UNKNOWN if it holds both routes
