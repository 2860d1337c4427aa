"""Tables set out with spaces. Columns are found from the gutters that run down all rows of figures."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from kensan.read.grid import CAPTION, Grid, is_data, is_figure

RULE = re.compile(r"[\s+|:]*[-=_─-╿—]{2}[-=_─-╿—\s+|:]*")
_GAP = re.compile(r"\S(?:\s\s|\u3000)\s*\S")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r"\S+")
_FIGURES_ONLY = re.compile(r"[-+−\d\s.,·°′″'\"]+")
_SIXTIETHS = re.compile(r"[0-5]?\d(?:\D.*)?")
_POINT = re.compile(r"[.,·]\d")
_FILLER = "\0"  # stands in the second place of a double-width character

Span = tuple[int, int]


def by_width(line: str) -> str:
    """Return the line with one character to each place that it takes up on a screen."""
    if line.isascii():
        return line
    wide = {ord(char): char + _FILLER for char in set(line) if unicodedata.east_asian_width(char) in "WF"}
    return unicodedata.normalize("NFC", line).translate(wide | {0x3000: "  "})


def _text(padded: str) -> str:
    return " ".join(padded.replace(_FILLER, "").split())


def aligned_tables(lines: Sequence[str]) -> Iterator[Grid]:
    for block in _blocks(lines):
        if len(block) > 1 and (grid := _table(lines, block)):
            yield grid


def aligned_sheet(lines: Sequence[str]) -> Grid | None:
    """Read a file that is all one table, though its cells may be words rather than figures."""
    rows = {
        number: by_width(line)
        for number, line in enumerate(lines, 1)
        if line.strip() and not line.lstrip().startswith("#") and not RULE.fullmatch(line)
    }
    gapped = [line for line in rows.values() if _GAP.search(line)]
    if not gapped or len(gapped) < 0.75 * len(rows):
        return None
    columns = _columns(gapped[1:] or gapped, gapped[:1])
    return Grid.of([_placed(line, columns) for line in rows.values()], list(rows))


def _is_figures(line: str) -> bool:
    return bool(_FIGURES_ONLY.fullmatch(line)) and not RULE.fullmatch(line) and not line.isspace()


def _blocks(lines: Sequence[str]) -> Iterator[list[int]]:
    """Yield runs of lines that may be rows. A rule or one blank line does not end a run."""
    block: list[int] = []
    blanks, has_figures = 0, False
    for index, line in enumerate(lines):
        if not line.strip():
            blanks += 1
            continue
        if RULE.fullmatch(line):
            continue
        figures = _is_figures(line)
        is_row = figures or (bool(_GAP.search(line)) and not CAPTION.match(line))
        figures = figures or (is_row and is_data(_PHRASE.findall(line)))
        new_headings = blanks and has_figures and not figures and line.split() != lines[block[0]].split()
        if block and (not is_row or blanks > 1 or new_headings):
            yield block
            block, has_figures = [], False
        if is_row:
            block.append(index)
            has_figures |= figures
        blanks = 0
    yield block


def _table(lines: Sequence[str], block: list[int]) -> Grid | None:
    padded = {index: by_width(lines[index]) for index in block}
    body = [index for index in block if _is_body(lines[index])]
    if len(body) < 2 or 3 * len(body) < len(block):
        return None
    headings = [padded[index] for index in block if index < body[0]]
    phrases = {index: _PHRASE.findall(padded[index]) for index in body}
    counts = set(map(len, phrases.values()))
    columns = _columns([padded[index] for index in body], headings)
    # Unless wide gutters part the columns, only figures tell a table from prose with stray spaces.
    even = len(counts) == 1 and max(counts) > 1
    guttered = any(right[0] - left[1] > 1 for left, right in pairwise(columns))
    chopped = len(columns) > max(counts) + 1
    if (chopped or not guttered) and not all(
        is_data(phrases[i] if even and not chopped else lines[i].split()) for i in body
    ):
        return None
    if even and max(counts) > len(columns):  # parted by wide gaps, but not lined up
        rows = [list(map(_text, _PHRASE.findall(padded[index]))) for index in block]
    elif len(columns) > 1 and (max(counts) > 1 or len(body) > 2):
        rows = [
            [_text(padded[index][start:end]) for start, end in columns]
            if index in phrases
            else _placed(padded[index], columns)
            for index in block
        ]
    else:
        rows = [lines[index].split() for index in block]
        widths = [len(lines[index].split()) for index in body]
        if len(body) < 3 or max(widths) < 2 or 2 * widths.count(max(widths)) <= len(widths):
            return None
    above = block[0] - 1 - (block[0] > 1 and bool(RULE.fullmatch(lines[block[0] - 1])))
    words = lines[above].split() if above >= 0 and not headings else []
    if len(words) == len(rows[0]) and not CAPTION.match(lines[above]) and words[-1][-1] not in ":.":
        rows, block = [words, *rows], [above, *block]
    return Grid.of(rows, [index + 1 for index in block])


def _is_body(line: str) -> bool:
    if _is_figures(line):
        return True
    phrases = _PHRASE.findall(line)
    return is_data(phrases) or (
        len(phrases) > 2 and any(map(_FIGURES_ONLY.fullmatch, filter(is_figure, phrases)))
    )


def _columns(body: list[str], headings: list[str]) -> list[Span]:
    """Return the spans of the columns. A gutter one space wide may lie inside a value."""
    places = np.array(body).view(np.uint32).reshape(len(body), -1)
    inked = ((places != ord(" ")) & (places != 0)).any(axis=0)
    inked[1:] |= (places[:, :-1] >= 0x1100).any(axis=0) & (places[:, 1:] == 0).all(axis=0)
    edges = np.flatnonzero(np.diff(inked, prepend=False, append=False)).tolist()
    strips = list(zip(edges[::2], edges[1::2], strict=True))
    if all(right[0] - left[1] == 1 for left, right in pairwise(strips)):
        return strips
    titled = [match.span() for line in headings for match in _PHRASE.finditer(line)]
    sample = body[:: max(1, len(body) // 200)]
    columns = strips[:1]
    for strip in strips[1:]:
        last = columns[-1]
        if (
            strip[0] - last[1] == 1
            and not _headed_apart(last, strip, titled)
            and _continues(sample, last, strip)
        ):
            columns[-1] = (last[0], strip[1])
        else:
            columns.append(strip)
    # A heading may stand over a column that is wholly blank.
    lowest = [match.span() for match in _PHRASE.finditer(headings[-1])] if headings else []
    if len(lowest) > len(columns):
        columns += [span for span in lowest if not any(_overlap(span, column) > 0 for column in columns)]
    return sorted(columns)


def _overlap(one: Span, other: Span) -> int:
    """Return the places two spans share; negative by their distance when they are apart."""
    return min(one[1], other[1]) - max(one[0], other[0])


def _headed_apart(left: Span, right: Span, headings: list[Span]) -> bool:
    over = {(_overlap(span, left) > 0, _overlap(span, right) > 0) for span in headings}
    return (True, False) in over and (False, True) in over


def _continues(body: list[str], left: Span, right: Span) -> bool:
    """Say whether the right strip goes on with the left: a digit group, minutes, seconds or words."""
    pairs = [(line[slice(*left)].strip(), line[slice(*right)].strip()) for line in body]
    pairs = [(before, after) for before, after in pairs if before and after]
    apart = sum(
        is_figure(before) and is_figure(after) and not _one_value(before, after) for before, after in pairs
    )
    return 2 * apart <= len(pairs)


def _one_value(before: str, after: str) -> bool:
    if after.isdecimal():
        return len(after) >= 3 if _POINT.search(before) and len(after) != 2 else True
    if _POINT.search(before):
        return False
    marked = " " in before or not before[-1].isdecimal() or after[:2].isdecimal()
    return bool(marked and _SIXTIETHS.fullmatch(after)) or (len(before) <= 3 and after.find(".") == 3)


def _placed(line: str, columns: list[Span]) -> list[str]:
    """Put each phrase of a heading under the first column that it covers, or else the nearest."""
    phrases = list(_PHRASE.finditer(line))
    if len(phrases) == len(columns):
        return [_text(phrase[0]) for phrase in phrases]
    row = [""] * len(columns)
    for phrase in phrases:
        words = list(_WORD.finditer(line, *phrase.span()))
        homes = [_home(word.span(), columns) for word in words]
        crowded = len(set(homes)) == len(words) and len(phrases) + len(words) - 1 >= len(columns)
        for word, home in zip(words, homes, strict=True):
            column = home if crowded else _home(phrase.span(), columns)
            row[column] = _text(f"{row[column]} {word[0]}")
    return row


def _home(span: Span, columns: list[Span]) -> int:
    overlaps = [min(_overlap(span, column), 1) for column in columns]
    return overlaps.index(max(overlaps))
