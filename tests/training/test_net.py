"""What the page net learns from, and with torch, that it learns."""

import json
from dataclasses import replace

import numpy as np
import pytest
from drawing import paragraph, scanned
from held_pages import Held, page
from PIL import Image

from ocrd_hwsep.layers import ink_net
from ocrd_hwsep.layout import HANDWRITTEN, Mark
from ocrd_hwsep.lines.track import Track
from ocrd_hwsep.net.close_look import look_at
from ocrd_hwsep.net.graph import LOGITS
from ocrd_hwsep.net.layers import CEILING, LAYERS
from ocrd_hwsep.net.outputs import MAGNIFIED, MEASURES, OUTPUTS
from ocrd_hwsep.net.runtime import Net
from ocrd_hwsep.net.window import Window
from ocrd_hwsep.page.document import new_page, write_page
from ocrd_hwsep.training import close_look
from ocrd_hwsep.training.close_look.questions import Questions
from ocrd_hwsep.training.corpus import find_sources
from ocrd_hwsep.training.folds import halves
from ocrd_hwsep.training.net import targets
from ocrd_hwsep.training.net.crops import Cropper
from ocrd_hwsep.training.net.splice import splice
from ocrd_hwsep.training.net.stages import Nets
from ocrd_hwsep.training.net.store import keep_plates, kept_plates
from ocrd_hwsep.training.net.true_ink import TrueInk
from ocrd_hwsep.training.net.true_lines import CERTAIN, PROBABLE, UNKNOWN, true_lines
from ocrd_hwsep.training.pages import paint_truth
from ocrd_hwsep.training.synthesis.annotation import annotated
from ocrd_hwsep.training.synthesis.cuttings import Cutting, cuttings_of
from ocrd_hwsep.training.synthesis.sheet import rectangle


def collection(folder, pages=1, **facts):
    folder.mkdir()
    (folder / "source.json").write_text(json.dumps(facts))
    for number in range(pages):
        Image.fromarray(scanned(paragraph())).save(folder / f"{number}.png")
        write_page(new_page(f"{number}.png", *paragraph().shape[::-1]), folder / f"{number}.xml")


@pytest.mark.parametrize(
    ("known", "outside"),
    [
        ({}, targets.ANY),
        ({"all_handwriting": True}, targets.ANY - targets.WRITTEN),
        ({"all_marks": ("stamp",)}, targets.ANY - targets.STAMP),
    ],
)
def test_ink_outside_the_labels_may_be_what_the_collection_leaves_open(known, outside):
    labelled = page(**known)
    kinds = targets.real_kinds(labelled, TrueInk(labelled))
    assert (kinds[40, 41], kinds[120, 41], kinds[250, 500]) == (targets.PRINTED, outside, targets.NOTHING)


def test_a_plain_page_needs_no_label_and_repositories_stay_in_one_half(tmp_path):
    for name, repo, pages in ("a", "one", 2), ("b", "one", 1), ("c", "two", 2), ("d", "three", 1):
        collection(tmp_path / name, pages, kind="plain", repo=repo)
    sources = find_sources([tmp_path])
    assert len(sources) == 6 and sources[0].load().all_handwriting and not sources[0].load().all_print
    assert halves(sources) == {"a": 0, "b": 0, "c": 1, "d": 1}


def test_a_note_that_is_set_onto_a_page_is_labelled_where_it_lies():
    host = replace(page(), image=np.full((700, 900), 235, np.uint8), truth=np.zeros((700, 900), np.uint8), regions=[])
    written = annotated(np.random.default_rng(3), host, cuttings_of(page("handwritten"), np.random.default_rng(0)))
    inked = written.image < 200
    assert inked.any() and (written.truth[inked] == 1 << HANDWRITTEN).all()
    assert paint_truth(inked.shape, written.regions)[inked].all()


def test_targets_follow_the_ink_of_a_turned_crop():
    labelled = page("handwritten", all_handwriting=True, marks=[Mark("signature", 1, rectangle(30, 30, 480, 70))])
    labelled.image[75:] = 235
    cropper, rng = Cropper([targets.plate_of(Held(labelled))]), np.random.default_rng(0)
    for degrees, turn in (0, 1), (90, 2), (-75, 4):
        image, target, _ = cropper.window(rng, cropper.place(rng)._replace(x=250, y=65), degrees)
        inked = image[2::4, 2::4, 0] < 100
        assert inked.any() and (target[inked][:, :3] == (targets.WRITTEN, 0b100011, turn)).all(axis=1).mean() > 0.97


@pytest.mark.parametrize(("known", "unlabelled"), [({}, UNKNOWN), ({"all_print": True}, PROBABLE)])
def test_print_without_a_label_is_not_taught_as_no_line(known, unlabelled):
    labelled = page(**known)
    [track], cores = true_lines(labelled, TrueInk(labelled))
    assert track.middle[:, 1] == pytest.approx(49.5, abs=0.5) and track.height == pytest.approx(20, abs=1)
    assert (cores[50, 45], cores[130, 45], cores[250, 500]) == (CERTAIN, unlabelled, CERTAIN)


@pytest.mark.parametrize("seed", range(6))
def test_a_word_that_is_set_into_a_line_takes_its_height_and_is_labelled_where_it_lies(seed):
    image, target = np.full((256, 256, 3), 200, np.float32), np.full((64, 64, 4), targets.NOTHING, np.uint8)
    image[118:138, 20:236:4] = 40
    line, word = Track(np.array([(20.0, 128), (236, 128)]), 10, 10), np.full((40, 70), 255, np.uint8)
    splice(np.random.default_rng(seed), image, target, [line], Cutting("handwritten", word, True))
    solid = np.argwhere((image[:, 1::4, 1] < 190) & (image[:, 2::4, 1] < 190))
    assert 14 <= np.ptp(solid[:, 0]) <= 32 and solid[:, 0].mean() == pytest.approx(128, abs=2)
    assert target[32, int(solid[:, 1].mean()), 0] == targets.WRITTEN
    assert 0 < np.count_nonzero(target[32, :, 0] & targets.WRITTEN) <= np.ptp(solid[:, 1]) + 7


def test_a_sheet_of_tiles_says_nothing_of_lines():
    labelled = page(tiled=True)
    tracks, cores = true_lines(labelled, TrueInk(labelled))
    assert not tracks and (cores == UNKNOWN).all()


def test_plates_come_back_from_disk(tmp_path):
    keep_plates((tmp_path / "0.plates", [Held(page())]))
    [kept], made = kept_plates(tmp_path / "0.plates"), targets.plate_of(Held(page()))
    assert np.array_equal(kept.image, made.image) and np.array_equal(kept.target, made.target)
    assert np.array_equal(kept.tracks[0].middle, made.tracks[0].middle)


@pytest.mark.engines
def test_training_resumes_to_the_same_net_and_the_runtime_agrees(tmp_path, monkeypatch):
    torch = pytest.importorskip("torch")
    from ocrd_hwsep.training.net import descent
    from ocrd_hwsep.training.net.network import Network

    cropper = Cropper([targets.plate_of(Held(page(all_handwriting=True)))])
    monkeypatch.setattr(descent, "CHECKPOINT", 2)
    monkeypatch.setattr(descent, "SAMPLE", 8)
    whole = descent.descend(cropper, 4, 0, tmp_path / "whole.pt")
    with monkeypatch.context() as interrupted:
        interrupted.setattr(descent, "progress", lambda steps, label: steps[:3])
        descent.descend(cropper, 4, 0, tmp_path / "parts.pt")
    resumed = descent.descend(cropper, 4, 0, tmp_path / "parts.pt")
    assert all(np.array_equal(whole[name], resumed[name]) for name in whole)
    network, seen = Network(), cropper.crop(rng := np.random.default_rng(0), cropper.place(rng))[0]
    network.load_state_dict(torch.load(tmp_path / "whole.pt")["network"])
    expected = network.eval()(descent.standard(seen[None]))[0].detach().numpy()
    gain = np.array([MAGNIFIED if name in MEASURES else 1 for name in OUTPUTS])[:, None, None]
    assert LOGITS[Net(LAYERS, OUTPUTS, whole).run(seen)] / gain == pytest.approx(expected, abs=0.1)


@pytest.mark.engines
def test_the_stages_give_three_nets_and_are_not_repeated(tmp_path):
    pytest.importorskip("torch")
    real = [Held(page(), "one", "one"), Held(page("handwritten"), "other", "other")]
    nets = Nets(real, 4, 0, tmp_path, 1)
    assert len({net.graph for net in (nets.whole(), *map(nets.unseen, real))}) == 3
    assert nets.unseen(real[0]) is nets.trained(f"half{1 - nets.half['one']}")[0]
    for checkpoint in tmp_path.glob("*/*.pt"):
        checkpoint.unlink()
    assert Nets(real, 4, 0, tmp_path, 1).whole().graph == nets.whole().graph and not [*tmp_path.glob("*/*.pt")]


@pytest.mark.engines
def test_a_stray_stroke_makes_a_place_hard_and_the_halo_of_a_true_one_does_not():
    torch = pytest.importorskip("torch")
    from ocrd_hwsep.training.net.loss import false_hand_in

    allowed, chance = torch.full((2, 20, 20), targets.NOTHING), torch.zeros(2, 20, 20)
    allowed[:, 5, 2:18], chance[:, 4:7, 1:19] = targets.WRITTEN, 1
    chance[1, 15, 10:14] = 0.5
    assert false_hand_in(chance, allowed).tolist() == [0, 4 * 0.5**2]


@pytest.mark.engines
def test_the_whole_net_is_the_same_when_it_trains_beside_the_trees(tmp_path):
    pytest.importorskip("torch")
    real = [Held(page(), "one", "one"), Held(page("handwritten"), "other", "other")]
    nets = Nets(real, 4, 0, tmp_path, 1)
    alone = nets.whole().graph
    for file in tmp_path.glob("*/whole.*"):
        file.unlink()
    with (nets := Nets(real, 4, 0, tmp_path, 2)).finishing():
        assert nets.missing("half0", "half1", "whole") == ["whole"]
    assert not nets.missing("whole") and nets.whole().graph == alone


@pytest.mark.engines
def test_each_net_of_the_close_look_answers_for_the_half_that_it_has_not_seen(tmp_path, monkeypatch):
    pytest.importorskip("torch")
    monkeypatch.setattr(close_look, "STEPS", 12)
    real = [Held(page(), "one", "one"), Held(page(), "other", "other")]
    (nets := Nets(real, 4, 0, tmp_path, 1)).prepare()
    # The same place is a stamp to one collection and a signature to the other.
    windows = [Window(100, 60, 0, 90, 30, 1)]
    questions = [Questions(windows, np.array([answers]), 1) for answers in ((-1, 1, -1), (-1, -1, 1))]
    both, answers = close_look.by_learning(nets, real, tmp_path)(questions)
    assert [each[0, 3:].argmax() for each in answers] == [1, 0]
    _, again = close_look.by_given(both, real, None, 1)(questions)
    assert again[0] == pytest.approx((answers[0] + answers[1]) / 2)
    assert again[0] == pytest.approx(look_at(real[0].load().image, both, windows), abs=0.2)


@pytest.mark.engines
def test_levelling_fills_the_bytes_and_changes_no_output():
    torch = pytest.importorskip("torch")
    from ocrd_hwsep.training.net.levels import levelled, peaks
    from ocrd_hwsep.training.net.network import Network

    torch.manual_seed(0)
    crops, network = 3 * torch.randn(2, 4, 64, 64), Network()
    for _ in range(30):  # the norms learn the scale of their input
        network(crops)
    before = network.arrays()
    after = levelled(before, crops)
    assert all(np.median(peak) == pytest.approx(CEILING, rel=0.02) for peak in peaks(after, crops).values())
    share = peaks(before, crops)["cells"] / CEILING
    assert after["output_weight"] == pytest.approx(before["output_weight"] * share[:, None], abs=1e-3)


@pytest.mark.engines
def test_the_ink_net_learns_that_a_page_of_print_has_no_pen(tmp_path):
    pytest.importorskip("torch")
    from ocrd_hwsep.training.ink.descent import train_ink_net

    printed = page()
    arrays = train_ink_net([targets.plate_of(Held(printed))], 100, 0, tmp_path / "ink.pt")
    of_print, of_pen = ink_net.chances(printed.image, Net(ink_net.LAYERS, ink_net.OUTPUTS, arrays))
    first_line = paragraph() & (printed.truth > 0)
    assert of_print[first_line].mean() > of_pen[first_line].mean() + 30
