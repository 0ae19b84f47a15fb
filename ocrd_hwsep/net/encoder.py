"""The pretrained encoder: the first blocks of DINOv2-small (Oquab et al. 2023), with weights in whole numbers."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from .encoder_file import read_weights
from .onnx import INPUT, LARGEST_WEIGHT, RUNTIME, Graph, session_of

BLOCKS, HEADS, CHANNELS = 8, 6, 384
PATCH, ROWS, COLUMNS = 14, 5, 10  # pixels of a patch, and patches of a window
MEAN, SPREAD = np.float32(255) * np.array([(0.485, 0.456, 0.406), (0.229, 0.224, 0.225)], np.float32)


def tokens_of(window: np.ndarray, file: Path) -> np.ndarray:
    """For an RGB window a row for the whole, and one for each patch: halfway through the blocks, and after them.

    Each half of a row has the mean 0 and the deviation 1.
    """
    patches = ((window - MEAN) / SPREAD).reshape(ROWS, PATCH, COLUMNS, PATCH, 3).transpose(0, 2, 4, 1, 3)
    return session(file).run(None, {INPUT: patches.reshape(1, ROWS * COLUMNS, -1)})[0][0]


@lru_cache(maxsize=1)
def session(file: Path) -> Any:
    return session_of(graph_of(read_weights(file)))


def graph_of(weights: Mapping[str, np.ndarray], blocks: int = BLOCKS) -> bytes:
    """The names of the weights are those of the makers' file. One window at a time, so that none sways another."""
    graph = Graph()
    step, given = graph.step, graph.given

    def dense(x: str, name: str, gain: np.ndarray | float = 1.0) -> str:
        weight, bias = weights[f"{name}.weight"].T * gain, weights[f"{name}.bias"] * gain
        unit = np.abs(weight).max(axis=0).clip(1e-12) / LARGEST_WEIGHT
        whole = given(np.rint(weight / unit), "int8"), given(unit), given(0 * unit, "int8")
        return step(f"{RUNTIME}:DynamicQuantizeMatMul", x, *whole, given(bias))

    def norm(x: str, name: str) -> str:
        gain, bias = given(weights[f"{name}.weight"]), given(weights[f"{name}.bias"])
        return step("LayerNormalization", x, gain, bias, epsilon=1e-6)

    projection = weights["embeddings.patch_embeddings.projection.weight"]
    channels = len(projection)
    x = step("MatMul", INPUT, given(projection.reshape(channels, -1).T))
    x = step("Add", x, given(weights["embeddings.patch_embeddings.projection.bias"]))
    x = step("Concat", given(weights["embeddings.cls_token"]), x, axis=1)
    x = step("Add", x, given(positions(weights["embeddings.position_embeddings"][0])))
    after = []
    for block in (f"encoder.layer.{number}" for number in range(blocks)):
        normed = norm(x, f"{block}.norm1")
        parts = (dense(normed, f"{block}.attention.attention.{part}") for part in ("query", "key", "value"))
        attended = step(f"{RUNTIME}:MultiHeadAttention", *parts, num_heads=HEADS)
        x = step("Add", x, dense(attended, f"{block}.attention.output.dense", weights[f"{block}.layer_scale1.lambda1"]))
        hidden = step(f"{RUNTIME}:Gelu", dense(norm(x, f"{block}.norm2"), f"{block}.mlp.fc1"))
        x = step("Add", x, dense(hidden, f"{block}.mlp.fc2", weights[f"{block}.layer_scale2.lambda1"]))
        after.append(x)
    plain = given(np.ones(channels)), given(np.zeros(channels))
    halfway, last = (step("LayerNormalization", after[n], *plain, epsilon=1e-6) for n in (blocks // 2 - 1, -1))
    return graph.model([1, ROWS * COLUMNS, 3 * PATCH**2], step("Concat", halfway, last, axis=2), "float32")


def positions(learned: np.ndarray) -> np.ndarray:
    """What is added to each token, resampled from the square that it was learned for."""
    side = round((len(learned) - 1) ** 0.5)
    planes = np.ascontiguousarray(learned[1:].T).reshape(-1, side, side)
    resampled = [cv2.resize(plane, (COLUMNS, ROWS), interpolation=cv2.INTER_CUBIC).ravel() for plane in planes]
    return np.vstack([learned[:1], np.transpose(resampled)])
