"""A worked example as a reader follows it."""

from collections.abc import Mapping
from dataclasses import dataclass

from kensan.document import Place


@dataclass(frozen=True, slots=True)
class Shown:
    text: str
    position: int | None = None  # among the findings of its section
    printed: bool = False  # False for a value that kensan worked out


@dataclass(frozen=True, slots=True)
class ShownStep:
    value: Shown
    place: Place
    name: str
    formula: str
    working: str
    note: str
    heading: str


@dataclass(frozen=True)
class ShownTable:
    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, tuple[Shown, ...]], ...]


@dataclass(frozen=True)
class Plan:
    title: str
    points: Mapping[str, tuple[float, float]]  # east, north
    lines: tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False)
class Example:
    steps: tuple[ShownStep, ...]
    tables: tuple[ShownTable, ...] = ()
    plans: tuple[Plan, ...] = ()
