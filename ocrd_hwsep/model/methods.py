"""Every method, by the name that recipes, parameters and model files give it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from ..clean.scan import Scan
from ..context import contrast, relabel, vote
from ..context.method import Context, Vote
from ..features import regularity, strokes, twins
from ..features.family import Family
from ..features.opinions import NET
from ..features.under_words import seen_by
from ..layout import MARKS
from ..learn import boosting
from ..learn.classifier import Learner
from ..learn.forest import Forest
from ..lines.rows import Segmenter
from ..lines.words import Cutout
from ..marks import proposals
from ..net.runtime import Net
from ..papers.awal import crf, dominant_class, perceptron, pseudo_lines
from ..papers.grzejszczak import cooccurrence, double_rlsa, kfill, moments, regrouping
from ..papers.hangarge import dilation, intensity, otsu
from ..papers.mozaffari import baseline_profile, word_blocks
from ..papers.ricquebourg import basic, bonsai, freeman, kalman, votes, zernike
from ..papers.shared import knn, runs, structural, svm
from ..papers.shared.cleaning import pictures
from ..released import notes as released_notes
from ..released import verdict as released_verdict
from ..released.map import MAP
from ..released.regularity import REGULARITY
from ..released.repetition import REPETITION
from ..released.stacked import STACKED
from ..released.strokes import STROKES
from ..review import verdict
from .model import BY_NET

CLEANERS: dict[str, Callable[[Scan], Scan]] = {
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
    "net": NET,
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


def judges_of(net: Net | None) -> dict[str, tuple[str, ...]]:
    """What a model with this net learns last, and from which columns."""
    own = {"runs": verdict.OF_RUNS, "page": verdict.OF_PAGE}
    released = dict.fromkeys(("alarms", "notes"), released_notes.names(seen_by(net)))
    return own | dict.fromkeys(MARKS, proposals.NAMES) | released | {"verdict": released_verdict.NAMES}


def review_by(judges: Mapping[str, object]) -> Callable[..., verdict.Judged]:
    return released_verdict.reviewed if judges.keys() >= released_verdict.JUDGES else verdict.reviewed


def segmenters() -> list[str]:
    """All that find lines and words: the net, and those of the table, which take a block that a cleaner has left."""
    return [BY_NET, *SEGMENTERS]


def feature_names(families: Sequence[str]) -> tuple[str, ...]:
    return tuple(f"{family}.{name}" for family in families for name in FAMILIES[family].names)


def extract(words: Sequence[Cutout], families: Sequence[str]) -> np.ndarray:
    """One row for each of a page's words, with the columns of `feature_names`."""
    if not words:
        return np.zeros((0, len(feature_names(families))), np.float32)
    return np.hstack([FAMILIES[name].compute(words) for name in families], dtype=np.float32)
