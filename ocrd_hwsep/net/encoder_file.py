"""The encoder's weights, as their makers publish them. They are too large to come with the package."""

import hashlib
import json
import os
from pathlib import Path

import numpy as np

from ..errors import InputError

ENCODER = "dinov2-small"
NAME = f"{ENCODER}.safetensors"
ON_THE_HUB = f"facebook/{ENCODER}/resolve/main/model.safetensors"
SIZE, SHA256 = 88_249_960, "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1"
VARIABLE = "OCRD_HWSEP_CLASSIFY_PATH"
RESOURCES = Path("ocrd-resources", "ocrd-hwsep-classify")
HOW_TO_GET = f"run 'hwsep download' once to get its encoder ({SIZE / 1e6:.0f} MB)"


def own_folder() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share", RESOURCES)


def find_encoder() -> Path | None:
    """Where OCR-D looks for a processor's resources."""
    named = filter(None, os.environ.get(VARIABLE, "").split(os.pathsep))
    files = (folder / NAME for folder in (*map(Path, named), own_folder(), "/usr/local/share" / RESOURCES))
    return next((file for file in files if os.path.isfile(file)), None)


def is_intact(content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() == SHA256


def read_weights(file: Path) -> dict[str, np.ndarray]:
    """The checksum vouches for the layout: the length of a JSON table, the table, and single-precision numbers."""
    if not is_intact(content := file.read_bytes()):
        raise InputError(f"{file}: the encoder is damaged, or another than {ENCODER}; run 'hwsep download' again")
    start = 8 + int.from_bytes(content[:8], "little")
    table, numbers = json.loads(content[8:start]), memoryview(content)[start:]
    return {
        name: np.frombuffer(numbers[slice(*entry["data_offsets"])], "<f4").reshape(entry["shape"])
        for name, entry in table.items()
        if "shape" in entry
    }
