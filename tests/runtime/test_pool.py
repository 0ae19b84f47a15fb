import subprocess
import sys

SCRIPT = """
import os, pathlib
from ocrd_hwsep.errors import InputError
from ocrd_hwsep.runtime.pool import run_all

def job(name):
    if name == "crash":
        os._exit(9)
    if name == "bad":
        raise InputError("bad: no image")
    pathlib.Path(name).write_text(str(1 / (name != "bug")))

if __name__ == "__main__":
    print(*run_all(job, ["first", "crash", "bad", "bug", "last"], 2, "Working").values(), sep="\\n")
"""


def test_no_page_stops_the_others(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    result = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert result.stdout.splitlines() == [
        "crash: the worker died, perhaps for lack of memory; try fewer --jobs",
        "bad: no image",
        "bug: ZeroDivisionError: division by zero",
    ]
    assert (tmp_path / "first").exists() and (tmp_path / "last").exists()
