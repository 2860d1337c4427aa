"""A worksheet, read and ready to be worked."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from kensan.document import Place
from kensan.errors import KensanError, suggestion
from kensan.formula import Formula
from kensan.notation import Notation, Printed, Rounding, format_number, plain_text, try_parse

_KINDS = ("number", "angle", "bearing", "sexagesimal", "log+10", "barred")
_FLAGS = ("comma", "seconds", "minutes", "truncated", "rounded", "damaged")
_MOST_PLACES = 60
_FARTHEST = 1e300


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

    @cached_property
    def in_sixtieths(self) -> bool:
        return self.printed is not None and self.printed.kind in ("angle", "bearing", "sexagesimal")

    @cached_property
    def _is_ratio(self) -> bool:
        """A ratio such as 1/5000 has no even scale of units."""
        return self.value is not None and self.style.nearest is None and self.value % self.unit != 0

    @cached_property
    def _places(self) -> int | None:
        """The places of a plain decimal number."""
        unstated = replace(self.style.notation, decimal="") == Notation()
        plain = self.printed is not None and self.printed.kind == "number" and unstated
        places = round(-math.log10(self.unit))
        return places if plain and self.unit == Fraction(1, 10 ** max(places, 0)) else None

    @cached_property
    def _texts(self) -> dict[tuple[int, int], str]:
        return {}

    def rounded(self, value: Fraction) -> Fraction:
        """Return `value` as this row would print it."""
        if self._is_ratio and self.printed is not None:
            again = try_parse(self.printed.like(value), self.style.notation)
            return again.value if again else value
        top, bottom = self.unit.as_integer_ratio()
        size, divisor = abs(value.numerator) * bottom, value.denominator * top
        units = (
            size // divisor if self.style.rounding == "truncate" else (2 * size + divisor) // (2 * divisor)
        )
        return Fraction(top * (-units if value.numerator < 0 else units), bottom)

    def point_moved(self, wanted: Fraction, slack: float = 0.51) -> Fraction | None:
        """Return the printed value with its point moved, if that is within `slack` units of `wanted`."""
        if self._places is None or not self.value or not 1e-30 < (ratio := wanted / self.value) < 1e30:
            return None
        power = round(math.log10(ratio))
        if not power or abs(self.value) < 10 * self.unit:  # one figure may match by chance
            return None
        scale = Fraction(10) ** power
        return self.value * scale if abs(self.apart(self.value, wanted / scale)) <= slack else None

    def written(self, value: Fraction) -> str:
        if self.printed is None:
            return f"{float(value):.10g}"
        if value == self.point_moved(value, slack=0):
            places = (self._places or 0) - round(math.log10(value / (self.value or 1)))
            return format_number(value, max(places, 0)).replace(".", self.style.notation.decimal or ".")
        value = self.rounded(value)
        if (key := value.as_integer_ratio()) not in self._texts:
            self._texts[key] = self.printed.like(value / self._scale)
        return self._texts[key]

    def as_operand(self, value: Fraction) -> str:
        """Write a value as formulas see it: with no bar, added 10 or implied point."""
        notation = self.style.notation
        if notation.kind in ("barred", "log+10") or notation.implied_places:
            return format_number(value, max(round(-math.log10(self.unit)), 0))
        return plain_text(self.text) if value == self.value else self.written(value)

    def apart(self, value: Fraction, other: Fraction) -> float:
        """Return `value` minus `other` in units of the last printed place."""
        # On bare integers, since the search spends much of its time here.
        (a, b), (c, d), (top, bottom) = (x.as_integer_ratio() for x in (value, other, self.unit))
        difference, divisor = a * d - c * b, b * d
        if self.printed is not None and self.printed.kind == "bearing" and self._scale == 1:
            difference = (difference + 180 * divisor) % (360 * divisor) - 180 * divisor
        try:
            return max(min(difference * bottom / (divisor * top), _FARTHEST), -_FARTHEST)
        except OverflowError:
            return _FARTHEST if difference > 0 else -_FARTHEST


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
    assumed: tuple[str, ...] = ()  # in reading its file
