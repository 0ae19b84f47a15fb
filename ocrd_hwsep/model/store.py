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
from ..layout import CLASSES
from ..learn.classifier import Classifier
from ..pagemap.net import Net
from ..runtime.files import atomic_path
from ..segment.words import WordTable
from .archive import open_archive, read_array
from .checks import CHECKS, LARGEST, checked_likeness, checked_net, require
from .methods import CLASSIFIERS, CLEANERS, CONTEXTS, FAMILIES, JUDGES, LEARNERS, SEGMENTERS, VOTES, feature_names
from .model import Model, Recipe

FORMAT = 2  # a model without a page map is still written as 1, which older versions read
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
}


def save_model(model: Model, path: str | Path) -> None:
    arrays: dict[str, Any] = {f"arrays/{name}": array for name, array in model.arrays.items()}

    def described(prefix: str, classifier: Any) -> dict[str, Any]:
        values = {field.name: getattr(classifier, field.name) for field in fields(classifier)}
        arrays.update({f"{prefix}/{name}": value for name, value in values.items() if isinstance(value, np.ndarray)})
        kind = next(name for name, type_ in CLASSIFIERS.items() if isinstance(classifier, type_))
        return {"type": kind, "values": {n: v for n, v in values.items() if not isinstance(v, np.ndarray)}}

    header = {
        "format": FORMAT if model.net else 1,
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
        arrays |= {f"map/{name}": array for name, array in model.net.weights.items()}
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
        return _model(header, arrays)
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
    header.setdefault("judges", {})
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
        ("segmenter", [recipe.segmenter], SEGMENTERS),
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
    for number, (theirs, ours) in enumerate(zip_longest(header["feature_names"], feature_names(recipe.features)), 1):
        require(
            theirs == ours,
            f"the model was trained on other features: its number {number} is {theirs!r}, and this version's {ours!r}",
        )


def _widths(header: dict[str, Any]) -> dict[str, int]:
    """How many columns each classifier will be given. Learned methods are tried on a page of one word to find out."""
    one, zero, guess = np.ones(1), np.zeros(1, int), np.full((1, len(CLASSES)), 1 / len(CLASSES))
    word = WordTable(1.0, np.array([[0.0, 0, 1, 1]]), np.ones((1, 2)), zero, zero, one, one, one, np.ones((1, 5)))
    widths = {"classifier": len(header["feature_names"])}
    for name in header["contexts"]:
        describe = CONTEXTS[name].columns
        widths[f"contexts/{name}"] = describe(word, guess).size if describe else 0
    for name in header["votes"]:
        ballot = VOTES[name].columns
        widths[f"votes/{name}"] = ballot(one, guess).size if ballot else 0
    for name in header["judges"]:
        require(name in JUDGES, f"the model needs the judge {name!r}, which this version does not have")
        widths[f"judges/{name}"] = JUDGES[name]
    return widths


def _model(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> Model:
    recipe = _recipe(header["recipe"])
    _check_stages(recipe, header)
    require(recipe.mapped or not header["judges"], "inconsistent model: it has judges, but no page map")
    widths = _widths(header)
    in_range = all(0 <= value <= LARGEST for values in header["curve"].values() for value in values)
    require(in_range, "inconsistent model: its curve holds NaN or impossible values")
    require(len({len(values) for values in header["curve"].values()}) <= 1, "inconsistent model: its curve is ragged")

    def under(prefix: str) -> dict[str, np.ndarray]:
        return {name[len(prefix) + 1 :]: array for name, array in arrays.items() if name.startswith(prefix + "/")}

    def built(prefix: str, entry: dict[str, Any]) -> Classifier:
        try:
            kind, values = CLASSIFIERS.get(str(entry.get("type"))), entry.get("values")
            if kind is None or not isinstance(values, dict):
                raise InputError(f"the type {entry.get('type')!r} is unknown, or has no values")
            values = values | under(prefix)
            odd = sorted(set(values) ^ {field.name for field in fields(kind)})
            require(not odd, f"missing or unknown: {', '.join(map(repr, odd))}")
            classifier = kind(**values)
            CHECKS[kind](classifier, widths[prefix])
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
        checked_net(under("map")) if recipe.mapped else None,
        {name: built(f"judges/{name}", entry) for name, entry in header["judges"].items()},
        checked_likeness(under("likeness"), widths["classifier"]) if under("likeness") else None,
    )
