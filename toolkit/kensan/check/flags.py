"""What the suites found in a batch: all that the diagnosis knows of them."""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray


class Flag(StrEnum):
    """What failing an expectation means, as its `meta.flags` says."""

    INEXACT = "inexact"
    WRONG = "wrong"
    DAMAGED = "damaged"
    OUT_OF_ORDER = "out_of_order"
    AFTER_GAP = "after_gap"


@dataclass(frozen=True, eq=False)
class Flags:
    rows: dict[Flag, NDArray[np.bool_]]
    objections: dict[int, list[str]] = field(default_factory=dict)  # by row: other expectations it fails
    complaints: list[str] = field(default_factory=list)  # failed expectations that name no rows
