"""The likely cause of each wrong value, taken by itself."""

import math
import re
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.check.diagnosis import misprints
from kensan.check.diagnosis.misprints import likely_cause
from kensan.check.diagnosis.neighbours import ADJACENT, NOWHERE, Neighbours, Rows
from kensan.notation import format_number

UNEXPLAINED = "no simple cause"
TRUNCATED = "truncated"
EITHER = ", or "  # between a displacement and a misprint that both fit

_PLAIN_NUMBER = re.compile(r"[-−+]?\d*(?P<point>[.,·])?[\d ]+")
_STRETCH = 10  # rows on either side
_ONE_DIGIT = re.compile(r"\d for \d")
_CHANGES_OF_LENGTH = (misprints.DIGIT_DROPPED, misprints.DIGIT_DOUBLED, misprints.DIGIT_ADDED)


def last_place_causes(near: pd.DataFrame) -> NDArray[np.object_]:
    residual = near["residual"] * np.sign(near["expected"])
    next_best = residual.abs() < 1
    conditions = {
        TRUNCATED: next_best & (residual < 0) & (near["rounding"] != "truncate"),
        "rounded up": next_best & (residual > 0),
        "within the stated tolerance": near["error_past_tolerance"] == 0,
    }
    return np.select(list(conditions.values()), list(conditions), "error in the last place").astype(object)


def erratum_causes(
    batch: pd.DataFrame, rows: Rows, computed: NDArray[np.object_], neighbours: Neighbours
) -> list[tuple[str, str]]:
    """Return each row's cause, and its computed text, which a lost point or digit gives other places."""
    taken = np.select(
        [neighbours.taken_from(rows, displacement) for displacement in ADJACENT],
        [displacement.cause for displacement in ADJACENT],
        "",
    )
    cells = batch[["printed", "value", "unit", "expected", "rounding"]].iloc[rows]
    cells = cells.assign(
        usual_unit=_usual_units(batch, rows, neighbours), is_regular=_is_regular(batch, rows, neighbours)
    )
    found = []
    for cell, right, displaced in zip(cells.itertuples(), computed[rows], taken.tolist(), strict=True):
        misprint, right = _at_other_places(cell) or (likely_cause(cell.printed, right), right)
        cause = EITHER.join(part for part in (displaced, misprint) if part)
        found.append((cause or UNEXPLAINED, right))
    return found


def _usual_units(batch: pd.DataFrame, rows: Rows, neighbours: Neighbours) -> NDArray[np.float64]:
    """Return the last place that the values above and below agree on, or NaN."""
    unit = batch["unit"].to_numpy()
    above, below = neighbours.below(rows, -1), neighbours.below(rows, 1)
    above, below = np.where(above == NOWHERE, below, above), np.where(below == NOWHERE, above, below)
    return np.where((above != NOWHERE) & (unit[above] == unit[below]), unit[above], np.nan)


def _is_regular(batch: pd.DataFrame, rows: Rows, neighbours: Neighbours) -> NDArray[np.bool_]:
    """Tell where a long stretch of the column, but for the value itself, keeps to one number of places."""
    around = np.array([neighbours.below(rows, step) for step in range(-_STRETCH, _STRETCH + 1) if step])
    units = np.where(around == NOWHERE, np.nan, batch["unit"].to_numpy()[around])
    usual = _usual_units(batch, rows, neighbours)
    return (units == usual).sum(axis=0) >= 2 * _STRETCH - 2


def _at_other_places(cell: Any) -> tuple[str, str] | None:
    """Explain a slip that changed the number of places, which rounding to the printed ones would hide."""
    plain, places = _PLAIN_NUMBER.fullmatch(cell.printed), _places(cell.unit)
    if plain is None or places is None or not 0 < abs(cell.value) < math.inf or not cell.expected:
        return None
    if plain["point"] is None and places:
        return None  # the point is implied, so it cannot have moved

    def written(to_places: int) -> str:
        text = format_number(Fraction(cell.expected), to_places, cell.rounding)
        return text.replace(".", plain["point"] if places else ".")  # a whole number's comma parts thousands

    usual = _places(cell.usual_unit)
    shift = round(math.log10(abs(cell.value)) - math.log10(abs(cell.expected)))
    # A figure or two may match by chance at any scale, unless the column has just those places.
    telling = abs(cell.value) >= 100 * cell.unit or places + shift == usual
    if shift and telling and 0 <= places + shift <= 15:
        right = written(places + shift)
        if (cause := likely_cause(cell.printed, right)) in (misprints.POINT_LOST, misprints.POINT_MISPLACED):
            return cause, right
    if usual is None or usual == places:
        return None
    cause = likely_cause(cell.printed, right := written(usual))
    # One wrong digit at the printed places is the simpler story, unless those places are unheard of.
    is_one_digit = _ONE_DIGIT.fullmatch(likely_cause(cell.printed, written(places)))
    return (cause, right) if cause in _CHANGES_OF_LENGTH and (cell.is_regular or not is_one_digit) else None


def _places(unit: float) -> int | None:
    if not 0 < unit <= 1:
        return None
    places = round(-math.log10(unit))
    return places if math.isclose(unit, 10.0**-places) else None
