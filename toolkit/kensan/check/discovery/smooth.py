"""Recognising a table of some smooth function, which can be checked by differences."""

from collections.abc import Iterator

import numpy as np

from kensan.check.differences import ROUNDING, estimate
from kensan.check.discovery.series import Floats, Law, Series

_FEWEST = 12
_SAMPLE, _SAMPLE_COLUMNS = 400, 12
_LEAST_AGREEING, _MOST_WRONG = 0.7, 0.15
_ROUGHEST = 5.0  # units of the last place; old computers were often a few out
# Observations can be smooth to a few units too, but then they change little from one to the next, or only
# as steadily as a clock. These are the least change in a step and the least bend, in multiples of the noise.
_ROUNDED_ONLY, _COMPUTED_ROUGHLY = (15, 30), (60, 1000)


def smooth_law(series: Series) -> Law | None:
    """Return the law of a series that is smooth down its columns, to about its last place."""
    tried = agreeing = wrong = 0
    noises = []
    columns = list(_columns(series))
    for arguments, values, units in columns:
        tried += len(values)
        if len(values) < 8 or not _sweeps(values):
            continue
        found = estimate(arguments, values, units)
        slips = found.wrong(values)
        right = np.isfinite(found.expected) & ~slips
        if right.sum() < 6:
            continue
        noise = float(np.median(found.noise[right]))
        if noise <= _ROUGHEST and _is_computed(arguments[right], values[right], units[right], noise):
            agreeing, wrong = agreeing + int(right.sum()), wrong + int(slips.sum())
            noises.append(noise)
    if agreeing < max(_FEWEST, _LEAST_AGREEING * tried) or wrong > _MOST_WRONG * tried:
        return None
    noise = float(np.median(noises))
    note = f"The values scatter by about {noise:.0f} units of the last place; only what stands out is listed."
    description = "a smooth function, checked by differences"
    return Law("", agreeing, tried, description, keys={"smooth": True}, notes=(note,) * (noise >= 1.5))


def _columns(series: Series) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Yield a sample of the columns, and of a long one its middle."""
    down, *others = series.arguments.values()
    known = np.isfinite(down + series.values + series.units)
    across = others[0] if others else np.zeros(len(down))
    headings = np.unique(across[known & np.isfinite(across)])
    for heading in headings[:: -(-len(headings) // _SAMPLE_COLUMNS) or 1]:
        rows = np.flatnonzero(known & (across == heading))
        rows = rows[max(len(rows) - _SAMPLE, 0) // 2 :][:_SAMPLE]
        yield down[rows], series.values[rows], series.units[rows]


def _sweeps(values: Floats) -> bool:
    """A cheap first test: the values seldom turn, even if each slip turns them twice."""
    signs = np.sign(np.diff(values))
    return bool((signs[1:] != signs[:-1]).sum() <= 2 + len(values) / 5)


def _is_computed(arguments: Floats, values: Floats, units: Floats, noise: float) -> bool:
    least_change, least_bend = _ROUNDED_ONLY if noise <= 1.6 * ROUNDING else _COMPUTED_ROUGHLY
    changes, strides = np.diff(values), np.diff(arguments)
    if not strides.all():
        changes, strides = changes[strides != 0], strides[strides != 0]
    slopes = changes / strides
    # Serial numbers, dates and tariffs go by exactly equal steps, and may break them as they please.
    if np.isclose(slopes[1:], slopes[:-1], rtol=1e-9, atol=0).mean() > 0.75:
        return False
    along = (arguments - arguments.mean()) / np.ptp(arguments)
    bend = np.ptp(values - np.polyval(np.polyfit(along, values, 1), along))
    deviation = noise * float(np.median(units))
    return bool(np.median(np.abs(changes)) >= least_change * deviation and bend >= least_bend * deviation)
