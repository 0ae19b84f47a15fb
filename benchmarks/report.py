"""How quickly the report of 10,000 pages answers in Chromium. Prints a Markdown table.

The pages are copies of the sample page, with seven finds each.
"""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from ocrd_hwsep.page.document import new_page, write_page
from ocrd_hwsep.page.workspace import NewPage, enter_pages, page_files
from ocrd_hwsep.page.write.annotate import Options, annotate
from ocrd_hwsep.report import pages as report_pages
from ocrd_hwsep.report.site import make_report
from ocrd_hwsep.runtime.file_names import digest, fingerprint
from ocrd_hwsep.sample import sample_page

PAGES, REPEATS = 10_000, 5
PICTURES_SEEN = """[...document.querySelectorAll('main:not([hidden]) img')]
    .slice(0, 12).filter((image) => image.naturalWidth).length === 12"""


def fabricate(folder: Path) -> Path:
    sample = sample_page(marks=True)
    layout = sample.layout
    for segment in (*layout.regions, *layout.lines(), *layout.words()):
        segment.id = None
    pcgts = new_page("scan.jpg", layout.width, layout.height)
    annotate(pcgts.Page, layout, Options("word"))
    Image.fromarray(sample.image).save(folder / "scan.jpg")
    names = [f"CLS_{number:04d}" for number in range(PAGES)]
    write_page(pcgts, folder / "CLS" / f"{names[0]}.xml")
    enter_pages(folder, "benchmark", [NewPage(name, [f"CLS/{name}.xml"]) for name in names])
    pages = page_files(folder, "CLS")
    report_pages.write_page(folder / "report", pages[0])
    scan = fingerprint(folder / "scan.jpg").encode()  # corrections go by the scan, so each copy claims another
    for path in list(folder.rglob(f"{names[0]}.*")):
        for name in names[1:]:
            copy = path.with_name(path.name.replace(names[0], name))
            if path.suffix in (".jpg", ".xml"):
                copy.hardlink_to(path)
            else:
                content = path.read_bytes().replace(names[0].encode(), name.encode())
                copy.write_bytes(content.replace(scan, digest(name, len(scan)).encode()))
    make_report(folder / "report", folder, pages)
    return folder / "report" / "index.html"


def timed(tab: Page, index: Path) -> dict[str, float]:
    marks = [time.perf_counter()]
    tab.goto(index.as_uri())
    tab.wait_for_selector(".volume")
    marks.append(time.perf_counter())
    tab.click("#tabs >> text=Pages")
    tab.wait_for_function(PICTURES_SEEN)
    marks.append(time.perf_counter())
    tab.fill("#filters [name=search]", "_09")
    tab.wait_for_function(PICTURES_SEEN)
    marks.append(time.perf_counter())
    tab.click(".card")
    tab.wait_for_selector("polygon")
    marks.append(time.perf_counter())
    tab.click("#tabs >> text=Finds")
    tab.wait_for_selector(".tile")
    tab.wait_for_function(PICTURES_SEEN)
    marks.append(time.perf_counter())
    tab.click("#finds-all")
    tab.click("text=Strike out")
    tab.wait_for_selector(".tile[data-state]")
    marks.append(time.perf_counter())
    steps = ("open", "show the first thumbnails", "filter", "show a page", "show the gallery", "strike out 60 finds")
    return {step: end - start for step, start, end in zip(steps, marks, marks[1:])}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        index = fabricate(Path(folder))
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            runs = []
            for _ in range(REPEATS):
                with browser.new_page() as tab:
                    runs.append(timed(tab, index))
    print(f"| {PAGES:,} pages | seconds |\n|---|---|")
    for step in runs[0]:
        print(f"| {step} | {statistics.median(run[step] for run in runs):.2f} |")


if __name__ == "__main__":
    main()
