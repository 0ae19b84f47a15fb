"""hwsep train, evaluate and inspect, on drawn forms."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner
from lxml import etree
from PIL import Image
from workspaces import draw_page, layout_xml

from ocrd_hwsep.cli import main
from ocrd_hwsep.layout import PRINTED
from ocrd_hwsep.learn.forest import QUESTIONS
from ocrd_hwsep.model.store import load_model, save_model

FORMAT_1 = Path(__file__).parents[1] / "data" / "format-1.npz"


def hwsep(*arguments, status=0):
    one_process = ["-j", 1] * (arguments[0] != "inspect")
    result = CliRunner().invoke(main, [*map(str, [*arguments, *one_process])], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr if status else result.stdout


def write_forms(folder, seeds):
    for seed in seeds:
        (place := folder / f"writer-{seed}").mkdir(parents=True)
        Image.fromarray(draw_page(seed).image).save(place / "scan.png", compress_level=1)
        (place / "scan.xml").write_text(layout_xml(draw_page(seed).layout, labelled=True), encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    return write_forms(tmp_path_factory.mktemp("forms"), [0, 1])


@pytest.fixture(scope="module")
def model(forms, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "forms.npz"
    hwsep("train", forms, "-o", path, "--rounds", 20, "--folds", 2, "--synthetic", 1, "--degraded", 1)
    return path


def test_a_trained_model_is_right_on_another_form(model, tmp_path):
    text = hwsep("evaluate", write_forms(tmp_path / "new", [2]), "--model", model, "--json", tmp_path / "figures.json")
    figures = json.loads((tmp_path / "figures.json").read_text())
    hand = figures["routes"]["hand"]
    assert 35 <= hand["words"] <= 60  # the form has 47
    assert min(hand["recall"], hand["pixel_rate"], figures["routes"]["print"]["recall"]) > 0.9
    assert (figures["regions"]["count"], figures["regions"]["error"]) == (5, 0)
    assert re.search(rf"^hand +{hand['words']} +{100 * hand['precision']:.2f} +{100 * hand['recall']:.2f}", text, re.M)


def test_a_recipe_is_cross_validated_with_other_stages(forms):
    figures = json.loads(
        hwsep("evaluate", forms, "--folds", 2, "--recipe", "texture", "--vote", "majority", "--json", "-")
    )
    assert (figures["recipe"]["vote"], list(figures["collections"])) == ("majority", ["writer-0", "writer-1"])
    assert figures["word_error"] < 0.2


def test_adapting_teaches_handwriting_to_a_model_that_knows_only_print(model, forms, tmp_path):
    base = load_model(model)
    base.classifier.bias[QUESTIONS.index("hand")] = -20
    in_print = base.arrays["rehearsal_classes"] == PRINTED
    base.arrays |= {name: base.arrays[name][in_print] for name in ("rehearsal_codes", "rehearsal_classes")}
    save_model(base, tmp_path / "base.npz")
    text = hwsep("train", forms, "--from", tmp_path / "base.npz", "-o", tmp_path / "adapted.npz")
    before, after = map(float, re.search(r"^word error +\d+ +(\S+) +(\S+)", text, re.M).groups())
    assert "each left out in turn" in text and before > 25 and after < before / 2, text
    unseen = write_forms(tmp_path / "new", [2])
    old, new = (
        json.loads(hwsep("evaluate", unseen, "--model", tmp_path / name, "--json", "-"))["routes"]["hand"]["recall"]
        for name in ("base.npz", "adapted.npz")
    )
    assert old == 0 and new > 0.8


def test_one_page_is_said_not_to_be_left_out(model, forms, tmp_path):
    assert "No page can be left out" in hwsep("train", forms / "writer-0", "--from", model, "-o", tmp_path / "one.npz")


def test_inspect_shows_sources_features_and_the_curve(tmp_path):
    text = hwsep("inspect", FORMAT_1, "--plot", tmp_path / "curve.svg")
    for row in (
        "segmenter +dilation",
        "made-up +2 +40 +Apache-2.0",
        "intensity.third_moment +1 +33.33",
        "2 +10.00 +25.00",
    ):
        assert re.search(row, text), text
    lines = [line.get("points") for line in etree.parse(tmp_path / "curve.svg").iter("{*}polyline")]
    assert lines == ["60.0,130.0 228.6,230.0", "60.0,30.0 228.6,80.0"]  # 1 and 2 trees of 10; 0 to 30 % upwards


def test_inspect_prints_a_tree_as_rules():
    assert hwsep("inspect", FORMAT_1, "--tree", 1).strip().splitlines() == [
        "Tree 1 of 2",
        "if intensity.mean <= 0.5:",
        "  hand -1.1",
        "else:",
        "  if intensity.third_moment <= 2:",
        "    hand +1.1",
        "  else:",
        "    hand +2.2",
    ]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["inspect", FORMAT_1, "--tree", 3], 1, "there is no tree 3; the model has 2"),
        (["inspect", FORMAT_1, "--plot", "curve.png"], 2, "must end in .svg"),
        (["inspect", "missing.npz"], 1, "missing.npz: no such model file"),
        (["evaluate", "missing", "--model", FORMAT_1], 1, "missing: no such file or folder"),
        (["evaluate", ".", "--recipe", "bonsai"], 2, "--recipe cannot be used without --folds"),
        (["train", ".", "-o", "x.npz", "--from", "default", "--recipe", "bonsai"], 2, "cannot be used with --from"),
    ],
)
def test_mistakes_get_one_clear_message(arguments, status, message):
    assert message in hwsep(*arguments, status=status)
