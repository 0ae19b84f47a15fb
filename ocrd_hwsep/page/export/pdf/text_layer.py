"""Invisible text on a PDF page. Its font has one shape for all letters, and so serves any script."""

import io
from collections.abc import Iterable
from functools import cache

import numpy as np
import pikepdf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pikepdf import Dictionary, Name

from .words import Placed

FONT = "HwsepInvisible"
WIDTH, ASCENT, DESCENT = 500, 800, -200  # in thousandths of the font's size


def add_text(pdf: pikepdf.Pdf, words: Iterable[Placed], size: tuple[int, int]) -> None:
    """To the first page. The words lie on an image of that size, which fills the page as a viewer shows it."""
    page, codes, shown = pdf.pages[0], dict[str, int](), []
    for text, start, along, length, height in words:
        letters = "".join(f"{codes.setdefault(letter, len(codes) + 1):04x}" for letter in f"{text} ")
        stretch = 100 * length / (len(text) * height * WIDTH / 1000)
        matrix = _numbers(*along, along[1], -along[0], *start)
        shown.append(f"/{FONT} {height:.2f} Tf {stretch:.2f} Tz {matrix} Tm <{letters}> Tj")
    if shown:
        page.add_resource(_font(pdf, list(codes)), Name.Font, Name(f"/{FONT}"))
        page.contents_add(b"q\n", prepend=True)
        page.contents_add("\n".join(["\nQ q", _from_pixels(page, size), "cm BT 3 Tr", *shown, "ET Q"]).encode())


def _numbers(*values: float) -> str:
    return " ".join(f"{value:.6f}".rstrip("0").rstrip(".") for value in values)


def _from_pixels(page: pikepdf.Page, size: tuple[int, int]) -> str:
    boxes = np.sort(np.array([list(page.cropbox), list(page.mediabox)], float).reshape(2, 2, 2), axis=1)
    (left, bottom), (right, top) = boxes[:, 0].max(axis=0), boxes[:, 1].min(axis=0)
    clockwise = [(left, top), (right, top), (right, bottom), (left, bottom)]
    origin, across, _, down = np.roll(clockwise, int(page.obj.get("/Rotate", 0)) // 90, axis=0)
    return _numbers(*(across - origin) / size[0], *(down - origin) / size[1], *origin)


def _font(pdf: pikepdf.Pdf, letters: list[str]) -> pikepdf.Object:
    """The letters have the codes from 1."""
    descriptor = Dictionary(
        Type=Name.FontDescriptor,
        FontName=(name := Name(f"/{FONT}")),
        FontFile2=pdf.make_stream(_font_file(), Length1=len(_font_file())),
        FontBBox=[0, DESCENT, WIDTH, ASCENT],
        Ascent=ASCENT,
        Descent=DESCENT,
        CapHeight=ASCENT,
        Flags=5,  # of fixed pitch, and outside the Latin set
        ItalicAngle=0,
        StemV=80,
    )
    shapes = Dictionary(
        Type=Name.Font,
        Subtype=Name.CIDFontType2,
        BaseFont=name,
        CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
        CIDToGIDMap=pdf.make_stream(b"\0\1" * (len(letters) + 1)),
        FontDescriptor=pdf.make_indirect(descriptor),
        DW=WIDTH,
    )
    font = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type0,
        BaseFont=name,
        Encoding=Name("/Identity-H"),
        DescendantFonts=[pdf.make_indirect(shapes)],
        ToUnicode=pdf.make_stream(_to_unicode(letters)),
    )
    return pdf.make_indirect(font)


def _to_unicode(letters: list[str]) -> bytes:
    pairs = [f"<{code:04x}> <{letter.encode('utf-16-be').hex()}>" for code, letter in enumerate(letters, 1)]
    rows = [
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
        "1 begincodespacerange <0000> <ffff> endcodespacerange",
    ]
    for start in range(0, len(pairs), 100):  # the most that a block may hold
        block = pairs[start : start + 100]
        rows += [f"{len(block)} beginbfchar", *block, "endbfchar"]
    return "\n".join([*rows, "endcmap CMapName currentdict /CMap defineresource pop end end"]).encode()


@cache
def _font_file() -> bytes:
    """Its one shape is a box, since some viewers highlight nothing for an empty one."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, DESCENT))
    for corner in ((0, ASCENT), (WIDTH, ASCENT), (WIDTH, DESCENT)):
        pen.lineTo(corner)
    pen.closePath()
    builder, glyphs = FontBuilder(1000, isTTF=True), {".notdef": TTGlyphPen(None).glyph(), "box": pen.glyph()}
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (WIDTH, 0)))
    builder.setupHorizontalHeader(ascent=ASCENT, descent=DESCENT)
    builder.setupNameTable({"familyName": FONT, "styleName": "Regular", "psName": FONT})
    builder.setupPost()
    builder.save(buffer := io.BytesIO())
    return buffer.getvalue()
