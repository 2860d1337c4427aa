"""Tables amid prose whose cells are parted by tabs, by Markdown's bars or by drawn boxes."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from kensan.read.aligned import RULE, by_width
from kensan.read.grid import CAPTION, Grid, is_data

_BARS = "|│┃║"
_BAR = re.compile(rf"(?<!\\)[{_BARS}]")
_MARKDOWN_RULE = re.compile(r"\s*\|?(?:\s*:?-+:?\s*\|)+(?:\s*:?-+:?)?\s*")
_QUOTATION = re.compile(r"^\s*(?:> ?)+")
_EMPHASIS = re.compile(r"(\*\*|__|\*|`)([^*_`]+)\1")
_QUOTED = re.compile(r'"(?:[^"]*"")+[^"]*"')
_LONGEST_LONE_CELL = 16


def tabbed_tables(lines: Sequence[str]) -> Iterator[Grid]:
    rows: list[list[str]] = []
    numbers: list[int] = []
    for index, line in enumerate(lines):
        if "\t" not in line:
            continue
        row = [cell.strip() for cell in line.split("\t")]
        if '""' in line:
            row = list(map(_unquoted, row))
        if rows and index > numbers[-1]:
            between = lines[index - 1].strip() if index == numbers[-1] + 1 else None
            if between is None or not _runs_on(rows[-1], between, row):
                yield from _if_table(rows, numbers)
                rows, numbers = [], []
            elif between:
                rows.append([between])
                numbers.append(index)
        rows.append(row)
        numbers.append(index + 1)
    yield from _if_table(rows, numbers)


def _unquoted(cell: str) -> str:
    """Undo what a spreadsheet does to a mark of seconds when it saves as text."""
    return cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell


def _runs_on(above: list[str], between: str, below: list[str]) -> bool:
    """A table goes on past a blank line or a row of one cell if more figures of its width follow."""
    is_row = len(between) <= _LONGEST_LONE_CELL and not CAPTION.match(between)
    return is_row and len(above) == len(below) and bool(below[0] and below[1]) and is_data(below)


def _if_table(rows: list[list[str]], numbers: list[int]) -> Iterator[Grid]:
    # Tabs that only indent make no table.
    if len(rows) > 1 and any(len(row) - row.count("") > 1 for row in rows):
        yield Grid.of(rows, numbers)


def barred_tables(lines: Sequence[str]) -> Iterator[Grid]:
    def belongs(index: int) -> bool:
        return bool(_BAR.search(lines[index]) or RULE.fullmatch(lines[index]))

    for is_barred, run in groupby(range(len(lines)), belongs):
        if is_barred and (grid := _barred({i + 1: _QUOTATION.sub("", lines[i]).rstrip() for i in run})):
            yield grid


def _barred(block: dict[int, str]) -> Grid | None:
    rules = {number: line for number, line in block.items() if _is_rule(line, number - 2 in block)}
    body = {number: line for number, line in block.items() if number not in rules}
    if not body:
        return None
    framed = 2 * sum(line.lstrip()[0] in _BARS for line in body.values()) > len(body)
    rows = [_cells(line, framed) for line in body.values()]
    widths = set(map(len, rows))
    # Bars also stand in formulas, so without a rule they must look like a table.
    figures = len(widths) == 1 and is_data(rows[-1])
    tabular = (framed or figures) if len(rows) > 1 else (framed and figures and max(widths) > 3)
    if not rules and not tabular:
        return None
    if len(widths) > 1 and not all(map(_MARKDOWN_RULE.fullmatch, rules.values())):
        rows = _under_bars(rows, list(body.values()))
    return Grid.of(rows, list(body)).without_blank_rows() if framed or max(widths) > 1 else None


def _is_rule(line: str, in_body: bool) -> bool:
    """Below the headings, a row of single dashes stands for blank values and is no rule."""
    if in_body and not re.search("[-=]{3}|[─━═]", line):
        return False
    return bool(_MARKDOWN_RULE.fullmatch(line) or RULE.fullmatch(line)) or not _BAR.search(line)


def _cells(line: str, framed: bool) -> list[str]:
    cells = [cell.strip() for cell in _BAR.split(line)]
    if framed:
        cells = cells[not cells[0] : len(cells) - (not cells[-1])]
    if any(mark in line for mark in "*_`\\"):
        cells = [
            match[2] if (match := _EMPHASIS.fullmatch(cell)) else cell.replace("\\|", "|") for cell in cells
        ]
    return cells


def _under_bars(rows: list[list[str]], lines: list[str]) -> list[list[str]]:
    """In a drawn box, a missing bar makes a cell span columns: place cells by where their bars are."""
    bars = [[bar.start() for bar in _BAR.finditer(by_width(line))] for line in lines]
    fullest = max(bars, key=len)
    placed = []
    for row, own in zip(rows, bars, strict=True):
        if len(own) == len(row) + 1 and set(own) <= set(fullest):
            texts = dict(zip(own, row, strict=False))
            placed.append([texts.get(place, "") for place in fullest[:-1]])
        else:
            placed.append(row)
    return placed
