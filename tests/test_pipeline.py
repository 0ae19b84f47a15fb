from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image
from workspaces import draw_page

import ocrd_hwsep
from ocrd_hwsep.arrays.raster import pixels_of
from ocrd_hwsep.context import stacked
from ocrd_hwsep.layout import Label, Line, Region, Word
from ocrd_hwsep.marks.proposals import boxes_round, overlaps
from ocrd_hwsep.model.store import load_model
from ocrd_hwsep.pipeline import analyse
from ocrd_hwsep.sample import sample_page


@pytest.fixture(scope="module")
def model():
    return load_model()


def middle(segment):
    return segment.polygon.mean(axis=0)


def test_the_route_is_decided_before_the_class():
    assert Label.of(np.array([0.3, 0.25, 0.45, 0, 0])) == Label("printed", pytest.approx(0.55))


def test_a_prompt_and_its_answer_become_two_lines(model):
    page = draw_page()
    truth = next(region for region in page.layout.regions if region.id == "fields")
    (region,) = analyse(page.image, model, [Region(truth.polygon, "fields")]).regions
    assert [line.label.route for line in region.lines] == [line.label.route for line in truth.lines]
    assert all(len(line.baseline) >= 2 for line in region.lines)
    left, top, right, bottom = *truth.polygon.min(axis=0), *truth.polygon.max(axis=0)
    hand, printed = (ink[top:bottom, left:right].sum() for ink in (page.hand_ink, page.print_ink))
    assert region.mixed and region.hand == pytest.approx(hand / (hand + printed), abs=0.15)


def test_given_segments_are_labelled_in_copies(model):
    truth = draw_page().layout
    before = [word.label for word in truth.words()]
    layout = analyse(draw_page().image, model, truth.regions)
    assert [word.id for word in layout.words()] == [word.id for word in truth.words()]
    assert [line.label.route for line in layout.lines()] == [line.label.route for line in truth.lines()]
    assert all(old is word.label for old, word in zip(before, truth.words()))


def test_a_model_of_the_first_default_recipe_still_routes_a_page():
    """A small one, trained on 70 drawn pages by the release that had that recipe."""
    stored, page = load_model(Path(__file__).parent / "data" / "format-1-stacked.npz"), sample_page()
    assert (stored.recipe.features, stored.recipe.context) == (("strokes", "repetition", "regularity"), "stacked")
    found = analyse(page.image, stored, page.layout.regions)
    assert [line.label.route for line in found.lines()] == [line.label.route for line in page.layout.lines()]


def test_a_lone_handwritten_word_in_a_printed_page_is_kept(model):
    page = draw_page()
    word = max((w for w in page.layout.words() if w.label.route == "hand"), key=lambda w: np.ptp(w.polygon[:, 0]))
    (left, top), (right, bottom) = word.polygon.min(axis=0), word.polygon.max(axis=0)
    image = page.image.min(axis=2)
    kept = image[top:bottom, left:right].copy()
    for line in page.layout.lines():
        if line.label.route == "hand":
            (x0, y0), (x1, y1) = line.polygon.min(axis=0) - 3, line.polygon.max(axis=0) + 3
            image[y0:y1, x0:x1] = np.median(image)
    image[top:bottom, left:right] = kept
    found = [middle(w) for w in analyse(image, model).words() if w.label.route == "hand"]
    assert found and all(left <= x <= right and top <= y <= bottom for x, y in found)


def test_a_region_whose_ink_is_all_in_another_shares_its_label(model):
    truth = next(region for region in draw_page().layout.regions if region.id == "remarks")
    first, second = analyse(draw_page().image, model, [Region(truth.polygon), Region(truth.polygon)]).regions
    assert first.lines and not second.lines
    assert first.label == second.label and first.label.route == "hand"


def test_a_blank_page_has_no_text(model):
    blank = np.full((600, 400), 240, np.uint8)
    assert analyse(blank, model).regions == []
    (region,) = analyse(blank, model, [Region(np.array([(9, 9), (300, 9), (300, 300)]))]).regions
    assert (region.label.kind, region.lines) == ("noise", [])


def test_an_unknown_method_is_named(model):
    with pytest.raises(ocrd_hwsep.InputError, match="no vote 'dice'; choose from .*majority"):
        analyse(draw_page().image, model, vote="dice")


def test_classify_takes_a_path_an_image_or_an_array(tmp_path):
    pixels = draw_page().image[:500]
    Image.fromarray(pixels).save(tmp_path / "page.png")
    results = [ocrd_hwsep.classify(form) for form in (pixels, Image.fromarray(pixels), str(tmp_path / "page.png"))]
    labels = [[line.label for line in layout.lines()] for layout in results]
    assert labels[0] == labels[1] == labels[2]
    assert labels[0][0].route == "print" and middle(results[0].regions[0])[1] < pixels_of(draw_page().hand_ink)[0][0]


def test_others_in_leaves_the_word_itself_out():
    around = stacked.others_in(np.array([0, 0, 0, 1]), np.array([9.0, 2, -4, 5]), np.array([1.0, 1, 0.5, 1]))
    assert around[:, 0] == pytest.approx([0, 7 / 1.6, 11 / 2.1, 0])


polygons = arrays(np.int32, st.tuples(st.integers(1, 5), st.just(2)), elements=st.integers(-20, 90))


@given(arrays(np.uint8, st.tuples(st.integers(1, 70), st.integers(1, 70))), polygons, polygons, polygons)
def test_any_image_and_any_polygons_get_labels(model, image, region, line, word):
    regions = [Region(region), Region(region, lines=[Line(line), Line(line, words=[Word(word)])])]
    layout = analyse(image, model, regions)
    assert len(layout.regions[1].lines) == 2
    assert all(0 < segment.label.confidence <= 1.0001 for segment in (*layout.lines(), *layout.words()))
    assert all(found.lines for found in analyse(image, model).regions)


@pytest.mark.parametrize(("quarters", "orientation"), [(0, None), (1, 90), (2, 180), (3, -90)])
def test_a_turned_page_is_set_upright_and_keeps_its_lines(model, quarters, orientation):
    page = sample_page()
    layout = analyse(np.ascontiguousarray(np.rot90(page.image, quarters)), model)
    assert layout.orientation == orientation and layout.handwriting > 0.9
    assert sorted(line.label.route for line in layout.lines()) == sorted(x.label.route for x in page.layout.lines())


def test_a_page_of_print_is_quiet(model):
    layout = analyse(draw_page().image[:300], model)
    assert {line.label.route for line in layout.lines()} == {"print"} and layout.handwriting < 0.5 and not layout.marks


def test_handwriting_outside_the_given_regions_is_told(model):
    truth = draw_page().layout.regions
    layout = analyse(draw_page().image, model, [region for region in truth if region.id != "remarks"])
    [remarks] = [region for region in truth if region.id == "remarks"]
    assert [line.label.route for region in layout.missed for line in region.lines] == ["hand"] * len(remarks.lines)


def test_the_demos_stamp_is_found(model):
    page = sample_page(marks=True)
    [true], [found] = (
        [m for m in each.marks if m.kind == "stamp"] for each in (page.layout, analyse(page.image, model))
    )
    assert overlaps(boxes_round([true.polygon]), boxes_round([found.polygon]))[0] > 0.7
