"""ocrd-hwsep-classify"""

from dataclasses import fields
from pathlib import Path

import numpy as np
from ocrd.processor import OcrdPageResult
from ocrd.processor.base import ResourceNotFoundError
from ocrd_models.ocrd_page import PageType, PcGtsType

from ..clean.load import as_pixels
from ..context import CONTEXTS, VOTES
from ..errors import InputError
from ..layout import Layout, Region
from ..learn.store import load_model
from ..page.annotate import Options
from ..page.classify import classify_page
from ..page.view import View
from ..pipeline import analyse
from ..segment import SEGMENTERS
from .base import PageProcessor, command

STAGES = {"segmenter": SEGMENTERS, "context": CONTEXTS, "vote": VOTES}


class ClassifyProcessor(PageProcessor):
    executable = "ocrd-hwsep-classify"

    @property
    def moduledir(self) -> Path:
        return Path(__file__).parents[1] / "models"

    def setup(self) -> None:
        super().setup()
        parameter = dict(self.parameter or {})
        self.options = Options(**{field.name: parameter[field.name] for field in fields(Options)})
        self.overwrite = parameter["overwrite_segments"]
        self.methods = {stage: parameter[stage] or None for stage in STAGES}
        for stage, name in self.methods.items():
            if name and name not in STAGES[stage]:
                raise InputError(f"{stage} is {name!r}, but must be one of: {', '.join(STAGES[stage])}")
        try:
            self.model = load_model(self.resolve_resource(parameter["model"]))
        except ResourceNotFoundError as error:
            known = ", ".join(self.list_all_resources())
            raise InputError(f"{error.name}: no such model file, nor one of the installed models: {known}") from error

    def process_page_pcgts(self, *pages: PcGtsType, page_id: str | None = None) -> OcrdPageResult:
        """Label the text regions, lines and words of each page as printed, typewritten, handwritten or medieval.

        Existing segments are used as they are. Missing ones are found, and added down to `output_level`;
        a bare image gets regions too. Cropping and deskewing by earlier steps are honoured.

        The label goes into @production, and with its confidence into @custom.

        Example: ocrd-hwsep-classify -I SEG -O CLS -P output_level word
        """
        [pcgts] = pages
        classify_page(pcgts.Page, self._view(pcgts.Page, page_id), self._analyse, self.options, self.overwrite)
        return OcrdPageResult(pcgts)

    def _analyse(self, image: np.ndarray, regions: list[Region] | None) -> Layout:
        return analyse(image, self.model, regions, **self.methods)

    def _view(self, page: PageType, page_id: str | None) -> View:
        """The original, whose shades tell most, unless a derived image has moved or removed ink."""
        images = [(image.filename, (image.comments or "").split(",")) for image in page.AlternativeImage]
        shaded = [(name, features) for name, features in images if "binarized" not in features]
        candidates = [name for name, features in images + shaded if "dewarped" in features]
        candidates = candidates or [name for name, features in shaded if "clipped" in features]
        if not candidates:
            return self.page_view(page)
        try:
            image, coords = self.workspace.image_from_page(page, page_id, filename=candidates[-1])
        except OSError as error:
            raise InputError(f"{candidates[-1]}: cannot be read: {error}") from error
        return View(as_pixels(image), coords["transform"], -coords["angle"])


main = command(ClassifyProcessor)
