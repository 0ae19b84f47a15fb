"""Tell handwriting from print, with nothing to download or train."""

from collections.abc import Collection
from dataclasses import fields
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from ocrd.processor import OcrdPageResult
from ocrd.processor.base import ResourceNotFoundError
from ocrd_models.ocrd_page import PageType, PcGtsType

from ..arrays.compiled import load_kernels
from ..errors import InputError
from ..model.methods import CONTEXTS, VOTES, segmenters
from ..model.model import Model
from ..model.store import load_model
from ..page.derived_images import clipped_image, dewarped_image
from ..page.regions import text_regions
from ..page.view import View
from ..page.write.annotate import Options
from ..page.write.classify import classify_page
from ..pipeline import analyse
from .base import PageProcessor, command

STAGES: dict[str, Collection[str]] = {"segmenter": segmenters(), "context": CONTEXTS, "vote": VOTES}


class ClassifyProcessor(PageProcessor):
    executable = "ocrd-hwsep-classify"
    max_instances = 0  # a worker's cache of instances fails on a parameter such as type_map; `_load` stands in for it

    @property
    def moduledir(self) -> Path:
        return Path(__file__).parents[1] / "models"

    def setup(self) -> None:
        super().setup()
        parameter = dict(self.parameter or {})
        self.options = Options(**{field.name: parameter[field.name] for field in fields(Options)})
        self.overwrite = parameter["overwrite_segments"]
        methods: dict[str, Any] = {stage: parameter[stage] or None for stage in STAGES}
        for stage, name in methods.items():
            if name and name not in STAGES[stage]:
                raise InputError(f"{stage} is {name!r}, but must be one of: {', '.join(STAGES[stage])}")
        try:
            path = Path(self.resolve_resource(parameter["model"])).resolve()
        except ResourceNotFoundError as error:
            known = ", ".join(self.list_all_resources())
            raise InputError(f"{error.name}: no such model file, nor one of the installed models: {known}") from error
        model = _load(path, path.stat().st_mtime_ns)
        self.method = partial(analyse, model=model, **methods)
        load_kernels()

    def process_page_pcgts(self, *pages: PcGtsType, page_id: str | None = None) -> OcrdPageResult:
        """Label the text regions, lines and words of each page as printed, typewritten, handwritten or medieval.

        Existing segments are used as they are. Missing ones are found, and added down to `output_level`;
        a bare image gets regions too. Cropping and deskewing by earlier steps are honoured.

        The label goes into @production, and with its confidence into @custom. A corrected label stays.
        Stamps and signatures become GraphicRegions, and the page's @custom says how likely it holds handwriting.

        Example: ocrd-hwsep-classify -I SEG -O CLS -P output_level word
        """
        [pcgts] = pages
        # Words that an earlier run added are recognised by their outlines.
        has_words = any(line.Word for region in text_regions(pcgts.Page) for line in region.TextLine)
        method = partial(self.method, with_words=has_words or self.options.output_level == "word")
        classify_page(pcgts.Page, self._view(pcgts.Page, page_id), method, self.options, self.overwrite)
        return OcrdPageResult(pcgts)

    def _view(self, page: PageType, page_id: str | None) -> View:
        """The original, whose shades tell most, unless a derived image has moved or removed ink."""
        image = dewarped_image(page) or clipped_image(page)
        return self.derived_view(page, image, page_id) if image else self.page_view(page)


@lru_cache(maxsize=4)
def _load(path: Path, modified: int) -> Model:
    return load_model(path)


main = command(ClassifyProcessor)
