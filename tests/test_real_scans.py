"""Floors for the bundled model on two dozen bare scans of dev/.

They lie a little below what it reaches, so that they catch a fault and not chance.
"""

import pytest

from ocrd_hwsep.model.store import load_model
from ocrd_hwsep.training.corpus import facts_of, find_sources
from ocrd_hwsep.training.evaluate import assess
from ocrd_hwsep.training.groups import group_of
from ocrd_hwsep.training.metrics import groups
from ocrd_hwsep.training.pages import BareSource

pytestmark = pytest.mark.slow

# Of each group so many pages, evenly spread over its collections.
PAGES = {"latin": 4, "medieval": 1, "non-latin": 3, "mixed": 7, "plain": 5, "marks": 4}
FLOORS = {
    "latin": {"ink_hand": 0.96, "ink_print": 0.98, "line": 0.9, "intact": 0.93},
    "medieval": {"ink_hand": 0.98, "line": 0.83, "intact": 0.82},
    "non-latin": {"ink_print": 0.98},
    "mixed": {"ink_hand": 0.95, "ink_print": 0.96, "line": 0.95, "real": 0.75, "found": 0.93, "flagged": 0.85},
    "plain": {"quiet": 0.8, "unmarked": 0.8},
    "marks": {"stamp_found": 0.5, "stamp_real": 0.66},
}


@pytest.fixture(scope="module")
def figures(corpus):
    sources = find_sources([corpus / "dev"])
    group = {name: group_of(facts) for name, facts in facts_of(sources).items()}
    chosen = []
    for name, count in PAGES.items():
        own = [source for source in sources if group[source.collection] == name]
        chosen += [BareSource(own[len(own) * (2 * n + 1) // (2 * count)]) for n in range(count)]
    return groups(assess(load_model(), chosen), group)


@pytest.mark.parametrize(("group", "measure"), [(group, measure) for group, row in FLOORS.items() for measure in row])
def test_the_bundled_model_holds_its_floor(figures, group, measure):
    assert figures[group][measure] >= FLOORS[group][measure]
