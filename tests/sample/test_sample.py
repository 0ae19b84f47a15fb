import numpy as np
import pytest

from ocrd_hwsep.layout import HANDWRITTEN, PRINTED
from ocrd_hwsep.sample import sample_page
from ocrd_hwsep.training.pages import paint_truth


def test_the_truth_covers_the_ink_of_each_kind():
    sample = sample_page()
    truth = paint_truth(sample.image.shape, sample.layout.regions)
    assert (truth[sample.print_ink] == 1 << PRINTED).all()
    assert (truth[sample.hand_ink] == 1 << HANDWRITTEN).all()
    assert sample.image[sample.print_ink | sample.hand_ink, 0].max() < 170
    assert [region.id for region in sample.layout.regions if region.mixed] == ["fields"]
    assert (sample.text["fields_l2"], sample.text["fields_l2_w2"]) == ("Water avens", "avens")


def test_the_seed_decides_the_handwriting_alone():
    first, again, other = sample_page(1), sample_page(1), sample_page(2)
    assert np.array_equal(first.image, again.image)
    assert np.array_equal(first.print_ink, other.print_ink)
    assert (first.hand_ink & other.hand_ink).sum() < first.hand_ink.sum() / 2


@pytest.mark.parametrize("seed", [0, 1])  # a round stamp, and a boxed one
def test_each_mark_holds_its_ink_and_no_other(seed):
    sample = sample_page(seed, marks=True)
    below_the_form = np.arange(sample.layout.height)[:, None] > 1320
    inks = {"stamp": sample.stamp_ink, "signature": sample.hand_ink & below_the_form}
    assert [mark.kind for mark in sample.layout.marks] == list(inks)
    for mark in sample.layout.marks:
        (left, top), (right, bottom) = mark.polygon[[0, 2]]
        every = sample.print_ink | sample.hand_ink | sample.stamp_ink
        assert every[top:bottom, left:right].sum() == inks[mark.kind].sum() > 1500
    truth = paint_truth(sample.image.shape, sample.layout.regions)
    assert (truth[inks["signature"]] == 1 << HANDWRITTEN).all() and not truth[inks["stamp"]].any()
