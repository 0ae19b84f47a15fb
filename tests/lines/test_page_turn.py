import cv2
import pytest

from ocrd_hwsep.lines.page_turn import turned, upright
from ocrd_hwsep.model.store import bundled_net


def first_page(folder):
    return cv2.imread(str(min(folder.glob("*.jpg"))))[..., ::-1].copy()


@pytest.mark.parametrize("script", ["arab", "deva", "hebr", "mlym"])
def test_upright_pages_are_not_turned_over_whatever_their_script(corpus, script):
    assert {upright(first_page(folder), bundled_net())[0] for folder in corpus.glob(f"*/{script}-*")} == {0}


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_a_turned_page_of_print_is_set_upright(corpus, quarters):
    page = turned(first_page(corpus / "dev" / "argus-brevets"), quarters)
    assert upright(page, bundled_net())[0] == 4 - quarters
