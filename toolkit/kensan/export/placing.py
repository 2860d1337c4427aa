"""Finding the very characters that a correction replaces, so that the rest of a cell stays as printed."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from kensan.check.specs.cells import is_ditto
from kensan.notation import plain_text

Correction = Mapping[str, Any]  # a row of the corrections frame
_SIGNS = ("-", "−", "+")
_FIGURES = re.compile(r"(\d+)")
_MOST_JOINED = 6  # columns that may hold one value between them


@dataclass(frozen=True)
class Change:
    """`text[start:stop]` should be `corrected`."""

    start: int
    stop: int
    corrected: str
    correction: Correction


def pieces(text: str, changes: Sequence[Change]) -> Iterator[tuple[str, Change | None]]:
    """Cut a text into the stretches that stand and those that change."""
    done = 0
    for change in sorted(changes, key=lambda change: change.start):
        yield text[done : change.start], None
        yield text[change.start : change.stop], change
        done = change.stop
    yield text[done:], None


def changed(text: str, changes: Sequence[Change]) -> str:
    return "".join(change.corrected if change else piece for piece, change in pieces(text, changes))


def clashes(change: Change, others: Sequence[Change]) -> bool:
    return any(
        change.start == other.start or (change.start < other.stop and other.start < change.stop)
        for other in others
    )


def among(texts: Sequence[str], correction: Correction) -> dict[int, Change]:
    """Find a value in one of the texts. Empty if it is not there, or could be either of two."""
    found = _occurrences(texts, correction, _verbatim) or _occurrences(texts, correction, _through_markup)
    if len(found) > correction["alike"]:  # 5 may stand beside -5
        found = [
            (index, change) for index, change in found if not texts[index][: change.start].endswith(_SIGNS)
        ]
    if not correction["printed"] or len(found) not in (1, correction["alike"]):
        return {}
    return dict([found[correction["turn"] if len(found) > 1 else 0]])


def _occurrences(
    texts: Sequence[str], correction: Correction, find: Callable[[str, Correction], Iterator[Change]]
) -> list[tuple[int, Change]]:
    return [(index, change) for index, text in enumerate(texts) for change in find(text, correction)]


def _whole_values(pattern: str, text: str) -> Iterator[re.Match[str]]:
    """A part of a longer number is no match: not the 5 of 15, 0.5, 5.1 or 5/8."""
    return re.finditer(rf"(?<![\d.·])(?<!\d[,/]){pattern}(?![.,·/]?\d)", text)


def _verbatim(text: str, correction: Correction) -> Iterator[Change]:
    corrected = correction["corrected"]
    for match in _whole_values(re.escape(correction["printed"]), text):
        after_sign = corrected.startswith(_SIGNS) and text[: match.start()].endswith(_SIGNS)
        yield Change(*match.span(), f"({corrected})" if after_sign else corrected, correction)


def _through_markup(text: str, correction: Correction) -> Iterator[Change]:
    """Find a value that has LaTeX between its figures, and change the figures alone."""
    printed, corrected = (_FIGURES.split(correction[name]) for name in ("printed", "corrected"))
    if len(printed) < 5 or printed[::2] != corrected[::2]:
        return
    for match in _whole_values(r"(\D{1,20})".join(printed[1::2]), text):
        if "".join(plain_text(match[0]).split()) == "".join("".join(printed[1:-1]).split()):
            parts = zip(corrected[1::2], (*match.groups(), ""), strict=True)
            yield Change(*match.span(), "".join(figures + between for figures, between in parts), correction)


def in_row(cells: Sequence[str], correction: Correction) -> dict[int, Change]:
    """Return the changes to a row's cells, by column from 0."""
    column = correction["column"] - 1
    text = cells[column]
    if text != correction["printed"] and (part := among([text], correction)):
        return {column: part[0]}
    if plain_text(text).split() == plain_text(correction["printed"]).split():
        return {column: Change(0, len(text), correction["corrected"], correction)}
    return _across_columns(cells, column, correction)


def _across_columns(cells: Sequence[str], column: int, correction: Correction) -> dict[int, Change]:
    """Place a value whose pieces have a column each. Leading pieces may be left to the row above."""
    printed, corrected = correction["printed"].split(), correction["corrected"].split()
    stops = range(column + 1, min(column + _MOST_JOINED, len(cells)) + 1)
    for stop, width in product(stops, range(2, _MOST_JOINED + 1)):
        columns = range(stop - width, stop)
        if columns.start < 0 or column not in columns:
            continue
        words = [[""] if is_ditto(cells[c]) else cells[c].split() or [""] for c in columns]
        flat = [word for own in words for word in own]
        if len(flat) != len(printed) or any(a not in ("", b) for a, b in zip(flat, printed, strict=True)):
            continue
        if len(corrected) != len(printed):
            texts = [*[""] * (width - 1), correction["corrected"]]
        else:
            texts, at = [], 0
            for c, own in zip(columns, words, strict=True):
                span = slice(at, at := at + len(own))
                texts.append(cells[c] if corrected[span] == printed[span] else " ".join(corrected[span]))
        return {
            c: Change(0, len(cells[c]), text, correction)
            for c, text in zip(columns, texts, strict=True)
            if text != cells[c]
        }
    return {}
