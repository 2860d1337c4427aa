"""Measuring from the places of the characters how a page is skewed and bent.

Lengths are in heights of the type.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import legvander2d

_MOST_SKEW_DEGREES = 12
_FEWEST_CHARACTERS = 80
_MOST_PAIRS = 6000
_REACHES = (3, 3, 5, 5, 8, 12, 20, 40)
_STIFFNESS = 2.0
_NEGLIGIBLE = 0.2

Field = Callable[[np.ndarray, np.ndarray], np.ndarray]


def skew_degrees(x: np.ndarray, y: np.ndarray) -> float:
    """Find the angle at which the characters fall into the sharpest lines."""

    def sharpness(degrees: float) -> float:
        across = y * np.cos(np.radians(degrees)) - x * np.sin(np.radians(degrees))
        counts = np.bincount(((across - across.min()) * 8).astype(int))
        return float((np.convolve(counts, [1, 2, 3, 2, 1]) ** 2).sum())

    def sharpest(middle: float, step: float, steps: int) -> float:
        return max((middle + step * n for n in sorted(range(-steps, steps + 1), key=abs)), key=sharpness)

    return sharpest(sharpest(0, 0.2, 5 * _MOST_SKEW_DEGREES), 0.04, 5)


def fit_bend(along: np.ndarray, across: np.ndarray, *, slack: float, most_degree: int) -> Field:
    """Return how far the lines that run `along` have strayed `across`, at any place.

    Characters within `slack` of one line are paired, and a smooth field is fitted that levels the
    pairs. Neighbours come first; as the lines straighten, pairs can be trusted over longer reaches.
    """
    if len(along) < _FEWEST_CHARACTERS or min(np.ptp(along), np.ptp(across)) < 3:
        return _straight
    degrees = [int(np.clip(np.ptp(along) / 8, 1, most_degree)), int(np.clip(np.ptp(across) / 12, 1, 2))]

    def terms(u: np.ndarray, v: np.ndarray) -> np.ndarray:
        # Beyond the print the field stays as it is at the edge.
        u, v = (np.interp(at, (of.min(), of.max()), (-1, 1)) for at, of in ((u, along), (v, across)))
        return legvander2d(u, v, degrees)[..., degrees[1] + 1 :]

    basis = terms(along, across)
    mesh = terms(*np.meshgrid(*(np.linspace(of.min(), of.max(), 16) for of in (along, across))))
    slopes = np.diff(mesh, axis=1).reshape(-1, basis.shape[1]) * 15 / np.ptp(along)
    stiffness = _STIFFNESS * slopes.T @ slopes  # keeps the field calm where there is no print
    weights = np.zeros(basis.shape[1])
    for reach in _REACHES:
        level = across - basis @ weights
        first, second = _pairs(along, level, slack, reach)
        steps = basis[second] - basis[first]
        trust = 1 / (1 + ((level[second] - level[first]) / (slack / 4)) ** 2) ** 2
        trusted = steps.T * trust
        weights = np.linalg.solve(trusted @ steps + stiffness, trusted @ (across[second] - across[first]))
    if np.ptp(basis @ weights) < _NEGLIGIBLE:
        return _straight
    return lambda u, v: terms(u, v) @ weights


def _straight(along: np.ndarray, _across: np.ndarray) -> np.ndarray:
    return np.zeros_like(along)


def _pairs(along: np.ndarray, level: np.ndarray, slack: float, reach: float) -> np.ndarray:
    """Return the indices of characters that seem to stand on one line, within reach of each other."""
    found = []
    for phase in (0, 0.5):
        order = np.lexsort((along, np.floor(level / (2 * slack) + phase)))
        found += [np.stack([order[:-lag], order[lag:]]) for lag in (1, 2, 4, 8, 16, 32)]
    first, second = pairs = np.hstack(found)
    close = (np.abs(along[second] - along[first]) < reach) & (np.abs(level[second] - level[first]) < slack)
    return pairs[:, close][:, :: close.sum() // _MOST_PAIRS + 1]
