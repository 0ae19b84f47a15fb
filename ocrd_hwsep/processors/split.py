"""The step before the recognisers."""

from typing import Any

from ocrd.processor.ocrd_page_result import OcrdPageResult

from ..arrays.compiled import load_kernels
from ..errors import InputError
from ..layers import separate
from ..page.route.layer_images import clip_images
from ..page.route.merge_by_geometry import add_buried_print
from ..page.route.split import BRANCHES, is_classified, routed_layout, split_page
from .base import PageProcessor, command


class SplitProcessor(PageProcessor):
    executable = "ocrd-hwsep-split"

    def setup(self) -> None:
        super().setup()
        if self.parameter["layers"]:
            load_kernels()

    def process_page_pcgts(self, *input_pcgts: Any, page_id: str | None = None) -> OcrdPageResult:
        """Make one page for the recogniser of print, and one for that of handwriting.

        Both keep all regions and the reading order, but only the lines of their own kind, each with a baseline.
        Lines that hold only noise go to neither. Both get images, marked `clipped`, in which the other kind's ink
        is painted over; ink that cannot be told apart stays in both.

        Example: ocrd-hwsep-split -I CLS -O PRINT,HAND
        """
        (classified,) = input_pcgts
        if not is_classified(classified):
            raise InputError(
                f"page {page_id} in {self.input_file_grp} has no labels; run ocrd-hwsep-classify on it first"
            )
        layers = None
        if self.parameter["layers"]:
            layers = separate(self.page_pixels(classified.Page), routed_layout(classified.Page))
        results = OcrdPageResult(*(split_page(classified, branch, self.parameter["uncertain"]) for branch in BRANCHES))
        if layers:
            add_buried_print(results[0].pcgts.Page, classified.Page, layers.buried_print)  # type: ignore[index]
            for branch, result in zip(BRANCHES, results):  # type: ignore[call-overload]
                result.images = clip_images(self.workspace, result.pcgts.Page, str(page_id), layers, branch)
        return results


main = command(SplitProcessor)
