"""Keep what a release stores for its users: a result folder, a corrections file, and what the browser holds.

    python tests/data/released/make.py SOURCE_OF_THE_RELEASE 0.3.0

The release's own commands and report do the work, on a drawn page. It needs Chromium.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from PIL import Image
from playwright.sync_api import sync_playwright

from ocrd_hwsep.sample import sample_page

FOLDER = Path("/tmp/letters")  # the files record it


def hwsep(source, *arguments):
    command = [sys.executable, "-c", "from ocrd_hwsep.cli import main; main()", *arguments, "-j", "1"]
    subprocess.run(command, cwd=FOLDER, env=os.environ | {"PYTHONPATH": source}, check=True)


def installed(source, release, folder):
    """A PYTHONPATH on which the release also knows its own version, which it writes into its stamps."""
    metadata = Path(folder) / f"ocrd_hwsep-{release}.dist-info" / "METADATA"
    metadata.parent.mkdir()
    metadata.write_text(f"Name: ocrd_hwsep\nVersion: {release}\n")
    return os.pathsep.join([folder, source])


def draw_scans():
    (FOLDER / "scans").mkdir(parents=True)
    page = Image.fromarray(sample_page(marks=True).image)
    page.resize((780, 984), Image.Resampling.LANCZOS).save(FOLDER / "scans" / "form.jpg", quality=50)
    Image.new("L", (300, 200), 240).save(FOLDER / "scans" / "leaf.png")


def correct(tab, has_marks):
    """The first line of print becomes handwriting, and the first one by hand noise."""
    tab.click(".card")
    for kind, key in ("handwritten", "5"), ("printed", "3"):
        tab.locator(f"polygon[data-kind={kind}]").first.click()
        tab.keyboard.press(key)
    if has_marks:
        tab.locator("polygon[data-kind=stamp]").click()
        tab.keyboard.press("x")
        tab.keyboard.press("t")
        scan = tab.locator("#scan").bounding_box()
        tab.mouse.move(scan["x"] + 0.8 * scan["width"], scan["y"] + 0.02 * scan["height"])
        tab.mouse.down()
        tab.mouse.move(scan["x"] + 0.95 * scan["width"], scan["y"] + 0.08 * scan["height"], steps=3)
        tab.mouse.up()
    tab.check("#checked")


def main(source, release):
    has_apply = release != "0.2.0"
    draw_scans()
    hwsep(source, "classify", "scans", "-o", "result")
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        tab.goto((FOLDER / "result" / "report" / "index.html").as_uri())
        correct(tab, has_marks=has_apply)
        (FOLDER / "browser.json").write_text(json.dumps(tab.evaluate("({...localStorage})")))
        with tab.expect_download() as download:
            tab.click("#save")
        download.value.save_as(FOLDER / "hwsep-corrections.json")
    if has_apply:
        hwsep(source, "apply", "hwsep-corrections.json")
    with ZipFile(Path(__file__).with_name(f"{release}.zip"), "w", ZIP_DEFLATED) as archive:
        for path in sorted(FOLDER.rglob("*")):
            archive.write(path, path.relative_to(FOLDER))
    shutil.rmtree(FOLDER)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(installed(sys.argv[1], sys.argv[2], scratch), sys.argv[2])
