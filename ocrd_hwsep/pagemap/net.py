"""Running the net, in ONNX Runtime on the calling thread."""

import os
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import cv2
import numpy as np

from .graph import CELL, COARSEST, OUTPUTS
from .onnx import INPUT, model_bytes, triples

TILE, OVERLAP = 1536, 160  # pixels; a larger input is taken in tiles, which bounds the memory


@dataclass(eq=False)
class Net:
    weights: dict[str, np.ndarray]  # as `graph.shapes` lists them

    @cached_property
    def graph(self) -> bytes:
        return model_bytes(self.weights)

    def run(self, planes: np.ndarray) -> np.ndarray:
        """The outputs as indices into `onnx.LOGITS`: `OUTPUTS` by rows of cells by columns."""
        height, width = planes.shape[:2]
        planes = cv2.copyMakeBorder(planes, 0, -height % COARSEST, 0, -width % COARSEST, cv2.BORDER_REPLICATE)
        output = np.empty((OUTPUTS, len(planes) // CELL, planes.shape[1] // CELL), np.uint8)
        for rows, own_rows, out_rows in tiles(len(planes)):
            for columns, own_columns, out_columns in tiles(planes.shape[1]):
                [cells] = session(self.graph).run(None, {INPUT: triples(planes[rows, columns])})
                output[:, out_rows, out_columns] = cells[0, :OUTPUTS, own_rows, own_columns]
        return output[:, : -(-height // CELL), : -(-width // CELL)]


@lru_cache(maxsize=3)
def session(graph: bytes) -> Any:
    """Made at the first page, and so after OCR-D has forked."""
    # The official builds would start a thread that reports to their maker.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = options.enable_cpu_mem_arena = False  # they would keep what the largest page took
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(graph, options, ["CPUExecutionProvider"])


def tiles(length: int) -> list[tuple[slice, slice, slice]]:
    """For each tile along one side: its pixels, those of its cells that count, and their place in the whole."""
    count = -(-length // TILE)
    edges = [length // COARSEST * n // count * COARSEST for n in range(count + 1)]
    spans = [(max(0, start - OVERLAP), start, end) for start, end in zip(edges, edges[1:])]
    return [
        (
            slice(first, end + OVERLAP),
            slice((start - first) // CELL, (end - first) // CELL),
            slice(start // CELL, end // CELL),
        )
        for first, start, end in spans
    ]
