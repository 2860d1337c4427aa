"""Reading a whole column, where the other values tell how each is meant."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from kensan.notation.glyphs import fold
from kensan.notation.marks import Marks
from kensan.notation.parsing import try_parse
from kensan.notation.printed import Notation

_AUTO = Notation()


@dataclass(frozen=True, eq=False)
class Column:
    """Values and last places as floats, NaN where a cell is blank or unreadable."""

    values: NDArray[np.float64]
    units: NDArray[np.float64]
    notation: Notation  # with the decimal mark that the column showed; use it to parse one cell


def parse_column(texts: Sequence[str] | NDArray[np.object_], notation: Notation = _AUTO) -> Column:
    """Read many cells at once. Plain decimals take no Python loop."""
    cells = np.asarray(np.asarray(texts, dtype=object), dtype=np.dtypes.StringDType())
    if not notation.decimal and notation.implied_places is None and notation.kind != "sexagesimal":
        with_comma = np.strings.find(cells, ",") >= 0
        if with_comma.any():
            sample = [*cells[with_comma][:500], *cells[~with_comma][:500]]
            if Marks.of(sample).mark == ",":
                notation = replace(notation, decimal=",")

    values, units = np.full(len(cells), np.nan), np.full(len(cells), np.nan)
    lengths = np.strings.str_len(cells)
    plain = np.zeros(len(cells), dtype=bool)
    if notation.kind in ("auto", "number"):
        mark = notation.decimal or "."
        point = np.strings.find(cells, mark)
        signed = np.strings.startswith(cells, "-")
        digits = np.strings.replace(cells, mark, "", 1)
        digits[signed] = np.strings.replace(digits[signed], "-", "", 1)
        plain = np.strings.isdecimal(digits) & (lengths < 100) & (point != lengths - 1)
        places = np.where(point >= 0, lengths - point - 1, notation.implied_places or 0)[plain]
        units[plain] = 10.0**-places
        values[plain] = digits[plain].astype(np.float64) / 10.0**places * np.where(signed[plain], -1, 1)

    for index in np.flatnonzero(~plain & (lengths > 0)):
        if (printed := try_parse(cells[index], notation)) and abs(printed.value) < 10**300:
            values[index], units[index] = printed.value, printed.unit
    return Column(values, units, notation)


_PLACES = re.compile(r"""[0-9]{1,3}(?:[°' ]+[0-5]?[0-9])*(?:[°"]|''?)?""")
_SHORTENED = re.compile(r"(\*?) ?(\.?)([0-9][0-9 ]*)")


def _omitted_places(full: str, text: str) -> str:
    """Return the degrees, or degrees and minutes, of the angle `full` that `text` leaves out."""
    if "°" in text or not (_PLACES.fullmatch(full) and _PLACES.fullmatch(text)):
        return ""
    places = re.findall("[0-9]+[^0-9]*", full)
    if len(places) == 1:
        return f"{full} " if full.endswith("°") and text.endswith("'") else ""
    return "".join(places[: -len(re.findall("[0-9]+", text))])


def _turn(before: list[str], after: list[str], length: int) -> int:
    """Return 1 where the last `length` figures pass from 9… to 0…, and -1 where they pass back."""
    old, new = ({re.sub("[^0-9]", "", text)[-length:][:1] for text in own} for own in (before, after))
    if length < 2 or len(before) < 2:
        return 0
    high, low = set("789"), set("012")
    return (old <= high and new <= low) - (old <= low and new <= high)


def restore_leading_digits(texts: Iterable[str]) -> list[str]:
    """Put back the leading digits that a table prints only when they change.

    Under `0.3010`, `222` is `0.3222`; under `11.0`, `.2` is `11.2`; under `5° 0'`, `10'` is
    `5° 10'`. A star marks the first entry
    that belongs to the next leading digits, as in `*004` under `0.3997`. Without a star, the figures
    on both sides must show that they have turned over.
    """
    texts = list(texts)
    folds = [fold(text).strip() for text in texts]
    restored, full, carry = [], "", 0
    for index, (text, folded) in enumerate(zip(texts, folds, strict=True)):
        match = _SHORTENED.fullmatch(folded)
        slots = [i for i, glyph in enumerate(full) if glyph.isdigit()]
        tail = match[3].replace(" ", "") if match else ""
        if degrees := _omitted_places(full, folded):
            text = degrees + folded
        elif match and match[2] and "." in full:
            text = full[: full.index(".")] + folded.lstrip("* ")
        elif match and not match[2] and len(tail) < len(slots):
            head = "".join(full[i] for i in slots[: -len(tail)])
            turn = _turn(folds[max(index - 2, 0) : index], folds[index : index + 2], len(tail))
            carry = (turn or carry or 1) if match[1] else carry + turn
            digits = iter(f"{max(int(head) + carry, 0):0{len(head)}}{tail}")
            text = "".join(next(digits) if glyph.isdigit() else glyph for glyph in full) + "".join(digits)
        elif try_parse(text) or _PLACES.fullmatch(folded):
            full, carry = folded, 0
        restored.append(text)
    return restored
