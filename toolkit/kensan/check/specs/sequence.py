"""What the arguments of a table should be, judging by their neighbours and by the values beside them."""

from collections.abc import Callable

import numpy as np

from kensan.check.specs.cells import Floats, Mask, same

# Takes an argument for every row. Returns the share of each row's values that agree, NaN if it has none.
Agreement = Callable[[Floats], Floats]


def intended(printed: Floats, step: float | None, agreement: Agreement) -> Floats:
    """Return the arguments, with those that are out of step or unreadable as the sequence implies.

    Tables do skip and change their step, so the values have the last word: an argument gives way only to
    one that they agree with better or, where they cannot tell, if it is out of order or off the step.
    """
    strides = _strides(printed, step)
    regular = np.isfinite(strides)
    if not regular.any():
        return printed
    score = agreement(printed)
    trusted = regular & ~(score < 0.5)
    if trusted.all():
        return printed
    forward, after = _continued(printed, strides, trusted)
    backward, before = _continued(printed[::-1], -strides[::-1], trusted[::-1])
    backward, before = backward[::-1], before[::-1]
    enclosed = same(forward, backward)
    certain = enclosed | (np.isnan(forward) ^ np.isnan(backward))
    astray = ~regular & certain & (after | before)
    if step:
        steps = (printed - np.fmax(forward, backward)) / step
        astray |= ~regular & (enclosed | (certain & (np.abs(steps - np.round(steps)) > 1e-6)))
    astray |= np.isnan(printed) & enclosed
    best, best_score = printed, np.nan_to_num(score)
    for implied in (forward, backward):
        differs = ~trusted & np.isfinite(implied) & ~same(implied, best)
        if differs.any():
            implied_score = np.nan_to_num(agreement(np.where(differs, implied, printed)))
            better = (implied_score > best_score) & (implied_score >= 0.5)
            wins = differs & (better | (astray & (implied_score >= best_score)))
            best, best_score = np.where(wins, implied, best), np.where(wins, implied_score, best_score)
    return best


def _close(first: Floats, second: Floats | float) -> Mask:
    """Equal as differences are, which lose the leading digits of what they were taken from."""
    return np.isclose(first, second, rtol=1e-6, atol=0)


def _strides(printed: Floats, step: float | None) -> Floats:
    """Return the step at each argument that is in a progression, and NaN at the others."""
    rows = np.flatnonzero(np.isfinite(printed))
    slopes = np.diff(printed[rows]) / np.diff(rows)
    strides = np.full(len(printed), np.nan)
    if step:
        links = np.flatnonzero(_close(slopes, step))
        strides[rows[links]] = strides[rows[links + 1]] = step
    else:
        links = np.flatnonzero(_close(slopes[1:], slopes[:-1]) & (slopes[1:] != 0))
        for offset in range(3):
            strides[rows[links + offset]] = slopes[links]
    return strides


def _continued(printed: Floats, strides: Floats, trusted: Mask) -> tuple[Floats, Mask]:
    """Continue from the last trusted argument, and say which printed ones fail to go beyond it."""
    rows = np.arange(len(printed))
    last = np.maximum.accumulate(np.where(trusted, rows, -1))
    origin = np.where(last >= 0, printed[last], np.nan)
    implied = origin + (rows - last) * strides[last]
    # Shed the noise in the stride, which would otherwise pass for a misprint.
    loose = np.flatnonzero(~trusted & np.isfinite(implied))
    steps = (printed[loose] - origin[loose]) / strides[last[loose]]
    kept = loose[np.abs(steps - (loose - last[loose])) < 1e-4]
    implied[kept] = printed[kept]
    return implied, (printed - origin) * strides[last] <= 0


def evident_steps(arguments: Floats) -> Floats:
    """Return what each argument should add to the one before; NaN where the table does not show it.

    A long stride is a gap only if it is a whole number of the steps that the table takes on both sides.
    """
    strides = np.diff(arguments, prepend=np.nan)
    steps = np.full(len(arguments), np.nan)
    if len(arguments) >= 6:
        around = strides[2:-3]
        steady = _close(strides[1:-4], around) & _close(strides[4:-1], around) & _close(strides[5:], around)
        with np.errstate(all="ignore"):
            count = strides[3:-2] / around
        gap = steady & _close(count, np.round(count)) & (count > 1.5)
        steps[3:-2][gap] = around[gap]
    return steps
