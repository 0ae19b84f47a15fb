"""The step after the recognisers."""

from typing import Any

from ocrd.processor.ocrd_page_result import OcrdPageResult
from ocrd_models.ocrd_page import PcGtsType
from ocrd_utils import MIMETYPE_PAGE

from ..errors import InputError
from ..page.route.merge import merge_pages
from ..page.route.split import BRANCHES
from .base import PageProcessor, command


class MergeProcessor(PageProcessor):
    executable = "ocrd-hwsep-merge"

    def process_page_pcgts(self, *input_pcgts: Any, page_id: str | None = None) -> OcrdPageResult:
        """Put what both recognisers read back into the classified page.

        The input groups are the classified pages, the recognised print and the recognised handwriting, in this order.
        Without the third, the handwriting stays unread.
        Each line gets its text, words and glyphs by id, or by geometry if the recogniser made it anew. A line that
        both read keeps both texts, the more confident first. The text of regions is rebuilt from their lines.

        Example: ocrd-hwsep-merge -I CLS,TESS,KRAK -O OCR
        """
        classified, *results = input_pcgts
        classified_group, *groups = self.input_file_grp.split(",")
        if classified is None:
            raise InputError(f"page {page_id} is not in {classified_group}, which must hold the classified pages")
        for group, result in zip(groups, results):
            if result is None:
                self.logger.warning("page %s is missing from %s, so its lines from there stay unread", page_id, group)
        merge_pages(classified, {branch: result for branch, result in zip(BRANCHES, results) if result})
        return OcrdPageResult(classified)

    def zip_input_files(self, require_first: bool = True, mimetype: Any = None, on_error: str = "skip") -> Any:
        # A recogniser that failed on a page may have left images of it, which are no result.
        return super().zip_input_files(require_first, MIMETYPE_PAGE, on_error)

    def _read(self, file: Any) -> PcGtsType | None:
        try:
            return super()._read(file)
        except InputError as error:
            if file.fileGrp == self.input_file_grp.split(",")[0]:
                raise
            self.logger.warning("%s", error)  # one recogniser's broken file must not cost the other's result
            return None


main = command(MergeProcessor)
