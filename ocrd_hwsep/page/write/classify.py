"""Classifying a PAGE."""

from dataclasses import replace
from functools import partial

from ocrd_models.ocrd_page import PageType

from ...layout import Layout
from ..regions import read_layout
from ..view import View
from ..xmlfile import LOG
from .annotate import Options, annotate
from .corrected_lines import drop_uncorrected_lines, restore_lines, update_texts
from .second_run import found_again
from .upright import Method, analyse_page


def classify_page(page: PageType, view: View, method: Method, options: Options, overwrite: bool = False) -> Layout:
    """Label the page in place. With `overwrite`, its lines and words are replaced, but for corrected ones."""
    if overwrite:
        drop_uncorrected_lines(page)
    before = read_layout(page)
    given = [replace(region, lines=[]) for region in before.regions] if overwrite else before.regions
    analyse = partial(analyse_page, page, view, method, find_missed=options.find_missed)
    layout = found_again(page, given, partial(analyse, as_given=True)) or analyse(given)
    if overwrite:
        restore_lines(layout, before)
    annotate(page, layout, options)
    if overwrite:
        update_texts(page)
    if missed := sum(len(region.lines) for region in layout.missed):
        count = "1 handwritten line lies" if missed == 1 else f"{missed} handwritten lines lie"
        LOG.warning("%s: %s outside all text regions; find_missed adds such lines", page.imageFilename, count)
    return layout
