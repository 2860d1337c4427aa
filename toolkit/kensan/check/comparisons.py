"""The comparison frame: a row for every printed value, beside what it should be.

Table specs, worksheets and discovery all give this one frame, and the suites and the diagnosis read
nothing else. Build it with `as_comparisons`, which fills in whatever a producer leaves out.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd

from kensan.check.columns import typed_column
from kensan.check.result import Omission, Section


class Role(StrEnum):
    VALUE = "value"  # recomputed by a rule
    ARGUMENT = "argument"  # heads a row or a column; judged as a value too where it has an `expected`
    GIVEN = "given"  # used, but nothing says what it should be


NO_SERIES = -1

# Each column's type, and its value where the producer gives none. Users' suites rely on these names.
COLUMNS: dict[str, tuple[str, Any]] = {
    # The place, as in the findings frame. Cells side by side in a table are neighbours.
    "line": ("Int64", pd.NA),
    "page": ("Int64", pd.NA),
    "table": ("Int64", pd.NA),
    "row": ("Int64", pd.NA),
    "column": ("Int64", pd.NA),
    "printed": ("object", ""),
    "name": ("object", ""),  # a value's arguments; for an argument, words that can bound a gap: "degree 4"
    "rule": ("object", ""),
    "role": ("object", Role.VALUE.value),
    # The numbers. Angles are in degrees.
    "value": ("float64", np.nan),  # what the printed text means
    "unit": ("float64", np.nan),  # its last place
    "expected": ("float64", np.nan),  # unrounded; a value without one is reported as not checked
    "rounding": ("object", "nearest"),  # the table's rule: a kensan.notation.Rounding
    # These two are worked out from the four above where they are NaN. Give both for numbers past a float.
    "residual": ("float64", np.nan),  # (value - expected) / unit
    "units_off": ("float64", np.nan),  # the same from the rounded value; 0 for either rounding of a tie
    "tolerance": ("float64", 0.0),  # stated precision, in units: up to this far off is `last_place`
    # The state of the text.
    "readable": ("bool", True),  # False where the text is not a number; so also where `value` is NaN
    "damage": ("object", ""),  # why a cell cannot be judged though it may be readable: "column lost"
    "doubtful": ("bool", False),  # a scan's reading is unsure
    # Rows with one `series` number are neighbours down a column, across page breaks too, in the order in
    # which the frame has them. They need not be adjacent in the frame. Arguments have series of their own.
    "series": ("int64", NO_SERIES),
    # For an argument: what it should add to the one before it in its series, negative where they fall.
    # A longer stride is reported as a gap. Where NaN, only the order is checked. What is missing before
    # the first argument or after the last is for the producer's omissions.
    "step": ("float64", np.nan),
    # What a worksheet settles over its chain.
    "allowance": ("float64", 0.0),  # units that rounded inputs explain: up to this far off is `ok`
    "carried": ("bool", False),  # later steps follow this value, should it be wrong
    "follows": ("Int64", pd.NA),  # for a consequence, the position in this frame of the value at fault
    "cause": ("object", ""),  # where the producer knows it; otherwise the diagnosis looks for one
}


@dataclass(frozen=True)
class Explanation:
    computed: str  # what should stand there, in the notation of the printed text
    working: str = ""  # the rule with the numbers put in


@dataclass(frozen=True, eq=False)
class Compared:
    """One section, ready to be judged."""

    section: Section
    frame: pd.DataFrame  # from `as_comparisons`
    # Takes a position in `frame`. It is called only for rows that have an `expected` and are not right,
    # since text is slow to make. Without it, `computed` is written in the notation that `printed` shows.
    explain: Callable[[int], Explanation] | None = None
    omissions: tuple[Omission, ...] = ()


def as_comparisons(frame: pd.DataFrame) -> pd.DataFrame:
    """Return exactly the comparison columns, typed and completed, with rows numbered from 0."""
    if unknown := set(frame.columns) - set(COLUMNS):
        raise ValueError(f"not comparison columns: {sorted(unknown)}")
    given = frame.reset_index(drop=True)
    shaped = pd.DataFrame({name: typed_column(given, name, *COLUMNS[name]) for name in COLUMNS}, copy=False)
    shaped["readable"] &= shaped["value"].notna()
    shaped["expected"] = shaped["expected"].where(np.isfinite(shaped["expected"]))
    residual = (shaped["value"] - shaped["expected"]) / shaped["unit"]
    shaped["residual"] = shaped["residual"].fillna(residual)
    shaped["units_off"] = shaped["units_off"].fillna(_whole_units_off(shaped))
    return shaped


def _whole_units_off(frame: pd.DataFrame) -> pd.Series:
    residual, expected = frame["residual"].to_numpy(), frame["expected"].to_numpy()
    # A float cannot say on which side of a boundary it lies when it is this close to it.
    noise = np.minimum(1e-9 + 4e-15 * np.abs(expected / frame["unit"].to_numpy()), 0.25)
    # Truncating is rounding a value that is half a unit nearer zero.
    centred = residual + np.where(frame["rounding"].to_numpy() == "truncate", np.copysign(0.5, expected), 0)
    whole = np.sign(centred) * np.ceil(np.abs(centred) - 0.5 - noise)
    return pd.Series(whole + 0.0, index=frame.index)  # adding zero turns -0.0 into 0.0
