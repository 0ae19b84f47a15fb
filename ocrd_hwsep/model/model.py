"""A trained model: a recipe, and what was learned for it."""

from dataclasses import dataclass, field

import numpy as np

from ..learn.classifier import Classifier
from ..learn.likeness import Likeness
from ..net.runtime import Net

BY_NET = "net"  # the segmenter that needs no cleaner


@dataclass(frozen=True)
class Recipe:
    """One choice for each stage, by its name in that stage's table."""

    name: str
    cleaner: str
    segmenter: str
    features: tuple[str, ...]
    learner: str
    context: str
    vote: str
    classes: tuple[str, ...]  # a class left out is learned as the first of its route, or not at all

    @property
    def mapped(self) -> bool:
        """Whether its columns need a net."""
        return "net" in self.features or "map" in self.features


@dataclass(eq=False)
class Model:
    recipe: Recipe
    feature_names: tuple[str, ...]
    classifier: Classifier
    contexts: dict[str, Classifier] = field(default_factory=dict)  # by the name of the learned method
    votes: dict[str, Classifier] = field(default_factory=dict)  # likewise
    sources: list[dict[str, str | int]] = field(default_factory=list)  # name, licence, credit, pages, words
    curve: dict[str, list[float]] = field(default_factory=dict)  # "trees", and route error on "train" and "held_out"
    arrays: dict[str, np.ndarray] = field(default_factory=dict)  # what adapting needs in place of the corpus
    net: Net | None = None  # if the recipe needs one
    judges: dict[str, Classifier] = field(default_factory=dict)  # by the names of `methods.judges_of`
    likeness: Likeness | None = None  # what adapting has learned of a collection, if the model has a net
    close_look: tuple[Net, ...] = ()  # their answers are averaged
