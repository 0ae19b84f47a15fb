"""What is written into a PAGE for a known layout, whatever the model."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from ocrd_validators.page_validator import PARENT_SLACK, make_line, make_poly
from workspaces import coords
from writing_pages import HAND, PRINT, box, line, region

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.layout import Label, Layout, Line, Region
from ocrd_hwsep.page.geometry import fit_baseline, fit_inside, points_of, shape_of
from ocrd_hwsep.page.order import reading_order
from ocrd_hwsep.page.regions import read_layout, text_regions
from ocrd_hwsep.page.view import View
from ocrd_hwsep.page.write.annotate import Options, annotate
from ocrd_hwsep.page.write.classify import classify_page

ARABIC = "<TextEquiv><Unicode>سلام 12</Unicode></TextEquiv>"
POLYGONS = st.lists(st.tuples(st.integers(0, 60), st.integers(0, 60)), min_size=1, max_size=9).map(np.array)


def labelling(label, lines=(), hand=0.0, mixed=False, **options):
    """Gives every region that label, and the first those new lines."""

    def change(page):
        layout = read_layout(page)
        for each in layout.regions:
            each.label, each.hand, each.mixed = label, hand, mixed
        layout.regions[0].lines += lines
        annotate(page, layout, Options(**options))

    return change


def test_production_custom_and_type(edit):
    body = region("r", 'custom="readingOrder {index:0;} odd {"')
    [written] = edit(body, labelling(HAND, [line(20, 20, 200, HAND)], hand=0.884, mixed=True)).TextRegion
    assert (written.production, written.type_) == ("handwritten-cursive", "paragraph")
    assert written.custom == (
        "readingOrder {index:0;} odd { hwsep {class:handwritten; conf:0.97; hand:0.88; mixed:true;} "
        "structure {type:handwritten;}"
    )
    [new] = written.TextLine
    assert new.custom == "hwsep {class:handwritten; conf:0.97;} structure {type:handwritten;}"
    assert (new.id, new.Baseline.points, new.Word) == ("r_hwsep_line0001", "20,36 200,36", [])


def test_a_second_run_replaces_our_entries_but_no_foreign_structure(edit):
    edit(region("a") + region("b", 'custom="structure {type:handwritten;}" type="heading"'), labelling(HAND))
    ours, foreign = edit(None, labelling(PRINT)).TextRegion
    assert ours.custom == "hwsep {class:printed; conf:0.90; hand:0.00;} structure {type:printed;}"
    assert foreign.custom == "hwsep {class:printed; conf:0.90; hand:0.00;} structure {type:handwritten;}"
    assert (foreign.production, foreign.type_) == ("printed", "heading")


def test_a_foreign_structure_comes_last_and_takes_the_place_of_a_type(edit):
    released = "structure {type:MainZone;} hwsep {class:printed; conf:0.90;} other {a:b;}"
    [written] = edit(region("r", f'custom="{released}"'), labelling(HAND)).TextRegion
    assert written.custom == "other {a:b;} hwsep {class:handwritten; conf:0.97; hand:0.00;} structure {type:MainZone;}"
    assert written.type_ is None
    assert edit(None, labelling(HAND, type_map={"handwritten": "other"})).TextRegion[0].type_ == "other"


@pytest.mark.parametrize(
    ("label", "options", "production", "entry"),
    [
        (PRINT, {}, "printed", "class:printed; conf:0.90"),
        (Label("noise", 0.8), {}, "other", "class:noise"),
        (Label("medieval", 0.8), {}, "medieval-manuscript", "class:medieval"),
        (None, {}, None, "class:uncertain; conf:0.00"),
        (PRINT, {"min_confidence": 0.95}, None, "class:uncertain; conf:0.90"),
        (PRINT, {"min_confidence": 0.9}, "printed", "class:printed"),
        (PRINT, {"keep_labels": True, "min_confidence": 0.95}, "handwritten-printscript", "class:handwritten"),
        (HAND, {}, "handwritten-cursive", "class:handwritten"),
    ],
)
def test_an_existing_production(edit, label, options, production, entry):
    [written] = edit(region("r", 'production="handwritten-printscript"'), labelling(label, **options)).TextRegion
    assert written.production == production and entry in written.custom


@pytest.mark.parametrize(
    ("kind", "type_map", "role"),
    [
        ("medieval", {"handwritten": "other"}, "other"),
        ("medieval", {"handwritten": "other", "medieval": "caption"}, "caption"),
        ("typewritten", {"printed": "paragraph"}, "paragraph"),
        ("printed", {"handwritten": "other", "typewritten": "other"}, "heading"),
    ],
)
def test_type_map(edit, kind, type_map, role):
    assert edit(region("r", 'type="heading"'), labelling(Label(kind), type_map=type_map)).TextRegion[0].type_ == role


def test_type_map_is_checked():
    with pytest.raises(InputError, match="'handwriting', but must be one of: paragraph, "):
        Options(type_map={"handwritten": "handwriting"})
    with pytest.raises(InputError, match="'hand', but must be one of: printed, "):
        Options(type_map={"hand": "other"})


@pytest.mark.parametrize(("level", "lines", "words"), [("region", 0, 0), ("line", 5, 0), ("word", 5, 10)])
def test_new_regions_enter_the_reading_order_with_a_role(edit, level, lines, words):
    regions = [
        Region(box(10, 10, 250, 120), None, PRINT, lines=[line(10, top, 250, PRINT) for top in (10, 40, 70)]),
        Region(box(280, 30, 420, 60), None, HAND, lines=[line(280, 30, 420, HAND)]),
        Region(box(10, 200, 250, 230), None, HAND, lines=[line(10, 200, 250, HAND)]),
        Region(box(10, 250, 250, 280), None, Label("noise"), lines=[line(10, 250, 250, Label("noise"))]),
    ]
    page = edit("", lambda page: annotate(page, Layout(400, 300, regions), Options(level)))
    assert [each.type_ for each in page.TextRegion] == ["paragraph", "marginalia", "paragraph"]
    assert reading_order(page) == [each.id for each in page.TextRegion]
    assert points_of(page.TextRegion[1].Coords)[:, 0].max() == 400
    layout = read_layout(page)
    assert (len(list(layout.lines())), len(list(layout.words()))) == (lines, words)


def test_split_mixed_keeps_lines_text_and_order(edit):
    def text(words):
        return f"<TextEquiv><Unicode>{words}</Unicode></TextEquiv>"

    lines = "".join(
        f'<TextLine id="{name}" production="{production}">{coords(20, top, 250, top + 20)}{text(name)}</TextLine>'
        for name, production, top in zip(
            "abcd", ["printed", "other", "medieval-manuscript", "printed"], range(20, 200, 40)
        )
    )
    references = "".join(f'<RegionRefIndexed index="{n}" regionRef="{name}"/>' for n, name in enumerate("rs"))
    body = f'<ReadingOrder><OrderedGroup id="o">{references}</OrderedGroup></ReadingOrder>'
    body += region("s") + region("r", 'primaryLanguage="Latin"', lines + text("a\nb\nc\nd"))
    page = edit(body, labelling(PRINT, mixed=True, split_mixed=True))
    parts = text_regions(page)[:3]
    assert reading_order(page) == ["r", "r_hwsep_region0002", "r_hwsep_region0003", "s"]
    assert [part.TextEquiv[0].Unicode for part in parts] == ["a\nb", "c", "d"]
    assert [part.production for part in parts] == ["printed", "medieval-manuscript", "printed"]
    assert all(part.primaryLanguage == "Latin" and "mixed" not in part.custom for part in parts)
    shapes = [shape_of(points_of(part.Coords)) for part in parts]
    assert shapely.union_all(shapes).area == sum(shape.area for shape in shapes)


def two_in_a_row(pixels, regions):
    """Stands in for the method."""
    regions = regions or [Region(box(10, 10, 300, 200))]
    for each in regions:
        each.label = PRINT
        each.lines = each.lines or [line(20, 20, 100, PRINT), line(120, 20, 200, HAND), line(20, 60, 200, PRINT)]
        for given_line in each.lines:
            given_line.words = given_line.words or line(20, 20, 100, PRINT).words
    return Layout(*pixels.shape[::-1], regions)


def classifying(method, pixels=None):
    pixels = np.full((300, 400), 255, np.uint8) if pixels is None else pixels
    return lambda page: classify_page(page, View(pixels), method, Options("word"))


@pytest.mark.parametrize(
    ("body", "attributes", "starts"),
    [
        (region("r"), "", [20, 63, 120, 163, 20, 113]),
        (region("r", 'readingDirection="right-to-left"'), "", [163, 120, 63, 20, 113, 20]),
        (region("r", 'primaryScript="Hebr - Hebrew"'), "", [163, 120, 63, 20, 113, 20]),
        ("", 'readingDirection="right-to-left"', [163, 120, 63, 20, 113, 20]),
        (
            region(
                "r",
                "",
                f'<TextLine id="l">{coords(20, 20, 100, 40)}{ARABIC}</TextLine>',
            ),
            "",
            [63, 20],
        ),
    ],
    ids=["default", "direction", "script", "page", "text"],
)
def test_words_are_in_reading_order_as_ocrd_takes_them(edit, body, attributes, starts):
    page = edit(body, classifying(two_in_a_row), attributes)
    lines = [each for parent in text_regions(page) for each in parent.TextLine]
    words = [word for each in lines for word in each.Word[:: -1 if each.readingDirection == "right-to-left" else 1]]
    assert [points_of(word.Coords)[:, 0].min() for word in words] == starts


@pytest.mark.parametrize(("direction", "lefts"), [("left-to-right", [20, 20, 200]), ("right-to-left", [20, 200, 20])])
def test_the_columns_of_a_page_follow_its_direction(edit, direction, lefts):
    boxes = (20, 20, 380, 40), (20, 60, 180, 80), (200, 60, 380, 80)
    found = [Region(box(*each), label=HAND, lines=[Line(box(*each), label=HAND)]) for each in boxes]
    page = edit("", classifying(lambda *_, **__: Layout(0, 0, found)), f'readingDirection="{direction}"')
    assert [points_of(each.Coords)[:, 0].min() for each in text_regions(page)] == lefts


def test_a_found_region_nests_in_its_table(edit):
    page = edit(f'<TableRegion id="t">{coords(5, 5, 350, 250)}</TableRegion>', classifying(two_in_a_row))
    assert (len(page.TextRegion), len(page.TableRegion[0].TextRegion)) == (0, 1)


def test_a_line_in_a_nested_region_is_not_added_to_its_parent(edit):
    page = edit(region("outer", "", region("inner", sides=(15, 15, 250, 50))), classifying(two_in_a_row))
    assert [len(each.TextLine) for each in text_regions(page)] == [1, 2]


@pytest.mark.parametrize("angle", [0, 7.5, -20, 90, 180, -90, 100])
@pytest.mark.parametrize("level", ["page", "region"])
def test_the_method_sees_the_text_upright_and_its_result_is_turned_back(edit, angle, level):
    along = np.array([np.cos(np.radians(angle)), -np.sin(np.radians(angle))])
    start, end = (200, 150) - 60 * along, (200, 150) + 60 * along
    pixels = np.full((300, 400), 255, np.uint8)
    for (x, y), shade in ((start.round().astype(int), 0), (end.round().astype(int), 100)):
        pixels[y - 4 : y + 5, x - 4 : x + 5] = shade

    def method(upright, regions):
        if not regions:  # the view of the whole page
            return Layout(0, 0)
        first, last = (np.argwhere(upright == shade)[:, ::-1] for shade in (0, 100))
        first, last = np.median(first, axis=0), np.median(last, axis=0)
        assert last - first == pytest.approx((120, 0), abs=2)
        regions[0].lines = [Line(box(*first - 10, *last + 10), None, HAND, baseline=np.array([first, last]))]
        return Layout(0, 0, regions)

    turn = f'orientation="{angle}"'
    body = f"<Border>{coords(30, 20, 380, 290)}</Border>" + region(
        "r", turn * (level == "region"), sides=(100, 50, 300, 250)
    )
    page = edit(body, classifying(method, pixels), turn * (level == "page"))
    assert points_of(page.TextRegion[0].TextLine[0].Baseline) == pytest.approx(np.array([start, end]), abs=2)


def test_a_page_without_text_regions_is_searched_inside_its_border_and_outside_pictures(edit):
    pixels = np.full((300, 400), 200, np.uint8)
    pixels[5:15, 5:15] = pixels[60:70, 60:70] = pixels[160:170, 160:170] = 0
    seen = []
    body = f'<Border>{coords(50, 50, 350, 250)}</Border><ImageRegion id="i">{coords(150, 150, 200, 200)}</ImageRegion>'
    edit(body, classifying(lambda part, regions: seen.append(part) or Layout(0, 0), pixels))
    assert seen[0].shape == (201, 301) and (seen[0] != 200).sum() == (seen[0][10:20, 10:20] == 0).sum() == 100


@settings(max_examples=200)
@given(POLYGONS, POLYGONS, POLYGONS)
def test_fitted_polygons_and_baselines_satisfy_the_validator(outline, parent, baseline):
    [fitted] = fit_inside([outline], [shape_of(parent)])
    if fitted is None:
        assert (shape_of(outline) & shape_of(parent)).buffer(-4).is_empty
        return
    assert shapely.Polygon(fitted).is_valid and shape_of(parent).covers(shapely.Polygon(fitted))
    if isinstance(outer := make_poly(parent.tolist()), shapely.Polygon):
        assert make_poly(fitted.tolist()).within(outer.buffer(PARENT_SLACK))
    assert make_line(fit_baseline(baseline, fitted).tolist()).within(make_poly(fitted.tolist()).buffer(PARENT_SLACK))


def notched(depth, attributes=""):
    points = f"10,10 100,10 100,{depth} 112,{depth} 112,10 300,10 300,200 10,200"
    return f'<TextRegion id="r" {attributes}><Coords points="{points}"/></TextRegion>'


@pytest.mark.parametrize("level", ["line", "word"])
@pytest.mark.parametrize("backwards", [False, True])
def test_a_line_across_a_notch_keeps_both_sides(edit, level, backwards):
    body = notched(80, 'readingDirection="right-to-left"' * backwards)
    page = edit(body, labelling(HAND, [line(20, 20, 280, HAND)], output_level=level))
    lines = read_layout(page).regions[0].lines[:: -1 if backwards else 1]
    assert [shape_of(each.polygon).bounds for each in lines] == [(20, 20, 100, 40), (112, 20, 280, 40)]
    assert [each.baseline.tolist() for each in lines] == [[[20, 36], [100, 36]], [[112, 36], [280, 36]]]
    assert [each.label.kind for each in lines] == ["handwritten"] * 2
    spans = [shape_of(word.polygon).bounds[::2] for each in lines for word in each.words]
    assert spans == [(20, 100), (112, 147), (153, 280)] * (level == "word")


@pytest.mark.parametrize(("depth", "right"), [(30, 280), (80, 113)], ids=["shallow notch", "only the rim beyond it"])
def test_a_notch_makes_no_needless_line(edit, depth, right):
    page = edit(notched(depth), labelling(HAND, [line(20, 20, right, HAND)]))
    assert len(page.TextRegion[0].TextLine) == 1
