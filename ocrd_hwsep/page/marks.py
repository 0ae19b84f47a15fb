"""The regions that are no text: stamps, signatures and pictures."""

from collections.abc import Collection
from typing import Any

from ocrd_models.ocrd_page import GraphicRegionType, ImageRegionType, MusicRegionType

from ..layout import MARKS, Mark
from . import custom
from .geometry import points_of
from .labels import entry_of, share

PICTURE_ELEMENTS = {"image": ImageRegionType, "music": MusicRegionType}  # the other kinds are types of GraphicRegion
DRAWN = ("Image", "Graphic", "LineDrawing", "Chart", "Map", "Music", "Maths", "Chem")
WRITTEN = ("handwritten-annotation", "signature")


def kind_of(region: Any) -> str | None:
    """One of `MARKS` or `PICTURES`, if the region is of that kind."""
    if isinstance(region, GraphicRegionType):
        return region.type_ if region.type_ in (*MARKS, "decoration") else None
    return next((kind for kind, element in PICTURE_ELEMENTS.items() if isinstance(region, element)), None)


def holds_handwriting(region: Any) -> bool:
    return isinstance(region, GraphicRegionType) and region.type_ in WRITTEN


def is_picture(region: Any) -> bool:
    """In the widest sense: a region whose ink is not to be read."""
    return type(region).__name__.startswith(DRAWN) and not holds_handwriting(region)


def read_marks(regions: list[Any], kinds: Collection[str]) -> list[Mark]:
    """Those of the regions that are of these kinds. One that we did not find is certain."""
    return [
        Mark(kind, _confidence(region, kind), points_of(region.Coords), region.id)
        for region in regions
        if (kind := kind_of(region)) and kind in kinds
    ]


def label_mark(region: Any, kind: str, confidence: float, **more: str) -> None:
    """Write one of `MARKS` or `PICTURES`, or "noise" for what only looks like one."""
    if isinstance(region, GraphicRegionType):
        region.type_ = kind if kind in (*MARKS, "decoration") else "other"
    region.custom = custom.put(region.custom, "hwsep", {"class": kind, "conf": f"{confidence:.2f}", **more})


def _confidence(region: Any, kind: str) -> float:
    ours = entry_of(region)
    return share(ours.get("conf"), 1.0) if ours.get("class") == kind else 1.0
