import subprocess
import sys

from ocrd_hwsep.runtime.locks import locked

WRITER = """
import pathlib, sys
from ocrd_hwsep.runtime.locks import locked
with locked(folder := pathlib.Path(sys.argv[1])):
    print((folder / "first").read_text())
"""


def test_a_second_command_says_that_it_waits_and_then_sees_all_of_the_first(tmp_path):
    with locked(tmp_path), locked(tmp_path):
        command = [sys.executable, "-c", WRITER, tmp_path]
        second = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        assert second.stderr.readline() == f"Waiting for another command that writes to {tmp_path}\n"
        (tmp_path / "first").write_text("done")
    assert second.communicate(timeout=60) == ("done\n", "")
