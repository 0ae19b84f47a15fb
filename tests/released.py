"""What the releases stored for their users, as `tests/data/released/make.py` kept it."""

import json
from pathlib import Path
from zipfile import ZipFile

RELEASES = ("0.2.0", "0.3.0")
MADE_IN = "/tmp/letters"


def unpack(release, folder):
    """It holds scans/, result/, hwsep-corrections.json and browser.json."""
    with ZipFile(Path(__file__).parent / "data" / "released" / f"{release}.zip") as archive:
        archive.extractall(folder)
    return folder


def saved_segments(folder):
    [page] = json.loads((folder / "hwsep-corrections.json").read_bytes())["pages"]
    return page["segments"]


def browser_storage(folder):
    """The entries of localStorage, for the result folder where it now lies."""
    entries = json.loads((folder / "browser.json").read_bytes())
    return {key.replace(MADE_IN, str(folder)): value for key, value in entries.items()}
