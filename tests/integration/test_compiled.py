"""Where compiled code is kept. A file in a folder's place stands for a read-only folder, which root could write to."""

import os
import subprocess
import sys

import pytest

MODULE = """
import numpy as np
from ocrd_hwsep.arrays.compiled import compiled, load_kernels

@compiled("f8[::1]")
def last(values):
    return values[-1]

load_kernels()
print(last(np.array([1, 2.5])), "cached" if last.machine_code.stats.cache_hits else "compiled")
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "loops.py").write_text(MODULE)
    (tmp_path / "tmp").mkdir()
    home = {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path / "tmp")}
    env = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")} | home
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return lambda **more: subprocess.Popen([sys.executable, tmp_path / "loops.py"], env=env | more, **pipes)


@pytest.mark.parametrize(
    ("blocked", "place"), [((), "__pycache__"), (("__pycache__",), "home"), (("__pycache__", "home"), "tmp")]
)
def test_the_cache_goes_to_the_first_folder_that_can_be_written_to(start, tmp_path, blocked, place):
    for name in blocked:
        (tmp_path / name).touch()
    assert start().communicate() == ("2.5 compiled\n", "")
    assert start().communicate() == ("2.5 cached\n", "")
    assert {path.relative_to(tmp_path).parts[0] for path in tmp_path.rglob("*.nbi")} == {place}


def test_a_temporary_folder_that_others_can_write_to_is_not_used(start, tmp_path):
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").touch()
    shared = tmp_path / "tmp" / f"ocrd_hwsep-{os.getuid()}"
    shared.mkdir()
    shared.chmod(0o777)
    result, warning = start().communicate()
    assert result == "2.5 compiled\n" and "is not private); set NUMBA_CACHE_DIR" in warning
    assert not list(shared.iterdir())


def test_first_runs_at_once_leave_a_sound_cache_and_a_damaged_one_is_passed_over(start, tmp_path):
    assert [run.communicate()[0][:4] for run in [start() for _ in range(3)]] == ["2.5 "] * 3
    assert start().communicate() == ("2.5 cached\n", "")
    for path in tmp_path.rglob("*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    result, warning = start().communicate()
    assert result == "2.5 compiled\n" and "set NUMBA_CACHE_DIR" in warning


def test_kernels_are_compiled_although_numba_is_switched_off(start):
    assert start(NUMBA_DISABLE_JIT="1").communicate() == ("2.5 compiled\n", "")


@pytest.mark.parametrize("flag", ["--help", "--dump-json"])
def test_describing_the_processor_does_not_import_numba(flag):
    script = f"from ocrd_hwsep.processors.classify import main; main(['{flag}'])"
    run = subprocess.run([sys.executable, "-X", "importtime", "-c", script], capture_output=True, text=True)
    assert "output_level" in run.stdout and "ocrd_hwsep.arrays.compiled" in run.stderr and "numba" not in run.stderr
