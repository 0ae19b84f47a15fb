"""A grid of TIFFs, against the pixels that were written and against libtiff in OpenCV."""

import itertools

import cv2
import numpy as np
import pytest
import tifffile
from PIL import Image

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.images.load import as_pixels, count_frames, open_image, upright

GREY = np.random.default_rng(0).integers(0, 256, (35, 53)).astype(np.uint8)
GREY[::2] = 250  # mostly paper
COLOUR = np.dstack([GREY, GREY[::-1], GREY[:, ::-1]])
DEPTHS = {
    "8": lambda values: values,
    "12 in 16": lambda values: (values * (4095 / 255)).round().astype(np.uint16),
    "16": lambda values: values.astype(np.uint16) * 257,
    "32": lambda values: values.astype(np.uint32) * 0x01010101,
    "half": lambda values: (values / 255).astype(np.float16),
    "float": lambda values: (values / 255).astype(np.float32),
    "double": lambda values: values / 255,
}
# What is stored, how it is declared, and what it shows.
KINDS = {
    "grey": (GREY, {"photometric": "minisblack"}, GREY),
    "white is zero": (~GREY, {"photometric": "miniswhite"}, GREY),
    "rgb": (COLOUR, {"photometric": "rgb"}, COLOUR),
    "cmyk": (np.dstack([~COLOUR, 0 * GREY]), {"photometric": "separated"}, COLOUR),
    "alpha": (np.dstack([0 * COLOUR, ~GREY]), {"photometric": "rgb", "extrasamples": ["unassalpha"]}, GREY),
    "premultiplied": (np.dstack([0 * COLOUR, ~GREY]), {"photometric": "rgb", "extrasamples": ["assocalpha"]}, GREY),
    "grey alpha": (np.dstack([0 * GREY, ~GREY]), {"photometric": "minisblack", "extrasamples": ["unassalpha"]}, GREY),
    "infrared": (np.dstack([COLOUR, GREY]), {"photometric": "rgb", "extrasamples": ["unspecified"]}, COLOUR),
}
LAYOUTS = [
    {},
    {"byteorder": ">", "rowsperstrip": 8},
    {"compression": "lzw", "bigtiff": True},
    {"compression": "zlib", "tile": (16, 32), "byteorder": ">"},
]
# The stored pixels that each value of the Orientation tag shows upright.
STORED = [None, np.asarray, np.fliplr, lambda a: a[::-1, ::-1], np.flipud]
STORED += [lambda a: a.swapaxes(0, 1), np.rot90, lambda a: a[::-1, ::-1].swapaxes(0, 1), lambda a: np.rot90(a, -1)]


def write(path, samples, orientation=1, planar=False, **options):
    samples = STORED[orientation](samples)
    if samples.ndim == 3:
        options["planarconfig"] = "separate" if planar else "contig"
        samples = np.moveaxis(samples, 2, 0) if planar else samples
    tifffile.imwrite(path, samples, extratags=[(274, "H", 1, orientation)], **options)
    return path


def read(path, frame=0):
    return as_pixels(upright(open_image(path, frame)))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("depth", DEPTHS)
def test_every_layout_and_orientation_shows_the_same(tmp_path, depth, kind):
    stored, declared, shown = KINDS[kind]
    wrong = []
    forms = [*itertools.product(LAYOUTS[:1], range(1, 9)), *itertools.product(LAYOUTS[1:], (1, 6))]
    for (layout, orientation), planar in itertools.product(forms, {False, stored.ndim == 3}):
        pixels = read(write(tmp_path / "a.tif", DEPTHS[depth](stored), orientation, planar, **declared, **layout))
        if not np.array_equal(pixels, shown):
            wrong.append((layout, planar, orientation))
    assert wrong == []


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["grey", "white is zero", "rgb"])
@pytest.mark.parametrize("depth", ["8", "16"])
def test_libtiff_sees_the_same(tmp_path, depth, kind, orientation):
    stored, declared, _ = KINDS[kind]
    path = write(tmp_path / "a.tif", DEPTHS[depth](stored), orientation, **declared)
    theirs = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_COLOR)[..., ::-1]
    assert np.array_equal(read(path), as_pixels(theirs))


@pytest.mark.parametrize("bits", [10, 12, 14])
def test_packed_bits(tmp_path, bits):
    values = (GREY * ((2**bits - 1) / 255)).round().astype(np.uint16)
    path = write(tmp_path / "a.tif", values)
    packed = np.packbits((values[..., None] >> np.arange(bits)[::-1] & 1).reshape(len(GREY), -1), axis=1).tobytes()
    with tifffile.TiffFile(path, mode="r+b") as tiff:
        page = tiff.pages[0]
        page.tags["BitsPerSample"].overwrite(bits)
        page.tags["StripByteCounts"].overwrite(len(packed))
        tiff.filehandle.seek(page.dataoffsets[0])
        tiff.filehandle.write(packed)
    assert np.array_equal(read(path), GREY)


def test_a_blank_page_where_white_is_zero_stays_light(tmp_path):
    path = write(tmp_path / "a.tif", np.full((20, 20), 15 * 257, np.uint16), photometric="miniswhite")
    assert (read(path) == 240).all()


def test_signed_values_a_deep_palette_and_lab(tmp_path):
    assert np.array_equal(read(write(tmp_path / "a.tif", (GREY.astype(int) - 128).astype(np.int8))), GREY)
    colours = np.tile(np.arange(65535, -1, -1, dtype=np.uint16), (3, 1))
    assert np.array_equal(read(write(tmp_path / "a.tif", DEPTHS["16"](~GREY), colormap=colours)), GREY)
    lab = np.dstack([GREY, 0 * GREY + 20, 0 * GREY + 236])
    shallow, deep = (read(write(tmp_path / "a.tif", DEPTHS[bits](lab), photometric="cielab")) for bits in ("8", "16"))
    assert np.array_equal(shallow, deep)


def test_a_compression_that_pillow_lacks(tmp_path):
    path = write(tmp_path / "a.tif", GREY, compression="jpeg2000", compressionargs={"reversible": True})
    assert np.array_equal(read(path), GREY)


@pytest.mark.parametrize("depth", ["8", "16", "double"])
def test_thumbnails_and_masks_are_no_pages_wherever_they_stand(tmp_path, depth):
    with tifffile.TiffWriter(tmp_path / "a.tif") as tiff:
        for page in (GREY, GREY.T):
            tiff.write(DEPTHS[depth](page[::4, ::4]), subfiletype=1, metadata=None)
            tiff.write(DEPTHS[depth](page), resolution=(400, 400), metadata=None)
            tiff.write(page > 0, subfiletype=4, photometric="mask", metadata=None)
    assert count_frames(tmp_path / "a.tif") == 2
    assert np.array_equal(read(tmp_path / "a.tif"), GREY) and np.array_equal(read(tmp_path / "a.tif", 1), GREY.T)
    assert open_image(tmp_path / "a.tif").info["dpi"] == (400, 400)


def test_a_thumbnail_alone_is_the_page(tmp_path):
    assert np.array_equal(read(write(tmp_path / "a.tif", GREY, subfiletype=1)), GREY)


def test_only_a_file_that_all_programs_read_alike_keeps_its_format(tmp_path):
    assert open_image(write(tmp_path / "a.tif", GREY)).format == "TIFF"
    assert open_image(write(tmp_path / "a.tif", GREY, orientation=6)).format is None
    assert open_image(write(tmp_path / "a.tif", DEPTHS["16"](COLOUR), planar=True, photometric="rgb")).format is None
    full = Image.fromarray(GREY)
    full.encoderinfo = {"tiffinfo": {254: 0}}
    full.reduce(4).save(tmp_path / "a.tif", save_all=True, append_images=[full], tiffinfo={254: 1})
    assert open_image(tmp_path / "a.tif").format is None


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("depth", ["8", "16"])
def test_a_file_that_is_cut_off_in_its_pixels_is_named(tmp_path, depth, layout):
    path = write(tmp_path / "a.tif", DEPTHS[depth](COLOUR), photometric="rgb", **layout)
    path.write_bytes(path.read_bytes()[:-300])
    with pytest.raises(InputError, match="a.tif"):
        open_image(path)


def test_a_camera_s_raw_data_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="a.tif: .*CFA"):
        open_image(write(tmp_path / "a.tif", DEPTHS["16"](GREY), photometric="cfa"))


@pytest.mark.parametrize("compression", ["webp", "png", "jpeg2000", "jpegxl", "zstd"])
def test_what_pillow_cannot_decode_goes_to_tifffile(tmp_path, compression):
    tifffile.imwrite(tmp_path / "a.tif", COLOUR, compression=compression, tile=(32, 32))
    assert np.array_equal(as_pixels(open_image(tmp_path / "a.tif")), tifffile.imread(tmp_path / "a.tif"))


@pytest.mark.parametrize("layout", [{}, {"compression": "lzw", "bigtiff": True}, {"byteorder": ">"}])
def test_a_late_page_is_read_without_a_walk_through_the_others(tmp_path, monkeypatch, layout):
    tifffile.imwrite(tmp_path / "a.tif", np.array([GREY + n for n in range(5)]), photometric="minisblack", **layout)
    assert count_frames(tmp_path / "a.tif") == 5
    monkeypatch.setattr("ocrd_hwsep.images.tiff._pages", None)
    monkeypatch.setattr("ocrd_hwsep.images.tiff._by_tifffile", None)
    assert np.array_equal(as_pixels(open_image(tmp_path / "a.tif", 4)), GREY + 4)
