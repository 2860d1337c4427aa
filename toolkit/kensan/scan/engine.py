"""What the page reader asks of a recogniser."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np


@dataclass(frozen=True)
class Reading:
    text: str
    confidence: float = 1.0  # of the least sure character
    runners_up: tuple[str, ...] = ()


@dataclass(frozen=True)
class Recognition:
    """One crop, read freely and read as if it could hold only figures and their signs."""

    words: Reading
    figures: Reading


class Engine(Protocol):
    def read(self, crops: Sequence[np.ndarray]) -> list[Recognition]:
        """Read grey crops that each hold one line of dark print on white."""
