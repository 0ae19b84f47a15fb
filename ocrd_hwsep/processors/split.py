"""The step before the recognisers."""

from contextlib import suppress
from typing import Any

import numpy as np
from ocrd.processor.ocrd_page_result import OcrdPageResult
from ocrd_models.ocrd_page import PageType
from PIL import Image

from ..errors import InputError
from ..layers import separate
from ..page.derived_images import dewarped_image
from ..page.route.buried_lines import add_buried_print
from ..page.route.layer_images import clip_images
from ..page.route.split import BRANCHES, is_classified, routed_layout, split_page
from .base import PageProcessor, command


class SplitProcessor(PageProcessor):
    executable = "ocrd-hwsep-split"

    def process_page_pcgts(self, *input_pcgts: Any, page_id: str | None = None) -> OcrdPageResult:
        """Make one page for the recogniser of print, and one for that of handwriting.

        Both keep all regions and the reading order, but only the lines of their own kind, each with a baseline.
        Lines that hold only noise go to neither. Both get images, marked `clipped`, in which the other kind's ink
        is painted over, and in the first a coloured stamp too; ink that cannot be told apart stays in both.

        Example: ocrd-hwsep-split -I CLS -O PRINT,HAND
        """
        (classified,) = input_pcgts
        if not is_classified(classified):
            raise InputError(
                f"page {page_id} in {self.input_file_grp} has no labels; run ocrd-hwsep-classify on it first"
            )
        layers = None
        if self.parameter["layers"]:
            layers = separate(self._pixels(classified.Page, page_id), routed_layout(classified.Page))
        results = OcrdPageResult(*(split_page(classified, branch, self.parameter["uncertain"]) for branch in BRANCHES))
        if layers:
            dpi = self._dpi(classified.Page)
            add_buried_print(results[0].pcgts.Page, classified.Page, layers.buried_print)  # type: ignore[index]
            for branch, result in zip(BRANCHES, results):  # type: ignore[call-overload]
                result.images = clip_images(self.workspace, result.pcgts.Page, str(page_id), layers, branch, dpi)
        return results

    def _pixels(self, page: PageType, page_id: str | None) -> np.ndarray:
        """What the page's coordinates refer to."""
        if image := dewarped_image(page):
            return self.derived_view(page, image, page_id).as_page(page.imageWidth, page.imageHeight)
        return self.page_view(page).pixels

    def _dpi(self, page: PageType) -> tuple[float, float] | None:
        """Of the original: derived images often claim 72, and a TIFF without a resolution claims 1."""
        with suppress(OSError, Image.DecompressionBombError), Image.open(self.local_path(page.imageFilename)) as image:
            dpi = tuple(map(float, image.info.get("dpi", ())))
            if len(dpi) == 2 and all(1 < value < 100_000 for value in dpi):
                return dpi[0], dpi[1]
        return None


main = command(SplitProcessor)
