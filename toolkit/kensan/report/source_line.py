"""A transcription's line as a reader would see it: cut round a value, with that value marked."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from markupsafe import Markup

from kensan.notation import plain_text
from kensan.notation.glyphs import fold
from kensan.report.mathml import MARK, typeset

# A dollar sign after a space and before a digit is money, not the end of a formula.
_MATHEMATICS = re.compile(
    r"\$\$(.+?)\$\$|(?<!\\)\$([^$]+)(?<!\\)\$(?!(?<=\s\$)\d)|\\\((.+?)\\\)|\\\[(.+?)\\\]"
)
_ENVIRONMENT = re.compile(r"\\(?:begin|end)\{\w+\*?\}(?:\{[lcr|]+\})?")
_CONTEXT = 60  # characters on each side of the value
_LONGEST_FORMULA = 200  # readable characters; a longer one is cut, and so shown as text


class Stretch(NamedTuple):
    text: str | Markup  # Markup is a typeset formula, which carries its own marks
    marked: bool = False


def occurrences(text: str, value: str) -> list[tuple[int, int]]:
    """Return where `value` stands in `text` as a whole number, however its signs are written."""
    text, value = fold(text), fold(value)
    literal = r"\s*".join(map(re.escape, "".join(value.split())))
    loose = r"\D{1,4}".join(r"\s?".join(run) for run in re.findall(r"\d+", value))
    for before, after in ((r"(?<!\d)(?<!\d[.,])", r"(?![.,]?\d)"), (r"(?<!\d)", r"(?!\d)")):
        for pattern in filter(None, (literal, loose)):
            if found := [match.span() for match in re.finditer(f"{before}{pattern}{after}", text)]:
                return found
    return []


def line_round(line: str, printed: str) -> tuple[Stretch, ...]:
    """Return the part of `line` round `printed`, marked wherever it occurs there."""
    value = plain_text(printed)
    parts = list(_parts(line))
    whole = "".join(text for text, _ in parts)
    found = occurrences(whole, value)
    first, last = found[0] if found else (0, _CONTEXT)
    low, high = first - _CONTEXT, last + _CONTEXT
    # Half a number would be read as another number.
    while low > 0 and re.fullmatch(r"[\d.,]{2}", whole[low - 1 : low + 1]):
        low -= 1
    while re.fullmatch(r"[\d.,]{2}", whole[high - 1 : high + 1]):
        high += 1
    stretches: list[Stretch] = []
    end = 0
    for text, latex in parts:
        start, end = end, end + len(text)
        if end <= low or start >= high:
            continue
        holds_value = any(start <= at < end for at, _ in found)
        find = partial(occurrences, value=value if holds_value else "")
        formula = typeset(latex, find) if latex and len(text) <= _LONGEST_FORMULA else None
        if formula and (not holds_value or MARK in formula):
            stretches.append(Stretch(formula))
            low, high = min(low, start), max(high, end)
        else:
            stretches += _marked(whole, max(start, low), min(end, high), found)
    return (*[Stretch("… ")] * (low > 0), *stretches, *[Stretch(" …")] * (high < len(whole)))


def _parts(line: str) -> Iterator[tuple[str, str]]:
    """Yield the readable text of each part of a line, with its LaTeX if it is mathematics."""
    at = 0
    for match in _MATHEMATICS.finditer(line):
        yield _readable(line[at : match.start()]), ""
        latex = match[match.lastindex or 0]
        # The rows of a display are set one by one, so that it can be cut between them.
        rows = [latex]
        if _ENVIRONMENT.search(latex):
            bare = re.sub(r"\\(?:left|right)(?![a-z])\.?|(?<!\\)&|\\hline", " ", _ENVIRONMENT.sub("", latex))
            rows = bare.split(r"\\")
        for number, row in enumerate(rows):
            if number:
                yield "\n", ""
            yield plain_text(f"${row}$") + " ", row
        at = match.end()
    yield _readable(line[at:]), ""


def _readable(prose: str) -> str:
    return " " * prose[:1].isspace() + plain_text(prose.strip()) + " " * prose[-1:].isspace()


def _marked(text: str, start: int, end: int, found: list[tuple[int, int]]) -> Iterator[Stretch]:
    for first, last in found:
        if first < end and last > start:
            yield Stretch(text[start:first])
            yield Stretch(text[max(first, start) : min(last, end)], marked=True)
            start = min(last, end)
    yield Stretch(text[start:end])
