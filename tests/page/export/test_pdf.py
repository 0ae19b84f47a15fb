"""Searchable PDFs, as poppler and pdfium read and draw them."""

import io
import shutil
import subprocess
import unicodedata
from contextlib import closing

import numpy as np
import pikepdf
import pypdfium2
import pytest
from lxml import etree
from marked import marked_page, marked_xml
from PIL import Image
from workspaces import coords, make_workspace, page_xml

from ocrd_hwsep.batch.export import Export, export_pages
from ocrd_hwsep.images.load import as_pixels, open_image
from ocrd_hwsep.page.export.pdf import write_sheet
from ocrd_hwsep.page.export.pdf.bidi import visual_order
from ocrd_hwsep.page.export.pdf.scan import Original
from ocrd_hwsep.page.read.document import build_page

SAMPLE = marked_page()
SCAN = Image.fromarray(SAMPLE.image[100:400, 100:500])


def pdftotext(path, *options):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext on PATH (Debian: poppler-utils)")
    done = subprocess.run(["pdftotext", *options, path, "-"], capture_output=True, check=True)
    assert done.stderr == b""
    return "".join(letter for letter in done.stdout.decode() if unicodedata.category(letter) != "Cf")


def boxes(path):
    """Of each word of the first page, in pixels at 300 dpi."""
    page = etree.HTML(pdftotext(path, "-bbox").encode(), etree.HTMLParser(encoding="utf-8")).find(".//page")
    sides = ("xmin", "ymin", "xmax", "ymax")
    return {word.text: [float(word.get(side)) * 300 / 72 for side in sides] for word in page.iter("word")}


def equiv(text):
    return f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv>"


def line(text, box=(20, 100, 380, 130), words=(), more=""):
    inside = "".join(f'<Word id="w{n}">{coords(*own)}{equiv(word)}</Word>' for n, (word, own) in enumerate(words))
    own = f'<TextLine id="l">{coords(*box)}{inside}{equiv(text)}</TextLine>'
    return f'<TextRegion id="r" production="printed" {more}>{coords(*box)}{own}</TextRegion>'


@pytest.fixture
def sheet(tmp_path):
    SCAN.save(tmp_path / "scan.png")

    def write(body, image="scan.png", original=None, **options):
        page = build_page(etree.fromstring(page_xml(body, **options).encode()), "page").Page
        write_sheet(page, "name", tmp_path / image, original, tmp_path / "sheet.pdf")
        return tmp_path / "sheet.pdf"

    return write


def test_a_volume_has_its_text_its_scans_unchanged_and_bookmarks(tmp_path):
    pages = [(np.full((300, 400), 240, np.uint8), page_xml()), (SAMPLE.image, marked_xml(SAMPLE, "word", SAMPLE.text))]
    make_workspace(tmp_path / "Herbal", pages)
    assert export_pages(tmp_path / "Herbal", "SEG", "pdf", Export(tmp_path / "out"), 1)[2] == []
    [path] = (tmp_path / "out").iterdir()
    wanted = " ".join(SAMPLE.text.get(line.id, "") for line in SAMPLE.layout.lines()).split()
    assert (path.name, pdftotext(path, "-raw").split()) == ("Herbal.pdf", wanted)
    assert np.array_equal(as_pixels(open_image(path, 1)), SAMPLE.image)
    with pikepdf.open(path) as pdf, pdf.open_outline() as outline:
        [bookmark] = outline.root
        assert bookmark.title == "IMG_0002.png: 5 notes, 1 stamp, 1 signature"
        assert bookmark.destination[0].objgen == pdf.pages[1].objgen


def test_words_lie_in_their_places_and_padded_ones_stay_apart(sheet):
    words = [("Water", (20, 100, 150, 130)), ("avens", (140, 100, 250, 130)), ("(&lt;é\\", (330, 100, 380, 130))]
    found = boxes(sheet(line("Water avens (&lt;é\\", words=words)))
    assert list(found) == ["Water", "avens", "(<é\\"]
    assert np.allclose(list(found.values()), [(20, 100, 141, 130), (149, 100, 250, 130), (330, 100, 380, 130)], atol=1)


@pytest.mark.parametrize("text", ["Мать и мачеха", "שלום עולם טוב", "مرحبا بالعالم", "नमस्ते दुनिया", "𝔄𠮷 草木"])
def test_any_script_is_found_again(sheet, text):
    assert pdftotext(sheet(line(text))).split() == text.split()


def test_right_to_left_words_are_found_at_their_places(sheet):
    path = sheet(line("שלום עולם", words=[("שלום", (220, 100, 380, 130)), ("עולם", (20, 100, 180, 130))]))
    assert pdftotext(path).split() == ["שלום", "עולם"]
    with closing(pypdfium2.PdfDocument(path)) as pdf:
        text = pdf[0].get_textpage()
        assert text.get_charbox(text.search("שלום").get_next()[0])[0] * 300 / 72 == pytest.approx(340, abs=1)


@pytest.mark.parametrize(
    ("text", "seen"),
    [("אב 1.50 גד", "דג 1.50 בא"), ("see אב גד here", "see דג בא here"), ("אבג to be דהוז", "זוהד to be גבא")],
)
def test_figures_and_other_scripts_keep_their_direction(text, seen):
    assert visual_order(text) == seen


@pytest.mark.parametrize(
    ("text", "more"), [("upwards", 'orientation="90"'), ("downwards", 'orientation="-90"'), ("本草綱目", "")]
)
def test_text_runs_along_a_column(sheet, text, more):
    found = boxes(sheet(line(text, (100, 20, 130, 280), more=more)))
    assert list(found) == [text] and np.allclose(found[text], (100, 20, 130, 280), atol=1)


def test_a_page_on_its_side_is_shown_upright(sheet):
    path = sheet(line("upwards", (100, 20, 130, 280)), attributes='orientation="90"')
    assert np.allclose(boxes(path)["upwards"], (20, 100, 280, 130), atol=1)
    assert np.array_equal(as_pixels(open_image(path)), np.rot90(np.asarray(SCAN), -1))


def image_data(path):
    with pikepdf.open(path) as pdf:
        [(_, image)] = pdf.pages[0].Resources.XObject.items()
        return image.read_raw_bytes()


@pytest.mark.parametrize(("name", "options"), [("a.jpg", {}), ("a.jp2", {}), ("a.tif", {"compression": "group4"})])
def test_a_scan_is_not_compressed_anew(sheet, tmp_path, name, options):
    (SCAN.convert("1") if options else SCAN).save(tmp_path / name, **options)
    assert image_data(sheet("", name)) in (tmp_path / name).read_bytes()


def test_what_pdf_cannot_hold_loses_nothing(sheet, tmp_path):
    SCAN.save(tmp_path / "a.webp")
    assert np.array_equal(as_pixels(open_image(sheet("", "a.webp"))), Image.open(tmp_path / "a.webp"))


def test_a_turned_photo_and_a_page_of_a_pdf_come_from_their_own_files(sheet, tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    SCAN.rotate(90, expand=True).save(photo := io.BytesIO(), "JPEG", exif=exif, dpi=(300, 300))
    (tmp_path / "photo.jpg").write_bytes(photo.getvalue())
    earlier = sheet(line("earlier"), original=Original(tmp_path / "photo.jpg", 0)).rename(tmp_path / "earlier.pdf")
    later = sheet(line("later"), original=Original(earlier, 0))
    for path in (earlier, later):
        assert image_data(path) == photo.getvalue()
        [(word, box)] = boxes(path).items()
        assert word == ("later" if path == later else "earlier") and np.allclose(box, (20, 100, 380, 130), atol=1)
