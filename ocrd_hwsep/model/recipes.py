"""The recipes: the project's own, and one for each paper."""

from ..layout import CLASSES
from .model import Recipe

PRINT_AND_HAND = ("printed", "handwritten")
THE_137 = ("structure", "outline", "crossings", "runs", "cooccurrence")

RECIPES = {
    recipe.name: recipe
    for recipe in (
        Recipe(
            name="default",
            cleaner="rules",  # only if another segmenter is asked for
            segmenter="net",
            features=("lean-strokes", "narrow-twins", "kin-regularity", "net"),
            learner="boosting",
            context="contrast",
            vote="weighted",
            classes=CLASSES,
        ),
        Recipe(
            name="unmapped",
            cleaner="rules",
            segmenter="kalman",
            features=("lean-strokes", "twins", "kin-regularity"),
            learner="boosting",
            context="contrast",
            vote="weighted",
            classes=CLASSES,
        ),
        Recipe(
            name="bonsai",
            cleaner="rules",
            segmenter="kalman",
            features=("basic", "zernike", "freeman"),
            learner="bonsai",
            context="none",
            vote="majority",
            classes=PRINT_AND_HAND,
        ),
        Recipe(
            name="double-rlsa",
            cleaner="kfill",
            segmenter="double-rlsa",
            features=THE_137,
            learner="svm",
            context="knn-constrained",
            vote="weighted",
            classes=(*PRINT_AND_HAND, "noise"),
        ),
        Recipe(
            name="pseudo-lines",
            cleaner="kfill",
            segmenter="pseudo-lines",
            features=THE_137,
            learner="svm",
            context="dominant",
            vote="weighted",
            classes=(*PRINT_AND_HAND, "noise"),
        ),
        Recipe(
            name="texture",
            cleaner="otsu",
            segmenter="dilation",
            features=("intensity",),
            learner="5-nn",
            context="none",
            vote="weighted",
            classes=PRINT_AND_HAND,
        ),
        Recipe(
            name="baseline-profile",
            cleaner="rules",
            segmenter="word-blocks",
            features=("structure", "block", "crossings", "baseline"),
            learner="svm",
            context="none",
            vote="weighted",
            classes=PRINT_AND_HAND,
        ),
    )
}
