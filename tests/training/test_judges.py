"""The review learns from the faults of the stages before it."""

from types import SimpleNamespace

import numpy as np
import pytest
from stages import row_of, said

from ocrd_hwsep.layout import HAND, HANDWRITTEN, PRINT, PRINTED, route_probabilities
from ocrd_hwsep.marks.proposals import SEEN
from ocrd_hwsep.net.close_look import ANSWERS
from ocrd_hwsep.review.verdict import reviewed
from ocrd_hwsep.training.close_look.questions import UNANSWERED
from ocrd_hwsep.training.finds import Finds
from ocrd_hwsep.training.judges import Case, fit_review

SAID = said("P.999 P.999 H.6")  # of every page, though the last word is a note only on every second


def page(number):
    classes = np.array([PRINTED, PRINTED, HANDWRITTEN if number % 2 else PRINTED])
    no_kinds, no_boxes, group = np.zeros(0, int), np.zeros((0, 4)), "mixed" if number % 2 else "plain"
    marks = np.zeros(2, bool), no_kinds, no_boxes, no_kinds, no_boxes, np.zeros((0, len(SEEN)))
    finds = Finds(group, True, 1.0 * (classes == HANDWRITTEN), *marks)
    return SimpleNamespace(key=str(number), words=row_of(3), classes=classes, page_ink=np.ones(5), finds=finds)


def seen(windows, annotated, surety=5.0):
    """By a close look that sees the difference."""
    return np.array([surety * np.eye(len(ANSWERS))[int(annotated and window.x > 190)] for window in windows])


@pytest.fixture(scope="module")
def review():
    def looking(questions):
        windows = [each.only_doubts().windows for each in questions]
        return ("net",), [seen(own, number % 2, 4 + number % 7 / 3) for number, own in enumerate(windows)]

    return fit_review([page(number) for number in range(240)], [SAID] * 240, [SAID] * 240, 0, looking)


def test_the_close_look_is_asked_about_the_doubts_and_taught_by_the_other_words_too():
    questions = Case(page(1), SAID, SAID).questions()
    assert questions.doubts == 2 and (questions.answers[:, 1:] == UNANSWERED).all()
    taught = {(round(window.x), answer) for window, answer in zip(questions.windows, questions.answers[:, 0])}
    assert all(answer == (HAND if x > 190 else PRINT) for x, answer in taught) and len(taught) == 3


@pytest.mark.parametrize("annotated", [False, True])
def test_the_close_look_settles_what_the_stages_could_not(review, annotated):
    judged = reviewed(row_of(3), SAID, SAID, review[0], lambda windows: seen(windows, annotated))
    assert judged.verdict == pytest.approx(float(annotated), abs=0.1)
    assert route_probabilities(judged.probabilities)[:, HAND] == pytest.approx([0, 0, float(annotated)], abs=0.1)


def test_without_it_the_verdict_is_even(review):
    verdict = reviewed(row_of(3), SAID, SAID, review[0]).verdict
    assert verdict == pytest.approx(0.5, abs=0.1)
