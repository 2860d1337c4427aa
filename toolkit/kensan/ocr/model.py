"""A page as an OCR file gives it, whatever the format. Lengths are in the file's own unit."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

_FARTHEST = 1e7


class Rect(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2


@dataclass(slots=True)
class Word:
    """Where a file has no words, one of these holds a whole line."""

    text: str
    rect: Rect | None
    confidence: float | None = None
    others: tuple[str, ...] = ()  # the readings that the engine thought less likely


TextLine = list[Word]
Block = list[TextLine]


class Cell(NamedTuple):
    row: int
    column: int
    rect: Rect | None
    lines: Block


@dataclass
class Page:
    size: tuple[float, float] | None = None
    image: str = ""  # as the file names it
    units_per_inch: float | None = None  # None where lengths are pixels
    blocks: list[Block] = field(default_factory=list)  # in reading order
    tables: list[list[Cell]] = field(default_factory=list)  # those whose cells the file marks
    rules: list[Rect] = field(default_factory=list)
    is_cut_short: bool = False

    def words(self) -> Iterator[Word]:
        for block in (*self.blocks, *(cell.lines for table in self.tables for cell in table)):
            for line in block:
                yield from line


def around(rects: Iterable[Rect | None]) -> Rect | None:
    known = [rect for rect in rects if rect]
    if not known:
        return None
    lefts, tops, rights, bottoms = zip(*known, strict=True)
    return Rect(min(lefts), min(tops), max(rights), max(bottoms))


def around_points(numbers: Sequence[float]) -> Rect | None:
    """Return the rectangle round x, y, x, y and so on, or None if they enclose nothing."""
    xs, ys = numbers[::2], numbers[1::2]
    if not ys or (min(xs) == max(xs) and min(ys) == max(ys)):
        return None
    return Rect(min(xs), min(ys), max(xs), max(ys))


def length(text: str) -> float:
    """Raises ValueError, with a cause fit to show."""
    try:
        if abs(value := float(text)) <= _FARTHEST:
            return value
    except ValueError:
        pass
    raise ValueError(f"cannot read {text[:40]!r} as a place on the page")


def lengths(text: str) -> list[float]:
    return [length(part) for part in text.replace(",", " ").split()]


def confidence(text: str | None, *, out_of: float = 1) -> float | None:
    """Return a share of 1. Some writers give per cent where their format asks for a share."""
    try:
        value = float(text or "")
    except ValueError:
        return None
    if not math.isfinite(value):
        return None
    return min(max(value / (100 if value > out_of else out_of), 0), 1)


def line_of(words: Sequence[Word], rect: Rect | None) -> TextLine:
    """Return the words that have text, or one for the whole line if any of them has no place."""
    kept = [word for word in words if word.text]
    if all(word.rect for word in kept):
        return kept
    known = [word.confidence for word in kept if word.confidence is not None]
    whole = rect or around(word.rect for word in kept)
    others = kept[0].others if len(kept) == 1 else ()
    return [Word(" ".join(word.text for word in kept), whole, min(known, default=None), others)]


class Entry(NamedTuple):
    """What stands in a cell, or in a line of running text."""

    text: str
    rect: Rect | None
    confidence: float = 1
    others: tuple[str, ...] = ()


def entry_of(text: str, rects: Iterable[Rect | None], words: Sequence[Word]) -> Entry:
    """An entry is as sure as the least sure of its figures, or with none, of its words."""
    figures = [word for word in words if any(map(str.isdigit, word.text))] or words
    least = min((word.confidence for word in figures if word.confidence is not None), default=1)
    others = words[0].others if len(words) == 1 and words[0].text == text else ()
    return Entry(text, around(rects), least, others)
