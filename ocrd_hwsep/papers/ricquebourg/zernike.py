"""Zernike moments up to order 13, on the disc around the word's box: 56 real and 49 imaginary parts.

A Zernike polynomial is a polynomial in x and y, so its moment is a fixed sum of geometric moments. Those take two
small matrix products a word, at any size and without resampling.
"""

from collections.abc import Sequence
from functools import cache
from math import comb, factorial

import numpy as np

from ...features.family import Family
from ...lines.words import Cutout

ORDER = 13
PARTS = tuple(
    (part, p, q)
    for p in range(ORDER + 1)
    for q in range(p % 2, p + 1, 2)
    for part in (("real", "imag") if q else ("real",))
)


def _conjugate_polynomial(p: int, q: int) -> np.ndarray:
    """R(r) exp(-iq theta) as coefficients of y^row x^column: r^(q+2k) exp(-iq theta) is (x²+y²)^k (x-iy)^q."""
    coefficients = np.zeros((ORDER + 1, ORDER + 1), complex)
    for m in range((p - q) // 2 + 1):
        k = (p - q) // 2 - m
        radial = (-1) ** m * factorial(p - m) / (factorial(m) * factorial(k + q) * factorial(k))
        for a in range(k + 1):
            for b in range(q + 1):
                coefficients[2 * a + b, 2 * (k - a) + q - b] += radial * comb(k, a) * comb(q, b) * (-1j) ** b
    return coefficients


@cache
def _from_geometric() -> np.ndarray:
    return np.array([getattr((p + 1) / np.pi * _conjugate_polynomial(p, q), part).ravel() for part, p, q in PARTS]).T


def _geometric(mask: np.ndarray) -> np.ndarray:
    radius = np.hypot(*mask.shape) / 2
    y, x = (np.vander((np.arange(n) - (n - 1) / 2) / radius, ORDER + 1, increasing=True) for n in mask.shape)
    return (y.T @ mask.astype(float) @ x).ravel() / radius**2


def compute(words: Sequence[Cutout]) -> np.ndarray:
    return np.array([_geometric(word.mask) for word in words]) @ _from_geometric()


ZERNIKE = Family(tuple(f"{part}_{p}_{q}" for part, p, q in PARTS), compute)
