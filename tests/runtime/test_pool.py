import math
import os
import subprocess
import sys

import pytest

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.runtime.pool import meanwhile, results_of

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


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_come_in_the_order_of_their_tasks(jobs):
    assert results_of(math.factorial, range(8, -1, -1), jobs, "Counting") == [40320, 5040, 720, 120, 24, 6, 2, 1, 1]


def test_a_few_tasks_start_no_process():
    assert results_of(lambda _: os.getpid(), range(3), 2, "Asking") == [os.getpid()] * 3


def test_a_failure_in_a_worker_reaches_the_caller():
    with pytest.raises(ValueError, match="'five'"):
        results_of(int, ["1", "2", "3", "4", "five", "6", "7", "8"], 2, "Reading")


def test_a_worker_that_dies_is_named():
    with pytest.raises(InputError, match="Ending: the worker died"):
        results_of(os._exit, [9] * 8, 2, "Ending")


def test_work_beside_a_block_is_done_at_its_end_and_its_failure_is_raised(tmp_path):
    with meanwhile(os.mkdir, tmp_path / "made", "Making"):
        pass
    assert (tmp_path / "made").is_dir()
    with pytest.raises(InputError, match="Ending: the worker died"), meanwhile(os._exit, 9, "Ending"):
        pass
