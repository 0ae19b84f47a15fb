import subprocess
import sys

import numpy as np
import pytest
from scipy.signal import correlate

from ocrd_hwsep.layout import Layout, Line, Mark, Region
from ocrd_hwsep.lines.page_turn import turned, turned_back, turned_points
from ocrd_hwsep.net import runtime
from ocrd_hwsep.net.field import survey
from ocrd_hwsep.net.graph import LOGITS
from ocrd_hwsep.net.layers import LAYERS, shapes
from ocrd_hwsep.net.outputs import OUTPUTS
from ocrd_hwsep.net.planes import CENTRE, SPREAD, planes
from ocrd_hwsep.net.runtime import Net


@pytest.fixture(scope="module")
def weights():
    rng = np.random.default_rng(0)
    return {
        name: rng.normal(0, (1.5 / np.prod(shape[:-1] or 200)) ** 0.5, shape) for name, shape in shapes(LAYERS).items()
    }


def by_scipy(weights, seen):
    x, kept = (seen - CENTRE) / SPREAD, {}
    for name, channels, stride, dilation, size, joins in LAYERS:
        x = kept[joins] + x.repeat(2, axis=0).repeat(2, axis=1) if joins else x
        reach = dilation * (size // 2)
        spread = np.zeros((2 * reach + 1, 2 * reach + 1, x.shape[2], channels))
        spread[::dilation, ::dilation] = weights[f"{name}_weight"]
        framed = np.pad(x, ((reach, reach), (reach, reach), (0, 0)))
        x = np.dstack([correlate(framed, spread[..., n], "valid") for n in range(channels)])[::stride, ::stride]
        x = x + weights[f"{name}_bias"]
        x = kept[name] = x if name == "output" else x.clip(0)
    return x


def test_the_runtime_computes_the_graph_in_bytes(weights):
    seen = np.rint(np.random.default_rng(1).normal(CENTRE, SPREAD, (32, 64, 4))).clip(0, 255).astype(np.uint8)
    exact = by_scipy(weights, seen).transpose(2, 0, 1)
    assert exact.std() > 0.5
    assert LOGITS[Net(LAYERS, OUTPUTS, weights).run(seen)] == pytest.approx(exact, abs=0.25)


def test_tiles_leave_no_seam(weights, monkeypatch):
    seen = np.random.default_rng(1).integers(0, 256, (70, 1100, 4), np.uint8)
    whole = Net(LAYERS, OUTPUTS, weights).run(seen)
    monkeypatch.setattr(runtime, "TILE", 300)
    assert whole.shape == (len(OUTPUTS), 18, 275)
    assert np.array_equal(Net(LAYERS, OUTPUTS, weights).run(seen), whole)


@pytest.mark.parametrize("shape", [(1, 1), (3, 5000), (300, 200, 3)])
def test_any_image_gets_probabilities(weights, shape):
    field = survey(np.random.default_rng(2).integers(0, 256, shape, np.uint8), Net(LAYERS, OUTPUTS, weights))
    assert field.kinds.sum(axis=0) == pytest.approx(1, abs=1e-4) == field.turns.sum(axis=0)
    assert field.writing.shape == tuple(np.ceil(np.multiply(shape[:2], field.scale)))


def test_darkness_is_the_root_of_the_light_that_ink_takes():
    image = np.full((40, 40), 200, np.uint8)
    image[20] = 100
    taken = 1 - (0.94 * 100 + 15) / (0.94 * 200 + 15)
    assert planes(image)[20, 20].tolist() == pytest.approx([100, 128, 128, 255 * taken**0.5], abs=1)
    assert planes(image)[5, 5].tolist() == [200, 128, 128, 0]


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_a_turned_layout_comes_back_to_the_stored_image(quarters):
    image, points = np.arange(12).reshape(3, 4), np.array([(0, 0), (3, 1), (2, 2)])
    there, other = turned_points(image.shape, quarters, points), turned(image, quarters)
    assert other[there[:, 1], there[:, 0]].tolist() == [0, 7, 10]
    regions = [Region(there, lines=[Line(there, baseline=there)]), Region(there, orientation=100)]
    layout = turned_back(Layout(*other.shape[::-1], regions, 0.5, [Mark("stamp", 1, there)]), quarters)
    assert (layout.width, layout.height, layout.orientation) == (4, 3, {1: 90, 2: 180, 3: -90}[quarters])
    assert [region.orientation for region in layout.regions] == [None, {1: -170, 2: -80, 3: 10}[quarters]]
    assert np.array_equal(layout.regions[0].lines[0].baseline, points) and np.array_equal(
        layout.marks[0].polygon, points
    )


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_classifying_starts_no_thread_and_imports_no_training_library():
    script = """
import os; os.environ["OPENBLAS_NUM_THREADS"] = "1"
import sys, numpy, ocrd_hwsep
from ocrd_hwsep.runtime.threads import one_thread
one_thread()
before = len(os.listdir("/proc/self/task"))
ocrd_hwsep.classify(numpy.full((99, 99), 255, numpy.uint8))
print(len(os.listdir("/proc/self/task")) - before, *{"onnxruntime", "torch", "lightgbm", "sklearn"} & set(sys.modules))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["0", "onnxruntime"]
