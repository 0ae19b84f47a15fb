"""The OCR-D processors of Tesseract and Kraken, ready to read. What is missing is named, with the way to install it."""

import logging
import os
import sys
import warnings
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ocrd import Processor
from ocrd_utils import config

from ...errors import InputError

CHATTY = ("ocrd.processor", "ocrd.exif", "ocrd.workspace", "ocrd.utils", "kraken")  # they warn of every empty line


@cache
def tesseract(languages: str) -> Processor:
    _require("ocrd_tesserocr", "Tesseract", "read")
    # The library reads both when it is imported.
    os.environ["TESSDATA_PREFIX"], os.environ["OMP_THREAD_LIMIT"] = str(find_models(languages)), "1"
    from ocrd_tesserocr import TesserocrRecognize

    try:
        return TesserocrRecognize(None, parameter={"model": languages, "textequiv_level": "word", "padding": 10})
    except RuntimeError as error:
        raise InputError(f"{os.environ['TESSDATA_PREFIX']}: Tesseract cannot load its model for {languages}") from error


@cache
def kraken(model: Path) -> Processor:
    if not model.is_file():
        raise InputError(
            f"{model}: no such Kraken model; `kraken list` shows the published ones, `kraken get` fetches one"
        )
    _require("ocrd_kraken", "Kraken", "hand")
    import torch
    from ocrd_kraken.recognize import KrakenRecognize, KrakenRecognizePredictor

    class Predictor:
        """Kraken's own is a process, which a worker may not start."""

        setup, predict = KrakenRecognizePredictor.setup, KrakenRecognizePredictor.predict

        def __init__(self, logger: logging.Logger, parameter: dict[str, Any]) -> None:
            self.logger, self.parameter = logger, parameter
            self.setup()

        def __call__(self, page_id: str, *inputs: Any) -> Any:
            return self.predict(*inputs)

        def shutdown(self) -> None:
            pass

    class Recognize(KrakenRecognize):
        metadata_location = KrakenRecognize(None).metadata_location

        def setup(self) -> None:
            self.predictor = Predictor(self.logger, dict(self.parameter))
            self.binary = False  # no step here makes a binarised image

    torch.set_num_threads(1)
    # A model of an earlier Kraken would say so on every page.
    warnings.filterwarnings("ignore", "Using legacy polygon extractor")
    try:
        return Recognize(None, parameter={"model": str(model), "device": "cpu"})
    except Exception as error:
        raise InputError(f"{model}: not a recognition model that Kraken can load; give it a .mlmodel file") from error


def find_models(languages: str) -> Path:
    """The first folder that holds Tesseract's models for all of the languages."""
    folders = [Path(os.environ["TESSDATA_PREFIX"])] if os.environ.get("TESSDATA_PREFIX") else []
    folders.append(Path(config.XDG_DATA_HOME, "ocrd-resources", "ocrd-tesserocr-recognize"))
    for prefix in (sys.prefix, os.environ.get("CONDA_PREFIX", sys.prefix), "/usr/local", "/opt/homebrew", "/usr"):
        folders += sorted(Path(prefix).glob("share/tesseract*/**/tessdata"), reverse=True)
        folders.append(Path(prefix, "share", "tessdata"))

    def missing(folder: Path) -> list[str]:
        return [name for name in languages.split("+") if not (folder / f"{name}.traineddata").is_file()]

    best = min(folders, key=lambda folder: len(missing(folder)))
    if names := missing(best):
        packages = " ".join(f"tesseract-ocr-{name.lower().replace('_', '-').replace('/', '-')}" for name in names)
        raise InputError(
            f"Tesseract has no model for {', '.join(map(repr, names))}: apt-get install {packages}, "
            "or name the folder of the models in TESSDATA_PREFIX"
        )
    return best


def _require(module: str, engine: str, extra: str) -> None:
    if not find_spec(module):
        raise InputError(f"{engine} is not installed: pip install '.[{extra}]' in the project's folder")
    for name in CHATTY:
        logging.getLogger(name).setLevel(logging.ERROR)
