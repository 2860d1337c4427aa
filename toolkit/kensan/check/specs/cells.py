"""Blocks of printed cells as arrays, and the numbers that they hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from kensan.notation import Notation, Printed, parse_column, restore_leading_digits, try_parse

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Texts = NDArray[np.object_]

MINUS = "-−–—"
_DITTO = re.compile(r"""["“”„″〃»]|''|,,|do\.?|ditto|id\.|[同仝]上?""", re.IGNORECASE)
_NO_ENTRY = re.compile(r"[-‐‑–—―−ー─.·…‥・_\s]*")


@dataclass(frozen=True, eq=False)
class Cells:
    """Arrays of one shape, indexed [row, column]."""

    text: Texts
    reading: Texts  # the text with dittos and leading digits filled in; "" where there is no entry
    damage: Texts
    table: NDArray[np.int64]  # the index among the document's tables
    row: NDArray[np.int64]  # in Table.cells, from 0
    column: NDArray[np.int64]
    key: NDArray[np.int64]  # unique in a comparison, and rising in the order of reading
    value: Floats
    unit: Floats
    notation: NDArray[np.object_]  # with the decimal mark that the cell's neighbours showed

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(getattr(self, field.name)[index] for field in fields(self)))

    @classmethod
    def joined(cls, blocks: Sequence[Self], axis: int = 0) -> Self:
        if len(blocks) == 1:
            return blocks[0]
        return cls(*(np.concatenate([getattr(b, field.name) for b in blocks], axis) for field in fields(cls)))

    @property
    def sound(self) -> Floats:
        """The values that can be computed with: NaN where a cell is damaged."""
        return np.where(self.damage == "", self.value, np.nan)

    def read(self, notation: Notation, abbreviated: str = "", running_sign: bool = False) -> Self:
        """Return the cells with their numbers."""
        reading = self.text.copy()
        value, unit, notation = _parsed(reading, notation)
        rewritten = np.zeros(reading.shape, bool)
        for row, column in np.argwhere(np.isnan(value) & (reading != "")):
            if _NO_ENTRY.fullmatch(reading[row, column]):
                reading[row, column] = ""
            elif row and is_ditto(reading[row, column]):
                reading[row, column] = reading[row - 1, column] or reading[row, column]
                rewritten[row, column] = True
        if abbreviated:
            for run in reading.T if abbreviated == "down" else [reading.reshape(-1)]:
                entries = run != ""
                run[entries] = restore_leading_digits(run[entries].tolist())
            rewritten |= (reading != self.text) & (reading != "")
        if running_sign:
            for run in reading.T:
                run[:] = _with_signs(run.tolist())
            rewritten |= (reading != self.text) & (reading != "")
        if rewritten.any():
            value[rewritten], unit[rewritten], _ = _parsed(reading[rewritten], notation)
        notations = np.broadcast_to(np.array(notation, dtype=object), reading.shape)
        return replace(self, reading=reading, value=value, unit=unit, notation=notations)

    def printed(self, row: int, column: int) -> Printed | None:
        """Return one cell with its exact value."""
        return try_parse(self.reading[row, column], self.notation[row, column])


def _parsed(texts: Texts, notation: Notation) -> tuple[Floats, Floats, Notation]:
    value, unit = np.full(texts.shape, np.nan), np.full(texts.shape, np.nan)
    if (filled := texts != "").any():
        column = parse_column(texts[filled], notation)
        value[filled], unit[filled], notation = column.values, column.units, column.notation
    return value, unit, notation


def _with_signs(texts: list[str]) -> list[str]:
    """Give a minus to the unsigned values that stand under one, as far as the next plus or zero."""
    signed, negative = [], False
    for text in texts:
        if has_figures(text):
            if text[0] in MINUS or text[0] in "+＋" or not text.strip("0.,°"):
                negative = text[0] in MINUS
            elif negative:
                text = f"-{text}"
        signed.append(text)
    return signed


def is_ditto(text: str) -> bool:
    return _DITTO.fullmatch(text) is not None


def has_figures(text: str) -> bool:
    return any(character.isnumeric() for character in text)


def same(first: Floats, second: Floats | float) -> Mask:
    """Equal, but for the noise of float arithmetic."""
    return np.isclose(first, second, rtol=1e-12, atol=1e-12)


def rational(number: float) -> Fraction:
    """Return the simple fraction, such as 1/60, that a float stands for."""
    simple = Fraction(number).limit_denominator(1_000_000)
    return simple if abs(simple - number) <= 4e-16 * abs(number) else Fraction(f"{number:.15g}")


def plain(number: float) -> str:
    return f"{number + 0.0:.12g}"
