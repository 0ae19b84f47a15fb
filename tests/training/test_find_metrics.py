import numpy as np
from stages import in_a_row, said

from ocrd_hwsep.training.examples import Examples
from ocrd_hwsep.training.find_metrics import find_figures, trials
from ocrd_hwsep.training.finds import Finds

STAMP, ELSEWHERE = (0, 0, 10, 10), (50, 50, 60, 60)


def page(group, written, notes=(), pairs=(), stamps=()):
    marks = np.zeros(len(stamps), int), np.array(stamps, float).reshape(-1, 4)
    proposals = np.zeros(2, int), np.array([(0, 0, 10, 6), ELSEWHERE], float), None
    lines = np.array(written), np.array(notes, int), np.array(pairs, int).reshape(-1, 3)
    finds = Finds(group, True, *lines, np.array([True, False]), *marks, *proposals)
    return Examples("", "", in_a_row([25] * len(written)), *[None] * 5, finds)


def rates(*outcomes):
    figures = find_figures(trial for outcome in outcomes for trial in trials(*outcome))
    return {name: (row["rate"], row["of"]) for name, row in figures.items() if row["of"]}


def test_plain_pages():
    plain, none = page("plain", [0, 0]), np.zeros(0, int)
    figures = rates((plain, said("P.9 N.9"), 0.1, np.array([1])), (plain, said("P.9 H.9"), 0.4, none))
    assert figures == {"quiet": (0.5, 2), "cleared": (1, 2), "unmarked": (0.5, 2)}


def test_a_mixed_page():
    mixed = page("mixed", [1, 1, 1, 0], [100, 100, 100], [(0, 0, 30), (0, 1, 30), (1, 2, 100)], [STAMP])
    assert rates((mixed, said("H.9 H.9 P.9 H.9"), 0.8, np.array([0, 1]))) == {
        "found": (1 / 3, 3),
        "real": (0.5, 2),
        "flagged": (1, 1),
        "stamp_found": (1, 1),
        "stamp_real": (0.5, 2),
    }
