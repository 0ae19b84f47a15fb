import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name != "integration" and not item.get_closest_marker("slow"):
            item.add_marker("quick")


@pytest.fixture(scope="session")
def corpus():
    """The folder that holds train/ and dev/."""
    folder = Path(os.environ.get("CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))
    if not (folder / "train").is_dir():
        pytest.skip("the corpus of real scans is not part of the project; set CORPUS to its folder")
    return folder
