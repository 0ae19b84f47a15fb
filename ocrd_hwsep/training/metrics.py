"""Figures of merit, from what a model said of labelled pages. Rates run from 0 to 1; None where nothing was counted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..layout import CLASSES, HAND, NOWHERE, PRINT, ROUTE_OF, ROUTES, decide, route_probabilities
from .examples import UNKNOWN, Examples
from .fault_sheet import Tile
from .groups import Counts, by_group, find_figures, rates

SILENT = -1
CALIBRATION_BINS = 10
THRESHOLDS = (0.0, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)


@dataclass(eq=False)
class Outcome:
    page: Examples
    probabilities: np.ndarray  # words by classes
    regions: np.ndarray  # the class voted for each region, or SILENT
    counts: Counts = field(default_factory=Counts)  # of `scoring`, if the page went through the whole method
    tiles: list[Tile] = field(default_factory=list)


def share(part: float, whole: float) -> float | None:
    return float(part / whole) if whole else None


def class_figures(
    confusion: np.ndarray, ink_right: np.ndarray, ink: np.ndarray, names: Sequence[str]
) -> dict[str, Any]:
    """`confusion` has a row for each true class. Recall is the papers' pseudo-word rate."""
    right, true, said = np.diag(confusion), confusion.sum(axis=1), confusion.sum(axis=0)
    return {
        name: {
            "words": int(true[n]),
            "precision": share(right[n], said[n]),
            "recall": share(right[n], true[n]),
            "f": share(2 * right[n], true[n] + said[n]) if true[n] else None,
            "pixel_rate": share(min(ink_right[n], ink[n]), ink[n]),
        }
        for n, name in enumerate(names)
    }


def calibration_error(confidence: np.ndarray, right: np.ndarray) -> float | None:
    """The gap between confidence and accuracy in bins of equal width, weighted by their words."""
    bins = np.minimum(confidence * CALIBRATION_BINS, CALIBRATION_BINS - 1).astype(int)
    return share(np.abs(np.bincount(bins, confidence - right)).sum(), len(right))


def rejection(confidence: np.ndarray, right: np.ndarray) -> list[dict[str, float | None]]:
    """What each `min_confidence` would reject, and the error among the rest."""
    return [
        {
            "min_confidence": threshold,
            "rejected": share((confidence < threshold).sum(), len(right)),
            "error": share((~right[confidence >= threshold]).sum(), (confidence >= threshold).sum()),
        }
        for threshold in THRESHOLDS
    ]


def region_figures(true: np.ndarray, said: np.ndarray) -> dict[str, Any]:
    """Of the regions that hold one route. As in the bonsai paper, silence counts as an error too."""
    true, said = true[true != UNKNOWN], said[true != UNKNOWN]
    spoke = said != SILENT
    right = spoke & (ROUTE_OF[said] == ROUTE_OF[true])
    by_machine = right & (ROUTE_OF[true] == PRINT)
    return {
        "count": len(true),
        "error": share((~right).sum(), len(true)),
        "silence": share((~spoke).sum(), len(true)),
        "precision": share(right.sum(), spoke.sum()),
        "printed_or_typewritten": share((said == true)[by_machine].sum(), by_machine.sum()),
    }


def reported_handwriting(outcomes: Sequence[Outcome]) -> tuple[np.ndarray, np.ndarray]:
    """On pages whose handwriting is all labelled: each reported word's confidence, and whether it is any."""
    confidence, right = [np.zeros(0)], [np.zeros(0, bool)]
    for outcome in outcomes:
        if (finds := outcome.page.finds) and finds.all_handwriting:
            routes = route_probabilities(outcome.probabilities)
            reported = routes.argmax(axis=1) == HAND
            confidence.append(routes[reported, HAND])
            right.append(finds.written[reported] >= 0.5)
    return np.concatenate(confidence), np.concatenate(right)


def measure(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """All figures, pooled over at least one page, as plain values. `word_error` is of writing sent the wrong way."""
    true = np.concatenate([outcome.page.classes for outcome in outcomes])
    probabilities = np.concatenate([outcome.probabilities for outcome in outcomes])
    said, known, one_hot = decide(probabilities), true != UNKNOWN, np.eye(len(CLASSES), dtype=int)
    confusion = one_hot[true[known]].T @ one_hot[said[known]]
    ink_confusion = np.concatenate([outcome.page.word_ink for outcome in outcomes]).T @ one_hot[said]
    ink = np.sum([outcome.page.page_ink for outcome in outcomes], axis=0)
    to_route = np.eye(len(ROUTES), dtype=int)[ROUTE_OF]
    route_confusion, route_ink = (to_route.T @ counts @ to_route for counts in (confusion, ink_confusion))
    writing = known & (ROUTE_OF[true] != NOWHERE)
    right = (ROUTE_OF[said] == ROUTE_OF[true])[writing]
    confidence = route_probabilities(probabilities[writing]).max(axis=1)
    return {
        "pages": len(outcomes),
        "words": int(known.sum()),
        "word_error": share((~right).sum(), len(right)),
        "routes": class_figures(route_confusion, np.diag(route_ink), ink @ to_route, ROUTES),
        "classes": class_figures(confusion, np.diag(ink_confusion), ink, CLASSES),
        "confusion": {name: dict(zip(CLASSES, row)) for name, row in zip(CLASSES, confusion.tolist())},
        "regions": region_figures(
            np.concatenate([outcome.page.region_classes for outcome in outcomes]),
            np.concatenate([outcome.regions for outcome in outcomes]),
        ),
        "finds": find_figures(counts := counts_of(outcomes)),
        "measures": rates(counts),
        "calibration_error": calibration_error(confidence, right),
        "hand_calibration_error": calibration_error(*reported_handwriting(outcomes)),
        "rejection": rejection(confidence, right),
    }


def counts_of(outcomes: Sequence[Outcome]) -> Counts:
    return sum((outcome.counts for outcome in outcomes), Counts())


def of_collections(outcomes: Sequence[Outcome]) -> dict[str, list[Outcome]]:
    collections: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        collections.setdefault(outcome.page.collection, []).append(outcome)
    return collections


def by_collection(outcomes: Sequence[Outcome]) -> dict[str, dict[str, Any]]:
    return {name: measure(own) for name, own in of_collections(outcomes).items()}


def groups(outcomes: Sequence[Outcome], group: Mapping[str, str]) -> dict[str, dict[str, float]]:
    """`group` names that of each collection."""
    return by_group((group.get(name, "other"), counts_of(own)) for name, own in of_collections(outcomes).items())
