"""Import paths that a release offered. Users' scripts hold them, so each stays, wherever its code moves."""

from importlib import import_module

import pytest

from ocrd_hwsep.model import methods

RELEASED = {
    "": "InputError Label Layout Line Region Word classify",
    ".errors": "InputError",
    ".layout": "CLASSES ROUTES Label Layout Line Region Word",
    ".processors.classify": "ClassifyProcessor",
    ".processors.split": "SplitProcessor",
    ".processors.merge": "MergeProcessor",
    # What copies of workflows/escriptorium.py import.
    ".files": "atomic_path",
    ".page.document": "read_page",
    ".page.labels": "label_of",
    ".page.regions": "all_regions text_regions",
    ".page.text": "ranked",
}
TABLES = [
    ("clean", "CLEANERS", "rules"),
    ("segment", "SEGMENTERS", "kalman"),
    ("features", "FAMILIES", "twins"),
    ("learn", "LEARNERS", "boosting"),
    ("learn", "CLASSIFIERS", "forest"),
    ("context", "CONTEXTS", "contrast"),
    ("context", "VOTES", "weighted"),
]


@pytest.mark.parametrize("module", RELEASED)
def test_released_names_import(module):
    found = import_module("ocrd_hwsep" + module)
    assert [name for name in RELEASED[module].split() if not hasattr(found, name)] == []


@pytest.mark.parametrize(("package", "name", "row"), TABLES)
def test_a_row_entered_by_the_released_path_reaches_the_pipeline(package, name, row):
    table = getattr(import_module(f"ocrd_hwsep.{package}"), name)
    assert table is getattr(methods, name) and row in table


def test_other_names_are_still_missing():
    with pytest.raises(ImportError):
        from ocrd_hwsep.clean import VOTES  # noqa: F401
