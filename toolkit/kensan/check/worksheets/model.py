"""A worksheet, read and ready to be worked."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from kensan.document import Place
from kensan.errors import KensanError, suggestion
from kensan.formula import Formula
from kensan.notation import Notation, Printed, Rounding, round_to_units, try_parse

_KINDS = ("number", "angle", "bearing", "sexagesimal", "log+10", "barred")
_FLAGS = ("comma", "seconds", "minutes", "truncated", "rounded", "damaged")
_MOST_PLACES = 60


@dataclass(frozen=True)
class Style:
    """What a row's `notation` cell says."""

    words: str = ""
    notation: Notation = field(default_factory=Notation)
    parts_of_degree: int = 1
    nearest: Fraction | None = None
    rounding: Rounding = "nearest"
    rounded: bool = False
    damaged: bool = False

    @classmethod
    def parse(cls, words: str) -> "Style":
        said = dict(word.partition("=")[::2] for word in words.lower().replace(",", " ").split())
        for word in said.keys() - {*_KINDS, *_FLAGS, "places", "nearest"}:
            advice = suggestion(word, [*_KINDS, *_FLAGS, "places", "nearest"])
            raise KensanError(f"unknown notation {word!r}. {advice}")
        places = said.get("places")
        if places is not None and not (
            places.isdecimal() and len(places) < 3 and int(places) <= _MOST_PLACES
        ):
            raise KensanError(f"places needs a whole number up to {_MOST_PLACES}, as in places=4.")
        nearest = try_parse(said["nearest"]) if "nearest" in said else None
        if "nearest" in said and (nearest is None or nearest.value <= 0):
            raise KensanError("nearest needs a positive number, as in nearest=100.")
        kind = next((word for word in said if word in _KINDS), "auto")
        return cls(
            words,
            Notation(kind, "," if "comma" in said else "", int(places) if places else None),  # type: ignore[arg-type]
            3600 if "seconds" in said else 60 if "minutes" in said else 1,
            nearest.value if nearest else None,
            "truncate" if "truncated" in said else "nearest",
            "rounded" in said,
            "damaged" in said,
        )


@dataclass(frozen=True, eq=False)
class Step:
    """One row. Its numbers are in the units that formulas see."""

    name: str = ""
    text: str = ""  # blank for a step that the book does not print
    formula: Formula | None = None
    style: Style = Style()
    place: Place = field(default_factory=Place)
    note: str = ""
    heading: str = ""  # of the part of the example that starts here
    unchecked: bool = False  # computed in the book, but by nothing that can be redone
    doubtful: bool = False  # an unsure reading of a scan

    @cached_property
    def printed(self) -> Printed | None:
        return try_parse(self.text, self.style.notation) if self.text else None

    @cached_property
    def value(self) -> Fraction | None:
        """What the text means; None where there is no text to rely on."""
        return None if self.printed is None or self.style.damaged else self.printed.value * self._scale

    @cached_property
    def unit(self) -> Fraction:
        return self.style.nearest or (self.printed.unit * self._scale if self.printed else Fraction(1))

    @cached_property
    def restates(self) -> bool:
        return self.formula is not None and self.formula.text.strip() in self.formula.names

    @cached_property
    def _scale(self) -> int:
        in_degrees = self.printed is not None and self.printed.kind in ("angle", "bearing")
        return self.style.parts_of_degree if in_degrees else 1

    def rounded(self, value: Fraction) -> Fraction:
        """Return `value` as this row would print it."""
        if self.printed is not None and self.value is not None and self.value % self.unit:
            # A ratio such as 1/5000 has no even scale of units.
            again = try_parse(self.printed.like(value / self._scale), self.style.notation)
            return again.value * self._scale if again else value
        return round_to_units(value, self.unit, self.style.rounding) * self.unit

    def written(self, value: Fraction) -> str:
        if self.printed is None:
            return f"{float(value):.10g}"
        return self.printed.like(self.rounded(value) / self._scale)

    def apart(self, value: Fraction, other: Fraction) -> float:
        """Return `value` minus `other` in units of the last printed place."""
        difference = value - other
        if self.printed is not None and self.printed.kind == "bearing" and self._scale == 1:
            difference = (difference + 180) % 360 - 180
        units = difference / self.unit
        return float(units) if abs(units) < 10**300 else 1e300 if units > 0 else -1e300


@dataclass(frozen=True)
class Cell:
    formula: Formula | None  # None for a blank
    places: int | None = None


@dataclass
class SideBySide:
    title: str
    headings: tuple[str, ...]
    rows: list[tuple[str, tuple[Cell, ...]]] = field(default_factory=list)


@dataclass
class Figure:
    title: str
    points: dict[str, tuple[Formula, Formula]] = field(default_factory=dict)
    paths: list[tuple[str, str]] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Worksheet:
    source: str
    key: str
    title: str
    steps: tuple[Step, ...]
    notes: tuple[str, ...] = ()
    tables: tuple[SideBySide, ...] = ()
    figures: tuple[Figure, ...] = ()
