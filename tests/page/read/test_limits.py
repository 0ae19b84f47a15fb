import pytest
from workspaces import coords, page_xml

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.page.read import limits
from ocrd_hwsep.page.read.document import read_page

WHOLE = coords(0, 0, 400, 300)
AROUND = {
    "TextRegion": "{}",
    "TextLine": f'<TextRegion id="r">{WHOLE}{{}}</TextRegion>',
    "Word": f'<TextRegion id="r">{WHOLE}<TextLine id="l">{WHOLE}{{}}</TextLine></TextRegion>',
}
each_level = pytest.mark.parametrize(("tag", "level"), list(zip(AROUND, ("regions", "lines", "words"))))


def read(folder, tag, count, outline, size=(400, 300)):
    segments = "".join(f'<{tag} id="s{number}">{outline}</{tag}>' for number in range(count))
    (folder / "page.xml").write_text(page_xml(AROUND[tag].format(segments), size))
    return read_page(folder / "page.xml", quiet=True)


@each_level
def test_the_number_of_segments(tmp_path, monkeypatch, tag, level):
    monkeypatch.setitem(limits.MOST, level, 7)
    assert read(tmp_path, tag, 7, WHOLE)
    with pytest.raises(InputError, match=f"page.xml: 8 {level} are above the limit of 7"):
        read(tmp_path, tag, 8, WHOLE)


def test_300_000_regions_are_refused_before_any_is_repaired(tmp_path):
    with pytest.raises(InputError, match="300,000 regions are above the limit of 20,000"):
        read(tmp_path, "TextRegion", 300_000, "")


@each_level
def test_the_area_that_they_cover_on_the_page(tmp_path, tag, level):
    half = coords(200, 0, 90_000, 300)
    assert read(tmp_path, tag, 100, half)
    with pytest.raises(InputError, match=f"page.xml: its {level} cover the page 51 times, above the limit of 50"):
        read(tmp_path, tag, 102, half)


def test_a_page_of_unknown_size(tmp_path):
    with pytest.raises(InputError, match="cover the page 60 times"):
        read(tmp_path, "TextRegion", 60, WHOLE, size=(0, 0))
