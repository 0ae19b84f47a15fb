"""A library's METS: a small and a full image of a page, each with a URL and a local copy."""

import pytest
from ocrd import Resolver
from ocrd_utils import MIMETYPE_PAGE
from PIL import Image
from workspaces import coords, page_xml, run

from ocrd_hwsep.page.read.classified import read_shown
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.workspace import page_files
from ocrd_hwsep.processors.classify import ClassifyProcessor
from ocrd_hwsep.processors.split import SplitProcessor
from ocrd_hwsep.training.corpus import find_sources

URL = "https://library.invalid/{}/default.png"


@pytest.fixture
def library(tmp_path, monkeypatch):
    monkeypatch.setattr("requests.Session.request", lambda *_, **__: pytest.fail("the local copy was not used"))
    workspace = Resolver().workspace_from_nothing(str(tmp_path))
    for group, size in (("DEFAULT", (200, 150)), ("MAX", (400, 300))):
        places = {"url": URL.format(group), "local_filename": f"{group}/1.png"}
        workspace.add_file(group, file_id=f"{group}_1", page_id="P_0001", mimetype="image/png", **places)
        Image.new("L", size, 255).save(tmp_path / group / "1.png")
    body = f'<TextRegion id="r" production="printed">{coords(10, 10, 300, 200)}</TextRegion>'
    file = {"local_filename": "GT/GT_0001.xml", "content": page_xml(body, image=URL.format("MAX"))}
    workspace.add_file("GT", file_id="GT_0001", page_id="P_0001", mimetype=MIMETYPE_PAGE, **file)
    workspace.save_mets()
    return workspace


def test_the_commands_take_the_image_that_the_page_names(library, tmp_path):
    assert read_shown(*page_files(tmp_path)).image == "MAX/1.png"
    assert [source.image for source in find_sources([tmp_path])] == [tmp_path.resolve() / "MAX/1.png"]


def test_the_processors_take_it_too(library, tmp_path):
    run(ClassifyProcessor, library, "GT", "CLS")
    [layer] = read_page(run(SplitProcessor, library, "CLS", "PRINT,HAND")).Page.AlternativeImage
    with Image.open(tmp_path / layer.filename) as image:
        assert image.size == (400, 300)
