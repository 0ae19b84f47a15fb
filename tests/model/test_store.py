"""The model file: what must load for ever, and what must be refused."""

import io
import json
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from workspaces import draw_page

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.learn.forest import Forest
from ocrd_hwsep.model.checks import CHECKS
from ocrd_hwsep.model.methods import CLASSIFIERS
from ocrd_hwsep.model.store import BUNDLED, load_model, save_model
from ocrd_hwsep.net.field import look
from ocrd_hwsep.net.layers import Layer, shapes
from ocrd_hwsep.net.outputs import OF_PICTURE, OUTPUTS
from ocrd_hwsep.net.runtime import Net
from ocrd_hwsep.pipeline import analyse

# Never write this file anew: it stands for the models that users have. Its values are round, so that the
# predictions below follow from the format's description.
FORMAT_1 = Path(__file__).parents[1] / "data" / "format-1.npz"
MLP, SVM, KNN = "contexts/neighbour-crf", "contexts/line-crf", "votes/learned"


def sigmoid(x):
    return 1 / (1 + np.exp(-x))


def assert_known_predictions(model):
    rows = np.zeros((3, 9), np.float32)
    rows[:, 0], rows[:, 3], rows[:, 8] = (0.5, 1, 1), (9, 2, 3), (0, 1, 0)
    expected = [[9 / 16, 3 / 16, 1 / 4, 0, 0], [1 / 16, 3 / 16, 3 / 4, 0, 0], [3 / 40, 1 / 40, 9 / 10, 0, 0]]
    assert model.classifier.predict(rows) == pytest.approx(np.array(expected), abs=1e-6)
    hand = sigmoid(2 * np.tanh(1))
    assert model.contexts["neighbour-crf"].predict(np.full((1, 12), 3))[0] == pytest.approx([1 - hand, 0, hand, 0, 0])
    printed = sigmoid(2 * (1 - np.exp(-1)))
    assert model.contexts["line-crf"].predict(np.ones((1, 8)))[0] == pytest.approx([printed, 0, 1 - printed, 0, 0])
    assert model.votes["learned"].predict(np.full((1, 13), 5))[0] == pytest.approx([0, 0, 0.5, 0.5, 0])


def test_format_1_loads_with_its_predictions():
    model = load_model(FORMAT_1)
    assert_known_predictions(model)
    assert (model.recipe.features, model.sources[0]["words"], model.curve["trees"]) == (("intensity",), 40, [1, 2])


def test_format_1_labels_a_page():
    layout = analyse(draw_page().image[:340], load_model(FORMAT_1))
    assert {word.label.route for word in layout.words()} & {"print", "hand"}


def test_saving_loses_nothing(tmp_path):
    model = load_model(FORMAT_1)
    save_model(model, tmp_path / "any.name")
    again = load_model(tmp_path / "any.name")
    assert_known_predictions(again)
    assert (again.recipe, again.sources, again.curve) == (model.recipe, model.sources, model.curve)
    assert again.arrays["spare"].tolist() == [0, 1, 2]


def test_every_stored_type_is_checked():
    assert set(CHECKS) == set(CLASSIFIERS.values())


def test_loading_imports_no_training_library():
    code = (
        "import sys; from ocrd_hwsep.model.store import load_model; load_model(); load_model(sys.argv[1]);"
        "print(sorted({'scipy', 'sklearn', 'lightgbm'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, FORMAT_1], text=True).strip() == "[]"


def refusal(path):
    with pytest.raises(InputError) as caught:
        load_model(path)
    assert str(caught.value).startswith(f"{path}: ")
    return str(caught.value).removeprefix(f"{path}: ")


def edited(folder, place, value, original=FORMAT_1):
    """The fixture with an array, one entry of it, or an entry of the header replaced; by None, removed."""
    with np.load(original) as archive:
        arrays = dict(archive)
    header = json.loads(arrays.pop("header").tobytes())
    holder = arrays if "/" in place[0] else header
    for key in place[:-1]:
        holder = holder[key]
    if value is None:
        del holder[place[-1]]
    else:
        holder[place[-1]] = value
    np.savez(folder / "model.npz", header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)
    return folder / "model.npz"


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        (["format"], 4, "format 4, which is newer"),
        (["format"], "1", "names no format"),
        (["classes"], ["cat", "dog"], "classes are not"),
        (["recipe"], None, "'recipe' is missing"),
        (["recipe", "vote"], None, "recipe is malformed"),
        (["recipe", "features"], "intensity", "recipe is malformed"),
        (["recipe", "features"], [], "names no feature family"),
        (["recipe", "features"], ["aura"], "feature family 'aura'"),
        (["recipe", "cleaner"], "soap", "cleaner 'soap'"),
        (["recipe", "segmenter"], "knife", "segmenter 'knife'"),
        (["recipe", "context"], "gossip", "context 'gossip'"),
        (["recipe", "classes"], ["cat"], "class 'cat'"),
        (["feature_names", 2], "intensity.other", "number 3 is 'intensity.other'"),
        (["feature_names", 8], None, "number 9 is None"),
        (["sources"], [["made-up"]], "'sources' is missing from the header, or malformed"),
        (["curve", "train"], [0.1], "ragged"),
        (["curve", "train"], [0.1, float("nan")], "NaN"),
        (["classifier", "type"], "oracle", "type 'oracle' is unknown"),
        (["classifier", "values", "link"], "probit", "link 'probit'"),
        (["classifier/bias"], None, "missing or unknown: 'bias'"),
        (["classifier/left"], np.zeros(8), "'left' is no array of whole numbers"),
        (["classifier/value"], np.zeros((8, 5)), "'value' has the shape (8, 5)"),
        (["classifier/value", 1], np.nan, "'value' holds NaN"),
        (["classifier/threshold", 0], np.nan, "'threshold' holds NaN"),
        (["classifier/threshold", 1], 0, "a leaf has a threshold"),
        (["classifier/feature", 0], 9, "outside the 9 features"),
        (["classifier/feature", 0], -1, "outside the 9 features"),
        (["classifier/roots", 1], 8, "outside the 8 nodes"),
        (["classifier/left", 2], 0, "cycle"),
        (["classifier/left", 5], 7, "no right child"),
        (["classifier/left", 2], 6, "two parents"),
        ([f"{MLP}/centre"], np.zeros(11), "'centre' has the shape (11,) instead of (12,)"),
        ([f"{MLP}/output"], np.zeros((1, 3)), "'output' has the shape"),
        ([f"{MLP}/seen", 1], 5, "outside the 5 classes"),
        ([f"{SVM}/seen", 1], 0, "names a class twice"),
        ([f"{SVM}/spread", 0], 0, "'spread' is not positive"),
        ([f"{SVM}/coefficients", 0], np.inf, "'coefficients' holds NaN or huge"),
        (["contexts", "line-crf", "values", "gamma"], -1, "'gamma'"),
        ([f"{KNN}/classes", 0], 7, "outside the 5 classes"),
        (["votes", "learned", "values", "k"], 5, "'k' is not between"),
        ([f"{KNN}/rows"], np.array([{}], object), "other things than numbers"),
    ],
)
def test_an_inconsistent_model_is_refused_with_the_cause(tmp_path, place, value, cause):
    assert cause in refusal(edited(tmp_path, place, value))


def test_a_tree_of_endless_depth_is_refused():
    left = np.arange(201)
    left[:-1:2] += 1
    threshold = np.where(left == np.arange(201), np.inf, 0)
    chain = Forest(np.zeros(1, int), 0 * left, threshold, left, np.zeros((201, 4)), np.zeros(4), "questions")
    with pytest.raises(InputError, match="deeper than 64"):
        CHECKS[Forest](chain, 1)


def test_foreign_files_are_refused(tmp_path):
    path = tmp_path / "model.npz"
    assert refusal(path) == "no such model file"
    assert "a folder" in refusal(tmp_path)
    for content, cause in (b"", "empty"), (b"\x80\x04pickle", "no .npz"), (FORMAT_1.read_bytes()[:2000], "truncated"):
        path.write_bytes(content)
        assert cause in refusal(path)
    np.savez(path, weights=np.ones(3))
    assert "no header" in refusal(path)
    np.savez(path, header=np.frombuffer(b"[" * 100_000, np.uint8))
    assert "damaged" in refusal(path)


def test_sizes_are_refused_before_anything_is_unpacked(tmp_path, monkeypatch):
    path, claim = tmp_path / "model.npz", io.BytesIO()
    np.lib.format.write_array_header_1_0(claim, {"descr": "<f8", "fortran_order": False, "shape": (10**8, 10**4)})
    path.write_bytes(FORMAT_1.read_bytes())
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("arrays/vast.npy", claim.getvalue())
    assert "not of the size that it declares" in refusal(path)

    for count in 1001, 5000:
        with zipfile.ZipFile(path, "w") as archive:
            for number in range(count):
                archive.writestr(str(number), b"")
        assert "the limit is 1000" in refusal(path)

    monkeypatch.setattr("ocrd_hwsep.model.archive.MOST_BYTES", 1 << 20)
    np.savez_compressed(path, header=np.zeros(3 << 20, np.uint8))
    assert "3 MB unpacked, and the limit is 1 MB" in refusal(path)
    np.savez(path, header=np.zeros(2 << 20, np.uint8))
    assert "2 MB, and the limit is 1 MB" in refusal(path)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("header.npy", b"0")
    assert "not compressed as an .npz is" in refusal(path)


@settings(max_examples=150)
@given(st.integers(0, FORMAT_1.stat().st_size - 1), st.integers(1, 255))
def test_a_flipped_byte_is_refused_or_harmless(tmp_path_factory, place, bits):
    content = bytearray(FORMAT_1.read_bytes())
    content[place] ^= bits
    path = tmp_path_factory.getbasetemp() / "flipped.npz"
    path.write_bytes(content)
    try:
        model = load_model(path)
    except InputError:
        return
    assert_known_predictions(model)


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        (["nets/page/fine_bias"], None, "page net: it lacks, or should not have: fine_bias"),
        (["nets/page/far_weight"], np.zeros((2, 2)), "page net: 'far_weight' is no array of"),
        (["nets/page/edges_bias", 0], np.nan, "page net: 'edges_bias' is no array of"),
        (["nets", "page"], None, "page net: its layers are not listed"),
        (["nets", "page", "outputs", 0], "kind_cat", "its outputs are not"),
        (["nets", "page", "layers", 2, "stride"], 3, "'fine' has stride 3"),
        (["nets", "page", "layers", 10, "joins"], "edges", "'among_words' cannot join 'edges'"),
        (["nets", "close1", "outputs", 0], "mood", "its close net: its outputs"),
        (["nets/close0/far_bias"], np.zeros(4), "its close net: 'far_bias' is no array"),
        (["judges", "runs", "columns", 1], "mood", "judges/runs: the model was trained on other features"),
        (["judges", "stamp", "columns"], None, "judges/stamp: its columns are not named"),
        (["contexts", "contrast", "columns", 0], "mood", "number 1 is 'mood'"),
    ],
)
def test_format_3_has_its_nets_and_every_column_checked(tmp_path, place, value, cause):
    assert cause in refusal(edited(tmp_path, place, value, BUNDLED))


def test_a_net_of_other_layers_runs_as_its_header_says(tmp_path):
    model, layers = load_model(), (Layer("one", 8, 2), Layer("two", 8, 2), Layer("last", len(OUTPUTS), size=1))
    weights = {name: np.zeros(shape) for name, shape in shapes(layers).items()}
    weights["last_bias"][OUTPUTS.index("kind_picture")] = np.log(4)
    save_model(replace(model, net=Net(layers, OUTPUTS, weights)), tmp_path / "small.npz")
    field = look(draw_page().image[:99], load_model(tmp_path / "small.npz").net)
    assert field.kinds[OF_PICTURE] == pytest.approx(0.5, abs=0.02)


def test_the_bundled_model_is_small_and_whole():
    model = load_model()
    assert BUNDLED.stat().st_size < 12e6 and model.net.finds_lines and model.close_look
    assert set(model.judges) == {"runs", "page", "stamp", "signature"}
