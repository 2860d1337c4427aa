"""How much kensan takes on. Each limit is set above real use, and an environment variable raises it."""

import os
from dataclasses import dataclass
from os import PathLike

from kensan.errors import InputError, KensanError

ENTITIES_REFUSED = "the file declares XML entities, which are not expanded. Write their text out."


@dataclass(frozen=True)
class Limit:
    variable: str
    default: int
    counted: str  # what is counted, as it reads after a number

    @property
    def value(self) -> int:
        text = os.environ.get(self.variable, "").strip()
        if not text:
            return self.default
        if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text)):
            raise KensanError(f"{self.variable} must be a whole number above 0, not {text!r}.")
        return int(text)

    def refusal(self, amount: int | None = None) -> str:
        """Return the cause to show. Leave `amount` out where counting stopped at the limit."""
        found = f"more than {self.value:,}" if amount is None else f"{amount:,}"
        return f"{found} {self.counted}; the limit is {self.value:,}. Set {self.variable} to raise it."

    def check(self, amount: int, source: str | PathLike[str], place: str = "") -> None:
        if amount > self.value:
            raise InputError(source, self.refusal(amount), place)


FILE_BYTES = Limit("KENSAN_MAX_FILE_BYTES", 2**30, "bytes in the file")
SCAN_BYTES = Limit("KENSAN_MAX_SCAN_BYTES", 2**35, "bytes in the scan")  # read a page at a time
PIXELS = Limit("KENSAN_MAX_PIXELS", 250_000_000, "pixels on a page")
PAGES = Limit("KENSAN_MAX_PAGES", 10_000, "pages in the file")
CELLS = Limit("KENSAN_MAX_CELLS", 50_000_000, "cells in the file")
UNPACKED_BYTES = Limit("KENSAN_MAX_UNPACKED_BYTES", 2**30, "bytes in the unpacked workbook")
LINE_LENGTH = Limit("KENSAN_MAX_LINE_LENGTH", 20_000, "characters in a line of text")
EQUATION_LENGTH = Limit("KENSAN_MAX_EQUATION_LENGTH", 500, "figures and signs on one side of the equation")
FORMULA_LENGTH = Limit("KENSAN_MAX_FORMULA_LENGTH", 50_000, "characters in the formula")
FORMULA_DEPTH = Limit("KENSAN_MAX_FORMULA_DEPTH", 200, "nested levels in the formula")
POWER_DIGITS = Limit("KENSAN_MAX_POWER_DIGITS", 10_000, "digits in a power or product")
TABLE_ROWS = Limit("KENSAN_MAX_TABLE_ROWS", 2_000_000, "rows in the table")
TABLE_COLUMNS = Limit("KENSAN_MAX_TABLE_COLUMNS", 5_000, "columns in the table")
TABLE_ENTRIES = Limit("KENSAN_MAX_TABLE_ENTRIES", 20_000_000, "entries in the table")
TABLE_DIGITS = Limit("KENSAN_MAX_TABLE_DIGITS", 1_000, "digits on one side of the point")
