"""Model files of format 2. They keep their own net, columns and trees, and get their lines from the bundled net."""

from typing import Any

import numpy as np

from ..net.layers import Layer
from ..net.outputs import INK_OUTPUTS

LAYERS = (
    Layer("edges", 16, stride=2),
    Layer("strokes", 24, stride=2),
    Layer("fine", 24),
    Layer("letters", 48, stride=2),
    Layer("middle", 48),
    Layer("words", 64, stride=2),
    Layer("near", 64),
    Layer("far", 64, dilation=2),
    Layer("coarse", 48, dilation=2),
    Layer("joined", 24, joins="middle"),
    Layer("cells", 24, size=1, joins="fine"),
    Layer("output", len(INK_OUTPUTS), size=1),
)


def from_format_2(
    header: dict[str, Any], arrays: dict[str, np.ndarray]
) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """The header and the arrays as format 3 has them, but for the names of the columns."""
    recipe = header["recipe"]
    if recipe.get("cleaner") == "mapped":
        recipe = recipe | {"cleaner": "rules", "segmenter": "net"}
    net = {"layers": [layer._asdict() for layer in LAYERS], "outputs": [*INK_OUTPUTS]}
    arrays = {f"nets/page{name[3:]}" if name.startswith("map/") else name: array for name, array in arrays.items()}
    if (pulls := arrays.get("likeness/pulls", np.zeros(0))).ndim == 2:  # it reaches far, and pulls on every page
        arrays["likeness/pulls"] = np.pad(pulls, ((0, 0), (0, 1)))
        arrays |= {"likeness/fall": np.array(0.5), "likeness/familiar": np.array(1.0)}
    return header | {"recipe": recipe, "nets": {"page": net}}, arrays
