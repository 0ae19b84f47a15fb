"""A page of a manifest as it lies in its repository: the scan, and the lines and boxes on it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import numpy as np
from lxml.etree import _Element as Element
from PIL import Image

from ...errors import InputError
from ...images.load import as_pixels, open_image, upright
from ...page.geometry import NUMBER, box_around
from ...page.xmlfile import name_of, parse_xml
from .manifest import Manifest
from .repository import Repository

DISTORTION = 0.02  # by which the proportions of a layout may differ from its scan's
SHEET, GAP = 2200, 40  # pixels: the width of a sheet of tiles, and the paper between them
Content = TypeVar("Content")


@dataclass(eq=False)
class Outline:
    """A region, a line or a mark."""

    polygon: np.ndarray
    label: str | None = None  # a production, or the type of a mark
    lines: list["Outline"] = field(default_factory=list)
    text: str = ""
    is_mark: bool = False

    def family(self) -> list["Outline"]:
        return [self, *self.lines]


def original(manifest: Manifest, page: dict[str, Any], repository: Repository) -> tuple[Image.Image, list[Outline]]:
    if "tiles" in page:
        return tiled([(scan(repository, file).convert("L"), label) for file, label in page["tiles"]])
    image, regions = scan(repository, page["image"]), []
    if page.get("xml"):
        regions = list(regions_of(read_with(parse_xml, repository, page["xml"]), image.size, manifest, page))
    for key in "boxes", "marks":
        regions += [Outline(box(*corners), label, is_mark=key == "marks") for *corners, label in page.get(key, ())]
    return cropped(image, regions, page["crop"]) if "crop" in page else (image, regions)


def read_with(reader: Callable[[Path], Content], repository: Repository, file: str) -> Content:
    with TemporaryDirectory() as folder:
        (path := Path(folder, Path(file).name)).write_bytes(repository.read(file))
        try:
            return reader(path)
        except InputError as error:
            raise InputError(str(error).replace(str(path), file)) from error


def scan(repository: Repository, file: str) -> Image.Image:
    return Image.fromarray(read_with(lambda path: as_pixels(upright(open_image(path))), repository, file))


def box(left: float, top: float, right: float, bottom: float) -> np.ndarray:
    return box_around(np.array([(left, top), (right, bottom)], float))


def regions_of(root: Element, size: tuple[int, int], manifest: Manifest, page: dict[str, Any]) -> Iterator[Outline]:
    """Of ALTO or PAGE, unrepaired: the manifest's rules go by the file's own ids and tags."""
    sheet = root.find(".//{*}Page")
    if sheet is None:
        raise InputError(f"{page['xml']}: neither ALTO nor PAGE")
    names = ("WIDTH", "HEIGHT") if name_of(root) == "alto" else ("imageWidth", "imageHeight")
    declared = np.array([float(sheet.get(name) or 0) for name in names])
    scale = size / declared if declared.all() else np.ones(2)
    if abs(scale[0] / scale[1] - 1) > DISTORTION:
        raise InputError(f"{page['image']} has {size[0]} x {size[1]} pixels, which is not the shape of {page['xml']}")
    tags = {tag.get("ID"): tag.get("LABEL", "") for tag in root.iterfind(".//{*}Tags/*")}

    def tags_of(element: Element) -> str:
        if name_of(root) == "alto":
            return " ".join(tags.get(name, "") for name in element.get("TAGREFS", "").split())
        return " ".join(element.get(name, "") for name in ("custom", "type", "production"))

    for block in dict.fromkeys(line.getparent() for line in root.iterfind(".//{*}TextLine")):
        lines = []
        for line in block.iterfind("{*}TextLine"):
            if len(polygon := polygon_of(line) * scale) > 2:
                label = manifest.production(page, line.get("ID") or line.get("id"), tags_of(line), tags_of(block))
                words = " ".join(word.get("CONTENT", "") for word in line.iterfind("{*}String"))
                lines.append(Outline(polygon, label, text=(words or line.findtext("{*}TextEquiv/{*}Unicode") or "")))
        if lines:
            polygon = polygon_of(block) * scale
            yield Outline(
                polygon if len(polygon) > 2 else box_around(np.vstack([x.polygon for x in lines])), None, lines
            )


def polygon_of(element: Element) -> np.ndarray:
    if points := element.xpath("*[local-name()='Coords']/@points | *[local-name()='Shape']/*/@POINTS"):
        numbers = np.array(NUMBER.findall(points[0]), float)
        return numbers[: len(numbers) // 2 * 2].reshape(-1, 2)
    left, top, width, height = (float(element.get(name) or 0) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT"))
    return box(left, top, left + width, top + height)[: 4 * bool(width * height)]


def cropped(image: Image.Image, regions: list[Outline], crop: list[int]) -> tuple[Image.Image, list[Outline]]:
    """With the lines and boxes whose middle is inside."""
    left, top, right, bottom = crop

    def is_inside(outline: Outline) -> bool:
        x, y = (outline.polygon.min(axis=0) + outline.polygon.max(axis=0)) / 2
        return bool(left <= x < right and top <= y < bottom)

    regions = [region for region in regions if any(map(is_inside, region.lines or [region]))]
    for region in regions:
        region.lines = list(filter(is_inside, region.lines))
        for outline in region.family():
            outline.polygon = outline.polygon - (left, top)
    return image.crop((left, top, right, bottom)), regions


def tiled(tiles: list[tuple[Image.Image, str]]) -> tuple[Image.Image, list[Outline]]:
    """Crops of words or lines, in rows on a sheet of their usual paper."""
    width, places = max(SHEET, *(tile.width + 2 * GAP for tile, _ in tiles)), []
    left, top, bottom = GAP, GAP, GAP
    for tile, _ in tiles:
        if left + tile.width > width - GAP:
            left, top = GAP, bottom + GAP
        places.append((left, top))
        left, bottom = left + tile.width + GAP, max(bottom, top + tile.height)
    papers = [np.sort(np.asarray(tile), axis=None)[tile.width * tile.height * 2 // 3] for tile, _ in tiles]
    sheet, regions = Image.new("L", (width, bottom + GAP), int(np.median(papers))), []
    for (tile, label), (left, top) in zip(tiles, places):
        sheet.paste(tile, (left, top))
        polygon = box(left, top, left + tile.width - 1, top + tile.height - 1)
        regions.append(Outline(polygon, lines=[Outline(polygon, label)]))
    return sheet, regions
