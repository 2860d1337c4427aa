"""Whether the comma or the point is the decimal mark, from the values that can be read only one way."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from kensan.notation.glyphs import fold
from kensan.notation.printed import DecimalMark

_FIGURES = re.compile(r"(?:[1-9][0-9]{0,2}(?: [0-9]{3})+(?=[.,][0-9])|[0-9]|(?<![\w.,])[.,][0-9])[0-9.,]*")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SHOWS = {
    ".": re.compile(r"[0-9 ]*\.[0-9]+|[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?"),
    ",": re.compile(r"[0-9 ]*,[0-9]+|[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]+)?"),
}
_MARK_IN_FIGURES = re.compile(r"[,，](?=\d)|(?<=\d)\.(?=\d{3})")
_BASE_SIXTY = re.compile("[0-9];[0-9]")
_STRAY = 20  # one value in so many may be a slip of the pen, and so proves nothing


@dataclass(frozen=True)
class Marks:
    """Counts of the values that show their decimal mark, and the values that do not."""

    points: int = 0
    commas: int = 0
    has_nought: bool = False  # some value is like 0,707, which no slip makes out of thousands
    open_points: tuple[str, ...] = ()  # like 1.234
    open_commas: tuple[str, ...] = ()  # like 1,234

    @classmethod
    def of(cls, texts: Iterable[str]) -> Self:
        shown, has_nought = {".": 0, ",": 0}, False
        unsettled: dict[str, list[str]] = {".": [], ",": []}
        for text in map(fold, texts):
            if ("," not in text and "." not in text) or _BASE_SIXTY.search(text):
                continue
            for figures in (run.rstrip(".,") for run in _FIGURES.findall(text)):
                if _EITHER_WAY.fullmatch(figures):
                    unsettled[figures[-4]].append(figures)
                elif not figures.isdigit():
                    for mark, pattern in _SHOWS.items():
                        shown[mark] += bool(pattern.fullmatch(figures))
                    has_nought |= figures.startswith("0,")
        return cls(shown["."], shown[","], has_nought, tuple(unsettled["."]), tuple(unsettled[","]))

    @classmethod
    def together(cls, several: Iterable["Marks"]) -> Self:
        parts = list(several)
        return cls(
            sum(part.points for part in parts),
            sum(part.commas for part in parts),
            any(part.has_nought for part in parts),
            tuple(text for part in parts for text in part.open_points),
            tuple(text for part in parts for text in part.open_commas),
        )

    @property
    def mark(self) -> DecimalMark:
        """The mark that the values show, or "" if they show none."""
        # Points between thousands are rare, so 1.234 counts as a decimal unless commas are about as common.
        points = self.points + len(self.open_points) / 2
        if self.commas > points:
            return "," if self.has_nought or _STRAY * self.commas >= len(self.open_commas) else ""
        return "." if points else ""

    def mark_between(self, delimiter: str) -> DecimalMark:
        """As `mark`, knowing that spreadsheets part cells with semicolons where decimals take the comma."""
        commas = self.commas + len(self.open_commas)
        return (
            "," if delimiter == ";" and not self.points and 4 * commas > len(self.open_points) else self.mark
        )


def with_points(text: str) -> str:
    """Rewrite figures that have decimal commas as they would stand with decimal points."""
    return _MARK_IN_FIGURES.sub(lambda mark: "," if mark[0] == "." else ".", text)


def mark_doubt(example: str, taken: DecimalMark) -> str:
    """Return the note for a value like 1,234 that nothing in its file settles."""
    whole, decimal = re.sub("[.,]", "", example), example.replace(",", ".")
    read, other = (decimal, whole) if taken in example else (whole, decimal)
    option = "comma" if taken == "." else "point"
    return f"{example} is ambiguous, and was read as {read}. If it means {other}, use --decimal {option}."
