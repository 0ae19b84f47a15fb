import pytest
from hypothesis import given
from hypothesis import strategies as st
from ocrd_models.ocrd_page import TextEquivType, to_xml
from routing_pages import LABELS, equiv, line, lines_of, order, page, region, regions_of, row, rows, saved, texts, word
from workspaces import problems

from ocrd_hwsep.page.document import write_page
from ocrd_hwsep.page.order import reading_order
from ocrd_hwsep.page.route.merge import merge_pages
from ocrd_hwsep.page.route.split import BRANCHES, split_page


@pytest.fixture
def merged(tmp_path):
    """Merge, and check that the result is strictly valid."""

    def merge(classified, **results):
        merge_pages(classified, results)
        write_page(classified, tmp_path / "merged.xml")
        assert problems(tmp_path / "merged.xml") == []
        return classified

    return merge


def one_region(*lines, label="mixed", **more):
    return page(order("r"), region("r", rows(0, 4), label, lines, **more))


labels, any_text = st.sampled_from(list(LABELS)), st.sampled_from([None, "", "a", "b c", " d "])
boxes = st.tuples(*[st.integers(0, 420)] * 4)


@st.composite
def any_page(draw):
    """Any labels, outlines and texts, consistent or not, with our words and others', and with nested regions."""
    names = (f"s{number}" for number in range(1000))

    def some(make, most):
        return [make() for _ in range(draw(st.integers(0, most)))]

    def segment(kind, children, suffix=""):
        conf = draw(st.sampled_from([None, 0.5]))
        return kind(next(names) + suffix, draw(boxes), draw(labels), children, draw(any_text), conf)

    def a_line():
        return segment(
            line, some(lambda: segment(word, "", draw(st.sampled_from(["", "_hwsep_word0001"]))), 2), "_hwsep_line0001"
        )

    def a_region(depth=1):
        return segment(region, some(lambda: a_region(0), depth) + some(a_line, 3))

    return page(*some(a_region, 3))


@given(any_page(), st.sampled_from(["both", "print", "hand", "none"]))
def test_split_then_merge_returns_the_classified_page(classified, uncertain):
    before = to_xml(classified)
    merge_pages(classified, {branch: saved(split_page(classified, branch, uncertain)) for branch in BRANCHES})
    assert to_xml(classified) == before


@given(any_page())
def test_what_is_read_in_any_line_arrives(classified):
    results = {branch: saved(split_page(classified, branch)) for branch in BRANCHES}
    expected = {}
    for (branch, result), conf in zip(results.items(), (0.6, 0.7)):
        for name, each in lines_of(result).items():
            each.TextEquiv, expected[name] = [TextEquivType(Unicode=branch + name, conf=conf)], branch + name
    merge_pages(classified, results)
    assert {name: texts(each)[0] for name, each in lines_of(classified).items() if name in expected} == expected


def test_text_goes_back_by_id_and_the_region_is_rebuilt_in_order(merged):
    result = merged(
        one_region(line("a", row(0), "print"), line("b", row(1), "hand"), line("c", row(2), "print")),
        print=one_region(line("a", row(0), text="one", conf=0.9), line("c", row(2), text="three", conf=0.9)),
        hand=one_region(line("b", row(1, 12, 399), text="two", conf=0.6)),
    )
    assert texts(regions_of(result)["r"]) == ["one\ntwo\nthree"]
    assert regions_of(result)["r"].TextEquiv[0].conf == pytest.approx(0.8)
    assert lines_of(result)["b"].production == "handwritten-cursive"
    assert lines_of(result)["b"].Coords.points == "10,40 390,40 390,65 10,65"


@pytest.mark.parametrize(("conf", "expected"), [(0.9, ["pen", "type"]), (0.2, ["type", "pen"])])
def test_the_more_confident_of_two_readings_comes_first_with_its_words(merged, conf, expected):
    def read(text, conf):
        return one_region(line("a", row(0), None, word("w", row(0), text=text), text, conf))

    result = merged(one_region(line("a", row(0), "uncertain")), print=read("type", 0.5), hand=read("pen", conf))
    both = lines_of(result)["a"]
    assert texts(both) == expected and [each.index for each in both.TextEquiv] == [1, 2]
    assert [texts(each) for each in both.Word] == [expected[:1]]


def test_an_empty_reading_replaces_nothing(merged):
    result = merged(one_region(line("a", row(0), "print", text="old")), print=one_region(line("a", row(0), text="")))
    assert texts(lines_of(result)["a"]) == ["old"]


def test_words_are_fitted_into_their_line_and_take_over_our_words_labels(merged):
    ours = word("a_hwsep_word0001", row(0, 10, 90), "print"), word("a_hwsep_word0002", row(0, 100, 200), "hand")
    theirs = [
        word("w1", (0, 0, 80, 50), text="Name"),
        word("w2", row(0, 110, 190), text="Ada"),
        word("w3", row(3), text="L."),
    ]
    result = merged(
        one_region(line("a", row(0), "hand", ours)), hand=one_region(line("a", row(0), None, theirs, "Name  Ada L. "))
    )
    read = lines_of(result)["a"]
    assert texts(read) == ["Name Ada L."]
    assert [each.production for each in read.Word] == ["printed", "handwritten-cursive", None]


def test_words_that_kraken_adds_replace_the_given_ones(merged):
    given_word, added = word("old", row(0), "hand", text="was"), word("new", row(0), text="is")
    read = one_region(line("a", row(0), None, [given_word, added], "was"))
    lines_of(read)["a"].TextEquiv.append(TextEquivType(Unicode="is", conf=0.7))
    result = lines_of(merged(one_region(line("a", row(0), "hand", given_word, "was")), hand=read))["a"]
    assert [each.id for each in result.Word] == ["new"] and texts(result) == ["is", "was"]


def test_words_with_an_older_text_lose_it(merged):
    old = word("w", row(0), text="was")
    result = merged(
        one_region(line("a", row(0), "print", old, "was")), print=one_region(line("a", row(0), None, old, "is"))
    )
    assert [(each.id, texts(each)) for each in lines_of(result)["a"].Word] == [("w", [])]


def test_right_to_left_words_are_put_in_ocrds_order(merged):
    words = word("first", row(0, 200, 390), text="אב"), word("second", row(0, 10, 190), text="גד")
    classified = one_region(line("a", row(0), "hand", more='readingDirection="right-to-left"'))
    result = lines_of(merged(classified, hand=one_region(line("a", row(0), None, words, "אב גד"))))["a"]
    assert texts(result) == ["אב גד"] and [each.id for each in result.Word] == ["second", "first"]


def test_one_id_from_both_engines_is_made_unique(merged):
    def read(name, number):
        return one_region(line(name, row(number), None, word("w", row(number), text=name), name))

    classified = one_region(line("a", row(0), "print"), line("b", row(1), "hand"))
    result = merged(classified, print=read("a", 0), hand=read("b", 1))
    assert [each.Word[0].id for each in lines_of(result).values()] == ["w", "w_new"]


def test_new_lines_fill_the_lines_that_they_cover_whatever_their_ids(merged):
    anew = (
        line("b", row(0), text="one"),
        line("x", row(1, 10, 190), text="two"),
        line("a", row(1, 200, 390), text="halves"),
    )
    result = merged(
        one_region(line("a", row(0), "print"), line("b", row(1), "print")),
        print=page(region("other", rows(0, 1), None, anew)),
    )
    assert {name: texts(each) for name, each in lines_of(result).items()} == {"a": ["one"], "b": ["two halves"]}


def test_a_new_line_that_covers_none_is_added_in_its_place(merged):
    old = line("a", row(0), "print"), line("c", row(2), "hand")
    read = one_region(line("a", row(0), text="one"), line("new", row(1, 0, 400), text="two"), line("blank", row(3)))
    result = merged(one_region(*old), print=read, hand=one_region(line("c", row(2), text="three")))
    assert list(lines_of(result)) == ["a", "new", "c"] and lines_of(result)["new"].production == "printed"
    assert texts(regions_of(result)["r"]) == ["one\ntwo\nthree"]


def test_new_lines_outside_all_regions_get_regions_in_the_reading_order(merged):
    classified = page(order("a", "b"), region("a", row(2), "hand"), region("b", row(7), "hand"))
    read = page(
        region("top", row(0), None, line("l0", row(0), text="title")),
        region("a", rows(4, 5), None, [line("l4", row(4), text="four"), line("l5", row(5), text="five")]),
    )
    result = merged(classified, print=read)
    assert reading_order(result.Page) == ["top", "a", "a_new", "b"]
    assert texts(regions_of(result)["a_new"]) == ["four\nfive"]


def test_a_region_without_lines_takes_only_its_own_engines_result(merged):
    def both(first, second):
        return page(region("a", row(0), "print", **first), region("b", row(1), "hand", **second))

    result = merged(
        both({}, {}),
        print=both({"text": "type", "conf": 0.5}, {"text": "junk", "conf": 0.9}),
        hand=both({"children": line("x", row(0), text="junk")}, {"children": line("y", row(1), text="pen")}),
    )
    assert [texts(each) for each in regions_of(result).values()] == [["type"], ["pen"]]
    assert list(lines_of(result)) == ["y"]


def test_a_mixed_region_read_as_a_whole_by_both_has_both_texts(merged):
    written, printed = line("a", row(0), "hand"), line("b", row(1), "print")
    result = merged(
        one_region(written, printed), print=one_region(printed, text="type"), hand=one_region(written, text="pen")
    )
    assert texts(regions_of(result)["r"]) == ["pen\ntype"]


def test_text_rises_through_nested_regions(merged):
    def nested(text):
        return page(
            region(
                "outer", rows(0, 1), "print", region("inner", row(0), "print", line("a", row(0), "print", text=text))
            )
        )

    assert texts(regions_of(merged(nested(None), print=nested("deep")))["outer"]) == ["deep"]


def test_a_new_line_finds_its_place_in_a_skewed_row(merged):
    rising = '<TextLine id="new"><Coords points="10,70 300,50 300,65 10,85"/>' + equiv("first") + "</TextLine>"
    result = merged(one_region(line("end", (310, 46, 390, 61), "hand")), print=one_region(rising))
    assert list(lines_of(result)) == ["new", "end"]
