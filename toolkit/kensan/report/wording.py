"""What the report calls things."""

from typing import NamedTuple

from kensan.check.findings import Verdict


class Term(NamedTuple):
    label: str
    sign: str  # stands beside a value, so that no verdict is told by colour alone
    meaning: str


TERMS = {
    Verdict.OK: Term("right", "", "Correctly rounded, or what the book’s own method gives."),
    Verdict.LAST_PLACE: Term(
        "last place", "~", "Off by one or two units in the last place, or within the table’s precision."
    ),
    Verdict.SLIP: Term("slip", "†", "Wrong here only: a misprint or a misreading."),
    Verdict.CARRIED: Term("carried", "‡", "Wrong, and later steps follow it: the author’s error."),
    Verdict.CONSEQUENCE: Term("consequence", "§", "Rightly computed from a carried error, and so wrong."),
    Verdict.DOUBTFUL: Term("doubtful", "?", "Disagrees, but the reading of the scan is itself unsure."),
    Verdict.DAMAGED: Term("damaged", "×", "Lost, shifted or unreadable, and so not judged."),
}


def count(number: int, singular: str, plural: str = "") -> str:
    """Return "1 value" or "4,324 values"."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"
