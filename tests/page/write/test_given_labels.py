"""Corrected and kept labels, whatever the model."""

import pytest
from workspaces import coords
from writing_pages import box, classified, finding, region

from ocrd_hwsep.layout import Mark
from ocrd_hwsep.page.corrected import correct, vote_again
from ocrd_hwsep.page.geometry import shape_of
from ocrd_hwsep.page.regions import read_layout, text_regions, text_segments

BODY = region("r", sides=(10, 10, 310, 100))  # with room for three lines
CORRECTED = "hwsep {class:handwritten; conf:1.00; corrected:true;} structure {type:handwritten;}"


def correcting(**kinds):
    def change(page):
        for element in (*text_segments(page), *page.GraphicRegion):
            if element.id in kinds:
                correct(element, kinds[element.id])
        for element in text_regions(page):
            vote_again(element)

    return change


def kinds_of(segments):
    return "".join(segment.label.kind[0] for segment in segments)


def test_the_region_is_voted_again_from_its_lines(edit):
    edit(BODY, classified(finding()))
    [voted] = edit(None, correcting(r_hwsep_line0001="handwritten")).TextRegion
    assert (voted.TextLine[0].custom, voted.TextLine[0].production) == (CORRECTED, "handwritten-cursive")
    assert voted.custom.startswith("hwsep {class:printed; conf:0.60; hand:0.33; mixed:true;}")
    [voted] = edit(None, correcting(r_hwsep_line0002="handwritten", r_hwsep_line0003="noise")).TextRegion
    assert voted.custom == "hwsep {class:handwritten; conf:1.00; hand:1.00;} structure {type:handwritten;}"


@pytest.mark.parametrize("options", [{}, {"overwrite": True}, {"split_mixed": True}, {"min_confidence": 0.8}], ids=str)
def test_no_later_run_overrules_a_corrected_line(edit, options):
    edit(BODY, classified(finding(), output_level="word"))
    edit(None, correcting(r_hwsep_line0001="handwritten", r_hwsep_line0002="handwritten"))
    page = edit(None, classified(finding(handwriting=0.1), output_level="word", **options))
    layout = read_layout(page)
    assert (kinds_of(layout.lines()), kinds_of(layout.words()), layout.handwriting) == ("hhp", "hhhhpp", 1)
    assert [line.custom for line in page.TextRegion[0].TextLine[:2]] == [CORRECTED] * 2
    if "min_confidence" not in options:
        assert kinds_of(layout.regions) == ("hp" if "split_mixed" in options else "h")


@pytest.mark.parametrize("overwrite", [False, True])
def test_a_corrected_word_stays_and_votes(edit, overwrite):
    edit(BODY, classified(finding(), output_level="word"))
    assert kinds_of(read_layout(edit(None, correcting(r_hwsep_line0002_hwsep_word0001="medieval"))).lines()) == "pmp"
    layout = read_layout(edit(None, classified(finding(), overwrite=overwrite, output_level="word")))
    assert (kinds_of(layout.words()), kinds_of(layout.lines()), layout.regions[0].mixed) == ("ppmppp", "pmp", True)


@pytest.mark.parametrize("overwrite", [False, True])
def test_a_corrected_region_is_not_cut_and_its_lines_follow_it(edit, overwrite):
    edit(BODY, classified(finding()))
    edit(None, correcting(r="handwritten", r_hwsep_line0002="typewritten"))
    page = edit(None, classified(finding(), overwrite=overwrite, split_mixed=True))
    assert page.TextRegion[0].custom.startswith(
        "hwsep {class:handwritten; conf:1.00; hand:0.67; mixed:true; corrected:"
    )
    assert (len(page.TextRegion), kinds_of(read_layout(page).lines())) == (1, "hth")


def test_overwriting_finds_lines_around_a_corrected_one(edit):
    def text(words):
        return f"<TextEquiv><Unicode>{words}</Unicode></TextEquiv>"

    gone = f'<TextLine id="gone">{coords(10, 10, 310, 30)}{text("old")}</TextLine>'
    kept = f'<TextLine id="kept">{coords(100, 38, 300, 62)}{text("Ada")}</TextLine>'
    edit(region("r", "", gone + kept + text("old\nAda"), (10, 10, 310, 100)), correcting(kept="handwritten"))
    page = edit(None, classified(finding(), overwrite=True))
    lines = list(read_layout(page).lines())
    assert [shape_of(line.polygon).bounds[::2] for line in lines] == [(10, 310), (10, 100), (100, 300), (10, 310)]
    assert (kinds_of(lines), lines[2].id, page.TextRegion[0].TextEquiv[0].Unicode) == ("pphp", "kept", "Ada")


@pytest.mark.parametrize(("kind", "marks"), [("signature", [("signature", 1)]), ("noise", [])])
def test_a_corrected_mark_stays_and_is_not_found_again(edit, kind, marks):
    run = classified(finding(marks=[Mark("stamp", 0.6, box(200, 120, 280, 200))]))
    edit(BODY, run)
    edit(None, correcting(hwsep_mark0001=kind))
    page = edit(None, run)
    assert [each.custom for each in page.GraphicRegion] == [f"hwsep {{class:{kind}; conf:1.00; corrected:true;}}"]
    assert [(mark.kind, mark.confidence) for mark in read_layout(page).marks] == marks


def test_a_kept_production_is_inherited_by_what_has_none(edit):
    lines = "".join(
        f'<TextLine id="l{top}" {more}>{coords(10, top, 300, top + 20)}</TextLine>'
        for top, more in ((10, ""), (40, 'production="typewritten"'))
    )
    outer = region("outer", 'production="handwritten-printscript"', region("a", "", lines, (10, 10, 300, 60)))
    page = edit(outer, classified(finding(), keep_labels=True))
    inner = page.TextRegion[0].TextRegion[0]
    assert [each.production for each in (inner, *inner.TextLine)] == [*["handwritten-printscript"] * 2, "typewritten"]
    assert "hand:0.50; mixed:true" in inner.custom


def test_the_majority_of_a_mixed_region_is_not_inherited(edit):
    body = region("r", 'production="medieval-manuscript" custom="hwsep {class:medieval; mixed:true;}"')
    assert set(kinds_of(read_layout(edit(body, classified(finding(), keep_labels=True))).lines())) == {"p"}
