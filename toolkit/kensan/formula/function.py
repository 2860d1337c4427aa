"""What the language knows of a function: how to work it on arrays of floats, and exactly."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Function:
    floats: Callable[..., Any]
    exact: Callable[..., Any]  # over Fractions, at mpmath's working precision
    least: int = 1
    most: int | None = 1  # None for any number of arguments
    takes_lists: bool = False
