import io
import os
import zlib

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from PIL import Image

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.images import pdf
from ocrd_hwsep.images.load import as_pixels, open_image

INK = np.random.default_rng(0).random((200, 400)) < 0.2  # 200 dpi on a page of 2 by 1 inches
AT_200, AT_300 = (400, 200), (600, 300)
WORDS = "BT /F 12 Tf 10 30 Td (Accession 17) Tj ET "


def fonts():
    return Dictionary(F=Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica))


def place(name, width=144, height=72, y=0):
    return f"q {width} 0 0 {height} 0 {y} cm /{name} Do Q "


class Maker:
    def __init__(self, path):
        self.path, self.document = path, pikepdf.new()

    def image(self, pixels, **entries):
        height, width = pixels.shape
        bitonal = pixels.dtype == bool
        entries |= {} if entries.get("ImageMask") else {"ColorSpace": Name.DeviceGray}
        data = (np.packbits(~pixels, axis=1) if bitonal else pixels).tobytes()
        entries |= {"Width": width, "Height": height, "BitsPerComponent": 1 if bitonal else 8}
        return self.document.make_stream(data, Subtype=Name.Image, **entries)

    def flat(self, shade, **entries):
        return self.image(np.full((10, 20), shade, np.uint8), **entries)

    def form(self, content, matrix=(1, 0, 0, 1, 0, 0), **objects):
        entries = {"BBox": [0, 0, 999, 999], "Matrix": matrix, "Resources": Dictionary(XObject=Dictionary(**objects))}
        return self.document.make_stream(content.encode(), Subtype=Name.Form, **entries)

    def read(self, content, size=(144, 72), entries=None, save=None, **objects):
        page = self.document.add_blank_page().obj
        page.MediaBox, page.Contents = [0, 0, *size], self.document.make_stream(content.encode())
        page.Resources = Dictionary(Font=fonts(), XObject=Dictionary(**objects))
        for name, value in (entries or {}).items():
            page[name] = value
        self.document.save(self.path, **(save or {}))
        return open_image(self.path, len(self.document.pages) - 1)


@pytest.fixture
def make(tmp_path):
    return Maker(tmp_path / "a.pdf")


def shows_the_ink(image):
    return np.array_equal(as_pixels(image) < 128, INK)


@pytest.mark.parametrize(
    ("before", "after", "size"),
    [
        ("", "", AT_200),
        ("", "3 Tr " + WORDS, AT_200),
        (WORDS, "", AT_200),
        ("1 g 0 0 144 72 re f ", "", AT_200),
        ("", WORDS, AT_300),
        ("", "10 10 m 60 40 l S", AT_300),
    ],
    ids=["alone", "invisible text", "text beneath", "ground beneath", "text on top", "stroke on top"],
)
def test_a_scan_keeps_its_pixels_unless_more_can_be_seen(make, before, after, size):
    image = make.read(before + place("Scan") + after, Scan=make.image(INK))
    assert image.size == size
    assert size == AT_300 or shows_the_ink(image)


def test_text_shows_through_a_stencil_and_over_a_coarse_ground(make):
    assert make.read(WORDS + place("Ink"), Ink=make.image(INK, ImageMask=True)).size == AT_300
    assert make.read(place("Ground") + WORDS, Ground=make.flat(240)).size == AT_300
    assert make.read(WORDS).size == make.read("").size == AT_300


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("layer", ["stencil", "mask", "soft mask"])
def test_the_finest_layer_decides(make, layer, nested):
    stencil = make.image(INK, ImageMask=True)
    soft = make.image(255 * INK.astype(np.uint8))
    ink = {"stencil": stencil, "mask": make.flat(20, Mask=stencil), "soft mask": make.flat(20, SMask=soft)}[layer]
    drawing = place("Ink")
    if nested:
        inner = make.form(place("Ink", 12, 6), (3, 0, 0, 3, 0, 0), Ink=ink)
        ink, drawing = make.form(place("Ink", 2, 2), Ink=inner), place("Ink", 2, 2)
    assert shows_the_ink(make.read(place("Ground") + drawing, Ground=make.flat(240), Ink=ink))


def test_a_mask_is_found_in_a_file_that_is_locked_against_changes(make):
    ink = make.flat(20, Mask=make.image(INK, ImageMask=True))
    assert shows_the_ink(make.read(place("Ink"), Ink=ink, save={"encryption": pikepdf.Encryption(owner="x")}))


def test_a_name_of_no_encoding(tmp_path):
    make = Maker(tmp_path / "a.pdf")
    make.read(place("Ink"), Ink=make.flat(20, Mask=make.image(INK, ImageMask=True)))
    assert shows_the_ink(open_image(make.path.rename(tmp_path / os.fsdecode(b"caf\xe9.pdf"))))


def test_a_password_is_asked_for(make):
    with pytest.raises(InputError, match="a.pdf: .*password"):
        make.read(WORDS, save={"encryption": pikepdf.Encryption(owner="x", user="y")})


def test_strips_on_a_page_that_counts_pixels_as_points(make):
    strips = {f"S{n}": make.image(INK[40 * n : 40 * n + 40]) for n in range(5)}
    content = "".join(place(f"S{n}", 400, 40, 160 - 40 * n) for n in range(5))
    assert shows_the_ink(make.read(content, AT_200, **strips))


def test_a_fine_logo_does_not_blow_up_the_page(make):
    scan = make.image(INK)
    assert make.read(place("Scan") + place("Scan", 14.4, 7.2), Scan=scan).size == AT_300


@pytest.mark.parametrize("rotation", [0, 90])
def test_a_fax_keeps_its_finer_resolution(make, rotation):
    image = make.read(place("Fax"), entries={"/Rotate": rotation}, Fax=make.image(INK[::2]))
    assert np.array_equal(np.rot90(as_pixels(image), rotation // 90), 255 * ~INK[::2].repeat(2, axis=0))


def test_a_huge_page_is_drawn_within_the_limits(make, monkeypatch):
    monkeypatch.setattr(pdf, "DRAWN_PIXELS", 20_000)
    assert make.read(WORDS, (14_000, 7_000)).size == (200, 100)
    monkeypatch.setattr(pdf, "MAX_PIXELS", 45_000)
    width, height = make.read(place("Scan"), Scan=make.image(INK)).size
    assert 43_000 < width * height <= 45_000


@pytest.mark.parametrize("asks_for_appearances", [True, False])
def test_a_filled_field_is_drawn_on_plain_paper(make, asks_for_appearances):
    field = Dictionary(Type=Name.Annot, Subtype=Name.Widget, FT=Name.Tx, T="number", V="Accession 17", F=4)
    field.Rect, field.DA = [8, 24, 136, 44], "/F 12 Tf 0 g"
    fields = [make.document.make_indirect(field)]
    form = Dictionary(Fields=fields, NeedAppearances=asks_for_appearances, DR=Dictionary(Font=fonts()))
    make.document.Root.AcroForm = form
    filled = as_pixels(make.read(place("Ground"), entries={"/Annots": fields}, Ground=make.flat(255)))
    assert filled.shape == AT_300[::-1]
    assert (filled < 128).sum() == pytest.approx((as_pixels(make.read(WORDS)) < 128).sum(), rel=0.1)
    assert np.median(filled[120:200, 40:560]) == 255


def encoded(form):
    """The data of `INK` as an image, and the entries that say how to decode it."""
    picture, buffer = Image.fromarray(~INK), io.BytesIO()
    if form == "fax":
        picture.save(buffer, "TIFF", compression="group4")
        tags = Image.open(buffer).tag_v2
        data = buffer.getvalue()[tags[273][0] :][: tags[279][0]]
        parameters = Dictionary(K=-1, Columns=400, BlackIs1=True)
        return data, {"Filter": Name.CCITTFaxDecode, "DecodeParms": parameters, "BitsPerComponent": 1}
    picture, entries = picture.convert("L"), {"BitsPerComponent": 8}
    if form == "plain":
        return picture.tobytes(), entries
    if form == "flate":
        return zlib.compress(picture.tobytes()), entries | {"Filter": Name.FlateDecode}
    picture.save(buffer, "JPEG2000" if form == "jpeg 2000" else "JPEG", quality=100)
    if form == "packed jpeg":
        return zlib.compress(buffer.getvalue()), entries | {"Filter": [Name.FlateDecode, Name.DCTDecode]}
    return buffer.getvalue(), entries | {"Filter": Name.DCTDecode if form == "jpeg" else Name.JPXDecode}


def scan_of(make, data, entries):
    size = {"Width": 400, "Height": 200, "ColorSpace": Name.DeviceGray}
    return make.document.make_stream(data, Subtype=Name.Image, **size, **entries)


@pytest.mark.parametrize("form", ["plain", "flate", "jpeg", "packed jpeg", "jpeg 2000", "fax"])
def test_a_scan_that_is_cut_off_is_named_and_spoils_no_other_page(make, form):
    data, entries = encoded(form)
    scans = {"Whole": scan_of(make, data, entries), "Cut": scan_of(make, data[: len(data) * 2 // 3], entries)}
    as_it_is = {"compress_streams": False, "stream_decode_level": pikepdf.StreamDecodeLevel.none}
    with pytest.raises(InputError, match="a.pdf: page 1: an image on it is .*cut off"):
        make.read(place("Cut"), save=as_it_is, **scans)
    assert shows_the_ink(make.read(place("Whole"), save=as_it_is, **scans))


@pytest.mark.parametrize("form", ["flate", "jpeg", "jpeg 2000"])
@pytest.mark.parametrize("role", ["scan", "mask"])
def test_a_scan_that_cannot_be_decoded_is_named(make, form, role):
    data, entries = encoded(form)
    broken = scan_of(make, bytes(300) + data[300:], entries)
    with pytest.raises(InputError, match="page 1: an image on it is damaged"):
        make.read(place("Scan"), Scan=broken if role == "scan" else make.flat(20, SMask=broken))


def test_a_scan_that_the_file_lacks_is_named(make):
    with pytest.raises(InputError, match="page 1: an image on it is missing"):
        make.read(place("Gone"), Other=make.flat(20))


@pytest.mark.parametrize("rotation", [0, 90])
@pytest.mark.parametrize("placed", [(144, 72), (144.6, 72.3)], ids=["as the page", "at its true size"])
def test_a_scan_keeps_its_pixels_on_a_page_of_whole_points(make, placed, rotation):
    ink = INK[:199, :399]
    image = make.read(place("Scan", *placed), entries={"/Rotate": rotation}, Scan=make.image(ink))
    assert np.array_equal(np.rot90(as_pixels(image), rotation // 90), 255 * ~ink)


@pytest.mark.parametrize("size", [(595, 841), (595.28, 841.89), (596, 842)])
def test_a_sheet_of_a4_keeps_its_pixels(make, size):
    ink = np.tile(INK, (9, 4))[:1754, :1240]
    assert np.array_equal(as_pixels(make.read(place("Scan", *size), size, Scan=make.image(ink))), 255 * ~ink)


def test_a_file_is_opened_once_for_all_its_pages(make, monkeypatch):
    for _ in range(3):
        make.read(WORDS)
    monkeypatch.setattr(pdf, "_Document", None)
    assert [open_image(make.path, number).size for number in range(3)] == [AT_300] * 3
