"""Damage to the images in a PDF. A viewer draws what it can of them, and says nothing."""

import io
import math
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import pikepdf
import pypdfium2
from PIL import Image

from ..errors import InputError

LOSSLESS = {"/FlateDecode", "/LZWDecode", "/RunLengthDecode", "/ASCII85Decode", "/ASCIIHexDecode"}
COMPONENTS = {"/DeviceRGB": 3, "/CalRGB": 3, "/Lab": 3, "/DeviceCMYK": 4}
FAX_PADDINGS = (b"\0" * 64, b"\x26\xaa" * 32)  # no code at all, and the codes of black and white runs


def drawn_images(holder: Any, resources: Any, seen: set[tuple[int, int]]) -> Iterator[Any]:
    """Of a page or a Form XObject. Its resources may list more, even the scans of all other pages."""
    resources = holder.get("/Resources", resources)
    listed = resources.get("/XObject") if isinstance(resources, pikepdf.Dictionary) else None
    if not isinstance(listed, pikepdf.Dictionary):
        return
    for operands, _ in pikepdf.parse_content_stream(holder, "Do"):  # type: ignore[misc]
        item = listed.get(operands[0])
        if not isinstance(item, pikepdf.Stream):
            raise InputError("an image on it is missing from the file")
        if item.objgen not in seen:
            seen.add(item.objgen)
            yield from drawn_images(item, resources, seen) if item.get("/Subtype") == "/Form" else [item]


def mask_of(image: Any) -> Any:
    """None if it has none, or only a range of colours."""
    mask = image.get("/SMask", image.get("/Mask"))
    return mask if isinstance(mask, pikepdf.Stream) else None


def check_image(image: Any) -> None:
    try:
        is_whole = _is_whole(image)
    except (OSError, ValueError, pikepdf.PdfError, pypdfium2.PdfiumError) as error:
        raise InputError("an image on it is damaged or cut off, and cannot be decoded") from error
    if not is_whole:
        raise InputError("an image on it is cut off")


def _is_whole(image: Any) -> bool:
    filters = image.get("/Filter", [])
    filters = [str(name) for name in ([filters] if isinstance(filters, pikepdf.Name) else filters)]
    if LOSSLESS.issuperset(filters):
        return len(image.read_bytes(pikepdf.StreamDecodeLevel.specialized)) >= _least_bytes(image)
    if filters[-1] == "/DCTDecode":
        with Image.open(io.BytesIO(_encoded(image))) as jpeg:
            jpeg.draft(None, (1, 1))  # all of the data is read, at an eighth of the size
            jpeg.load()
        return True
    if filters[-1] == "/JPXDecode":
        data = _encoded(image)
        Image.open(io.BytesIO(data)).close()
        return data.rfind(b"\xff\xd9") > data.rfind(b"\xff\x90")  # the end's mark follows the last tile
    if filters == ["/CCITTFaxDecode"]:
        # The decoder stops in silence where the data does. Only then can it matter what comes after the data.
        return _decoded(image, FAX_PADDINGS[0]) == _decoded(image, FAX_PADDINGS[1])
    return bool(_decoded(image))


def _least_bytes(image: Any) -> int:
    space = image.get("/ColorSpace")
    family = str(space[0] if isinstance(space, pikepdf.Array) else space)
    components = int(space[1].get("/N", 1)) if family == "/ICCBased" else COMPONENTS.get(family, 1)
    bits = int(image.get("/Width", 0)) * components * int(image.get("/BitsPerComponent", 1))
    return math.ceil(bits / 8) * int(image.get("/Height", 0))


def _encoded(image: Any) -> bytes:
    """The data for the last of its filters."""
    if isinstance(image.Filter, pikepdf.Name) or len(image.Filter) == 1:
        return image.read_raw_bytes()
    with pikepdf.new() as scratch:
        outer = scratch.make_stream(image.read_raw_bytes(), Filter=list(image.Filter)[:-1])
        return outer.read_bytes(pikepdf.StreamDecodeLevel.specialized)


def _decoded(image: Any, padding: bytes = b"") -> bytes:
    """The samples as pdfium gets them, with `padding` behind the data."""
    buffer = io.BytesIO()
    with pikepdf.new() as scratch:
        copy: Any = scratch.copy_foreign(image)
        copy.write(image.read_raw_bytes() + padding, filter=copy.Filter, decode_parms=copy.get("/DecodeParms"))
        page = scratch.add_blank_page()
        page.Resources = pikepdf.Dictionary(XObject={"/Scan": copy})
        page.Contents = scratch.make_stream(b"/Scan Do")
        scratch.save(buffer)
    with closing(pypdfium2.PdfDocument(buffer)) as document:
        return b"".join(item.get_bitmap().to_numpy().tobytes() for item in document[0].get_objects())
