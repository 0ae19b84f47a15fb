"""A forest in a form that people can read: its features, its trees as rules, and its learning curve."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..layout import CLASSES
from .forest import QUESTIONS, Forest

CURVES = {"train": ("training words", "#0072b2"), "held_out": ("held-out words", "#d55e00")}
LEFT, RIGHT, TOP, BOTTOM = 60, 620, 30, 330  # of the plot, in a picture of 640 by 380


def feature_counts(forest: Forest, columns: int) -> np.ndarray:
    """How many splits ask for each column."""
    return np.bincount(forest.feature[forest.left != np.arange(len(forest.left))].astype(np.intp), minlength=columns)


def rules(forest: Forest, tree: int, names: Sequence[str]) -> list[str]:
    """One tree as nested conditions. A leaf adds to the scores that it names."""
    scores = QUESTIONS if forest.link == "questions" else CLASSES

    def lines(node: int, indent: str) -> Iterator[str]:
        left = int(forest.left[node])
        if left == node:
            votes = [f"{score} {value:+.3g}" for score, value in zip(scores, forest.value[node]) if value]
            yield indent + (", ".join(votes) or "nothing")
            return
        yield f"{indent}if {names[forest.feature[node]]} <= {forest.threshold[node]:.5g}:"
        yield from lines(left, indent + "  ")
        yield f"{indent}else:"
        yield from lines(left + 1, indent + "  ")

    return list(lines(int(forest.roots[tree]), ""))


def plot(curve: Mapping[str, Sequence[float]]) -> str:
    """`Model.curve` as an SVG picture, with the trees on a logarithmic axis."""
    trees = np.log10(np.maximum(curve["trees"], 1))
    decades = max(float(trees.max()), 1)
    errors = {name: 100 * np.clip(curve[name], 0, 1) for name in CURVES if name in curve}
    worst = max(
        (error[len(error) // 3 :].max() for error in errors.values()), default=0
    )  # the first trees may be off it
    step = next(step for step in (0.5, 1, 2, 5, 10, 20) if 6 * step >= worst)

    def x(power: float) -> str:
        return f"{LEFT + (RIGHT - LEFT) * power / decades:.1f}"

    def y(error: float) -> str:
        return f"{BOTTOM - (BOTTOM - TOP) * error / (6 * step):.1f}"

    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 380" font-family="sans-serif" font-size="13">',
        '<rect width="640" height="380" fill="white"/>',
        f'<text x="{LEFT}" y="18">Words on the wrong route, before context</text>',
        f'<text x="{(LEFT + RIGHT) // 2}" y="370" text-anchor="middle">trees</text>',
    ]
    for error in np.arange(7) * step:
        parts.append(f'<path d="M{LEFT} {y(error)}H{RIGHT}" stroke="#ddd"/>')
        parts.append(f'<text x="{LEFT - 8}" y="{y(error)}" dy="4" text-anchor="end">{error:g} %</text>')
    for power in range(int(decades) + 1):
        parts.append(f'<path d="M{x(power)} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        parts.append(f'<text x="{x(power)}" y="{BOTTOM + 18}" text-anchor="middle">{10**power}</text>')
    for row, (name, values) in enumerate(errors.items(), 1):
        label, colour = CURVES[name]
        points = " ".join(f"{x(power)},{y(error)}" for power, error in zip(trees, values) if error <= 6 * step)
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>')
        legend = f"{label}: {values[-1]:.2f} %"
        parts.append(f'<text x="{RIGHT - 8}" y="{TOP + 20 * row}" text-anchor="end" fill="{colour}">{legend}</text>')
    return "\n".join([*parts, "</svg>", ""])
