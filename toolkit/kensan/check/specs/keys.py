"""Typed access to the keys of a TOML table, with errors that name the file and the key."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from kensan.check.specs.model import Ranges
from kensan.errors import InputError, suggestion
from kensan.formula import Formula, FormulaError

_SIZE = "should be a finite number, from 1e-300 to 1e300 in size."
_RANGE = re.compile(r"\s*(\d{1,15})\s*(?:[-–]\s*(\d{1,15})\s*)?")


@dataclass(frozen=True)
class Keys:
    """A TOML table. What it does not state is looked up in `parent`, where it has one."""

    source: str
    entries: Mapping[str, Any]
    prefix: str = ""
    parent: "Keys | None" = None

    def __contains__(self, key: str) -> bool:
        return key in self._owner(key).entries

    def _owner(self, key: str) -> "Keys":
        inherits = key not in self.entries and self.parent is not None and key in self.parent
        return self.parent._owner(key) if self.parent and inherits else self

    def get(self, key: str, default: Any = None) -> Any:
        return self._owner(key).entries.get(key, default)

    def error(self, key: str, cause: str) -> InputError:
        return InputError(self.source, cause, f"key {self._owner(key).prefix}{key}")

    def allow(self, known: Iterable[str]) -> None:
        choices = set(known)
        for key in self.entries:
            if key not in choices:
                advice = suggestion(key, choices) or "See docs/specs.md."
                raise self.error(key, f"there is no such key here. {advice}")

    def _typed(self, key: str, kind: type, default: Any, wanted: str) -> Any:
        if key not in self:
            return default
        if type(self.get(key)) is not kind:
            raise self.error(key, f"should be {wanted}.")
        return self.get(key)

    def text(self, key: str, default: str = "") -> str:
        return self._typed(key, str, default, "text in quotes")

    def flag(self, key: str) -> bool:
        return self._typed(key, bool, False, "true or false, without quotes")

    def whole(self, key: str, least: int, most: int = 100_000_000) -> int | None:
        number = self._typed(key, int, None, "a whole number, without quotes")
        if number is not None and not least <= number <= most:
            raise self.error(key, f"should be from {least} to {most}, not {number}.")
        return number

    def choice(self, key: str, choices: Iterable[str], default: str) -> Any:
        word = self.text(key, default)
        if key in self and word not in choices:
            raise self.error(key, f"{word!r} is not a choice. {suggestion(word, choices)}")
        return word

    def formula(self, key: str) -> Formula:
        try:
            return Formula.parse(self.text(key))
        except FormulaError as error:
            raise self.error(key, str(error)) from error

    def number(self, key: str, constants: Mapping[str, Fraction] | None = None) -> Fraction | None:
        return self._number(key, self.get(key), constants or {}) if key in self else None

    def numbers(self, key: str) -> tuple[Fraction, ...]:
        listed = self._typed(key, list, [], "a list of numbers, such as [10, 10.5, 11]")
        return tuple(self._number(key, entry, {}) for entry in listed)

    def _number(self, key: str, entry: Any, constants: Mapping[str, Fraction]) -> Fraction:
        if type(entry) in (int, Decimal):
            if not Decimal(entry).is_finite() or abs(Decimal(entry).adjusted()) > 300:
                raise self.error(key, _SIZE)
            return Fraction(entry)
        if not isinstance(entry, str):
            raise self.error(key, 'should be a number, or a formula in quotes such as "1/60".')
        try:
            formula = Formula.parse(entry)
            if unknown := sorted(formula.names - set(constants)):
                advice = suggestion(unknown[0], constants) or "Write a number."
                raise self.error(key, f"{unknown[0]!r} has no value here. {advice}")
            number = formula.exact(constants)
        except FormulaError as error:
            raise self.error(key, str(error)) from error
        if number and not 1e-300 <= abs(number) <= 1e300:
            raise self.error(key, _SIZE)
        return number

    def ranges(self, key: str) -> Ranges:
        if key not in self:
            return ()
        entry = self.get(key)
        pieces = ",".join(map(str, entry if isinstance(entry, list) else [entry])).split(",")
        found = [(int(m[1]), int(m[2] or m[1])) for m in map(_RANGE.fullmatch, pieces) if m]
        if len(found) < len(pieces) or not all(0 < first <= last for first, last in found):
            raise self.error(key, 'should be numbers from 1 or rising ranges, such as 3 or "3-5, 9".')
        return tuple(found)

    def table(self, key: str) -> "Keys":
        entries = self._typed(key, dict, {}, f"a table: write {key} = {{ ... }}")
        return Keys(self.source, entries, f"{self._owner(key).prefix}{key}.")

    def tables(self, key: str) -> list["Keys"]:
        entry = self.get(key, [])
        listed = [entry] if isinstance(entry, dict) else entry
        if not isinstance(listed, list) or not all(isinstance(item, dict) for item in listed):
            raise self.error(key, f"should be a list of tables: start each with [[{key}]].")
        prefix = f"{self._owner(key).prefix}{key}"
        return [Keys(self.source, item, f"{prefix}[{number}].") for number, item in enumerate(listed, 1)]
