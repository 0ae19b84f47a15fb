import io
import json
from pathlib import Path

import numpy as np
import pytest
from marked import marked_page
from PIL import Image

import ocrd_hwsep
from ocrd_hwsep import InputError, classify, classify_pages

SIZES = [(300, 200), (200, 320), (250, 250)]


def sizes(layouts):
    return [(layout.width, layout.height) for layout in layouts]


@pytest.fixture
def pdf(tmp_path):
    first, *rest = (Image.new("L", size, 240) for size in SIZES)
    first.save(tmp_path / "p10.pdf", save_all=True, append_images=rest)
    return tmp_path / "p10.pdf"


def test_any_page_is_taken_from_a_path_bytes_or_a_file(pdf):
    with pdf.open("rb") as file:
        sources = pdf, pdf.read_bytes(), file
        assert sizes(classify(source, page=page) for page, source in enumerate(sources)) == SIZES


def test_pages_come_from_files_folders_and_iterables_one_at_a_time(pdf):
    Image.new("L", (90, 80), 240).save(pdf.with_name("p2.png"))
    assert sizes(classify_pages(pdf.parent)) == [(90, 80), *SIZES]
    pages = classify_pages(iter([np.full((70, 60), 240, np.uint8), io.BytesIO(pdf.read_bytes()), b"no scan"]))
    assert sizes(next(pages) for _ in range(4)) == [(60, 70), *SIZES]
    with pytest.raises(InputError, match="the data: not an image"):
        next(pages)


@pytest.mark.parametrize(
    ("source", "page", "message"),
    [(None, 3, "p10.pdf: the file has no such page"), (None, -1, "no page -1"), (io.StringIO("a"), 0, "binary mode")],
)
def test_bad_input_is_named(pdf, source, page, message):
    with pytest.raises(InputError, match=message):
        classify(source or pdf, page=page)


def test_finds_are_cropped_from_the_image_and_all_is_fit_for_json():
    sample = marked_page()
    Image.fromarray(sample.image).save(file := io.BytesIO(), "BMP")
    [stamp] = (find for find in sample.layout.finds() if find.kind == "stamp")
    (left, top), (right, bottom) = stamp.polygon[0] - 10, stamp.polygon[2] + 11
    assert np.array_equal(stamp.crop(file.getvalue()), sample.image[top:bottom, left:right])

    plain = json.loads(json.dumps(sample.layout.to_dict()))
    assert [find["kind"] for find in plain["finds"]] == ["note"] * 5 + ["stamp", "signature"]
    line, word = plain["regions"][0]["lines"][0], sample.layout.regions[0].lines[0].words[0]
    assert line["label"] == {"kind": "printed", "confidence": 1.0, "route": "print"}
    assert line["words"][0]["polygon"] == word.polygon.tolist()


def test_all_that_is_exported_is_in_the_reference():
    reference = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in ocrd_hwsep.__all__ if f"`{name}" not in reference] == []
