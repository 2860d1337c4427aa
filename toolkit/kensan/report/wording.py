"""What the report calls things."""

import re
from typing import NamedTuple

from kensan.check.findings import Verdict

# Discovery names a value by its line or its cell, which tells a reader no more than its place does.
MACHINE_NAME = re.compile(r"\b(?:v\d+_\d+|r\d+c\d+)\b")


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

DECISIONS = {"confirmed": "confirmed", "accepted": "not an error", "misread": "reading corrected"}


class TierTerm(NamedTuple):
    key: str
    heading: str
    explanation: str
    nouns: tuple[str, str]


TIERS = (
    TierTerm(
        "authors-errors",
        "Authors’ errors",
        "Later steps were worked from these values. Those that change the most come first.",
        ("author’s error", "authors’ errors"),
    ),
    TierTerm(
        "misprints",
        "Misprints",
        "Wrong where they stand, and nothing follows from them. A faulty transcription looks the same.",
        ("misprint", "misprints"),
    ),
    TierTerm(
        "doubtful-readings",
        "Doubtful readings",
        "These disagree with their rule, but the reading is unsure. Look at the page.",
        ("doubtful reading", "doubtful readings"),
    ),
)


def caption(work: str, section: str) -> str:
    """Say briefly where a finding is from."""
    return " · ".join(_cut(title, width) for title, width in ((work, 32), (section, 56)) if title)


def _cut(title: str, width: int) -> str:
    if len(title) <= width:
        return title
    # What a title has in brackets is its translation, and can be spared.
    title = title.partition(" (")[0]
    return title if len(title) <= width else title[:width].rsplit(" ", 1)[0].rstrip(",;:") + "…"


def count(number: int, singular: str, plural: str = "") -> str:
    """Return "1 value" or "4,324 values"."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"
