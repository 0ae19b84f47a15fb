"""The model file: one .npz of plain arrays with a JSON header. See docs/development/model-file.md."""

import json
import zipfile
from dataclasses import asdict, fields
from functools import cache
from itertools import zip_longest
from pathlib import Path
from typing import Any, get_args, get_origin

import numpy as np

from ..errors import InputError
from ..features.strip import numbered
from ..layout import CLASSES
from ..learn.classifier import Classifier
from ..lines.words import WordTable
from ..net.runtime import Net
from ..released.format_2 import from_format_2
from ..runtime.files import atomic_path
from .archive import open_archive, read_array
from .checks import CHECKS, CLOSE_NETS, LARGEST, checked_likeness, checked_net, require
from .methods import CLASSIFIERS, CLEANERS, CONTEXTS, FAMILIES, LEARNERS, VOTES, feature_names, judges_of, segmenters
from .model import BY_NET, Model, Recipe

FORMAT = 3  # a model that needs no net is still written as 1, which older versions read
BUNDLED = Path(__file__).parents[1] / "models" / "default.npz"
HEADER = "header.npy"
MOST_HEADER_BYTES = 8 << 20
HEADER_TYPES = {
    "recipe": dict[str, str | list[str]],
    "feature_names": list[str],
    "sources": list[dict[str, str | int | float]],
    "curve": dict[str, list[int | float]],
    "classifier": dict,
    "contexts": dict[str, dict],
    "votes": dict[str, dict],
    "judges": dict[str, dict],
    "nets": dict[str, dict],
}


def save_model(model: Model, path: str | Path) -> None:
    arrays: dict[str, Any] = {f"arrays/{name}": array for name, array in model.arrays.items()}

    def described(prefix: str, classifier: Any) -> dict[str, Any]:
        values = {field.name: getattr(classifier, field.name) for field in fields(classifier)}
        arrays.update({f"{prefix}/{name}": value for name, value in values.items() if isinstance(value, np.ndarray)})
        kind = next(name for name, type_ in CLASSIFIERS.items() if isinstance(classifier, type_))
        scalars = {name: value for name, value in values.items() if not isinstance(value, np.ndarray)}
        return {"type": kind, "values": scalars, "columns": _columns(prefix, model.recipe, model.net)}

    header: dict[str, Any] = {
        "format": FORMAT if model.net or model.recipe.segmenter == BY_NET else 1,
        "classes": CLASSES,
        "recipe": asdict(model.recipe),
        "feature_names": model.feature_names,
        "sources": model.sources,
        "curve": model.curve,
        "classifier": described("classifier", model.classifier),
        "contexts": {name: described(f"contexts/{name}", c) for name, c in model.contexts.items()},
        "votes": {name: described(f"votes/{name}", c) for name, c in model.votes.items()},
    }
    if model.net:
        header["judges"] = {name: described(f"judges/{name}", c) for name, c in model.judges.items()}
        nets = {name: net for name, net in {"page": model.net, "way_up": model.net.way_up}.items() if net}
        nets |= dict(zip(CLOSE_NETS, model.close_look))
        header["nets"] = {
            name: {"layers": [layer._asdict() for layer in net.layers], "outputs": net.outputs}
            for name, net in nets.items()
        }
        arrays |= {f"nets/{name}/{key}": array for name, net in nets.items() for key, array in net.weights.items()}
        arrays |= {f"likeness/{name}": array for name, array in vars(model.likeness).items()} if model.likeness else {}
    with atomic_path(path) as draft, draft.open("wb") as file:
        np.savez_compressed(file, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)


def load_model(path: str | Path | None = None) -> Model:
    """The model in a file, by default the bundled one. One that this version cannot run is refused with the cause."""
    path = Path(path or BUNDLED)
    try:
        with open_archive(path) as archive:
            header = _header(archive)
            arrays = {name.removesuffix(".npy"): read_array(archive, name) for name in archive.namelist()}
        return _model(*from_format_2(header, arrays) if header["format"] == 2 else (header, arrays))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


@cache
def bundled_net() -> Net:
    net = load_model().net
    assert net is not None
    return net


def _header(archive: zipfile.ZipFile) -> dict[str, Any]:
    require(HEADER in archive.namelist(), "not a model file: the archive has no header")
    require(archive.getinfo(HEADER).file_size <= MOST_HEADER_BYTES, "too large for a model file: its header")
    header = json.loads(read_array(archive, HEADER).tobytes())
    version = header.get("format") if isinstance(header, dict) else 0
    require(type(version) is int and version > 0, "not a model file: its header names no format")
    require(
        header["format"] <= FORMAT,
        f"the model has format {version}, which is newer than this version reads ({FORMAT}); upgrade ocrd_hwsep",
    )
    header = {"judges": {}, "nets": {}} | header
    for key, kind in HEADER_TYPES.items():
        require(_is_of(header.get(key), kind), f"inconsistent model: '{key}' is missing from the header, or malformed")
    require(header.get("classes", [*CLASSES]) == [*CLASSES], f"the model's classes are not {', '.join(CLASSES)}")
    return header


def _is_of(value: object, kind: Any) -> bool:
    """`isinstance` that looks into lists and dictionaries."""
    origin, inner = get_origin(kind), get_args(kind)
    if origin is list:
        return isinstance(value, list) and all(_is_of(item, inner[0]) for item in value)
    if origin is dict:
        return isinstance(value, dict) and all(_is_of(item, inner[1]) for item in value.values())
    return any(_is_of(value, option) for option in inner) if inner else isinstance(value, kind)


def _recipe(entry: dict[str, Any]) -> Recipe:
    wanted = {field.name: str if field.type is str else list for field in fields(Recipe)}
    require({key: type(value) for key, value in entry.items()} == wanted, "inconsistent model: its recipe is malformed")
    values: dict[str, Any] = {key: tuple(v) if isinstance(v, list) else v for key, v in entry.items()}
    return Recipe(**values)


def _check_stages(recipe: Recipe, header: dict[str, Any]) -> None:
    for stage, names, table in (
        ("cleaner", [recipe.cleaner], CLEANERS),
        ("segmenter", [recipe.segmenter], segmenters()),
        ("feature family", recipe.features, FAMILIES),
        ("learner", [recipe.learner], LEARNERS),
        ("context", [recipe.context, *header["contexts"]], CONTEXTS),
        ("vote", [recipe.vote, *header["votes"]], VOTES),
        ("class", recipe.classes, CLASSES),
    ):
        require(names, f"inconsistent model: its recipe names no {stage}")
        for name in names:
            require(name in table, f"the model needs the {stage} {name!r}, which this version does not have")
    require(len(set(recipe.features)) == len(recipe.features), "inconsistent model: a feature family is named twice")
    _check_columns(header["feature_names"], feature_names(recipe.features))


def _columns(prefix: str, recipe: Recipe, net: Net | None) -> tuple[str, ...]:
    """The names of the columns that the classifier at this place in the file will be given."""
    stage, _, name = prefix.partition("/")
    if stage == "classifier":
        return feature_names(recipe.features)
    if stage == "judges":
        require(name in judges_of(net), f"the model needs the judge {name!r}, which this version does not have")
        return judges_of(net)[name]
    # A method that does not name its columns is tried on a page of one word, to count them.
    one, zero, guess = np.ones(1), np.zeros(1, int), np.full((1, len(CLASSES)), 1 / len(CLASSES))
    word = WordTable(1.0, np.array([[0.0, 0, 1, 1]]), np.ones((1, 2)), zero, zero, one, one, one, np.ones((1, 5)))
    method: Any = CONTEXTS[name] if stage == "contexts" else VOTES[name]
    if method.names or not method.columns:
        return method.names
    return numbered("column", method.columns(word if stage == "contexts" else one, guess).size)


def _check_columns(theirs: object, ours: tuple[str, ...]) -> None:
    require(isinstance(theirs, list), "its columns are not named")
    assert isinstance(theirs, list)
    for number, (their, our) in enumerate(zip_longest(theirs, ours), 1):
        cause = f"its number {number} is {their!r}, and this version's {our!r}"
        require(their == our, f"the model was trained on other features: {cause}")


def _model(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> Model:
    recipe = _recipe(header["recipe"])
    _check_stages(recipe, header)
    require(recipe.mapped or not header["judges"], "inconsistent model: it has judges, but no page net")
    in_range = all(0 <= value <= LARGEST for values in header["curve"].values() for value in values)
    require(in_range, "inconsistent model: its curve holds NaN or impossible values")
    require(len({len(values) for values in header["curve"].values()}) <= 1, "inconsistent model: its curve is ragged")

    def under(prefix: str) -> dict[str, np.ndarray]:
        return {name[len(prefix) + 1 :]: array for name, array in arrays.items() if name.startswith(prefix + "/")}

    net = checked_net("page", header["nets"].get("page"), under("nets/page")) if recipe.mapped else None
    if net:
        if "way_up" in header["nets"]:
            net.way_up = checked_net("way_up", header["nets"]["way_up"], under("nets/way_up"))
        family = "net" if net.finds_lines else "map"
        require({"net", "map"} & set(recipe.features) == {family}, "inconsistent model: its net is not its columns'")

    def built(prefix: str, entry: dict[str, Any]) -> Classifier:
        try:
            kind, values = CLASSIFIERS.get(str(entry.get("type"))), entry.get("values")
            if kind is None or not isinstance(values, dict):
                raise InputError(f"the type {entry.get('type')!r} is unknown, or has no values")
            values = values | under(prefix)
            odd = sorted(set(values) ^ {field.name for field in fields(kind)})
            require(not odd, f"missing or unknown: {', '.join(map(repr, odd))}")
            classifier = kind(**values)
            columns = _columns(prefix, recipe, net)
            if header["format"] >= 3:
                _check_columns(entry.get("columns"), columns)
            CHECKS[kind](classifier, len(columns))
        except InputError as error:
            raise InputError(f"inconsistent model: {prefix}: {error}") from error
        return classifier

    return Model(
        recipe,
        tuple(header["feature_names"]),
        built("classifier", header["classifier"]),
        {name: built(f"contexts/{name}", entry) for name, entry in header["contexts"].items()},
        {name: built(f"votes/{name}", entry) for name, entry in header["votes"].items()},
        header["sources"],
        header["curve"],
        under("arrays"),
        net,
        {name: built(f"judges/{name}", entry) for name, entry in header["judges"].items()},
        checked_likeness(under("likeness"), len(header["feature_names"])) if under("likeness") else None,
        tuple(checked_net("close", header["nets"][n], under(f"nets/{n}")) for n in CLOSE_NETS if n in header["nets"]),
    )
