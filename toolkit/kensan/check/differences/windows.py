"""Judging values by polynomials through their neighbours, many windows at a time.

Everything is scaled by the noise, so that a sum of squared residuals is a chi-square.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import NDArray

from kensan.check.differences.noise import Floats

Indices = NDArray[np.int64]

WIDTH = 13
HIGHEST_ORDER = 8
SIGNIFICANT = 5.0  # standard deviations
_LEAST_FREEDOM = 3
_MOST_MISFIT = 2.0  # of the neighbours, in standard deviations
_VAGUEST = 4.0  # an estimate less sure than this, in standard deviations, checks nothing
_TERM_COST, _OUTLIER_COST = 4.0, 16.0
_LEAD = 9.0  # by which a wrong value must explain the differences better than anything else does
_FLANK = 2  # sound values needed on either side of one that is blamed; one more if it is not alone


@dataclass(frozen=True, eq=False)
class Opinion:
    """What each window says of one of its values. `excess` is NaN where it cannot say."""

    excess: Floats  # the value less its estimate
    spread: Floats  # the standard deviation of that
    order: Indices


def residual_makers(arguments: Floats, noise: Floats, orders: range) -> list[Floats]:
    """Return for each order the matrices that leave of a window what differences of that order see."""
    low, high = arguments[:, :1], arguments[:, -1:]
    weights = noise.min(axis=1, keepdims=True) / noise
    terms = chebvander((2 * arguments - low - high) / (high - low), orders[-1] - 1) * weights[..., None]
    basis = np.linalg.qr(terms).Q
    return [np.eye(arguments.shape[1]) - basis[..., :k] @ basis[..., :k].swapaxes(1, 2) for k in orders]


def usable_orders(width: int, order: int | None) -> range:
    highest = min(order or HIGHEST_ORDER, width - 1 - _LEAST_FREEDOM)
    return range(highest if order else 2, highest + 1)


def opinion(arguments: Floats, values: Floats, noise: Floats, own: Indices, orders: range) -> Opinion:
    """Judge value `own` of each row by the others, of which up to two may be wrong as well."""
    count, width = values.shape
    each = np.arange(count)
    scaled = (values - np.median(values, axis=1, keepdims=True)) / noise
    makers = residual_makers(arguments, noise, range(orders[0], orders[-1] + 2))
    best, chosen = np.full(count, np.inf), makers[0].copy()
    order, kept = np.full(count, orders[0]), np.ones((count, width), bool)
    for terms, maker in zip(orders, makers, strict=False):
        for outliers in _suspects(_without(maker, own), scaled, width - 1 - terms - _LEAST_FREEDOM):
            trial, sound = maker, np.ones((count, width), bool)
            for outlier in outliers:
                trial, sound[each, outlier] = _without(trial, outlier), False
            misfit = (_times(_without(trial, own), scaled) ** 2).sum(axis=1)
            cost = misfit + _TERM_COST * terms + _OUTLIER_COST * len(outliers)
            wins = cost < best
            best[wins], chosen[wins], order[wins], kept[wins] = cost[wins], trial[wins], terms, sound[wins]

    residuals, share = _times(chosen, scaled), np.maximum(chosen[each, own, own], 1e-12)
    excess = residuals[each, own] / share
    misfit = (_times(_without(chosen, own), scaled) ** 2).sum(axis=1)
    roughness = np.maximum(np.sqrt(misfit / (kept.sum(axis=1) - 1 - order)), 1)
    spread = roughness / np.sqrt(share)

    before = (kept & (np.arange(width) < own[:, None])).sum(axis=1)
    flanked = np.minimum(before, kept.sum(axis=1) - 1 - before) >= _FLANK + ~kept.all(axis=1)
    size = np.abs(excess) / spread
    judged = (roughness <= _MOST_MISFIT) & np.where(size > SIGNIFICANT, flanked, spread <= _VAGUEST)

    # A value is blamed only if no other value, jump, corner or further curvature would do nearly as well.
    blamed = np.flatnonzero(judged & (size > SIGNIFICANT))
    if blamed.size:
        stacked, at = np.stack(makers)[:, blamed], (order[blamed] - orders[0], np.arange(len(blamed)))
        breaks = _breaks(arguments[blamed], noise[blamed])
        others = np.eye(width) * (np.arange(width) != own[blamed, None])[:, None, :]
        rivals = np.concatenate([breaks, others, stacked[:-1][at] - stacked[1:][at]], axis=2)
        lead = _least_misfit(chosen[blamed], scaled[blamed], rivals) - misfit[blamed]
        # Nor may several values be set aside where one break would leave them all right.
        for terms, maker in zip(orders, stacked, strict=False):
            cost = _least_misfit(maker, scaled[blamed], breaks) + _TERM_COST * terms
            lead = np.minimum(lead, cost - best[blamed])
        judged[blamed] = lead > _LEAD * roughness[blamed] ** 2
    return Opinion(np.where(judged, excess, np.nan) * noise[each, own], spread * noise[each, own], order)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[..., None])[..., 0]


def _without(makers: Floats, position: Indices) -> Floats:
    """Return the residual makers of the fits that ignore one more value."""
    each = np.arange(len(makers))
    column = makers[each, position]
    pivot = column[each, position]
    return makers - column[:, :, None] * (column / np.where(pivot > 1e-10, pivot, np.inf)[:, None])[:, None]


def _suspects(makers: Floats, scaled: Floats, most: int) -> list[tuple[Indices, ...]]:
    """Return no values, the one, and the two whose removal helps each fit most."""
    residuals, shares = _times(makers, scaled), np.diagonal(makers, axis1=1, axis2=2)
    single = (residuals**2 / np.where(shares > 1e-9, shares, np.inf)).argmax(axis=1)
    first, second = np.triu_indices(scaled.shape[1], 1)
    one, other, common = residuals[:, first], residuals[:, second], makers[:, first, second]
    determinant = shares[:, first] * shares[:, second] - common**2
    gain = one**2 * shares[:, second] + other**2 * shares[:, first] - 2 * one * other * common
    pair = (gain / np.where(determinant > 1e-9, determinant, np.inf)).argmax(axis=1)
    choices: list[tuple[Indices, ...]] = [(), (single,), (first[pair], second[pair])]
    return choices[: most + 1]


def _breaks(arguments: Floats, noise: Floats) -> Floats:
    """Return as columns the shapes of a jump and of a corner at each place in a window."""
    along = (arguments - arguments[:, :1]) / (arguments[:, -1:] - arguments[:, :1])
    beyond = along[:, :, None] - along[:, None, :]
    weights = (noise.min(axis=1, keepdims=True) / noise)[..., None]
    return np.concatenate([beyond > 0, np.maximum(beyond, 0)], axis=2) * weights


def _least_misfit(makers: Floats, scaled: Floats, shapes: Floats) -> Floats:
    """Return the misfit that is left when the best one of the shapes joins the fit."""
    residuals, shapes = _times(makers, scaled), makers @ shapes
    sizes = (shapes**2).sum(axis=1)
    gains = (residuals[:, None, :] @ shapes)[:, 0] ** 2 / np.where(sizes > 1e-12, sizes, np.inf)
    best = shapes[np.arange(len(shapes)), :, gains.argmax(axis=1)]
    amount = (residuals * best).sum(axis=1) / np.maximum((best**2).sum(axis=1), 1e-12)
    return ((residuals - amount[:, None] * best) ** 2).sum(axis=1)
