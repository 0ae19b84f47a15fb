import struct
import subprocess
import sys
import zlib

import cv2
import numpy as np
import pytest
from PIL import Image

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.images import load
from ocrd_hwsep.images.load import as_pixels, as_stored, count_frames, open_image, upright
from ocrd_hwsep.layout import Layout, Line, Region

GREY = np.random.default_rng(0).integers(0, 256, (31, 47)).astype(np.uint8)
COLOUR = np.dstack([GREY, GREY[::-1], GREY[:, ::-1]])


def deepened(pixels, bits):
    return (pixels * ((2**bits - 1) / 255)).round().astype(np.uint16)


@pytest.mark.parametrize(
    "image",
    [
        GREY[..., None],
        GREY / 255,
        GREY.astype(float),
        GREY.astype(int),
        deepened(GREY, 10),
        deepened(GREY, 12).astype(">u2"),
        (deepened(GREY, 16).astype(int) - 32768).astype(np.int16),
        np.dstack([GREY] * 3),
        np.dstack([0 * GREY] * 3 + [255 - GREY]),
        Image.fromarray(deepened(GREY, 16)),
        Image.fromarray(deepened(GREY, 12).astype(np.int32)),
        Image.fromarray((GREY / 255).astype(np.float32)),
        Image.fromarray(np.dstack([0 * GREY, 255 - GREY])),
        *(Image.fromarray(GREY).convert(mode) for mode in ("P", "PA", "RGBA", "CMYK", "HSV")),
    ],
    ids=lambda image: getattr(image, "mode", None) or f"{image.dtype}-{image.shape[2:]}",
)
def test_every_mode_and_depth_gives_the_same_grey(image, monkeypatch):
    monkeypatch.setattr(load, "STRIP_PIXELS", 200)
    pixels = as_pixels(image)
    assert pixels.dtype == np.uint8
    assert np.array_equal(pixels, GREY)


def test_one_bit_is_black_and_white():
    for image in (GREY > 127, Image.fromarray(GREY > 127)):
        assert np.array_equal(as_pixels(image), 255 * (GREY > 127))


def test_a_transparent_palette_entry_is_white(tmp_path):
    Image.fromarray(GREY).convert("P").save(tmp_path / "page.png", transparency=0)
    assert np.array_equal(as_pixels(open_image(tmp_path / "page.png")), np.where(GREY == 0, 255, GREY))


@pytest.mark.parametrize("name", ["page.tif", "page.png"])
def test_colour_of_12_bits_in_16_keeps_its_shades(tmp_path, name):
    cv2.imwrite(str(tmp_path / name), deepened(COLOUR, 12)[..., ::-1])
    assert np.array_equal(as_pixels(open_image(tmp_path / name)), COLOUR)


@pytest.mark.parametrize("array", [np.zeros(5), np.zeros((3, 9, 9)), np.zeros((0, 4)), np.array([["a"]])])
def test_an_array_that_is_no_image_is_refused(array):
    with pytest.raises(InputError, match="image"):
        as_pixels(array)


@pytest.mark.parametrize("name", ["pages.tif", "pages.pdf"])
def test_every_page_is_read_with_its_own_pixels(tmp_path, name):
    pages = [GREY > 127, GREY.T > 60, GREY[:20] > 200]
    first, *others = map(Image.fromarray, pages)
    first.save(tmp_path / name, save_all=True, append_images=others, resolution=130)
    assert count_frames(tmp_path / name) == 3
    for frame, page in enumerate(pages):
        assert np.array_equal(as_pixels(open_image(tmp_path / name, frame)), 255 * page)
    with pytest.raises(InputError, match="no such page"):
        open_image(tmp_path / name, 3)


def test_a_tiff_that_lost_its_last_pages_is_not_taken_for_a_shorter_one(tmp_path):
    path, page = tmp_path / "pages.tif", Image.fromarray(GREY)
    page.save(path, save_all=True, append_images=[page] * 3, compression="tiff_lzw")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 5 // 8])
    with pytest.raises(InputError, match="pages.tif: its list of pages is damaged"):
        count_frames(path)


def test_a_preview_in_a_tiff_is_no_page(tmp_path):
    preview = Image.fromarray(GREY[::4, ::4])
    preview.encoderinfo = {"tiffinfo": {254: 1}}
    Image.fromarray(GREY).save(tmp_path / "page.tif", save_all=True, append_images=[preview])
    assert count_frames(tmp_path / "page.tif") == 1


@pytest.mark.parametrize("orientation", range(1, 9))
def test_points_found_upright_return_to_their_stored_pixels(tmp_path, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray(GREY).save(tmp_path / "photo.png", exif=exif)
    image = open_image(tmp_path / "photo.png")
    shown = as_pixels(upright(image))
    assert shown.shape == (GREY.shape if orientation < 5 else GREY.T.shape)
    points = np.array([[1, 2], [20, 3], [7, 29]])
    layout = as_stored(Layout(*shown.shape[::-1], [Region(points, lines=[Line(points, baseline=points)])]), image)
    assert (layout.height, layout.width) == GREY.shape
    for x, y in (layout.regions[0].polygon.T, layout.regions[0].lines[0].baseline.T):
        assert np.array_equal(GREY[y, x], shown[points[:, 1], points[:, 0]])


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.tif", "a.jp2", "a.pdf"])
def test_a_truncated_file_is_named(tmp_path, name):
    path = tmp_path / name
    Image.fromarray(GREY).save(path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match=name):
        open_image(path)


@pytest.mark.parametrize(("content", "cause"), [(None, "No such file"), (b"", "empty"), (b"words", "not an image")])
def test_the_cause_is_given(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "a.png").write_bytes(content)
    for read in (open_image, count_frames):
        with pytest.raises(InputError, match=f"a.png: .*{cause}"):
            read(tmp_path / "a.png")


def white_png(path, width, height, rows):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 1, 0, 0, 0, 0))
    data = chunk(b"IDAT", zlib.compress((b"\0" + b"\xff" * (width // 8)) * rows, 1))
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + header + data + chunk(b"IEND", b""))


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
def test_a_large_map_passes_and_a_larger_image_is_refused_within_600_megabytes(tmp_path):
    white_png(tmp_path / "map.png", 16_000, 13_000, rows=13_000)
    white_png(tmp_path / "over.png", 24_000, 24_000, rows=1)
    white_png(tmp_path / "bomb.png", 800_000, 800_000, rows=1)
    script = """
import resource, sys
import pypdfium2
from ocrd_hwsep.images.load import InputError, as_pixels, open_image
poster = pypdfium2.PdfDocument.new()
poster.new_page(14_000, 14_000)
poster.save("poster.pdf")
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 600_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for name in sys.argv[1:]:
    try:
        print(as_pixels(open_image(name)).shape)
    except InputError as error:
        print(error)
"""
    names = ["map.png", "over.png", "bomb.png", "poster.pdf"]
    result = subprocess.run([sys.executable, "-c", script, *names], cwd=tmp_path, capture_output=True, text=True)
    passed, *refused = result.stdout.splitlines()
    assert passed == "(13000, 16000)", result.stderr
    assert [line.split(":")[0] for line in refused if "limit of 400 megapixels" in line] == names[1:]
