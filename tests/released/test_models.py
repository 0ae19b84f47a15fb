"""Models that releases have stored. Never write these files anew: they stand for those that users have.

Each is its release's bundled model cut to 120 trees, or that model adapted by that release to slanted-hand.png.
The routes are those that the release gave.
"""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from ocrd_hwsep.layout import Region
from ocrd_hwsep.model.store import load_model, save_model
from ocrd_hwsep.pipeline import analyse
from ocrd_hwsep.sample import sample_page

MODELS = Path(__file__).parents[1] / "data" / "models"
RELEASES = ("0.2.0", "0.3.0")


def routes(layout):
    return "".join(line.label.route[0] for line in sorted(layout.lines(), key=lambda line: line.polygon[:, 1].mean()))


@pytest.mark.parametrize("name", [release + adapted for release in RELEASES for adapted in ("", "-adapted")])
def test_it_routes_the_form_as_before(name):
    page, model = sample_page(), load_model(MODELS / f"{name}.npz")
    given = analyse(page.image, model, [Region(region.polygon) for region in page.layout.regions])
    assert "".join(line.label.route[0] for line in given.lines()) == "ppppphphphphphhhhpp"
    assert sorted(routes(analyse(page.image, model))) == sorted("ppppphphphphphhhhpp")


@pytest.mark.parametrize("release", RELEASES)
def test_an_adapted_one_keeps_its_gain_also_when_saved_again(release, tmp_path):
    image = np.asarray(Image.open(MODELS / "slanted-hand.png"))
    save_model(load_model(MODELS / f"{release}-adapted.npz"), tmp_path / "again.npz")
    assert routes(analyse(image, load_model(MODELS / f"{release}.npz"))) == "pppppppppppp"
    for path in MODELS / f"{release}-adapted.npz", tmp_path / "again.npz":
        words = list(analyse(image, load_model(path)).words())
        # Three rows of print and three by hand take turns.
        true = ["hand" if (word.polygon[:, 1].mean() - 24) // 144 % 2 else "print" for word in words]
        assert len(words) > 90 and sum(word.label.route != route for word, route in zip(words, true)) <= 2


def test_one_of_format_2_keeps_its_verdict_and_its_stamps():
    layout = analyse(sample_page(marks=True).image, load_model(MODELS / "0.3.0.npz"))
    assert layout.handwriting > 0.9 and "stamp" in [mark.kind for mark in layout.marks]
