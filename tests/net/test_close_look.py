import cv2
import numpy as np
import pytest

from ocrd_hwsep.model.store import load_model
from ocrd_hwsep.net.close_look import LINE, SIZE, covered, look_at, window_round
from ocrd_hwsep.net.window import Window, pixels_in
from ocrd_hwsep.sample import sample_page


def test_the_close_look_tells_the_forms_print_from_its_answers():
    page = sample_page()
    sizes = [(line.polygon.mean(axis=0), np.ptp(line.polygon, axis=0)) for line in page.layout.lines()]
    windows = [Window(*middle, 0, *size, LINE / size[1]) for middle, size in sizes]
    said = look_at(page.image, load_model().close_look, windows)[:, :3].argmax(axis=1)
    assert said.tolist() == [int(line.label.route == "hand") for line in page.layout.lines()]


@pytest.mark.parametrize("scale", [0.1, 0.5, 2])
def test_a_window_shows_a_slanted_stroke_level_and_in_its_middle(scale):
    image, middle, way = np.full((2000, 3000), 255, np.uint8), np.array([1700, 900]), np.array([32, 24]) / scale
    cv2.line(image, np.int32(middle - way).tolist(), np.int32(middle + way).tolist(), 0, round(6 / scale))
    rows, columns = np.nonzero(pixels_in(image, Window(*middle, 36.87, 1, 1, scale), SIZE) < 128)
    assert (rows.mean(), columns.mean()) == pytest.approx((24, 48), abs=1.5)
    assert np.ptp(rows) < 14 and np.ptp(columns) == pytest.approx(86, abs=4)


def test_the_cells_of_a_window_count_as_far_as_they_are_covered():
    assert covered(48) == pytest.approx(np.array([0, 1, 2, 2, 1, 0]) / 6)
    assert covered(2).tolist() == [0, 0, 0.5, 0.5, 0, 0] and covered(500) == pytest.approx([1 / 6] * 6)
    assert window_round(np.array([100.0, 50, 400, 350])) == pytest.approx((250, 200, 0, 300, 300, 0.152))
