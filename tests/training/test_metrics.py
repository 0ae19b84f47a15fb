"""Figures against a page that is small enough to count by hand."""

import numpy as np
import pytest

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.layout import HANDWRITTEN, MEDIEVAL, NOISE, PRINTED, TYPEWRITTEN
from ocrd_hwsep.training import evaluate
from ocrd_hwsep.training.examples import UNKNOWN, Examples
from ocrd_hwsep.training.metrics import SILENT, Outcome, by_collection, calibration_error, measure

P, T, H, M, N = PRINTED, TYPEWRITTEN, HANDWRITTEN, MEDIEVAL, NOISE


def outcome(words, regions=(), collection="a", lost_ink=0):
    """Words as (true, said, confidence, ink); regions as (true, said)."""
    true, said, confidence, ink = map(np.array, zip(*words))
    probabilities = np.eye(5)[said] * confidence[:, None] + np.eye(5)[np.where(said < H, H, P)] * (
        1 - confidence[:, None]
    )
    word_ink = np.eye(5, dtype=int)[true] * (ink * (true != UNKNOWN))[:, None]
    region_true, region_said = np.array(regions, int).reshape(-1, 2).T
    page_ink = word_ink.sum(axis=0) + lost_ink * np.eye(5, dtype=int)[H]
    return Outcome(
        Examples(collection, "", None, None, true, word_ink, page_ink, region_true), probabilities, region_said
    )


WORDS = [
    (P, P, 0.96, 100),
    (P, P, 0.96, 100),
    (P, T, 0.96, 100),
    (P, H, 0.65, 20),
    (H, H, 0.96, 50),
    (H, N, 0.65, 10),
    (N, P, 0.96, 5),
    (UNKNOWN, H, 0.96, 999),
]
REGIONS = [(P, P), (T, P), (H, M), (H, P), (H, SILENT), (P, N), (UNKNOWN, SILENT)]
FIGURES = measure([outcome(WORDS, REGIONS, lost_ink=40)])


def test_routes_and_classes():
    assert (FIGURES["words"], FIGURES["word_error"]) == (7, 2 / 6)
    assert FIGURES["routes"]["print"] == {
        "words": 4,
        "precision": 3 / 4,
        "recall": 3 / 4,
        "f": 3 / 4,
        "pixel_rate": 300 / 320,
    }
    assert FIGURES["classes"]["printed"] == {
        "words": 4,
        "precision": 2 / 3,
        "recall": 1 / 2,
        "f": 4 / 7,
        "pixel_rate": 200 / 320,
    }
    assert FIGURES["classes"]["medieval"] == {
        "words": 0,
        "precision": None,
        "recall": None,
        "f": None,
        "pixel_rate": None,
    }
    assert list(FIGURES["confusion"]["printed"].values()) == [2, 1, 1, 0, 0]


def test_ink_in_no_word_lowers_the_pixel_rate():
    assert FIGURES["routes"]["hand"]["pixel_rate"] == 50 / 100


def test_silence_is_an_error_but_no_loss_of_precision():
    assert FIGURES["regions"] == {
        "count": 6,
        "error": 3 / 6,
        "silence": 1 / 6,
        "precision": 3 / 5,
        "printed_or_typewritten": 1 / 2,
    }


def test_calibration_and_rejection():
    assert FIGURES["calibration_error"] == pytest.approx((4 * 0.04 + 2 * 0.65) / 6)
    assert calibration_error(np.full(4, 0.75), np.array([True, True, True, False])) == 0
    by_threshold = {row["min_confidence"]: (row["rejected"], row["error"]) for row in FIGURES["rejection"]}
    assert [by_threshold[level] for level in (0.6, 0.7, 0.99)] == [(0, 2 / 6), (2 / 6, 0), (1, None)]


def test_collections_are_counted_apart():
    parts = by_collection([outcome(WORDS[:1]), outcome(WORDS[3:4], collection="b"), outcome(WORDS[3:4])])
    assert {name: part["word_error"] for name, part in parts.items()} == {"a": 0.5, "b": 1}


PAGES = [outcome([(kind, kind, 1, 9)], collection=name).page for name, kind in zip("abcd" * 2, [P, H, P, H] * 2)]


def test_folds_keep_collections_whole_and_hold_both_routes():
    assert evaluate.deal(PAGES, 2).tolist() == [0, 0, 1, 1] * 2
    assert evaluate.deal(PAGES, 2, by="page").tolist() == [0] * 4 + [1] * 4
    with pytest.raises(InputError, match="5 folds need as many collections, but there are only 4"):
        evaluate.deal(PAGES, 5)


def test_no_page_is_judged_by_a_model_that_saw_its_collection(monkeypatch):
    monkeypatch.setattr(evaluate, "fit", lambda pages, *_: {page.collection for page in pages})
    monkeypatch.setattr(evaluate, "judge", lambda seen, pages, *_: [(page, seen) for page in pages])
    judged = evaluate.cross_validate(PAGES, None, 4)
    assert judged == [(page, set("abcd") - {page.collection}) for page in PAGES]
