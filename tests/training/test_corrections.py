import json
import pickle

import numpy as np
import pytest
from PIL import Image
from workspaces import coords, page_xml

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.layout import HANDWRITTEN, MARKS, NOISE
from ocrd_hwsep.runtime.file_names import fingerprint
from ocrd_hwsep.training.corrections import correction_sources

LINE = "10,10 90,10 90,30 10,30"


@pytest.fixture
def saved(tmp_path):
    """The content of a corrections file, whose workspace exists."""
    workspace = tmp_path / "Bücher"
    workspace.mkdir()
    Image.new("L", (100, 80), 255).save(workspace / "scan.png")
    lines = "".join(
        f'<TextLine id="l{top}" production="printed">{coords(10, top, 90, top + 20)}</TextLine>' for top in (10, 40)
    )
    region = f'<TextRegion id="r" production="printed">{coords(0, 0, 99, 79)}{lines}</TextRegion>'
    (workspace / "page.xml").write_text(page_xml(region, (100, 80)))
    page = {
        "name": "scan.png",
        "image": "scan.png",
        "page_xml": "page.xml",
        "scan": fingerprint(workspace / "scan.png"),
    }
    page["segments"] = [{"id": "l10", "class": "handwritten", "points": LINE}]
    return {"format": "hwsep-corrections", "version": 1, "workspace": str(workspace), "pages": [page]}


def write(folder, saved, encoding="utf-8", newline="\n"):
    path = folder / "corrections.json"
    path.write_text(json.dumps(saved, indent=1, ensure_ascii=False), encoding=encoding, newline=newline)
    return path


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_only_the_corrected_line_is_known_in_any_encoding(tmp_path, saved, encoding, newline):
    [source] = correction_sources(write(tmp_path, saved, encoding, newline))
    page = pickle.loads(pickle.dumps(source)).load()
    expected = np.zeros((80, 100), np.uint8)
    expected[10:31, 10:91] = 1 << HANDWRITTEN
    assert np.array_equal(page.truth, expected)
    assert [line.label and line.label.kind for line in page.regions[0].lines] == ["handwritten", None]
    assert (page.regions[0].label, source.collection) == (None, "Bücher")


def test_an_outline_from_an_earlier_run_counts_but_yields_to_a_current_one(tmp_path, saved):
    [before] = correction_sources(write(tmp_path, saved))
    saved["pages"][0]["segments"].append({"id": "l10", "class": "noise", "points": "0,20 50,20 50,35 0,35"})
    [source] = correction_sources(write(tmp_path, saved))
    assert source.load().truth[[25, 33], 20].tolist() == [1 << HANDWRITTEN, 1 << NOISE]
    assert source.key != before.key


def test_boxes_and_struck_out_things_are_learned_from(tmp_path, saved):
    saved["version"], [page] = 2, saved["pages"]
    page["segments"] = [
        {"id": "l10", "class": "noise", "was": "handwritten", "points": LINE},
        {"id": None, "class": "handwritten", "drawn": True, "points": "5,50 60,50 60,75 5,75"},
        {"id": None, "class": "signature", "drawn": True, "points": "70,62 95,62 95,78 70,78"},
        {"id": "m1", "class": "noise", "was": "stamp", "points": "10,40 90,40 90,60 10,60"},
    ]
    loaded = correction_sources(write(tmp_path, saved))[0].load()
    struck, note, crossed_print, under_the_stamp = loaded.truth[[20, 70, 55, 45], 30]
    assert (struck, note, crossed_print, under_the_stamp) == (1 << NOISE, 1 << HANDWRITTEN, 0, 0)
    assert (loaded.regions[-1].label.kind, loaded.regions[-1].polygon[2].tolist()) == ("handwritten", [60, 75])
    assert [(mark.kind, mark.polygon[0].tolist()) for mark in loaded.marks] == [("signature", [70, 62])]
    assert loaded.all_marks == ()
    page["checked"] = True
    assert correction_sources(write(tmp_path, saved))[0].load().all_marks == MARKS


def test_a_moved_workspace_is_found_when_the_file_is_put_into_it(tmp_path, saved):
    moved = (tmp_path / "Bücher").rename(tmp_path / "moved")
    with pytest.raises(InputError, match="put the corrections file into it"):
        correction_sources(write(tmp_path, saved))
    assert correction_sources(write(moved, saved))[0].image == moved / "scan.png"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda saved: saved.pop("format"), "not a corrections file"),
        (lambda saved: saved.update(version=3), "newer"),
        (lambda saved: saved.update(pages=[]), "no corrections"),
        (lambda saved: saved.update(pages=7), "damaged"),
        (lambda saved: saved["pages"][0].pop("image"), "lacks an entry 'image'"),
        (lambda saved: saved["pages"][0].update(scan="0"), "not the scan that was corrected"),
        (lambda saved: saved["pages"][0]["segments"][0].update({"class": "ink"}), "l10: the class is 'ink'"),
        (lambda saved: saved["pages"][0]["segments"][0].update(points=""), "no points"),
        (lambda saved: saved["pages"][0]["segments"][0].update(was="stamp"), "one of: stamp, signature, noise"),
        (lambda saved: saved["pages"][0]["segments"][0].update({"class": "stamp"}), "one of: printed"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, saved, change, message):
    change(saved)
    with pytest.raises(InputError, match=f"corrections.json: .*{message}"):
        correction_sources(write(tmp_path, saved))


def test_a_truncated_file_is_refused(tmp_path, saved):
    path = write(tmp_path, saved)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="not valid JSON"):
        correction_sources(path)
