"""The model file: one .npz of plain arrays with a JSON header."""

import json
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..files import atomic_path
from . import CLASSIFIERS
from .model import Model, Recipe

FORMAT = 1
BUNDLED = Path(__file__).parents[1] / "models" / "default.npz"


def save_model(model: Model, path: str | Path) -> None:
    arrays = {f"arrays/{name}": array for name, array in model.arrays.items()}

    def described(prefix: str, classifier: Any) -> dict[str, Any]:
        values = {field.name: getattr(classifier, field.name) for field in fields(classifier)}
        arrays.update({f"{prefix}/{name}": value for name, value in values.items() if isinstance(value, np.ndarray)})
        kind = next(name for name, type_ in CLASSIFIERS.items() if isinstance(classifier, type_))
        return {"type": kind, "values": {n: v for n, v in values.items() if not isinstance(v, np.ndarray)}}

    header = {
        "format": FORMAT,
        "recipe": asdict(model.recipe),
        "feature_names": model.feature_names,
        "sources": model.sources,
        "curve": model.curve,
        "classifier": described("classifier", model.classifier),
        "contexts": {name: described(f"contexts/{name}", c) for name, c in model.contexts.items()},
        "votes": {name: described(f"votes/{name}", c) for name, c in model.votes.items()},
    }
    with atomic_path(path) as draft, draft.open("wb") as file:
        np.savez_compressed(file, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)


def load_model(path: str | Path | None = None) -> Model:
    path = Path(path or BUNDLED)
    try:
        with np.load(path) as archive:
            arrays = dict(archive)
        header = json.loads(arrays["header"].tobytes())
    except Exception as error:
        raise InputError(f"{path}: not a readable model file ({error})") from error

    def under(prefix: str) -> dict[str, np.ndarray]:
        return {name[len(prefix) + 1 :]: array for name, array in arrays.items() if name.startswith(prefix + "/")}

    def built(prefix: str, entry: dict[str, Any]) -> Any:
        return CLASSIFIERS[entry["type"]](**entry["values"], **under(prefix))

    return Model(
        Recipe(**{key: tuple(v) if isinstance(v, list) else v for key, v in header["recipe"].items()}),
        tuple(header["feature_names"]),
        built("classifier", header["classifier"]),
        {name: built(f"contexts/{name}", entry) for name, entry in header["contexts"].items()},
        {name: built(f"votes/{name}", entry) for name, entry in header["votes"].items()},
        header["sources"],
        header["curve"],
        under("arrays"),
    )
