"""What the page map learns from, and with torch, that it learns."""

import json
from dataclasses import dataclass, replace

import numpy as np
import pytest
from drawing import paragraph, scanned
from PIL import Image

from ocrd_hwsep.layout import HANDWRITTEN, Label, Line, Mark, Region
from ocrd_hwsep.page.document import new_page, write_page
from ocrd_hwsep.pagemap.graph import CEILING
from ocrd_hwsep.pagemap.net import Net
from ocrd_hwsep.pagemap.onnx import LOGITS
from ocrd_hwsep.training.corpus import find_sources
from ocrd_hwsep.training.folds import halves
from ocrd_hwsep.training.pagemap import targets
from ocrd_hwsep.training.pagemap.crops import Deck
from ocrd_hwsep.training.pagemap.stages import Maps, train_maps
from ocrd_hwsep.training.pages import LabelledPage, paint_truth
from ocrd_hwsep.training.synthesis.annotation import annotated
from ocrd_hwsep.training.synthesis.cuttings import cuttings_of
from ocrd_hwsep.training.synthesis.scanner import darkness
from ocrd_hwsep.training.synthesis.sheet import rectangle


@dataclass
class Held:
    page: LabelledPage
    collection: str = "held"
    key: str = "held"

    def load(self):
        return self.page


def page(kind="printed", **known):
    """Five lines, of which the first is labelled."""
    regions = [Region(rectangle(30, 30, 480, 70), lines=[Line(rectangle(30, 30, 480, 70), label=Label(kind))])]
    return LabelledPage(scanned(paragraph()), regions, paint_truth(paragraph().shape, regions), **known)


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
    kinds = targets.real_kinds(labelled, darkness(labelled.image, 15))
    assert (kinds[40, 41], kinds[120, 41], kinds[250, 500]) == (targets.PRINTED, outside, targets.NOTHING)


def test_a_plain_page_needs_no_label_and_repositories_stay_in_one_half(tmp_path):
    for name, repo, pages in ("a", "one", 2), ("b", "one", 1), ("c", "two", 2), ("d", "three", 1):
        collection(tmp_path / name, pages, kind="plain", repo=repo)
    sources = find_sources([tmp_path])
    assert len(sources) == 6 and sources[0].load().all_handwriting and not sources[0].load().all_print
    assert halves(sources) == {"a": 0, "b": 0, "c": 1, "d": 1}
    assert Maps("whole", ["first", "second"], halves(sources)).unseen(sources[0]) == "second"


def test_a_note_that_is_set_onto_a_page_is_labelled_where_it_lies():
    host = replace(page(), image=np.full((700, 900), 235, np.uint8), truth=np.zeros((700, 900), np.uint8), regions=[])
    written = annotated(np.random.default_rng(3), host, cuttings_of(page("handwritten"), np.random.default_rng(0)))
    inked = written.image < 200
    assert inked.any() and (written.truth[inked] == 1 << HANDWRITTEN).all()
    assert paint_truth(inked.shape, written.regions)[inked].all()


def test_targets_follow_the_ink_of_a_turned_crop():
    labelled = page("handwritten", all_handwriting=True, marks=[Mark("signature", 1, rectangle(30, 30, 480, 70))])
    labelled.image[75:] = 235
    deck, rng = Deck([targets.plate_of(Held(labelled))]), np.random.default_rng(0)
    for degrees, turn in (0, 1), (90, 2), (-75, 4):
        image, target = deck.window(rng, deck.place(rng)._replace(x=250, y=65), degrees)
        inked = image[2::4, 2::4, 0] < 100
        assert inked.any() and (target[inked] == (targets.WRITTEN, 0b100011, turn)).all(axis=1).mean() > 0.97


@pytest.mark.engines
def test_training_resumes_to_the_same_net_and_the_runtime_agrees(tmp_path, monkeypatch):
    torch = pytest.importorskip("torch")
    from ocrd_hwsep.training.pagemap import descent
    from ocrd_hwsep.training.pagemap.network import Network

    deck = Deck([targets.plate_of(Held(page(all_handwriting=True)))])
    monkeypatch.setattr(descent, "CHECKPOINT", 2)
    monkeypatch.setattr(descent, "SAMPLE", 8)
    whole = descent.descend(deck, 4, 0, tmp_path / "whole.pt")
    with monkeypatch.context() as interrupted:
        interrupted.setattr(descent, "progress", lambda steps, label: steps[:3])
        descent.descend(deck, 4, 0, tmp_path / "parts.pt")
    resumed = descent.descend(deck, 4, 0, tmp_path / "parts.pt")
    assert all(np.array_equal(whole[name], resumed[name]) for name in whole)
    network, seen = Network(), deck.crop(rng := np.random.default_rng(0), deck.place(rng))[0]
    network.load_state_dict(torch.load(tmp_path / "whole.pt")["network"])
    expected = network.eval()(descent.standard(seen[None]))[0].detach().numpy()
    assert LOGITS[Net(whole).run(seen)] == pytest.approx(expected, abs=0.1)


@pytest.mark.engines
def test_the_stages_give_three_nets_and_are_not_repeated(tmp_path):
    pytest.importorskip("torch")
    real = [Held(page(), "one", "one"), Held(page("handwritten"), "other", "other")]
    maps = train_maps(real, 4, 0, tmp_path, 1)
    assert len({net.graph for net in (maps.whole, *maps.by_half)}) == 3
    for checkpoint in tmp_path.glob("*/*.pt"):
        checkpoint.unlink()
    assert train_maps(real, 4, 0, tmp_path, 1).whole.graph == maps.whole.graph and not [*tmp_path.glob("*/*.pt")]


@pytest.mark.engines
def test_levelling_fills_the_bytes_and_changes_no_output():
    torch = pytest.importorskip("torch")
    from ocrd_hwsep.training.pagemap.levels import levelled, peaks
    from ocrd_hwsep.training.pagemap.network import Network

    torch.manual_seed(0)
    crops, network = 3 * torch.randn(2, 4, 64, 64), Network()
    for _ in range(30):  # the norms learn the scale of their input
        network(crops)
    before = network.arrays()
    after = levelled(before, crops)
    assert all(np.median(peak) == pytest.approx(CEILING, rel=0.02) for peak in peaks(after, crops).values())
    share = peaks(before, crops)["cells"] / CEILING
    assert after["output_weight"] == pytest.approx(before["output_weight"] * share[:, None], abs=1e-3)
