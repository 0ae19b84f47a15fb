"""The judges of format 2."""

import pytest
from stages import always, row_of, said

from ocrd_hwsep.features.under_words import SEEN
from ocrd_hwsep.layout import HAND, route_probabilities
from ocrd_hwsep.released import notes
from ocrd_hwsep.released.verdict import in_favour_of_print, reviewed


def test_runs_are_parted_by_print_and_not_by_noise():
    runs = notes.candidates(row_of(7), said("H.9 N.9 H.8 P.95 P.6 H.7 P.9"))
    assert [run.tolist() for run in runs] == [[0, 2], [4], [5]]


@pytest.mark.parametrize(
    ("note", "page", "hand"),
    [
        ("H.9", 0.995, [0.99, 0.7, 0.05, 0.4]),
        ("N.8", 0.99, [0.198, 0.14, 0.05, 0.08]),
        ("H.9", 0.3, [0.3, 0.3, 0.05, 0.3]),
    ],
)
def test_a_run_may_be_judged_noise_and_is_no_likelier_than_the_verdict(note, page, hand):
    judges = {"alarms": always("H.6"), "verdict": always(f"H{page}"), "notes": always(note)}
    after, verdict = reviewed(row_of(4), *[said("H.99 H.7 P.95 P.6")] * 2, judges)
    assert route_probabilities(after)[:, HAND] == pytest.approx(hand) and after.sum(axis=1) == pytest.approx(1)
    assert verdict == pytest.approx(page)


def test_doubtful_noise_goes_to_print_only_under_the_maps_writing_and_away_from_pictures():
    words = row_of(3)
    words.seen[1] = 0.1
    words.seen[:, SEEN.index("near_picture")] = 0
    after = in_favour_of_print(words, said("N.6 N.6 N.9"))
    assert route_probabilities(after)[:, 0] == pytest.approx([0.7, 0.4, 0.1])
    words.seen[:, SEEN.index("near_picture")] = 0.2
    assert route_probabilities(in_favour_of_print(words, said("N.6 N.6 N.9")))[:, 0] == pytest.approx([0.4, 0.4, 0.1])
