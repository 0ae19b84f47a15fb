from types import SimpleNamespace

import numpy as np
import pytest
from stages import always, row_of, said, table

from ocrd_hwsep.layout import HAND, NOWHERE, PRINT, route_probabilities
from ocrd_hwsep.net.close_look import ANSWERS
from ocrd_hwsep.review import doubts
from ocrd_hwsep.review.runs import DOUBTED, Runs
from ocrd_hwsep.review.verdict import NO_LOOK, OF_PAGE, OF_RUNS, Evidence, at_most, reviewed


def runs_of(words, **more):
    return Runs(row_of(len(words.split()), **more), said(words))


def test_runs_are_parted_by_print_and_by_doubt_but_not_by_noise():
    runs = runs_of("H.9 N.9 H.8 P.99 P.99 P.6 H.7")
    assert runs.of_word.tolist() == [0, 4, 0, 1, 1, 2, 3]
    assert runs.state.tolist() == [HAND, PRINT, DOUBTED, HAND, NOWHERE]


def test_the_judges_are_told_the_odds_of_each_run_and_how_tidy_the_page_is():
    evidence = Evidence(runs_of("H.9 H.9 P.99 H.5 N.9", line=[0, 0, 0, 1, 2]), *NO_LOOK)
    own = dict(zip(OF_RUNS, evidence.of_runs()[0], strict=True))
    assert own == pytest.approx({"hand": np.log(9), "looked": 0, "written_share": 3.2 * 2.31 / 43.12}, abs=1e-4)
    page = dict(zip(OF_PAGE, evidence.of_page(), strict=True))
    assert page == pytest.approx({"best": np.log(9), "tidiness": 1 - 0.9 / 6}, abs=1e-4)


def test_the_close_look_is_bounded_and_goes_to_the_doubts_on_both_sides():
    runs = runs_of("H.99999 " * 30 + "P.7 H.6 P.99999", line=np.arange(33))
    chosen = doubts.doubted(runs)
    assert len(chosen) == doubts.MOST and set(chosen[:2]) == {30, 31} and 32 not in chosen


def test_a_page_of_sure_print_gets_one_look():
    assert doubts.doubted(runs_of("P.99999 " * 7, line=[0, 0, 1, 1, 1, 2, 2])).tolist() == [1]


def test_a_window_runs_along_its_words():
    words = table([(100, 100, 80, 25), (200, 200, 80, 25), (300, 300, 80, 25)])
    [window] = doubts.windows_on(Runs(words, said("H.9 H.9 H.9")), np.zeros(1, int))
    assert (window.x, window.y, window.degrees, window.height) == pytest.approx((240, 212.5, 45, 25))


def test_a_run_is_told_what_was_seen_of_it_and_of_its_like():
    answers = np.log([[0.1, 0.8, 0.1, 1, 1]])
    seen = doubts.seen_of(runs_of("H.9 H.9 P.99", line=np.arange(3)), np.zeros(1, int), answers)
    assert seen[:, 0] == pytest.approx([np.log(4), np.log(4) * 0.64 / 0.84, 0], abs=1e-4)


def test_the_judge_gets_the_answers_and_has_the_last_word():
    judge = SimpleNamespace(predict=lambda rows: said(" ".join("H.9" if row[0] > 0 else "H.2" for row in rows)))
    unsure = np.array([(0.2, 0, 0.6, 0, 0.2)] * 2)
    page = row_of(2), unsure, unsure, {"runs": judge, "page": always("H.95")}
    after = reviewed(*page, lambda windows: np.tile(8.0 * (np.array(ANSWERS) == "noise"), (len(windows), 1)))
    assert route_probabilities(after.probabilities)[:, NOWHERE] == pytest.approx(0.8 / (1 + np.exp(-2.8)), abs=1e-3)
    assert route_probabilities(reviewed(*page).probabilities)[:, HAND] == pytest.approx([0.9, 0.9])


def test_nothing_is_reported_on_a_page_that_is_cleared():
    routes = np.array([(0.02, 0.97, 0.01), (0.25, 0.4, 0.35), (0.6, 0.1, 0.3)])
    assert at_most(routes, 0.45) == pytest.approx(np.array([(0.55, 0.45, 0), (0, 0.4, 0.6), (0.6, 0.1, 0.3)]))


def test_a_page_of_doubtful_handwriting_is_not_cleared():
    words = said("H.8 " * 100)
    judged = reviewed(row_of(100), words, words, {"runs": always("H.8"), "page": always("H.2")})
    assert judged.verdict == pytest.approx(256 / 350)


def test_without_judges_the_verdict_is_the_likeliest_word():
    assert reviewed(row_of(3), *[said("P.9 H.8 P.7")] * 2, {}).verdict == pytest.approx(0.8)
