"""Makes demo.png, layers.png and gallery.png from drawn pages, with the installed `hwsep` and Chromium.

python docs/pictures.py [FOLDER]
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

from ocrd_hwsep import classify
from ocrd_hwsep.layers import separate
from ocrd_hwsep.sample import FORM, H, sample_page

HWSEP = Path(sys.executable).with_name("hwsep")
# What is written on each sheet: the entries of the form, and after them the remarks.
SHEETS = (
    (["Water avens"], ["About thirty plants grow below the weir,", "most of them in seed."]),
    (["Sweet woodruff"], []),
    (["Thrift"], []),
    ([], []),
)


def filled_in(entries, remarks):
    blanks = [row for row in FORM["fields"] if row[0] == H]
    written = {blank: (*blank[:-1], entry) for blank, entry in zip(blanks, entries)}
    fields = [written.get(row, row) for row in FORM["fields"] if row[0] != H or row in written]
    form = FORM | {"fields": fields, "remarks": [(*row[:-1], text) for row, text in zip(FORM["remarks"], remarks)]}
    return {name: rows for name, rows in form.items() if rows}


def photograph_gallery(report, picture):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1200, "height": 1600})
        tab.goto(f"{report.as_uri()}#/finds")
        tab.wait_for_selector(".tile")
        tab.wait_for_function("[...document.querySelectorAll('.tile img')].every((img) => img.complete)")
        tiles = tab.locator("#tiles").bounding_box()
        tab.screenshot(path=picture, clip={"x": 0, "y": 0, "width": 1200, "height": tiles["y"] + tiles["height"] + 16})


def save_small(picture, path):
    picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3).save(path, optimize=True)


def layers_side_by_side():
    image = sample_page().image
    layers = separate(image, classify(image))
    panels = [
        np.pad(each, ((0, 0), (8, 8), (0, 0)), constant_values=255) for each in (image, layers.print, layers.hand)
    ]
    (picture := Image.fromarray(np.hstack(panels))).thumbnail((1200, 1200), Image.Resampling.LANCZOS)
    return picture


def main(target):
    save_small(layers_side_by_side(), target / "layers.png")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        subprocess.run([HWSEP, "demo", "-o", folder / "demo"], check=True)
        overlay = Image.open(folder / "demo" / "overlay.png")
        overlay.thumbnail((650, overlay.height), Image.Resampling.LANCZOS)
        save_small(overlay, target / "demo.png")

        (folder / "scans").mkdir()
        for seed, sheet in enumerate(SHEETS):
            page = sample_page(seed, marks=True, form=filled_in(*sheet))
            Image.fromarray(page.image).save(folder / "scans" / f"{seed + 1}.jpg", quality=92)
        subprocess.run([HWSEP, "classify", folder / "scans", "-o", folder / "herbarium"], check=True)
        photograph_gallery(folder / "herbarium" / "report" / "index.html", folder / "gallery.png")
        save_small(Image.open(folder / "gallery.png"), target / "gallery.png")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent))
