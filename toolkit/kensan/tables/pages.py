"""Laying a table out in pages, as books do. The markup is in templates/table.html."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

import numpy as np

from kensan.tables.arguments import decimal_places
from kensan.tables.entries import Entries
from kensan.tables.making import Table, ValueColumn

_DASH = "—"
_ROWS = 50
_MINUTES = 60
_PAGE_CHARACTERS = 130  # across a page, in type that reads well
_MOST_CHARACTERS = 160  # in the smallest type of all, to keep a wide row on one page
_MOST_DEGREES = 5
_MOST_BLOCKS = 4
_MOST_GROUPS = 9


@dataclass(frozen=True)
class Group:
    """Columns that stand together between rules, each a heading and its cells."""

    heading: str
    columns: Sequence[tuple[str, Sequence[str]]]
    is_argument: bool = False

    @property
    def characters(self) -> int:
        return sum(2 + max(map(len, (*cells, *heading.split()))) for heading, cells in self.columns)


@dataclass(frozen=True)
class Page:
    caption: str
    groups: Sequence[Group]
    rows: int
    number: int | None = None
    note: str = ""

    @property
    def characters(self) -> int:
        return sum(group.characters for group in self.groups)


def pages_of(table: Table) -> list[Page]:
    """Use the table's own layout where the range suits it, and a plain list elsewhere."""
    steps, layout = table.steps, table.definition.layout
    on_steps = (steps.start / steps.step).denominator == 1 and steps.start >= 0
    if on_steps and layout == "tens" and steps.step.numerator == 1 and _is_power_of_ten(steps.step):
        return list(_pages_of_tens(table))
    if on_steps and layout == "degrees" and steps.step == Fraction(1, _MINUTES) and not table.parts:
        return list(_pages_of_degrees(table))
    return list(_pages_of_list(table))


def _is_power_of_ten(step: Fraction) -> bool:
    return step.denominator == 10 ** (decimal_places(step) or 0)


def _printed_columns(table: Table, each: ValueColumn) -> Iterator[tuple[str, list[str]]]:
    yield each.column.page_heading or each.column.heading, each.entries.texts(_DASH)
    if each.differences is not None:
        yield "diff.", each.differences.texts("")
        yield from ((part.label, part.of(each.differences).texts("")) for part in table.parts)


def _window(cells: Sequence[str], first: int, count: int) -> list[str]:
    """Return `count` cells from `first`, blank where they fall outside the table."""
    return [cells[row] if 0 <= row < len(cells) else "" for row in range(first, first + count)]


def _argument_group(heading: str, cells: Sequence[str]) -> Group:
    return Group("", [(heading, cells)], is_argument=True)


def _value_groups(table: Table) -> list[Group]:
    if table.parts:
        return [Group(each.group, list(_printed_columns(table, each))) for each in table.columns]
    return [
        Group(heading, [column for each in members for column in _printed_columns(table, each)])
        for heading, members in groupby(table.columns, lambda each: each.group)
    ]


def _pages_of_list(table: Table) -> Iterator[Page]:
    """A row to an argument. Narrow tables stand in blocks side by side, and wide ones take several pages."""
    labels, groups = table.steps.texts(), _value_groups(table)
    name = table.definition.argument.name
    side, widest = _argument_group(name, labels).characters, max(group.characters for group in groups)
    across = min(max((_MOST_CHARACTERS - side) // widest, 1), _MOST_GROUPS)
    blocks = min(max(_PAGE_CHARACTERS * 3 // 4 // (side + widest * len(groups)), 1), _MOST_BLOCKS)
    rows = min(_MINUTES if table.steps.is_angle else _ROWS, len(labels))
    for top in range(0, len(labels), rows * blocks):
        end = min(top + rows * blocks, len(labels))
        height = min(rows, end - top)
        for left in range(0, len(groups), across):
            shown = []
            for first in range(top, end, rows):
                shown.append(_argument_group(name, _window(labels, first, height)))
                shown.extend(
                    Group(group.heading, [(h, _window(cells, first, height)) for h, cells in group.columns])
                    for group in groups[left : left + across]
                )
            yield Page(f"{labels[top]}—{labels[end - 1]}", shown, height)


def _without_repeated_zero(cells: Sequence[str]) -> list[str]:
    """Keep "0." only where the cell above does not have it."""
    return [
        cell.removeprefix("0.") if above.startswith("0.") else cell
        for above, cell in zip(["", *cells], cells, strict=False)
    ]


def _pages_of_degrees(table: Table) -> Iterator[Page]:
    """Degrees across the top and sixty minutes down the side."""
    columns = [
        (f"{heading} {each.group}".strip(), cells)
        for each in table.columns
        for heading, cells in _printed_columns(table, each)
    ]
    fitting = max(_PAGE_CHARACTERS // Group("", columns).characters, 1)
    across = _MOST_DEGREES if fitting >= _MOST_DEGREES else min(fitting, 3)
    first = int(table.steps.start * _MINUTES)
    degrees = range(first // _MINUTES, (first + table.steps.count - 1) // _MINUTES + 1)
    zero = table.definition.page_of_zero if across == _MOST_DEGREES else None
    for index, members in groupby(degrees, lambda degree: degree // across):
        groups = [_argument_group("′", [str(minute) for minute in range(_MINUTES)])]
        for degree in members:
            windows = [(h, _window(cells, degree * _MINUTES - first, _MINUTES)) for h, cells in columns]
            groups.append(Group(f"{degree}°", [(h, _without_repeated_zero(cells)) for h, cells in windows]))
        caption = "—".join(dict.fromkeys((groups[1].heading, groups[-1].heading)))
        yield Page(caption, groups, _MINUTES, None if zero is None else zero + index)


def _pages_of_tens(table: Table) -> Iterator[Page]:
    """The argument's last digit across the top, for one rising function."""
    (column,) = table.columns
    labels, texts = table.steps.texts(), column.entries.texts(_DASH)
    differences = column.differences.texts("") if column.differences else []
    first = int(table.steps.start / table.steps.step)
    lines = range(first // 10, (first + len(texts) - 1) // 10 + 1)
    for _, members in groupby(lines, lambda line: line // _ROWS):
        starts = [10 * line - first for line in members]
        spans = [slice(max(start, 0), min(start + 10, len(texts))) for start in starts]
        whole = slice(spans[0].start, spans[-1].stop)
        side = [labels[span.start][:-1].rstrip(".") or "0" for span in spans]
        groups = [_argument_group(table.definition.argument.name, side)]
        rows = [_window(texts, start, 10) for start in starts]
        note = ""
        if kept := _digits_kept(column.entries, spans):
            leading, rows = _split_leading_digits(rows, kept)
            groups.append(Group("", [("", leading)]))
            note = "Leading digits stand at the left, where they change. After a * they are one greater."
        digits = [(str(digit), cells) for digit, cells in enumerate(zip(*rows, strict=True))]
        groups += [Group("", digits[:5]), Group("", digits[5:])]
        if differences:
            groups.append(Group("", [("diff.", [differences[span.stop - 1] for span in spans])]))
        if table.parts:
            groups.append(_margin_of_parts(table, spans))
        yield Page(f"{labels[whole.start]}—{labels[whole.stop - 1]}", groups, len(rows), note=note)


def _digits_kept(entries: Entries, spans: Sequence[slice]) -> int:
    """Return how many last digits to print so that the rest change once at most in a row, or 0 for all."""
    rows = [entries.units[span] for span in spans]
    if not all(entries.defined[span].all() for span in spans) or rows[0][0] < 0:
        return 0
    kept = max(len(str(max(row[-1] - row[0] for row in rows))), entries.places // 2 + 1)
    return kept if kept < entries.places else 0


def _split_leading_digits(rows: Sequence[Sequence[str]], kept: int) -> tuple[list[str], list[list[str]]]:
    heads = [next(filter(None, row))[:-kept] for row in rows]
    tails = [
        [("*" if cell and cell[:-kept] != head else "") + cell[-kept:] for cell in row]
        for head, row in zip(heads, rows, strict=True)
    ]
    return [head if head != above else "" for above, head in zip(["", *heads], heads, strict=False)], tails


def _margin_of_parts(table: Table, spans: Sequence[slice]) -> Group:
    """Return parts for every difference on the page, or for each row's own if they are too many."""
    differences = table.columns[0].differences
    assert differences is not None
    page = slice(spans[0].start, spans[-1].stop)
    distinct = np.unique(differences.units[page][differences.defined[page]])[::-1]
    if len(distinct) <= len(spans):
        listed = Entries(distinct, np.ones(len(distinct), dtype=bool), 0)
    else:
        ends = [span.stop - 1 for span in spans]
        listed = Entries(differences.units[ends], differences.defined[ends], 0)
    columns = [("diff.", listed), *((part.label, part.of(listed)) for part in table.parts)]
    return Group("proportional parts", [(h, _window(each.texts(""), 0, len(spans))) for h, each in columns])
