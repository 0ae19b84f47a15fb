import struct
import subprocess
import sys
import zlib

import cv2
import imagecodecs
import numpy as np
import pytest
from PIL import Image

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.images.load import as_pixels, as_stored, count_frames, open_image, upright
from ocrd_hwsep.layout import Layout, Line, Mark, Region

GREY = np.random.default_rng(0).integers(0, 256, (33, 47)).astype(np.uint8)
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
    monkeypatch.setattr("ocrd_hwsep.images.pixels.STRIP_PIXELS", 200)
    pixels = as_pixels(image)
    assert pixels.dtype == np.uint8
    assert np.array_equal(pixels, GREY)


def test_one_bit_is_black_and_white():
    for image in (GREY > 127, Image.fromarray(GREY > 127)):
        assert np.array_equal(as_pixels(image), 255 * (GREY > 127))


def test_a_transparent_palette_entry_is_white(tmp_path):
    Image.fromarray(GREY).convert("P").save(tmp_path / "page.png", transparency=0)
    assert np.array_equal(as_pixels(open_image(tmp_path / "page.png")), np.where(GREY == 0, 255, GREY))


@pytest.mark.parametrize("bits", [10, 12, 14, 16])
@pytest.mark.parametrize("pixels", [GREY, COLOUR], ids=["grey", "colour"])
@pytest.mark.parametrize("name", ["page.tif", "page.png", "page.pnm", "page.jp2"])
def test_what_opencv_writes_in_16_bits_keeps_its_shades(tmp_path, name, pixels, bits):
    lossless = [cv2.IMWRITE_JPEG2000_COMPRESSION_X1000, 1000] * name.endswith("jp2")
    cv2.imwrite(str(tmp_path / name), np.atleast_3d(deepened(pixels, bits))[..., ::-1], lossless)
    assert np.array_equal(as_pixels(open_image(tmp_path / name)), pixels)


def test_12_bits_in_a_png_with_alpha(tmp_path):
    cv2.imwrite(str(tmp_path / "a.png"), np.dstack([deepened(COLOUR, 12)[..., ::-1], deepened(GREY | 255, 16)]))
    assert np.array_equal(as_pixels(open_image(tmp_path / "a.png")), COLOUR)


@pytest.mark.parametrize("container", ["jp2", "j2k"])
@pytest.mark.parametrize("bits", [1, 4, 8, 12, 16])
@pytest.mark.parametrize(
    ("stored", "shown"),
    [(GREY, GREY), (COLOUR, COLOUR), (np.dstack([0 * GREY, ~GREY]), GREY), (np.dstack([0 * COLOUR, ~GREY]), GREY)],
    ids=["grey", "rgb", "grey alpha", "rgba"],
)
def test_jpeg_2000_of_any_depth(tmp_path, stored, shown, bits, container):
    samples = deepened(stored, bits).astype(np.uint8 if bits <= 8 else np.uint16)
    data = imagecodecs.jpeg2k_encode(samples, codecformat=container, bitspersample=bits, reversible=True)
    # Older encoders leave stray memory after the end marker.
    (tmp_path / "a.jp2").write_bytes(data[: data.index(b"\xff\xd9") + 2])
    error = np.abs(as_pixels(open_image(tmp_path / "a.jp2")).astype(int) - shown).max()
    assert error <= (255 / (2**bits - 1) / 2 if bits < 8 else 0)


@pytest.mark.parametrize("orientation", [1, 3, 6])
@pytest.mark.parametrize("suffix", [".avif", ".webp", ".heic"])
def test_a_phone_s_photo_is_seen_upright(tmp_path, suffix, orientation):
    if suffix == ".heic":
        pytest.importorskip("pillow_heif").register_heif_opener()
    page = np.kron(GREY[:3, :4], np.ones((32, 32), np.uint8))
    exif = Image.Exif()
    exif[0x0112] = orientation
    stored = Image.fromarray(np.rot90(page, {1: 0, 3: 2, 6: 1}[orientation])).convert("RGB")
    stored.save(tmp_path / f"a{suffix}", exif=exif.tobytes(), quality=95)
    seen = np.asarray(upright(open_image(tmp_path / f"a{suffix}")).convert("L"))
    assert np.abs(seen.astype(int) - page).mean() < 2


def test_heic_without_its_extra_names_the_remedy(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    (tmp_path / "a.heic").write_bytes(b"\0\0\0\x18ftypmif1\0\0\0\0mif1heic")
    with pytest.raises(InputError, match=r"a.heic: .*pip install '\.\[heic]'"):
        count_frames(tmp_path / "a.heic")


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
    layout = Layout(*shown.shape[::-1], [Region(points, lines=[Line(points, baseline=points)], orientation=180)])
    layout.marks, layout.missed = [Mark("stamp", 1, points)], [Region(points)]
    as_stored(layout, image)
    if angles := {1: (None, 180), 3: (180, 0), 6: (90, -90), 8: (-90, 90)}.get(orientation):
        assert (layout.orientation, layout.regions[0].orientation, layout.missed[0].orientation) == (*angles, None)
    assert (layout.height, layout.width) == GREY.shape
    outlines = [each.polygon for each in (*layout.regions, *layout.marks, *layout.missed)]
    for x, y in map(np.transpose, (*outlines, layout.regions[0].lines[0].baseline)):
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
from ocrd_hwsep.images.load import InputError, as_pixels, open_image
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 600_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for name in sys.argv[1:]:
    try:
        print(as_pixels(open_image(name)).shape)
    except InputError as error:
        print(error)
"""
    names = ["map.png", "over.png", "bomb.png"]
    result = subprocess.run([sys.executable, "-c", script, *names], cwd=tmp_path, capture_output=True, text=True)
    passed, *refused = result.stdout.splitlines()
    assert passed == "(13000, 16000)", result.stderr
    assert [line.split(":")[0] for line in refused if "limit of 400 megapixels" in line] == names[1:]
