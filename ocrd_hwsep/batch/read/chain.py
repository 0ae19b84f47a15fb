"""One page through split, the recognisers and merge. What lies between them is not kept."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from lxml import etree
from ocrd import Processor, Resolver, Workspace
from ocrd_models import OcrdMets
from ocrd_models.ocrd_page import OcrdPage, PcGtsType
from ocrd_utils import coordinates_of_segment, pushd_popd, shift_coordinates
from PIL import Image

from ...page.tree import all_regions
from ...processors.merge import MergeProcessor
from ...processors.split import SplitProcessor
from ...runtime.file_names import digest, fingerprint
from .engines import kraken, tesseract


@dataclass(frozen=True)
class Chain:
    languages: str
    hand_model: Path | None
    stamp: str  # of all that the text depends on, but for the page

    @classmethod
    def loaded(cls, languages: str, hand_model: Path | None) -> "Chain":
        """The engines are loaded now: one message for a fault, not one a page, and forked workers share them."""
        hand_model = hand_model and hand_model.absolute()
        _processors(languages, hand_model)
        stamp = digest(json.dumps([version("ocrd_hwsep"), languages, hand_model and fingerprint(hand_model)]))
        return cls(languages, hand_model, stamp)

    def __call__(self, folder: Path, classified: PcGtsType) -> None:
        """The page of the workspace in `folder` gains its text."""
        split, *recognisers, merge = _processors(self.languages, self.hand_model)
        workspace = _Workspace(Resolver(), str(folder.resolve()), OcrdMets.empty_mets())
        with pushd_popd(workspace.directory):
            halves = _run(split, workspace, classified)
            _run(merge, workspace, classified, *map(_recognised, recognisers, [workspace] * 2, halves, (True, False)))


class _Workspace(Workspace):
    def image_from_segment(self, segment: Any, parent_image: Image.Image, parent_coords: dict, **options: Any) -> Any:
        """Core masks the whole parent for each of its segments. The segment's surroundings give the same picture."""
        points = coordinates_of_segment(segment, parent_image, parent_coords)
        start, end = (points.min(axis=0) - 2).clip(0), np.minimum(points.max(axis=0) + 3, parent_image.size)
        if (start < end).all():
            parent_image = parent_image.crop((*start.tolist(), *end.tolist()))
            parent_coords = parent_coords | {"transform": shift_coordinates(parent_coords["transform"], -start)}
        return super().image_from_segment(segment, parent_image, parent_coords, **options)


@cache
def _processors(languages: str, hand_model: Path | None) -> list[Processor]:
    for_hand = [kraken(hand_model)] if hand_model else []
    merge = MergeProcessor(None, parameter={})
    merge.input_file_grp = "CLS,PRINT,HAND"
    return [SplitProcessor(None, parameter={}), tesseract(languages), *for_hand, merge]


def _run(processor: Processor, workspace: Workspace, *pages: Any) -> Any:
    processor.workspace = workspace
    results = processor.process_page_pcgts(*pages, page_id=pages[0].pcGtsId)
    for result in results:  # type: ignore[attr-defined]
        processor.add_metadata(result.pcgts)
    return results


def _recognised(recogniser: Processor, workspace: Workspace, half: Any, grey: bool) -> PcGtsType:
    """Tesseract reads in `grey` whatever it is given, and takes longer over colour."""
    page = half.pcgts.Page
    for parent in reversed([page, *all_regions(page)]):  # a recogniser would cut out each empty region, and warn of it
        parent.TextRegion = [region for region in parent.TextRegion if region.TextLine or region.TextRegion]
    if page.get_AllTextLines():
        with TemporaryDirectory() as scratch:
            for number, image in enumerate(half.images):
                image.alternative_image.filename = f"{scratch}/{number}.tif"
                pixels = image.pil.convert("L") if grey and image.pil.mode == "RGB" else image.pil
                pixels.save(image.alternative_image.filename, dpi=image.pil.info.get("dpi"))
            page.imageFilename = f"{scratch}/0.tif"  # the whole layer; core would decode the scan only to drop it
            _run(recogniser, workspace, OcrdPage(half.pcgts, etree.Element("unused"), {}, {}))
    return half.pcgts
