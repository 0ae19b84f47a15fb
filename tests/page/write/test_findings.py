"""The verdict, marks, pictures, directions and missed handwriting in PAGE, whatever the model."""

import numpy as np
import pytest
from ocrd_models.ocrd_page import PcGtsType, to_xml
from workspaces import coords
from writing_pages import HAND, PRINT, box, classified, finding, graphic, note, region

from ocrd_hwsep.layout import Layout, Mark
from ocrd_hwsep.page.geometry import shape_of
from ocrd_hwsep.page.order import reading_order
from ocrd_hwsep.page.regions import read_layout

STAMP, SIGNATURE = Mark("stamp", 0.93, box(200, 20, 280, 100)), Mark("signature", 0.8, box(300, 250, 450, 280))
PICTURES = [Mark(kind, 0.7, box(x, 150, x + 50, 200)) for kind, x in (("decoration", 0), ("image", 60), ("music", 120))]
EVERYTHING = finding([note(10, 30, 250, PRINT)], handwriting=0.971, marks=[STAMP, SIGNATURE], pictures=PICTURES)
BODY = region("a", sides=(100, 40, 300, 100)) + region("b", sides=(100, 140, 300, 200))


def xml(page):
    return to_xml(PcGtsType(Page=page))


def facts(marks):
    return [(mark.kind, mark.confidence, shape_of(mark.polygon).bounds) for mark in marks]


def test_all_is_written_and_read_back(edit):
    page = edit("", classified(EVERYTHING), 'custom="theirs {a:b;}"')
    assert page.custom == "theirs {a:b;} hwsep {handwriting:0.97;}"
    assert [each.type_ for each in page.GraphicRegion] == ["decoration", "stamp", "signature"]
    assert page.GraphicRegion[1].custom == "hwsep {class:stamp; conf:0.93;}"
    assert (len(page.ImageRegion), len(page.MusicRegion), reading_order(page)) == (1, 1, ["hwsep_region0001"])
    layout = read_layout(page)
    assert (layout.handwriting, layout.orientation, facts(layout.pictures)) == (0.97, None, facts(PICTURES))
    assert facts(layout.marks) == [("stamp", 0.93, (200, 20, 280, 100)), ("signature", 0.8, (300, 250, 400, 280))]


def test_nothing_is_written_without_a_verdict_or_with_marks_off(edit):
    page = edit("", classified(finding(marks=[STAMP]), marks=False))
    assert (page.custom, page.GraphicRegion, read_layout(page).handwriting) == (None, [], None)


def test_a_second_run_changes_nothing_and_sees_the_ink_under_our_marks(edit):
    pixels, seen = np.full((300, 400), 255, np.uint8), []
    pixels[50, 240] = pixels[170, 80] = 0

    def method(part, regions):
        seen.append((regions, np.count_nonzero(part == 0)))
        return EVERYTHING(part, regions)

    assert xml(edit("", classified(method, pixels))) == xml(edit(None, classified(method, pixels)))
    assert seen == [(None, 2)] * 2


def test_another_models_marks_replace_ours_but_no_given_one(edit):
    first = edit(graphic("seal", "stamp", 210, 30, 290, 110) + BODY, classified(finding(marks=[STAMP, SIGNATURE])))
    assert [(each.id, each.kind, each.confidence) for each in read_layout(first).marks] == [
        ("seal", "stamp", 1.0),
        ("hwsep_mark0001", "signature", 0.8),
    ]
    assert [(each.id, each.custom) for each in edit(None, classified(finding())).GraphicRegion] == [("seal", None)]


def test_a_given_picture_is_not_doubled(edit):
    page = edit(f'<LineDrawingRegion id="d">{coords(55, 140, 115, 210)}</LineDrawingRegion>', classified(EVERYTHING))
    assert [each.kind for each in read_layout(page).pictures] == ["decoration", "music"]


def test_marks_come_from_the_whole_page_although_every_region_is_turned(edit):
    def method(pixels, regions):
        whole = pixels.shape == (300, 400)
        return finding(handwriting=0.9 if whole else 0.1, marks=[STAMP if whole else SIGNATURE])(pixels, regions)

    layout = read_layout(edit(region("r", 'orientation="90"', sides=(20, 20, 60, 200)), classified(method)))
    assert (layout.handwriting, facts(layout.marks), layout.regions[0].orientation) == (0.9, facts([STAMP]), 90)


@pytest.mark.parametrize(
    ("given", "found", "expected"),
    [(None, 90, (90, [None, 0, -60])), (None, None, (None, [None, None, -60])), (180, 90, (180, [-90, None, 120]))],
)
def test_directions_are_absolute_and_a_given_one_stays(edit, given, found, expected):
    regions = [note(20, top, 200, orientation=angle) for top, angle in ((20, None), (60, 0), (100, -60))]
    run = classified(finding(regions, orientation=found, marks=[STAMP]))
    page = edit("", run, f'orientation="{given}"' * bool(given))
    assert (page.orientation, [each.orientation for each in page.TextRegion]) == expected
    layout = read_layout(page)
    assert (layout.orientation, [each.orientation for each in layout.regions]) == expected
    assert layout.regions[0].lines[0].baseline.tolist() == (
        [[379, 263], [199, 263]] if given else [[20, 36], [200, 36]]
    )
    assert facts(layout.marks)[0][2] == ((119, 199, 199, 279) if given else (200, 20, 280, 100))
    assert xml(edit(None, run)) == xml(page)


def test_a_second_run_starts_from_the_page_as_it_was_before_we_turned_it(edit):
    shapes = []

    def method(pixels, regions):
        shapes.append(pixels.shape)
        return finding(orientation=90)(pixels, regions)

    assert xml(edit(BODY, classified(method))) == xml(page := edit(None, classified(method)))
    assert (page.orientation, shapes) == (90, [(300, 400)] * 2)


def test_a_page_whose_regions_have_images_of_their_own_is_not_turned(edit):
    image = '<AlternativeImage filename="r.png" comments="binarized"/>'
    body = f'<TextRegion id="r">{image}{coords(10, 10, 300, 200)}</TextRegion>'
    page = edit(body, classified(finding(orientation=90)))
    assert (page.orientation, page.TextRegion[0].orientation) == (None, 90)


MISSED = [note(10, 5, 90), note(310, 50, 390), note(310, 80, 390), note(110, 150, 200), note(100, 250, 300)]


def test_missed_handwriting_is_read_after_its_neighbour_and_added_once(edit, caplog):
    run = classified(finding(missed=MISSED), find_missed=True)
    page = edit(BODY, run)
    assert [each.polygon[:, 1].min() for each in read_layout(page).regions] == [5, 40, 50, 80, 140, 250]
    assert len(reading_order(page)) == 6
    assert xml(edit(None, run)) == xml(page)
    assert len(edit(None, classified(finding(missed=MISSED))).TextRegion) == 6 and not caplog.messages


def test_missed_handwriting_is_only_named_unless_it_is_asked_for(edit, caplog):
    assert len(edit(BODY, classified(finding(missed=MISSED))).TextRegion) == 2
    assert caplog.messages == [
        "scan.png: 4 handwritten lines lie outside all text regions; find_missed adds such lines"
    ]


def test_find_missed_reaches_the_method(edit):
    asked = []
    edit(
        BODY, classified(lambda pixels, regions, **more: asked.append(more) or Layout(0, 0, regions), find_missed=True)
    )
    assert asked == [{"find_missed": True}]


@pytest.mark.parametrize("kind", ["handwritten-annotation", "signature"])
@pytest.mark.parametrize("label", [HAND, PRINT])
def test_the_handwriting_in_a_graphic_region_gets_lines_unless_a_text_region_holds_it(edit, kind, label):
    body = BODY + graphic("free", kind, 100, 240, 300, 265) + graphic("held", kind, 120, 50, 250, 90)
    run = classified(finding(label=label, missed=[note(100, 242, 300)]), find_missed=True)
    page = edit(body + graphic("seal", "stamp", 10, 10, 80, 80), run)
    [new] = read_layout(page).regions[2:]
    assert [(each.label.kind, each.polygon[:, 1].min()) for each in new.lines] == [("handwritten", 240)]
    assert xml(edit(None, run)) == xml(page)


def test_our_own_signature_gets_no_text_region(edit):
    edit(BODY, classified(finding(marks=[SIGNATURE])))
    assert len(edit(None, classified(finding(marks=[SIGNATURE]))).TextRegion) == 2


@pytest.mark.parametrize(("kind", "ink"), [("handwritten-annotation", 1), ("signature", 1), ("logo", 0)])
def test_written_graphic_regions_are_no_pictures(edit, kind, ink):
    pixels, seen = np.full((300, 400), 255, np.uint8), []
    pixels[50, 50] = 0
    edit(
        graphic("g", kind, 10, 10, 90, 90), classified(lambda part, regions: seen.append(part) or Layout(0, 0), pixels)
    )
    assert np.count_nonzero(seen[0] == 0) == ink
