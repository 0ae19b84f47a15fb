"""Labelled pages for training, held in memory."""

from dataclasses import dataclass

from drawing import paragraph, scanned

from ocrd_hwsep.layout import Label, Line, Region
from ocrd_hwsep.training.pages import LabelledPage, paint_truth
from ocrd_hwsep.training.synthesis.sheet import rectangle


@dataclass
class Held:
    page: LabelledPage
    collection: str = "held"
    key: str = "held"

    def load(self):
        return self.page


def page(kind="printed", **known):
    """Five lines, of which the first is labelled."""
    regions = [Region(rectangle(30, 30, 480, 70), lines=[Line(rectangle(30, 30, 480, 70), label=Label(kind))])]
    return LabelledPage(scanned(paragraph()), regions, paint_truth(paragraph().shape, regions), **known)
