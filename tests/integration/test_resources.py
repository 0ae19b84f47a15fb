import os
import subprocess
from pathlib import Path

from workspaces import executable

MODEL = Path(__file__).parents[1] / "data" / "format-1.npz"


def test_the_resource_manager_installs_a_model_for_the_user(tmp_path):
    places = {name: str(tmp_path) for name in ("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME")}
    env = os.environ | places | {"PATH": f"{Path(executable('ocrd')).parent}{os.pathsep}{os.environ['PATH']}"}
    command = ["ocrd", "resmgr", "download", "--no-dynamic", "--any-url", MODEL, "ocrd-hwsep-classify", "mine.npz"]
    subprocess.run(command, env=env, check=True)
    assert (tmp_path / "ocrd-resources/ocrd-hwsep-classify/mine.npz").read_bytes() == MODEL.read_bytes()
    listed = subprocess.check_output(["ocrd-hwsep-classify", "--list-resources"], env=env, text=True)
    assert sorted(listed.split()) == ["default.npz", "mine.npz"]
