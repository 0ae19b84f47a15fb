import re
from types import SimpleNamespace

import numpy as np
import pytest

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.layout import HANDWRITTEN, MEDIEVAL, NOISE, PRINTED, TYPEWRITTEN, Label, Line, Region
from ocrd_hwsep.model.methods import feature_names
from ocrd_hwsep.model.recipes import RECIPES
from ocrd_hwsep.training import fit
from ocrd_hwsep.training.examples import UNKNOWN, region_class
from ocrd_hwsep.training.net_doubt import swayed


def page(collection, *classes):
    return SimpleNamespace(
        finds=None,
        repository="",
        collection=collection,
        classes=np.array(classes),
        page_ink=np.bincount(classes, minlength=5),
    )


def test_a_recipe_learns_other_classes_as_their_route():
    assert fit.learned_as(RECIPES["default"]).tolist() == [PRINTED, TYPEWRITTEN, HANDWRITTEN, MEDIEVAL, NOISE, UNKNOWN]
    assert fit.learned_as(RECIPES["bonsai"]).tolist() == [PRINTED, PRINTED, HANDWRITTEN, HANDWRITTEN, UNKNOWN, UNKNOWN]


def test_both_routes_weigh_the_same_and_a_page_gives_so_many_words():
    books, letters = fit.plan(
        [page("books", *[PRINTED] * 900), page("letters", *[HANDWRITTEN] * 30)], RECIPES["default"], 0
    )
    assert (len(books.rows), len(letters.rows)) == (fit.WORDS_PER_PAGE, 30)
    assert books.weights.sum() == pytest.approx(letters.weights.sum())


def test_training_on_one_route_is_refused():
    with pytest.raises(InputError, match="no word is labelled as hand"):
        fit.plan([page("books", PRINTED)], RECIPES["default"], 0)


def test_folds_keep_collections_whole_and_hold_both_routes():
    pages = [page(f"c{n}", PRINTED if n % 3 else HANDWRITTEN) for n in range(9) for _ in range(2)]
    folds = fit.assign_folds(pages, 3)
    assert np.array_equal(folds[::2], folds[1::2])
    assert sorted(folds[::6]) == [0, 1, 2]


@pytest.mark.parametrize(
    ("own", "lines", "expected"),
    [
        ("medieval", [], MEDIEVAL),
        (None, ["typewritten", "typewritten", "printed"], TYPEWRITTEN),
        ("printed", ["printed", "handwritten"], UNKNOWN),
        (None, ["printed", None], UNKNOWN),
    ],
)
def test_the_true_class_of_a_region(own, lines, expected):
    lines = [Line(None, label=kind and Label(kind)) for kind in lines]
    assert region_class(Region(None, label=own and Label(own), lines=lines)) == expected


def test_a_swayed_net_errs_between_print_and_hand_alone():
    names = feature_names(RECIPES["default"].features)
    columns = np.full((3, len(names)), 0.25, np.float32)
    pages = [swayed(columns, names, (0, seed)) for seed in range(40)]
    changed = {name for page in pages for name, same in zip(names, (page == columns).all(axis=0)) if not same}
    assert changed and all(name.startswith("net.") and re.search("print|hand|leaning", name) for name in changed)
    printed, written = (np.array(pages)[:, 0, names.index(f"net.{kind}")] for kind in ("print", "hand"))
    assert printed + written == pytest.approx(0.5) and written.min() < 0.05 and written.max() > 0.45
