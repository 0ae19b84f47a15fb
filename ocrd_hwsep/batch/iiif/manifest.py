"""The images in a manifest of Presentation 2 or 3, and the manifests in a collection."""

import io
import json
import math
import re
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError
from .fetch import Fetcher, is_url

MAX_BYTES = 100_000_000
MAX_DOCUMENTS = 20_000  # manifests and collections; a server could list new ones without end
XYWH = re.compile(r"xywh=(?:pixel:|(percent):)?([\d.]+),([\d.]+),([\d.]+),([\d.]+)")

Json = dict[str, Any]


class Painting(NamedTuple):
    """An image on a canvas. A canvas without any has one without addresses."""

    canvas: str
    box: tuple[float, ...] | None = None  # x, y, width and height on the canvas
    url: str = ""
    service: str = ""  # of the Image API
    region: str = "full"  # of the service's image
    is_version_3: bool = False  # the service


class Manifest(NamedTuple):
    address: str  # its URL, or its file
    title: str
    document: Json
    paintings: list[Painting]


def is_manifest(source: str | Path) -> bool:
    """A URL, or a file of JSON."""
    if isinstance(source, str) and re.match(r"[a-zA-Z][\w+.-]+://", source):
        return True
    try:
        with open(source, "rb") as file:
            start = file.read(1024)
    except OSError:
        return False
    return start.decode(json.detect_encoding(start), "ignore").lstrip().startswith("{")


def read_manifests(sources: Iterable[str | Path], failures: list[str]) -> list[Manifest]:
    """Those that are named, and those in the collections that are. Each that cannot be read adds to `failures`."""
    addresses = [str(each) if "://" in str(each) else str(Path(each).resolve()) for each in sources]
    files = {address for address in addresses if "://" not in address}  # only the user may name one
    queue, seen, manifests, fetcher = deque(dict.fromkeys(addresses)), set(addresses), [], Fetcher()
    for _ in range(MAX_DOCUMENTS):
        if not queue:
            break
        address = queue.popleft()
        try:
            document = _parsed(address, _read(address)) if address in files else fetch_json(fetcher, address)
            if _type_of(document) == "Collection":
                members = dict.fromkeys(_members(document))
                if not members:
                    raise InputError(f"{address}: the collection lists no manifests")
                queue.extend(member for member in members if member not in seen)
                seen.update(members)
            else:
                manifests.append(_manifest(address, document))
        except InputError as error:
            failures.append(str(error))
    if queue:
        failures.append(f"{queue[0]} and {len(queue) - 1} more: above the limit of {MAX_DOCUMENTS:,} manifests")
    return manifests


def fetch_json(fetcher: Fetcher, url: str) -> Json:
    fetcher.fetch(url, buffer := io.BytesIO(), MAX_BYTES)
    return _parsed(url, buffer.getvalue())


def canvases_of(manifest: Json) -> list[Json]:
    """Further sequences of version 2 hold the same canvases in other orders."""
    canvases = _all(manifest, "items") or _all(_first(manifest, "sequences"), "canvases")
    return [canvas for canvas in canvases if isinstance(canvas, dict)]


def id_of(item: Any) -> str:
    name = item.get("id", item.get("@id")) if isinstance(item, dict) else item
    return name if isinstance(name, str) else ""


def _read(path: str) -> bytes:
    with open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: the file is above the limit of {MAX_BYTES // 10**6} MB for a manifest")
    return data


def _parsed(address: str, data: bytes) -> Json:
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{address}: not a IIIF document, since it is not valid JSON: {error}") from error
    if not isinstance(document, dict):
        raise InputError(f"{address}: not a IIIF document")
    return document


def _members(collection: Json) -> Iterator[str]:
    for key in ("items", "members", "collections", "manifests", "first", "next"):
        yield from filter(None, map(id_of, _all(collection, key)))


def _manifest(address: str, document: Json) -> Manifest:
    if _type_of(document) != "Manifest":
        raise InputError(f"{address}: not a IIIF manifest or collection of Presentation 2 or 3")
    canvases = canvases_of(document)
    paintings = [each for canvas in canvases for each in list(_paintings(canvas)) or [Painting(id_of(canvas))]]
    if not paintings:
        raise InputError(f"{address}: the manifest has no canvases")
    return Manifest(address, _text(document.get("label")) or address, document, paintings)


def _paintings(canvas: Json) -> Iterator[Painting]:
    annotations = _all(canvas, "images") or [each for page in _all(canvas, "items") for each in _all(page, "items")]
    for annotation in annotations:
        body = _first(annotation, "body", "resource")
        if _type_of(body) == "Choice":  # of one page, such as in daylight and in ultraviolet
            body = _first(body, "default", "items", "item")
        region = "full"
        if _type_of(body) == "SpecificResource":
            selector = _first(body, "selector")
            region = _text(_first(selector, "region", "value")).removeprefix("xywh=") or region
            body = _first(body, "source", "full")
        if _type_of(body) not in ("Image", "") or not body:
            continue
        url, box = id_of(body), _box(canvas, _first(annotation, "target", "on"))
        service = next(filter(_serves_images, _all(body, "service")), None)
        base = id_of(service).removesuffix("/info.json").rstrip("/")
        if base and region == "full" and url.startswith(f"{base}/") and url[len(base) :].count("/") == 4:
            region = url[len(base) :].split("/")[1]
        is_version_3 = _type_of(service) == "ImageService3" or "image/3" in _text(_first(service, "@context"))
        yield Painting(id_of(canvas), box, url, base, region, is_version_3)


def _serves_images(service: Any) -> bool:
    """Others sign a user in, or search."""
    said = " ".join([_type_of(service), _text(_first(service, "@context")), _text(_first(service, "profile"))])
    return is_url(id_of(service)) and (not said.strip() or bool(re.search("image|level[012]", said, re.IGNORECASE)))


def _box(canvas: Json, target: Any) -> tuple[float, ...] | None:
    try:
        size = [float(canvas[side]) for side in ("width", "height")]
        found = XYWH.search(target if isinstance(target, str) else json.dumps(target))
        box = [float(number) for number in found.groups()[1:]] if found else [0, 0, *size]
    except (KeyError, OverflowError, TypeError, ValueError):
        return None
    if found and found[1]:
        box = [share * side / 100 for share, side in zip(box, size * 2)]
    return tuple(box) if all(map(math.isfinite, box)) and min(box[2:]) > 0 else None


def _all(item: Any, key: str) -> list[Any]:
    """Wherever IIIF has a list, someone has written a single value."""
    value = item.get(key) if isinstance(item, dict) else None
    return value if isinstance(value, list) else [value] if value else []


def _first(item: Any, *keys: str) -> Any:
    return next((value for key in keys for value in _all(item, key)), None)


def _type_of(item: Any) -> str:
    return _text(_first(item, "type", "@type")).rpartition(":")[2]


def _text(value: Any) -> str:
    """A string, or the first one in a list or a map of languages."""
    while isinstance(value, dict | list) and value:
        value = value[0] if isinstance(value, list) else value.get("@value", next(iter(value.values())))
    return value.strip() if isinstance(value, str) else ""
