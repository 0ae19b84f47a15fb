"""One page in each of the forms in which libraries keep scans."""

import cv2
import numpy as np
from PIL import Image, ImageOps


def write_forms(pixels, folder):
    """Write the RGB page in every form. Returns the paths, the plain PNG first."""
    colour = Image.fromarray(pixels)
    grey = colour.convert("L")
    shades = np.asarray(grey)
    paper = cv2.threshold(shades, 0, 1, cv2.THRESH_OTSU)[1].astype(bool)
    cover = 255 - (shades * (255 / np.median(shades))).clip(0, 255).astype(np.uint8)
    exif = Image.Exif()
    exif[0x0112] = 6
    sideways = colour.transpose(Image.Transpose.ROTATE_90)
    forms = {
        "plain.png": (colour, {}),
        "grey.tif": (grey, {"dpi": (300, 300)}),
        "group4.tif": (Image.fromarray(paper), {"compression": "group4"}),
        "group4-white-is-zero.tif": (Image.fromarray(paper), {"compression": "group4", "tiffinfo": {262: 0}}),
        "group4-inverted.tif": (Image.fromarray(~paper), {"compression": "group4"}),
        "16-bit.tif": (Image.fromarray(shades.astype(np.uint16) * 257), {}),
        "12-in-16-bit.png": (Image.fromarray(shades.astype(np.uint16) * 16), {}),
        "palette.png": (colour.quantize(64), {}),
        "transparent.png": (Image.fromarray(np.dstack([0 * pixels, cover])), {}),
        "cmyk.jpg": (colour.convert("CMYK"), {"quality": 92}),
        "wavelet.jp2": (colour, {"irreversible": True, "quality_layers": [12]}),
        "negative.png": (ImageOps.invert(grey), {}),
        "dim.png": (grey.point(lambda shade: 15 + shade // 4), {}),
        "half.png": (colour.reduce(2), {"dpi": (1200, 1200)}),
        "double.jpg": (colour.resize((2 * colour.width, 2 * colour.height)), {"dpi": (72, 72), "quality": 92}),
        "exif.jpg": (sideways, {"exif": exif, "quality": 92}),
        "orientation-tag.tif": (sideways, {"tiffinfo": {0x0112: 6}, "compression": "tiff_lzw"}),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, (image, options) in forms.items():
        image.save(folder / name, **options, compress_level=1)
    return [folder / name for name in forms]
