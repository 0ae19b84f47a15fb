"""Every method, by the name that recipes, parameters and model files give it. A table begins with the default."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..clean import mapped
from ..clean.scan import Scan
from ..context import contrast, relabel, vote
from ..context.method import Context, Vote
from ..features import regularity, strokes, twins
from ..features.cascade import stand_ins
from ..features.family import Family
from ..features.map import MAP
from ..learn import boosting
from ..learn.classifier import Learner
from ..learn.forest import Forest
from ..legacy import pictures
from ..legacy.regularity import REGULARITY
from ..legacy.repetition import REPETITION
from ..legacy.stacked import STACKED
from ..legacy.strokes import STROKES
from ..marks import notes, proposals, verdict
from ..papers.awal import crf, dominant_class, perceptron, pseudo_lines
from ..papers.grzejszczak import cooccurrence, double_rlsa, kfill, moments, regrouping
from ..papers.hangarge import dilation, intensity, otsu
from ..papers.mozaffari import baseline_profile, word_blocks
from ..papers.ricquebourg import basic, bonsai, freeman, votes, zernike
from ..papers.shared import knn, runs, structural, svm
from ..segment import Segmenter, kalman
from ..segment.words import Cutout

CLEANERS: dict[str, Callable[[Scan], Scan]] = {
    "mapped": mapped.clean,
    "rules": pictures.clean,
    "kfill": kfill.clean,
    "otsu": otsu.clean,
}

SEGMENTERS: dict[str, Segmenter] = {
    "kalman": kalman.segment,
    "double-rlsa": double_rlsa.segment,
    "pseudo-lines": pseudo_lines.segment,
    "dilation": dilation.segment,
    "word-blocks": word_blocks.segment,
}

FAMILIES: dict[str, Family] = {
    "lean-strokes": strokes.LEAN_STROKES,
    "narrow-twins": twins.NARROW_TWINS,
    "twins": twins.TWINS,
    "kin-regularity": regularity.KIN_REGULARITY,
    "map": MAP,
    "strokes": STROKES,
    "repetition": REPETITION,
    "regularity": REGULARITY,
    "basic": basic.BASIC,
    "zernike": zernike.ZERNIKE,
    "freeman": freeman.FREEMAN,
    "structure": structural.STRUCTURE,
    "block": structural.BLOCK,
    "outline": moments.OUTLINE,
    "crossings": runs.CROSSINGS,
    "runs": runs.RUNS,
    "cooccurrence": cooccurrence.COOCCURRENCE,
    "baseline": baseline_profile.BASELINE,
    "intensity": intensity.INTENSITY,
}

LEARNERS: dict[str, Learner] = {
    "boosting": boosting.fit,
    "route-boosting": boosting.fit_routes,
    "bonsai": bonsai.fit,
    "stumps": bonsai.fit_stumps,
    "svm": svm.fit,
    "5-nn": partial(knn.fit, k=5),
    "1-nn": partial(knn.fit, k=1),
    "mlp": perceptron.fit,
}

# What the learners return.
CLASSIFIERS: dict[str, type] = {
    "forest": Forest,
    "svm": svm.Svm,
    "neighbours": knn.Neighbours,
    "perceptron": perceptron.Perceptron,
}

CONTEXTS: dict[str, Context] = {
    "contrast": contrast.CONTRAST,
    "none": Context(relabel.unchanged),
    "knn": regrouping.KNN,
    "knn-constrained": regrouping.KNN_CONSTRAINED,
    "confidence-gaussian": regrouping.GAUSSIAN,
    "confidence-poly2": regrouping.POLY2,
    "confidence-poly4": regrouping.POLY4,
    "neighbour-crf": crf.NEIGHBOUR_CRF,
    "line-crf": crf.LINE_CRF,
    "dominant": dominant_class.DOMINANT,
    "stacked": STACKED,
}

VOTES: dict[str, Vote] = {
    "weighted": vote.WEIGHTED,
    "majority": votes.MAJORITY,
    "learned": votes.LEARNED,
}

# What a model with a page map learns last, and from how many columns.
JUDGES = {
    "alarms": notes.COLUMNS,
    "notes": notes.COLUMNS,
    "verdict": verdict.COLUMNS,
    "stamp": proposals.COLUMNS,
    "signature": proposals.COLUMNS,
}


def feature_names(families: Sequence[str]) -> tuple[str, ...]:
    return tuple(f"{family}.{name}" for family in families for name in FAMILIES[family].names)


def extract(words: Sequence[Cutout], families: Sequence[str]) -> np.ndarray:
    """One row for each of a page's words, with the columns of `feature_names`."""
    if not words:
        return np.zeros((0, len(feature_names(families))), np.float32)
    measured, row = np.unique(range(len(words)) if words[0].seen is None else stand_ins(words), return_inverse=True)
    few, chosen = [words[number] for number in measured], (FAMILIES[name] for name in families)
    return np.hstack(
        [each.compute(few)[row] if each.costly else each.compute(words) for each in chosen], dtype=np.float32
    )
