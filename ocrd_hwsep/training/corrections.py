"""The corrections file that the report saves, as labelled pages to learn from."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..layout import MARKS, Label, Mark, Region, leaves
from ..page.corrections import PageCorrections, corrected_pages
from ..page.geometry import to_points
from ..page.read.document import read_page
from ..page.read.image import load_pixels
from ..page.regions import read_layout
from ..runtime.file_names import digest
from .pages import LabelledPage, Source, paint_truth


@dataclass(frozen=True)
class CorrectedPage:
    """A classified page of which only what someone corrected, confirmed or drew counts as known."""

    collection: str
    key: str
    image: Path
    page: PageCorrections

    def load(self) -> LabelledPage:
        layout = read_layout(read_page(self.page.annotation, quiet=True).Page)
        image, _ = load_pixels(self.image, layout.width, layout.height)
        of_text = [each for each in self.page.corrections if not each.of_mark]
        said = [Region(each.polygon, label=Label(each.kind)) for each in of_text if not each.drawn]
        notes = [Region(each.polygon, label=Label(each.kind), hand=1.0) for each in of_text if each.drawn]
        # A box round a note may cross lines of print, of which it says nothing.
        crossed = [Region(leaf.polygon, label=leaf.label) for leaf in leaves(layout) if _is_print(leaf.label)]

        labels = {to_points(each.polygon): each.label for each in said}  # an outline outlasts the ids of one run
        for segment in (*layout.regions, *layout.lines(), *layout.words()):
            segment.label = None
        for leaf in leaves(layout):
            leaf.label = labels.get(to_points(leaf.polygon))
        for region in (region for region in layout.regions if region.lines):
            agreed = {line.label for line in region.lines}
            region.label = agreed.pop() if len(agreed) == 1 else None

        # What was said of outlines that only an earlier run found is still true of the scan.
        truth = paint_truth(image.shape, notes) * (paint_truth(image.shape, crossed) == 0)
        for regions in (said, layout.regions):
            truth = np.where(painted := paint_truth(image.shape, regions), painted, truth)
        of_marks = [each for each in self.page.corrections if each.of_mark]
        marks = [Mark(each.kind, 1.0, each.polygon) for each in of_marks if each.kind in MARKS]
        all_marks = MARKS if self.page.checked and of_marks else ()
        return LabelledPage(image, [*layout.regions, *notes], truth, marks=marks, all_marks=all_marks)


def correction_sources(path: str | Path) -> list[Source]:
    """The pages of a corrections file, wherever it was saved."""
    return [_source(page) for page in corrected_pages(Path(path))]


def _source(page: PageCorrections) -> CorrectedPage:
    said = [(each.kind, to_points(each.polygon), each.of_mark, each.drawn) for each in page.corrections]
    key = digest(page.annotation.read_bytes() + json.dumps([page.scan, page.checked, said]).encode())
    return CorrectedPage(page.workspace.resolve().name, f"{page.annotation}@{key}", page.image, page)


def _is_print(label: Label | None) -> bool:
    return label is not None and label.route == "print"
