import logging
import os
from pathlib import Path

import pytest
from hypothesis import settings

from ocrd_hwsep.batch.read.engines import CHATTY

ROOT = Path(__file__).parents[1]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name != "integration" and not item.get_closest_marker("slow"):
            item.add_marker("quick")


@pytest.fixture(autouse=True)
def log_levels():
    """`hwsep read` hushes some loggers for its whole process."""
    levels = {name: logging.getLogger(name).level for name in CHATTY}
    yield
    for name, level in levels.items():
        logging.getLogger(name).setLevel(level)


@pytest.fixture(scope="session")
def corpus():
    """The folder that holds train/ and dev/."""
    folders = [Path(os.environ["CORPUS"])] if "CORPUS" in os.environ else [ROOT / ".cache" / "corpus"]
    folders.append(ROOT.parent / "shared" / "corpus")
    for folder in folders:
        if (folder / "train").is_dir() and (folder / "dev").is_dir():
            return folder
    pytest.skip("the real scans are not part of the project; run make corpus, or set CORPUS to its folder")
