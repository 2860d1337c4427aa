"""Printed values beside their arguments, and the law that they are found to follow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Series:
    """One printed function: a column with its continuations, or the body of a two-way table.

    All arrays have a place for each value, in reading order. Some values and arguments may be wrong.
    """

    arguments: Mapping[str, Floats]  # by their names in the spec: one, or the row's and the column's
    values: Floats  # as printed: a whole number where the point is implied, degrees for an angle
    units: Floats  # the last place of each
    kind: str = "number"  # or "angle" or "sexagesimal"
    heading: str = ""  # a hint only, with the table's title


@dataclass(frozen=True)
class Law:
    formula: str  # over the arguments' names and `constants`
    agreeing: int  # how many of the values it was tried on follow it, to the table's own precision
    tried: int
    description: str  # for the report: "common logarithms", with any fitted constants
    constants: Mapping[str, str] = field(default_factory=dict)
    keys: Mapping[str, Any] = field(default_factory=dict)  # for its value in the spec: rounding, tolerance…
    notes: tuple[str, ...] = ()  # the table's precision, said once
