"""Loose scans, and `hwsep` run on them."""

import csv
import subprocess

import numpy as np
from PIL import Image
from workspaces import draw_page, executable

ROWS = {"printed": np.s_[190:340], "mixed": np.s_[190:740], "handwritten": np.s_[845:1190]}


def part(kind):
    """A piece of the sample page that holds this kind of writing."""
    return Image.new("L", (300, 200), 240) if kind == "blank" else Image.fromarray(draw_page().image[ROWS[kind]])


def write_scans(folder, kinds):
    for name, kind in kinds.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        part(kind).save(folder / name, quality=92, compress_level=1)
    return folder


def hwsep(*arguments, status=0, **options):
    command = [executable("hwsep"), *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert result.returncode == status, result.stderr
    assert "Traceback" not in result.stderr
    return result


def read_table(path):
    with open(path, encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}
