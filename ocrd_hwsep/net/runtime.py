"""Running the net, in ONNX Runtime on the calling thread."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import cv2
import numpy as np

from .graph import graph_of, triples
from .layers import Layer, strides
from .onnx import INPUT, session_of
from .outputs import LINE_OUTPUTS

TILE, OVERLAP = 2048, 192  # pixels; a larger input is taken in tiles, which bounds the memory
session = lru_cache(maxsize=8)(session_of)


@dataclass(eq=False)
class Net:
    layers: tuple[Layer, ...]
    outputs: tuple[str, ...]
    weights: dict[str, np.ndarray]  # as `layers.shapes` lists them
    way_up: "Net | None" = None  # goes with a net that finds lines

    @cached_property
    def graph(self) -> bytes:
        return graph_of(self.layers, self.weights)

    @property
    def finds_lines(self) -> bool:
        return set(LINE_OUTPUTS) <= set(self.outputs)

    def run(self, planes: np.ndarray) -> np.ndarray:
        """The outputs as indices into `graph.LOGITS`: `outputs` by rows of cells by columns."""
        (height, width), coarsest, count = planes.shape[:2], max(strides(self.layers).values()), len(self.outputs)
        planes = cv2.copyMakeBorder(planes, 0, -height % coarsest, 0, -width % coarsest, cv2.BORDER_REPLICATE)
        cell = strides(self.layers)[self.layers[-1].name]
        output = np.empty((count, len(planes) // cell, planes.shape[1] // cell), np.uint8)
        for rows, own_rows, out_rows in tiles(len(planes), coarsest, cell):
            for columns, own_columns, out_columns in tiles(planes.shape[1], coarsest, cell):
                [cells] = session(self.graph).run(None, {INPUT: triples(planes[rows, columns])})
                output[:, out_rows, out_columns] = cells[0, :count, own_rows, own_columns]
        return output[:, : -(-height // cell), : -(-width // cell)]


def tiles(length: int, coarsest: int, cell: int) -> list[tuple[slice, slice, slice]]:
    """For each tile along one side: its pixels, those of its cells that count, and their place in the whole."""
    count = -(-length // TILE)
    edges = [length // coarsest * n // count * coarsest for n in range(count + 1)]
    spans = [(max(0, start - OVERLAP), start, end) for start, end in zip(edges, edges[1:])]
    return [
        (
            slice(first, end + OVERLAP),
            slice((start - first) // cell, (end - first) // cell),
            slice(start // cell, end // cell),
        )
        for first, start, end in spans
    ]
