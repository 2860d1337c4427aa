"""Whether a fit is the table's law: more than chance would give, and no near miss of another function."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kensan.check.discovery.functions.families import LINEAR
from kensan.check.discovery.functions.fitting import Fit
from kensan.check.discovery.functions.points import Points
from kensan.check.discovery.functions.precision import Precision, precision_of
from kensan.check.discovery.series import Floats

Mask = NDArray[np.bool_]

_ENOUGH_BITS = 26  # 12 for the shapes that were tried, and 14 for the series of a long book
_ONE_SIMPLE, _TWO_SIMPLE = 14, 20  # bits: three figures, or four between two constants
_TELLING = 3e4  # units: a range of values that tells one curve from another
_FEWEST_TO_BE_LOOSE = 10
_SCATTERED = 0.35
_LEAST_SHARE = 0.6
FEW_UNITS = 6
_OLD_TABLE = 1e-4  # of the values' range: the most that a table of a known function is ever out


@dataclass(frozen=True, eq=False)
class Verdict:
    fit: Fit
    precision: Precision
    agreeing: int
    bits: float  # the odds against chance


def weighed(fit: Fit, points: Points) -> Verdict | None:
    off = (points.values - fit.expected) / points.units
    precision = precision_of(off, points.values)
    agree = np.abs(off) <= precision.window
    slid = ~agree & (_slid(fit, points, precision.window) | _misplaced(fit, points, precision.window))
    count = int(agree.sum())
    if count < 4 + fit.free or count < 0.45 * len(points) or count + slid.sum() < _LEAST_SHARE * len(points):
        return None
    if _disguised_multiple(fit, points.taken(agree), precision) or _too_loose(
        fit, points, off, agree, precision
    ):
        return None
    if _only_approximates(fit, points.taken(agree)):
        return None
    if _near_miss(fit, points, off, ~agree & ~slid & np.isfinite(off)):
        return None
    bits = _bits(points.taken(agree), off[agree], precision) - fit.cost
    # Choosing which values to call wrong is a freedom, except for those that are plainly wild.
    step = np.median(np.abs(np.diff(points.values[agree])) / points.units[agree][1:])
    chosen = int(np.sum(~agree & ~slid & (np.abs(off) < 10 * (step + 1))))
    bits -= math.log2(math.comb(count + chosen, chosen))
    return Verdict(fit, precision, count, bits) if bits >= _ENOUGH_BITS else None


def _bits(points: Points, off: Floats, precision: Precision) -> float:
    """Count the digits that the law foretells, beyond those that each value shares with its neighbour."""
    centred = off + 0.5 * np.sign(points.values) * precision.truncated
    widths = np.where(np.abs(centred) <= 0.500001, 1, 4) if not precision.tolerance else 2 * precision.window
    steps = np.abs(np.diff(points.values, prepend=0)) / points.units
    steps = np.minimum(steps, np.abs(points.values) / points.units)
    return float(np.log2((1 + steps) / widths).sum())


def _slid(fit: Fit, points: Points, window: float) -> Mask:
    """Mark runs of values that belong a line or two away."""
    slid = np.zeros(len(points), bool)
    for lines in (-2, -1, 1, 2):
        fits = np.abs(points.values - np.roll(fit.expected, lines)) <= window * points.units
        fits &= np.abs(fit.expected - np.roll(fit.expected, lines)) > 4 * window * points.units
        slid |= fits & (np.roll(fits, 1) | np.roll(fits, -1))
    return slid


def _misplaced(fit: Fit, points: Points, window: float) -> Mask:
    """Mark the values that are right for an argument that is missing, so that their own must be wrong."""
    nothing = np.zeros(len(points), bool)
    if len(points.arguments) > 1:
        return nothing
    [(name, arguments)] = points.arguments.items()
    printed = np.unique(arguments)
    step = float(np.median(np.diff(printed)))
    wide = np.flatnonzero((np.diff(printed) > 1.5 * step) & (np.diff(printed) < len(points) * step))
    if not 0 < len(wide) < len(printed) / 2:
        return nothing
    missing = np.concatenate([np.arange(printed[at] + step, printed[at + 1] - step / 2, step) for at in wide])
    right, beside = (fit.at({name: missing[: len(points)] + shift}) for shift in (0, step))
    slack = window * points.units[:, None]
    matches = (np.abs(points.values[:, None] - right) <= slack) & (np.abs(beside - right) > 10 * slack)
    return np.asarray(matches.any(axis=1))


def _disguised_multiple(fit: Fit, points: Points, precision: Precision) -> bool:
    """Many a rare function is all but proportional to its argument when that is very small or very large."""
    plain = fit.shape.function.cost < 2 and fit.shape.cost <= 2
    if fit.shape.function == LINEAR or (plain and not precision.tolerance):
        return False
    # A loose table must bend by much more than its own errors before the bend can be believed.
    slack = (8 * precision.window if precision.tolerance else precision.window / 2) * points.units
    expected = fit.at(points.arguments)
    columns = list(points.arguments.values())
    return any(
        np.all(np.abs(column * (column @ expected) / (column @ column) - expected) <= slack)
        for column in (*columns, np.prod(columns, axis=0))
    )


def _only_approximates(fit: Fit, points: Points) -> bool:
    """With awkward constants, some curve passes through any short table of few figures."""
    if (
        not fit.free
        or fit.shape.function == LINEAR
        or np.ptp(points.values) > _TELLING * np.median(points.units)
    ):
        return False
    cost = fit.scale.cost + fit.offset.cost + fit.shape.inner_cost
    return cost > _TWO_SIMPLE if fit.free == 2 else fit.shape.function.cost >= 2 and cost > _ONE_SIMPLE


def merely_counts(fit: Fit, points: Points) -> bool:
    """Serial numbers, years and pages keep step with each other for a while, and need not go on so."""
    if fit.shape.function != LINEAR or fit.shape.is_product or fit.scale.name:
        return False
    if abs(fit.scale.value) == 1:
        return True
    steps = np.diff(fit.expected) / points.units[1:]
    exact = bool(np.all(np.abs(steps - np.rint(steps)) < 1e-6))
    return exact and bool(np.quantile(points.units, 0.1) >= 1 and fit.offset.value)


def _too_loose(fit: Fit, points: Points, off: Floats, agree: Mask, precision: Precision) -> bool:
    """An old table is out by little beside its own differences; a fitted curve must leave only noise."""
    values, unit = points.values[agree], float(np.median(points.units))
    if fit.free:
        kept = off[agree] + 0.5 * np.sign(values) * precision.truncated
        waves = float(kept[1:] @ kept[:-1]) > 0.5 * float(kept @ kept)
        if waves and np.mean(np.abs(kept) > 0.6) > 0.15:
            return True
    if not precision.tolerance:  # observations scatter: many a little out, and some rather more
        sizes = np.abs(off + 0.5 * np.sign(points.values) * precision.truncated)
        scattered = (sizes > 0.6) & (sizes < 9)
        return bool(scattered.mean() >= _SCATTERED and np.any(scattered & (sizes > 2.5)))
    if len(values) < _FEWEST_TO_BE_LOOSE:
        return True
    step = float(np.median(np.abs(np.diff(values)))) / unit
    if precision.tolerance <= FEW_UNITS:
        return precision.tolerance > max(
            step / (50 if fit.free else 5), _OLD_TABLE * np.abs(values).max() / unit
        )
    return bool(fit.free) or precision.tolerance > _OLD_TABLE * float(np.ptp(values)) / unit


def _near_miss(fit: Fit, points: Points, off: Floats, wrong: Mask) -> bool:
    """Misprints stand alone, where a wrong law leaves the values by degrees, and at the ends first."""
    ratios = off[1:] / off[:-1]
    alike = (ratios > 0.25) & (ratios < 4) & (np.minimum(np.abs(off[1:]), np.abs(off[:-1])) > 0.7)
    leaves = (wrong[0] and wrong[1] and alike[0]) or (wrong[-1] and wrong[-2] and alike[-1])
    if leaves and fit.free and len(points.arguments) == 1:
        return True
    wrong = wrong & ~_one_figure_out(fit, points, off)
    creeping = int(np.sum(wrong & (np.append(alike, False) | np.append(False, alike))))
    if creeping > (0.06 if fit.free else 0.12) * len(points) + (not fit.free):
        return True
    if len(points.arguments) > 1:
        return False
    ends = (wrong[0] and (wrong[1] or alike[0])) or (wrong[-1] and (wrong[-2] or alike[-1]))
    return bool(fit.free and (ends or (fit.free == 2 and (wrong[0] or wrong[-1]))))


def _one_figure_out(fit: Fit, points: Points, off: Floats) -> Mask:
    """Mark the values that one wrong figure, other than the last, would account for."""
    powers = 10 ** np.floor(np.log10(np.abs(off) + 1))
    return (powers >= 10) & (np.abs(off - np.rint(off / powers) * powers) <= 0.6 + 0.4 * (not fit.free))
