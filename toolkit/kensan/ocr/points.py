"""The raised decimal point of British print, which engines read as whatever small sign is nearest to it."""

import re
from collections import Counter
from collections.abc import Sequence

from kensan.ocr.model import Entry

_POINTED = re.compile(r"([-−+]?\d+)([-.·°:'’*+])(\d+)")
_POINTS = frozenset(".·")


def with_raised_points(rows: list[list[Entry]]) -> tuple[list[list[Entry]], bool]:
    """Return the table with `9-115` and `9°093` as `9·115` and `9·093`, and whether any was so."""
    columns = [[_POINTED.fullmatch(entry.text) for entry in column] for column in zip(*rows, strict=True)]
    found = [[match for match in column if match] for column in columns]
    mixed = [_is_mixed(column) for column in found]
    changed = False
    rows = [list(row) for row in rows]
    for at, column in enumerate(columns):
        if mixed[at] or (sum(mixed) > 1 and _has_only_hyphens(found[at])):
            for row, match in zip(rows, column, strict=True):
                if match and match[2] not in _POINTS:
                    row[at], changed = row[at]._replace(text=f"{match[1]}·{match[3]}"), True
    return rows, changed


def _is_mixed(column: Sequence[re.Match[str]]) -> bool:
    """Angles, times and ranges keep to one sign. A point that is misread does not."""
    signs = Counter("." if match[2] in _POINTS else match[2] for match in column)
    if len(signs) < 2:
        return False
    usual, count = signs.most_common(1)[0]
    after = [match[3] for match in column]
    is_sexagesimal = usual in "°:" and max(map(len, after)) == 2 and max(map(int, after)) < 60
    return usual == "." or not (is_sexagesimal or _are_ranges(column) or count > 0.95 * len(column))


def _has_only_hyphens(column: Sequence[re.Match[str]]) -> bool:
    return all(match[2] == "-" for match in column) and not _are_ranges(column)


def _are_ranges(column: Sequence[re.Match[str]]) -> bool:
    def is_range(first: str, last: str) -> bool:
        first, last = first.lstrip("-−+")[-9:], last[-9:]
        return not last.startswith("0") and 0 < int(last) - int(first[-len(last) :]) <= max(10, int(first))

    return sum(is_range(match[1], match[3]) for match in column) > 0.8 * len(column)
