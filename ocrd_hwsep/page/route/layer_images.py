"""Giving a recogniser's page images in which the other kind's ink is painted over."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from ocrd import Workspace
from ocrd.processor.ocrd_page_result import OcrdPageResultImage
from ocrd_models.ocrd_page import AlternativeImageType, PageType
from PIL import Image

from ...images.load import as_pixels
from ...layers import Layers
from ..derived_images import dewarped_image, features_of, richest
from ..geometry import points_of
from ..tree import all_regions, parts_of
from ..xmlfile import LOG


def clip_images(
    workspace: Workspace, page: PageType, page_id: str, layers: Layers, branch: str, dpi: tuple[float, float] | None
) -> list[OcrdPageResultImage]:
    """Replace the derived images of the page and its segments by clipped ones, which are returned for saving.

    Core hands a recogniser the richest derived image of each level, so none may stay that holds the other ink.
    """
    clipper = _Clipper(workspace, layers, branch)
    dewarped = "dewarped" * bool(dewarped_image(page))  # then the layers are, and no curved image fits the lines
    derived = [image for image in page.AlternativeImage if not dewarped or dewarped in features_of(image)]
    had_binarised = any("binarized" in features_of(image) for image in page.AlternativeImage)
    images = [clipper.result(Image.fromarray(getattr(layers, branch)), dewarped, "IMG-CLIP")]
    # A recogniser asks for a binarised image, for one that is not, or for any.
    for suffix, binarised in (("IMG-GREY-CLIP", False), ("IMG-BIN-CLIP", True)):
        if best := richest([image for image in derived if ("binarized" in features_of(image)) == binarised]):
            page.AlternativeImage = [best]
            try:
                image, coords, _ = workspace.image_from_page(page, page_id)
                images.append(clipper.painted(image, coords, suffix))
            except (OSError, ValueError) as error:
                LOG.warning("page %s: going on without the derived image %s: %s", page_id, best.filename, error)
        elif binarised and had_binarised:
            images.append(
                clipper.result(Image.fromarray(~getattr(layers, f"{branch}_ink")), "dewarped,binarized", suffix)
            )
    stale = [region for region in all_regions(page) if clipper.is_stale(region)]
    if stale:
        page.AlternativeImage = []
        frame = workspace.image_from_page(page, page_id)[:2]
    page.AlternativeImage = [image.alternative_image for image in images]
    for region in stale:
        images += clipper.clip_segment(region, *frame)
    for image in images:
        image.pil.info["dpi"] = dpi
    return images


class _Clipper:
    def __init__(self, workspace: Workspace, layers: Layers, branch: str) -> None:
        self.workspace, self.layers, self.branch = workspace, layers, branch

    def is_stale(self, segment: Any) -> bool:
        """Whether the segment, or one in it, has an image of its own with the other kind's ink."""
        if segment.AlternativeImage and self.layers.has_foreign_ink(self.branch, points_of(segment.Coords)):
            return True
        return any(map(self.is_stale, parts_of(segment)))

    def clip_segment(self, segment: Any, parent: Image.Image, parent_coords: dict) -> Iterator[OcrdPageResultImage]:
        # No transform leads from the page to a segment's dewarped image.
        best = richest([image for image in segment.AlternativeImage if "dewarped" not in features_of(image)])
        segment.AlternativeImage = [best] if best else []
        try:
            image, coords = self.workspace.image_from_segment(segment, parent, parent_coords)
            if best:
                result = self.painted(image, coords, f"{segment.id}.IMG-CLIP")
                segment.AlternativeImage = [result.alternative_image]
                yield result
        except (OSError, ValueError) as error:
            LOG.warning("%s: going on without its derived images: %s", segment.id, error)
            _drop_images(segment)
            return
        for child in filter(self.is_stale, parts_of(segment)):
            yield from self.clip_segment(child, image, coords)

    def painted(self, image: Image.Image, coords: dict, suffix: str) -> OcrdPageResultImage:
        clipped = Image.fromarray(self.layers.clip(self.branch, as_pixels(image), np.asarray(coords["transform"])))
        if image.mode == "1" or "binarized" in coords["features"]:
            clipped = clipped.convert("L").convert("1", dither=Image.Dither.NONE)
        return self.result(clipped, coords["features"], suffix)

    def result(self, image: Image.Image, features: str, suffix: str) -> OcrdPageResultImage:
        comments = [feature for feature in features.split(",") if feature not in ("", "clipped")] + ["clipped"]
        return OcrdPageResultImage(image, suffix, AlternativeImageType(comments=",".join(comments)))


def _drop_images(segment: Any) -> None:
    segment.AlternativeImage = []
    for child in parts_of(segment):
        _drop_images(child)
