import pytest
import shapely
from routing_pages import element, line, lines_of, order, page, region, regions_of, row, rows, texts, word

from ocrd_hwsep.page.geometry import points_of, shape_of
from ocrd_hwsep.page.order import reading_order
from ocrd_hwsep.page.route.split import is_classified, routed_layout, split_page

KINDS = "print", "hand", "noise", "uncertain"
MIXED = region("r", rows(0, 3), "mixed", [line(kind, row(n), kind) for n, kind in enumerate(KINDS)])


@pytest.mark.parametrize(
    ("uncertain", "printed", "written"),
    [
        ("both", ["print", "uncertain"], ["hand", "uncertain"]),
        ("print", ["print", "uncertain"], ["hand"]),
        ("hand", ["print"], ["hand", "uncertain"]),
        ("none", ["print"], ["hand"]),
    ],
)
def test_lines_go_by_their_own_label(uncertain, printed, written):
    classified = page(MIXED)
    assert list(lines_of(split_page(classified, "print", uncertain))) == printed
    assert list(lines_of(split_page(classified, "hand", uncertain))) == written
    assert list(lines_of(classified)) == list(KINDS)


def test_regions_and_reading_order_stay_but_not_the_other_kinds_text():
    classified = page(
        order("b", "a"), region("a", row(0), "print", text="type"), region("b", row(1), "hand", text="pen")
    )
    result = split_page(classified, "hand")
    assert reading_order(result.Page) == ["b", "a"]
    assert {name: texts(each) for name, each in regions_of(result).items()} == {"a": [], "b": ["pen"]}


def test_a_regions_text_loses_the_lines_that_are_dropped():
    lines = line("a", row(0), "print", text="Name:"), line("b", row(1), "hand", text="Ada")
    inner = region("inner", rows(0, 1), "mixed", lines, text="Name:\nAda")
    result = split_page(page(region("outer", rows(0, 1), "mixed", inner, text="Name:\nAda")), "hand")
    assert [texts(each) for each in regions_of(result).values()] == [["Ada"], ["Ada"]]


def test_a_line_made_after_classifying_follows_its_region_unless_that_is_mixed():
    classified = page(
        region("a", row(0), "hand", line("plain", row(0))), region("b", row(1), "mixed", line("open", row(1)))
    )
    assert list(lines_of(split_page(classified, "print"))) == ["open"]
    assert list(lines_of(split_page(classified, "hand"))) == ["plain", "open"]
    assert [each.label and each.label.route for each in routed_layout(classified.Page).lines()] == ["hand", None]


def test_only_our_textless_words_are_dropped():
    words = [
        word("l_hwsep_word0001", row(0, 10, 90), "print"),
        word("l_hwsep_word0002", row(0, 100, 190), "print", text="kept"),
        word("theirs", row(0, 200, 290), "print"),
    ]
    result = split_page(page(region("r", row(0), "print", line("l", row(0), "print", words))), "print")
    assert [each.id for each in lines_of(result)["l"].Word] == ["l_hwsep_word0002", "theirs"]


def test_every_line_gets_a_baseline_and_a_given_one_stays():
    lines = line("bare", row(0), "hand"), line("given", row(1), "hand", '<Baseline points="12,50 300,55"/>')
    result = lines_of(split_page(page(region("r", rows(0, 1), "hand", lines)), "hand"))
    assert [each.Baseline.points for each in result.values()] == ["10,29 390,29", "12,50 300,55"]


def test_no_relation_names_a_dropped_line():
    ends = '<SourceRegionRef regionRef="print"/><TargetRegionRef regionRef="hand"/>'
    classified = page(f'<Relations><Relation id="x" type="link">{ends}</Relation></Relations>', MIXED)
    assert classified.Page.Relations and split_page(classified, "print").Page.Relations is None


def test_labels_tell_a_classified_page():
    assert is_classified(page(region("r", row(0), "uncertain")))
    assert not is_classified(page(region("r", row(0), None, line("l", row(0)))))
    assert not is_classified(page())


def test_a_line_of_ours_loses_what_it_took_of_the_next_row():
    def bulging(name):
        outline = "10,10 390,10 390,35 150,35 150,65 100,65 100,35 10,35"
        first = f'<TextLine id="{name}" production="printed"><Coords points="{outline}"/></TextLine>'
        first = first.replace("</TextLine>", '<Baseline points="10,30 390,30"/></TextLine>')
        classified = page(region("r", rows(0, 1), "print", [first, line("r_hwsep_line0002", row(1), "print")]))
        return points_of(lines_of(split_page(classified, "print"))[name].Coords)[:, 1].max()

    assert bulging("r_hwsep_line0001") == 40 and bulging("given") == 65


@pytest.mark.parametrize(
    ("outer", "inner", "angle", "baseline"),
    [
        ("", 'orientation="90"', 90, "130,250 130,50"),
        ('orientation="-90"', "", -90, "110,50 110,250"),
        ("", 'orientation="180" readingOrientation="-90"', 90, "130,250 130,50"),
    ],
    ids=["own", "inherited", "reading"],
)
def test_a_turned_region_says_so_itself_and_its_baselines_follow_the_text(outer, inner, angle, baseline):
    sides = 100, 50, 140, 250
    turned = region("r", sides, "hand", line("l", sides, "hand"), more=inner)
    result = split_page(page(element("TableRegion", "t", sides, None, turned, more=outer)), "hand")
    assert (regions_of(result)["r"].orientation, regions_of(result)["r"].readingOrientation) == (angle, None)
    assert lines_of(result)["l"].Baseline.points == baseline


def test_baselines_follow_a_page_that_is_upside_down():
    classified = page(region("r", row(0), "hand", line("l", row(0), "hand")))
    classified.Page.orientation = 180
    assert lines_of(split_page(classified, "hand"))["l"].Baseline.points == "390,16 10,16"


@pytest.mark.parametrize(
    ("name", "bounds"), [("r", (20, 50, 380, 72)), ("hwsep_region0001", (17, 47, 383, 72))], ids=["given", "found"]
)
def test_a_printed_line_of_ours_gets_an_even_outline_with_room_but_none_of_its_neighbours(name, bounds):
    dented = "20,50 100,50 110,62 130,62 140,50 380,50 380,70 20,70"  # over two letters that are too faint to be ink
    first = f'<TextLine id="r_hwsep_line0001" production="printed"><Coords points="{dented}"/></TextLine>'
    classified = page(region(name, (20, 50, 380, 92), "print", [first, line("given", (10, 72, 390, 92), "print")]))
    lines = lines_of(split_page(classified, "print"))
    widened = shape_of(points_of(lines["r_hwsep_line0001"].Coords))
    assert widened.bounds == pytest.approx(bounds, abs=1) and widened.covers(shapely.box(100, 50, 140, 70))
    assert lines["given"].Coords.points == lines_of(classified)["given"].Coords.points
