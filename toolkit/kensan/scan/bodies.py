"""Which lines of a page are the rows of a table, and where one table ends and the next begins."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from kensan.scan.columns import GUTTER, TextOf, cover_of, is_figure, is_print
from kensan.scan.lines import PrintLine
from kensan.scan.prepare import TYPE, runs
from kensan.scan.rules import Rules

_LEAST_ROWS = 3


def find_bodies(lines: Sequence[PrintLine], rules: Rules, text_of: TextOf) -> list[tuple[int, int]]:
    """Return the start and stop of each run of rows."""
    found: list[list[int]] = []
    for i, line in enumerate(lines):
        if is_row(line, text_of):
            if found and _continues(lines[found[-1][-1] : i + 1], rules):
                found[-1].append(i)
            else:
                found.append([i])
        elif found and found[-1][-1] == i - 1 and _is_bare_row(line, [lines[n] for n in found[-1]], text_of):
            found[-1].append(i)
    for run, following in pairwise(found):
        # Figures ruled off from one table and close above the next are the next one's headings.
        if len(run) > 2 and following[0] - run[-1] <= 2 and _ruled_off(lines[run[-2]], lines[run[-1]], rules):
            run.pop()
    parts = (part for run in found for part in _split_where_columns_change(run, lines))
    return [(part[0], part[-1] + 1) for part in parts if are_enough([lines[i] for i in part], rules)]


def are_enough(rows: Sequence[PrintLine], rules: Rules) -> bool:
    """Two rows make a table only if they match, and are long or ruled."""
    if len(rows) != 2:
        return len(rows) >= _LEAST_ROWS
    upper, lower = rows
    ruled = rules.walls[int(lower.y), lower.box.left : lower.box.right].any()
    return len(upper.phrases) == len(lower.phrases) >= (3 if ruled else 5)


def is_row(line: PrintLine, text_of: TextOf) -> bool:
    texts = [text_of(phrase) for phrase in line.phrases if is_print(phrase, text_of)]
    words = " ".join(texts).split()
    figures = sum(map(is_figure, texts))
    if figures >= 2 and (figures > 2 or figures >= len(texts) / 2):
        return True
    labelled = len(texts) == 2 and is_figure(texts[1]) and len(words) <= 6
    return labelled or sum(map(is_figure, words)) >= max(2, 0.7 * len(words))


def _is_bare_row(line: PrintLine, above: Sequence[PrintLine], text_of: TextOf) -> bool:
    """Say whether a lone figure is the argument of one more row, whose other cells are blank."""
    if len(above) < _LEAST_ROWS or len(line.phrases) != 1:
        return False
    (phrase,), argument = line.phrases, above[-1].phrases[0]
    under = phrase.box.left < argument.box.right and abs(phrase.box.right - argument.box.right) < TYPE
    in_step = abs((line.y - above[-1].y) / _pitch(above) - 1) < 0.2
    return under and in_step and is_figure(text_of(phrase)) and is_print(phrase, text_of)


def _pitch(rows: Sequence[PrintLine]) -> float:
    return max(1.0, median(below.y - above.y for above, below in pairwise(rows)))


def _split_where_columns_change(run: list[int], lines: Sequence[PrintLine]) -> list[list[int]]:
    """A wide space parts two tables if the columns above it would fill the gutters below it."""
    if len(run) < 2 * _LEAST_ROWS:
        return [run]
    rows = [lines[i] for i in run]
    pitch, width = _pitch(rows), max(row.box.right for row in rows)
    spaces = [n for n in range(1, len(run)) if rows[n].y - rows[n - 1].y > 1.9 * pitch]

    def printed(part: Sequence[PrintLine]) -> np.ndarray:
        cover = cover_of(part, GUTTER)
        return np.pad(cover > len(part) / 2, (0, width - len(cover)))

    starts = [0]
    for space, stop in pairwise([*spaces, len(run)]):
        if min(space - starts[-1], stop - space) >= _LEAST_ROWS:
            upper, lower = printed(rows[starts[-1] : space]), printed(rows[space:stop])
            if _fills_gutters(upper, lower) or _fills_gutters(lower, upper):
                starts.append(space)
    return [run[start:stop] for start, stop in pairwise([*starts, len(run)])]


def _fills_gutters(printed: np.ndarray, other: np.ndarray) -> bool:
    gutters = [(before[1], after[0]) for before, after in pairwise(runs(other))]
    filled = sum(stop - start > TYPE and printed[start:stop].all() for start, stop in gutters)
    return bool(filled > len(gutters) / 4)


def _continues(stretch: Sequence[PrintLine], rules: Rules) -> bool:
    """Say whether two rows, with the lines between them, are of one table."""
    first, *between, last = stretch
    walled = rules.walls[int(first.y) : int(last.y) + 1, last.box.left : last.box.right].any(axis=1).all()
    if any(below.y - above.y > (12 if walled else 6) * TYPE for above, below in pairwise(stretch)):
        return False
    words = [line for line in between if len(line.blots) > 2]
    if not words:
        return True
    widest = max(phrase.box.right - phrase.box.left for line in words for phrase in line.phrases)
    prose = widest > 0.6 * (last.box.right - last.box.left)
    return len(words) <= 3 and not prose and not _ruled_off(first, last, rules)


def _ruled_off(above: PrintLine, below: PrintLine, rules: Rules) -> bool:
    between = rules.across[int(above.y) : int(below.y), below.box.left : below.box.right]
    return bool(between.any(axis=0).mean() > 0.5)
