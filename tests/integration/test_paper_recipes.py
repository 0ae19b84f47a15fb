"""Each paper's recipe, from `hwsep train` to the labels that the processor writes."""

from functools import cache

import pytest
from click.testing import CliRunner
from lxml import etree
from PIL import Image
from workspaces import draw_page, layout_xml, make_workspace, problems, run

from ocrd_hwsep.cli import main
from ocrd_hwsep.layout import Region
from ocrd_hwsep.model.methods import CONTEXTS, SEGMENTERS, VOTES, feature_names
from ocrd_hwsep.model.recipes import RECIPES
from ocrd_hwsep.model.store import load_model
from ocrd_hwsep.pipeline import analyse
from ocrd_hwsep.processors.classify import ClassifyProcessor

FEATURES = {"bonsai": 244, "double-rlsa": 137, "pseudo-lines": 137, "texture": 9, "baseline-profile": 34}


@pytest.fixture(scope="module")
def model_of(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    for seed in (1, 2):
        Image.fromarray(draw_page(seed).image).save(folder / f"{seed}.png", compress_level=1)
        xml = layout_xml(draw_page(seed).layout, labelled=True).replace("scan.png", f"{seed}.png")
        (folder / f"{seed}.xml").write_text(xml, encoding="utf-8")

    @cache
    def train(recipe):
        path = tmp_path_factory.mktemp("model") / f"{recipe}.npz"
        result = CliRunner().invoke(main, ["train", str(folder), "-o", str(path), "--recipe", recipe, "--rounds", "20"])
        assert result.exit_code == 0, result.output
        return path

    return train


@pytest.mark.parametrize(("recipe", "count"), FEATURES.items())
def test_recipes_have_their_papers_number_of_features(recipe, count):
    assert len(feature_names(RECIPES[recipe].features)) == count


@pytest.mark.parametrize("recipe", FEATURES)
def test_a_trained_recipe_labels_another_page(recipe, model_of, tmp_path):
    page = draw_page(0)
    workspace = make_workspace(tmp_path, [(page.image, layout_xml(page.layout, "region"))])
    result = run(ClassifyProcessor, workspace, "SEG", "CLS", model=str(model_of(recipe)), output_level="word")
    said = {region.get("id"): region.get("production") for region in etree.parse(result).iterfind(".//{*}TextRegion")}
    assert (said["intro"], said["remarks"]) == ("printed", "handwritten-cursive")
    assert not problems(result)


@pytest.mark.parametrize(
    ("stage", "name"),
    [
        (stage, name)
        for stage, table in (("segmenter", SEGMENTERS), ("context", CONTEXTS), ("vote", VOTES))
        for name in table
    ],
)
def test_any_stage_can_stand_in_another_recipe(stage, name, model_of):
    page = draw_page(0)
    regions = [Region(region.polygon) for region in page.layout.regions if region.id in ("intro", "remarks")]
    layout = analyse(page.image, load_model(model_of("double-rlsa")), regions, **{stage: name})
    assert [region.label.route for region in layout.regions] == ["print", "hand"]
