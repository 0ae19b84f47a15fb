import numpy as np
import pytest
from PIL import Image

from ocrd_hwsep.images.png import save_png


@pytest.mark.parametrize("dpi", [None, (300, 199.5)])
@pytest.mark.parametrize("mode", ["1", "L", "RGB"])
def test_pillow_reads_back_the_pixels_and_the_resolution(tmp_path, mode, dpi):
    image = Image.fromarray(np.random.default_rng(0).integers(0, 256, (9, 14, 3), np.uint8)).convert(mode)
    save_png(image, tmp_path / "page.png", dpi)
    with Image.open(tmp_path / "page.png") as saved:
        assert saved.mode == mode and np.array_equal(saved, image)
        assert saved.info.get("dpi") == (dpi and pytest.approx(dpi, abs=0.02))
