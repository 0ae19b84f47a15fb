import numpy as np
from stages import cutout

from ocrd_hwsep.features.cascade import SAMPLE, stand_ins
from ocrd_hwsep.model.methods import FAMILIES, extract, feature_names
from ocrd_hwsep.pagemap.graph import HAND, PRINT
from ocrd_hwsep.segment.under_words import SEEN


def page(lines=40, kind=PRINT):
    """Ten words a line, of which the map is sure. A word's width tells its place in the line."""
    words = [cutout(np.ones((20, 30 + 10 * (n % 10)), bool)) for n in range(10 * lines)]
    for number, word in enumerate(words):
        word.line, word.x, word.seen = number // 10, 150 * (number % 10), np.eye(len(SEEN))[kind]
    return words


def measured_lines(words):
    return {words[number].line for number in stand_ins(words)}


def test_settled_words_borrow_from_their_like_in_a_few_whole_lines():
    stand_in = stand_ins(page())
    assert len(set(stand_in)) == SAMPLE and len(measured_lines(page())) == SAMPLE // 10
    assert np.array_equal(stand_in % 10, np.arange(400) % 10)


def test_a_short_text_is_measured_whole():
    assert stand_ins(page(5)).tolist() == list(range(50))


def test_one_doubtful_word_has_its_line_measured():
    words = page()
    line = min(set(range(40)) - measured_lines(words))
    words[10 * line + 4].seen = 0.9 * np.eye(len(SEEN))[PRINT] + 0.1 * np.eye(len(SEEN))[HAND]
    assert np.array_equal(stand_ins(words)[10 * line : 10 * line + 10], np.arange(10) + 10 * line)


def test_a_word_in_another_ink_is_measured_however_sure_the_map_is():
    words = page()
    line = min(set(range(40)) - measured_lines(words))
    words[10 * line].colour = np.array([0.8, 0.6, 0.1])
    assert line in measured_lines(words)


def test_print_never_stands_in_for_handwriting():
    words = page(20) + page(20, HAND)
    for word in words[200:]:
        word.line += 20
    assert np.array_equal(stand_ins(words) >= 200, np.arange(400) >= 200)


def test_only_costly_columns_are_borrowed():
    words = page()
    for number, word in enumerate(words):
        word.seen = word.seen + (number / 1000) * np.eye(len(SEEN))[SEEN.index("edge")]
    families = "kin-regularity", "map"
    columns = dict(zip(feature_names(families), extract(words, families).T))
    assert len(set(columns["map.edge"])) == 400
    assert np.allclose(columns["kin-regularity.length"], FAMILIES["kin-regularity"].compute(words)[:, 0])
