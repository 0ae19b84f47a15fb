import http.server
import threading
from functools import partial
from hashlib import sha256

import cv2
import numpy as np
import pytest
from click.testing import CliRunner
from scipy.special import erf, softmax

from ocrd_hwsep.cli import main
from ocrd_hwsep.errors import InputError
from ocrd_hwsep.model.store import load_model
from ocrd_hwsep.net import encoder, encoder_file
from ocrd_hwsep.net.close_look import SIZE, covered, embedded, window_round
from ocrd_hwsep.net.onnx import INPUT, session_of
from ocrd_hwsep.net.window import Window, pixels_in
from ocrd_hwsep.pipeline import analyse
from ocrd_hwsep.sample import sample_page


def by_numpy(weights, patches, blocks):
    """The transformer as its paper has it."""

    def dense(x, name):
        return x @ weights[f"{name}.weight"].reshape(-1, x.shape[1]).T + weights[f"{name}.bias"]

    def norm(x, name=None):
        x = (x - x.mean(axis=1, keepdims=True)) / np.sqrt(x.var(axis=1, keepdims=True) + 1e-6)
        return x * weights[f"{name}.weight"] + weights[f"{name}.bias"] if name else x

    x = np.vstack([weights["embeddings.cls_token"][0], dense(patches, "embeddings.patch_embeddings.projection")])
    x = x + encoder.positions(weights["embeddings.position_embeddings"][0])
    for block in (f"encoder.layer.{number}" for number in range(blocks)):
        parts = (
            dense(norm(x, f"{block}.norm1"), f"{block}.attention.attention.{p}") for p in ("query", "key", "value")
        )
        heads = zip(*(np.hsplit(part, encoder.HEADS) for part in parts))
        attended = np.hstack([softmax(q @ k.T / q.shape[1] ** 0.5, axis=1) @ v for q, k, v in heads])
        x = x + weights[f"{block}.layer_scale1.lambda1"] * dense(attended, f"{block}.attention.output.dense")
        hidden = dense(norm(x, f"{block}.norm2"), f"{block}.mlp.fc1")
        hidden = hidden * (1 + erf(hidden / 2**0.5)) / 2
        x = x + weights[f"{block}.layer_scale2.lambda1"] * dense(hidden, f"{block}.mlp.fc2")
    return norm(x)


def test_the_runtime_computes_a_transformer_in_bytes():
    rng, width = np.random.default_rng(0), 24
    shapes = {"embeddings.cls_token": (1, 1, width), "embeddings.position_embeddings": (1, 17, width)}
    layers = {"embeddings.patch_embeddings.projection": (width, 3, 14, 14)}
    for block in "encoder.layer.0", "encoder.layer.1":
        shapes |= {f"{block}.layer_scale{n}.lambda1": (width,) for n in (1, 2)}
        layers |= {f"{block}.norm{n}": (width,) for n in (1, 2)}
        layers |= {f"{block}.attention.attention.{part}": (width, width) for part in ("query", "key", "value")}
        layers |= {f"{block}.attention.output.dense": (width, width)}
        layers |= {f"{block}.mlp.fc1": (48, width), f"{block}.mlp.fc2": (width, 48)}
    shapes |= {f"{name}.weight": shape for name, shape in layers.items()}
    shapes |= {f"{name}.bias": shape[:1] for name, shape in layers.items()}
    weights = {name: np.float32(rng.normal(0, np.prod(shape[1:]) ** -0.5, shape)) for name, shape in shapes.items()}
    patches = np.float32(rng.normal(size=(50, 588)))
    [[tokens]] = session_of(encoder.graph_of(weights, 2)).run(None, {INPUT: patches[None]})
    exact = [by_numpy(weights, patches, blocks) for blocks in (1, 2)]
    assert np.std(tokens - np.hstack(exact)) < 0.05 < np.std(tokens - np.hstack(exact[::-1])) / 5


def test_the_makers_weights_give_in_bytes_nearly_what_they_give_in_full(encoder_path):
    window = sample_page().image[385:455, 400:540]
    patches = np.moveaxis((window - encoder.MEAN) / encoder.SPREAD, 2, 0)
    patches = np.array(
        [patches[:, y : y + 14, x : x + 14].ravel() for y in range(0, 70, 14) for x in range(0, 140, 14)]
    )
    exact = by_numpy(encoder_file.read_weights(encoder_path), patches, encoder.BLOCKS)
    assert np.mean(encoder.tokens_of(window, encoder_path)[:, encoder.CHANNELS :] * exact) > 0.97


def test_the_close_look_tells_the_forms_print_from_its_answers(encoder_path):
    page, model = sample_page(), load_model()
    lines = list(page.layout.lines())
    windows = [Window(*line.polygon.mean(axis=0), 0, *np.ptp(line.polygon, axis=0), 0.8) for line in lines]
    said = model.close_look.answers(embedded(page.image, windows, encoder_path))[:, :3].argmax(axis=1)
    assert said.tolist() == [int(line.label.route == "hand") for line in lines]


@pytest.mark.parametrize("scale", [0.1, 0.5, 2])
def test_a_window_shows_a_slanted_stroke_level_and_in_its_middle(scale):
    image, middle, way = np.full((2000, 3000), 255, np.uint8), np.array([1700, 900]), np.array([40, 30]) / scale
    cv2.line(image, np.int32(middle - way).tolist(), np.int32(middle + way).tolist(), 0, round(6 / scale))
    rows, columns = np.nonzero(pixels_in(image, Window(*middle, 36.87, 1, 1, scale), SIZE) < 128)
    assert (rows.mean(), columns.mean()) == pytest.approx((35, 70), abs=1.5)
    assert np.ptp(rows) < 14 and np.ptp(columns) == pytest.approx(106, abs=4)


def test_the_patches_of_a_window_count_as_far_as_they_are_covered():
    assert covered(Window(0, 0, 0, 21, 14, 2))[1:4, 3:7].tolist() == np.outer([0.5, 1, 0.5], [0.5, 1, 1, 0.5]).tolist()
    assert window_round(np.array([100.0, 50, 400, 350])) == pytest.approx((250, 200, 0, 300, 300, 0.21))


@pytest.fixture
def hub(tmp_path, monkeypatch):
    """The file that a server on loopback gives for the encoder. The right one holds b"weights"."""
    (file := tmp_path / "hub" / encoder_file.ON_THE_HUB).parent.mkdir(parents=True)
    handler = partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "hub")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
        monkeypatch.setattr(encoder_file, "SHA256", sha256(b"weights").hexdigest())
        yield file
        server.shutdown()


def test_download_keeps_only_what_has_the_checksum(hub, tmp_path):
    def download():
        return CliRunner().invoke(main, ["download"]).output

    assert "404" in download()
    hub.write_bytes(b"weight")
    assert "checksum" in download() and not [path for path in (tmp_path / "data").rglob("*") if path.is_file()]
    hub.write_bytes(b"weights")
    assert "Wrote" in download() and "there already" in download()
    assert encoder_file.find_encoder() == tmp_path / "data/ocrd-resources/ocrd-hwsep-classify/dinov2-small.safetensors"


def test_download_to_a_folder_says_how_to_use_it(hub, tmp_path, monkeypatch):
    hub.write_bytes(b"weights")
    assert encoder_file.VARIABLE in CliRunner().invoke(main, ["download", "-o", str(tmp_path / "mine")]).output
    monkeypatch.setenv(encoder_file.VARIABLE, str(tmp_path / "mine"))
    assert encoder_file.find_encoder().read_bytes() == b"weights"


def test_a_missing_or_damaged_encoder_is_named(tmp_path, monkeypatch):
    image, model = sample_page().image[380:720], load_model()
    with pytest.raises(InputError, match="hwsep download"):
        analyse(image, model, close_look="always")
    monkeypatch.setenv(encoder_file.VARIABLE, str(tmp_path))
    (tmp_path / encoder_file.NAME).write_bytes(b"half")
    with pytest.raises(InputError, match="dinov2-small.safetensors: the encoder is damaged"):
        analyse(image, model)
    assert analyse(image, model, close_look="never").handwriting > 0.5
