"""Training the nets of a finished model further, where it errs."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from click.testing import CliRunner
from drawing import paragraph, scanned
from held_pages import Held, page
from workspaces import draw_page

from ocrd_hwsep.lines.track import through_ink
from ocrd_hwsep.model.store import bundled_net, load_model, save_model
from ocrd_hwsep.net.graph import LOGITS
from ocrd_hwsep.net.outputs import OF_PRINT, OUTPUTS
from ocrd_hwsep.net.planes import planes
from ocrd_hwsep.pipeline import analyse
from ocrd_hwsep.sample import sample_page
from ocrd_hwsep.training import judges, refine
from ocrd_hwsep.training.net.crops import Place
from ocrd_hwsep.training.net.faults import Fault, FaultCropper, errors_on, peaks_of, weights_of_faults
from ocrd_hwsep.training.net.targets import ANY, HARDLY_PRINT, PICTURE, plate_of
from ocrd_hwsep.training.net.true_lines import CERTAIN
from ocrd_hwsep.training.pages import LabelledPage


def test_the_worst_places_come_first_and_a_speck_is_none():
    error = np.zeros((100, 200))
    error[45:56, 25:36], error[15:26, 145:156], error[90, 90] = 0.5, 1, 1
    assert [*peaks_of(error)] == [(600, 80, 121), (120, 200, 60.5)]


def test_print_that_is_labelled_as_handwriting_is_a_miss_and_rightly_labelled_print_is_none():
    plates = [plate_of(Held(page(kind))) for kind in ("printed", "handwritten")]
    misses = [fault.place for fault in FaultCropper(plates, bundled_net()).faults if fault.sort == "missed hand"]
    scale = len(plates[1].image) / len(paragraph())
    assert misses and all(place.plate == 1 and 20 < place.y / scale < 80 for place in misses)


def test_a_line_that_the_labels_deny_is_false_and_one_on_bare_paper_is_missed():
    form = draw_page().image[:340]
    plate = plate_of(Held(LabelledPage(form, [], np.zeros(form.shape[:2], np.uint8))))
    plate.target[..., 3] = CERTAIN
    track = through_ink(np.argwhere(np.ones((12, 300)))[:, ::-1] + (40, 40), np.array([1.0, 0]))
    denied = errors_on(replace(plate, tracks=[]), bundled_net())
    bare = errors_on(replace(plate, image=np.full_like(plate.image, 240), tracks=[track]), bundled_net())
    assert denied["false line"].sum() > 300 and not denied["missed line"].any()
    assert bare["missed line"].sum() > 60 and not [*peaks_of(bare["false line"])]


def test_print_is_false_where_the_labels_allow_no_writing():
    plate = plate_of(Held(page()))
    assert errors_on(plate, bundled_net())["false print"].sum() < 1
    plate.target[..., 0] = PICTURE
    assert errors_on(plate, bundled_net())["false print"].sum() > 100


def test_what_is_hardly_print_is_a_fault_only_if_it_is_faint():
    plate = plate_of(Held(page()))
    plate.target[..., 0] = ANY | HARDLY_PRINT
    codes = np.zeros((len(OUTPUTS), *plate.image.shape[:2]), np.uint8)
    codes[OF_PRINT] = 255
    all_print, images = SimpleNamespace(run=lambda seen: codes), (plate.image, 200 + plate.image // 8)
    dark, faint = (errors_on(replace(plate, image=image), all_print)["false print"] for image in images)
    inked = plate.image[::4, ::4][: len(dark), : dark.shape[1]] < 100
    assert not dark[inked].any() and faint[inked].min() > 0.9


def test_each_sort_of_fault_has_its_share_and_a_collection_counts_by_the_root():
    plates = [plate_of(Held(page(), name)) for name in ("one", "other")]
    faults = [Fault("false hand", Place(number, 0, 0), 9) for number in (0, 1, 1, 1, 1)]
    weights = weights_of_faults([*faults, Fault("missed mark", Place(0, 0, 0), 2)], plates)
    assert weights == pytest.approx(0.55 * np.array([0.1, 0.05, 0.05, 0.05, 0.05, 0.14]))


def test_a_model_without_a_close_look_is_refused_by_name(tmp_path):
    save_model(replace(load_model(), close_look=()), tmp_path / "blind.npz")
    options = "-o", tmp_path / "new.npz", "--steps", 4, "--map-steps", 4, "--cache", tmp_path
    result = CliRunner().invoke(refine.main, [*map(str, (tmp_path, tmp_path / "blind.npz", *options))])
    assert result.exit_code == 1 and "blind.npz has no page net and close look" in result.output


@pytest.mark.engines
def test_a_finished_net_is_taken_up_as_it_is():
    torch = pytest.importorskip("torch")
    from ocrd_hwsep.training.net.descent import standard
    from ocrd_hwsep.training.net.network import Network

    net, network, seen = bundled_net(), Network(), planes(scanned(paragraph())[:256, :512])
    network.take_up(net.weights, standard(seen[None]))
    with torch.no_grad():
        said = network(standard(seen[None]))[0].numpy() * network.gain[:, None, None]
    expected = LOGITS[net.run(seen)]
    assert np.median(np.abs(said - expected)) < 0.1 * np.median(np.abs(expected))  # the runtime rounds to bytes


@pytest.mark.engines
def test_refining_changes_the_nets_a_little_and_keeps_the_trees(tmp_path, monkeypatch):
    pytest.importorskip("torch")
    real = [Held(page(), "one", "one"), Held(page("handwritten"), "other", "other")]
    monkeypatch.setattr(refine, "find_sources", lambda folders: real)
    monkeypatch.setattr(refine, "MADE", {"synthetic": 0, "copies": 0})
    monkeypatch.setattr(refine, "results_of", lambda job, tasks, *_, **__: [*map(job, tasks)])  # sees those patches
    save_model(old := load_model(), tmp_path / "old.npz")
    options = "-o", tmp_path / "new.npz", "--steps", 7, "--map-steps", 4, "--cache", tmp_path
    refine.main([*map(str, (tmp_path, tmp_path / "old.npz", *options))], standalone_mode=False)
    new = load_model(tmp_path / "new.npz")
    for pair in zip((old.net, *old.close_look), (new.net, *new.close_look), strict=True):
        assert 0.8 < np.corrcoef([net.weights["edges_weight"].ravel() for net in pair])[0, 1] < 1
    assert new.net.way_up.graph == old.net.way_up.graph
    assert np.array_equal(new.classifier.value, old.classifier.value)
    for kind in "stamp", "signature":  # two pages are too few to teach them
        assert np.array_equal(new.judges[kind].value, old.judges[kind].value)


def test_the_judges_of_marks_learn_from_the_finished_nets_proposals(tmp_path, monkeypatch):
    monkeypatch.setattr(refine, "MADE", {"synthetic": 0, "copies": 0})
    monkeypatch.setattr(judges, "FEWEST", 1)
    form, model = sample_page(marks=True), load_model()
    # These labels say that a stamp is none on the other side of the page.
    sides = {"true": (form.image, form.layout.marks), "false": (form.image[:, ::-1].copy(), [])}
    unwritten = np.zeros(form.image.shape[:2], np.uint8)
    real = [
        Held(LabelledPage(image, [], unwritten, all_marks=("stamp",), marks=marks), "forms", side)
        for side, (image, marks) in sides.items()
    ]
    new = refine.mark_judges(model, SimpleNamespace(real=3 * real, seed=0, jobs=1, folder=tmp_path))

    def stamps(own):
        layouts = [analyse(image, replace(model, judges=own)) for image, _ in sides.values()]
        return [sum(mark.kind == "stamp" for mark in layout.marks) for layout in layouts]

    assert (stamps(model.judges), stamps(model.judges | new)) == ([1, 1], [1, 0])
