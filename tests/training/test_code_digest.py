from types import SimpleNamespace

import numpy as np
import pytest

from ocrd_hwsep.model.recipes import RECIPES
from ocrd_hwsep.model.store import bundled_net
from ocrd_hwsep.sample import sample_page
from ocrd_hwsep.training import examples
from ocrd_hwsep.training.code_digest import PACKAGE, UNCONCERNED, code_digest
from ocrd_hwsep.training.pages import LabelledPage


def digest_of(folder, files):
    for name, code in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(code)
    return code_digest(folder)


@pytest.mark.parametrize(
    ("changed", "renews"),
    [("features/twins.py", True), ("page/read/alto.py", True), ("new/stage.py", True), ("report/site.py", False)],
)
def test_only_code_that_makes_examples_counts(tmp_path, changed, renews):
    files = dict.fromkeys(["features/twins.py", "page/read/alto.py", "report/site.py"], "x = 1")
    assert (digest_of(tmp_path / "a", files) != digest_of(tmp_path / "b", files | {changed: "x = 2"})) == renews


def test_the_folders_that_are_left_out_exist():
    assert [name for name in UNCONCERNED if not (PACKAGE / name).exists()] == []


def test_a_page_is_described_again_when_the_code_has_changed(tmp_path, monkeypatch):
    image, loads = sample_page().image[190:330], []

    def load():
        loads.append(1)
        return LabelledPage(image, [], np.zeros(image.shape[:2], np.uint8))

    source = SimpleNamespace(collection="drawn", key="form", load=load)
    first, second = (examples.cached((source, bundled_net()), RECIPES["default"], tmp_path) for _ in range(2))
    assert len(loads) == 1
    assert len(first.columns) and np.array_equal(first.columns, second.columns, equal_nan=True)
    monkeypatch.setattr(examples, "code_digest", lambda: "changed")
    examples.cached((source, bundled_net()), RECIPES["default"], tmp_path)
    assert len(loads) == 2
