"""The sample page through the real processor, with a picture and a summary of the result."""

from pathlib import Path

import numpy as np
from ocrd import Resolver, run_processor
from ocrd_utils import config, initLogging, setOverrideLogLevel
from PIL import Image

from ..errors import InputError
from ..layout import MARKS, ROUTE_OF, ROUTES, Layout, Mark, Segment, leaves
from ..page.finds import verdict_of
from ..page.read.classified import read_shown
from ..page.workspace import METS, NewPage, enter_pages, page_files, read_mets
from ..processors.classify import ClassifyProcessor
from ..report.overlay import draw_overlay, kind_of, with_legend
from ..report.pages import write_page
from ..report.site import FOLDER, check_folder, make_report
from ..report.summary import counted
from ..runtime.file_names import printable
from ..runtime.files import atomic_path
from ..runtime.locks import locked
from ..sample import Sample, sample_page
from ..training.pages import paint_truth

IDENTIFIER = "hwsep-demo"
SCAN = "OCR-D-IMG/OCR-D-IMG_sample.png"


def run_demo(folder: Path) -> str:
    """Returns the summary."""
    with locked(folder):
        return _run(folder)


def _run(folder: Path) -> str:
    check_folder(folder / FOLDER)
    if (folder / METS).exists() and read_mets(folder / METS).unique_identifier != IDENTIFIER:
        raise InputError(f"{folder}: holds a workspace that is not the demo's; choose another folder")
    (folder / METS).unlink(missing_ok=True)
    sample = sample_page(marks=True)
    with atomic_path(folder / SCAN) as draft:
        Image.fromarray(sample.image).save(draft, compress_level=1, dpi=(200, 200))
    enter_pages(folder, IDENTIFIER, [NewPage("sample.png", [SCAN])])
    initLogging()
    setOverrideLogLevel("WARNING")
    config.OCRD_MAX_PARALLEL_PAGES = 1  # more would need a METS server
    run_processor(
        ClassifyProcessor,
        workspace=Resolver().workspace_from_url(str((folder / METS).resolve())),
        input_file_grp="OCR-D-IMG",
        output_file_grp="OCR-D-CLS",
        parameter={"output_level": "word"},
    )

    pages = page_files(folder, "OCR-D-CLS")
    shown = read_shown(pages[0])
    layout = shown.layout
    outlined: list[Segment | Mark] = [*leaves(layout), *layout.marks]
    overlay = with_legend(draw_overlay(sample.image, outlined), set(map(kind_of, outlined)))
    with atomic_path(folder / "overlay.png") as draft:
        overlay.save(draft, compress_level=3)
    write_page(folder / FOLDER, pages[0], shown)
    make_report(folder / FOLDER, folder, pages)
    places = {"Overlay": folder / "overlay.png", "PAGE-XML": pages[0], "Report": folder / FOLDER / "index.html"}
    summary = _summary(sample, layout) + "".join(f"\n{name:<10}{printable(str(path))}" for name, path in places.items())
    with atomic_path(folder / "summary.txt") as draft:
        draft.write_text(summary + "\n", encoding="utf-8")
    return summary + "\n"


def _summary(sample: Sample, layout: Layout) -> str:
    """The page is drawn, so it is known which ink is which."""
    found = paint_truth(sample.image.shape, layout.regions)
    rows = [
        "ocrd-hwsep-classify on a drawn form with a stamp and a signature, given as a bare image:",
        "",
        "              lines  words  ink labelled right",
    ]
    for title, route, ink in (("printed", "print", sample.print_ink), ("handwritten", "hand", sample.hand_ink)):
        lines, words = (
            sum(segment.label is not None and segment.label.route == route for segment in segments)
            for segments in (layout.lines(), layout.words())
        )
        classes = sum(1 << int(kind) for kind in np.flatnonzero(ROUTES.index(route) == ROUTE_OF))
        rows.append(f"{title:<12}{lines:>7}{words:>7}{np.mean(found[ink] & classes > 0):>20.1%}")
    marks = " and ".join(counted(sum(mark.kind == kind for mark in layout.marks), kind) for kind in MARKS)
    rows += ["", f"It finds {marks}. The probability of handwriting is {verdict_of(layout):.2f}."]
    return "\n".join(rows) + "\n"
