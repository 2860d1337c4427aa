"""Finding the tables in a transcription, whatever their form, and the caption of each."""

import re
from collections.abc import Sequence
from dataclasses import replace

from kensan.read.aligned import RULE, aligned_tables
from kensan.read.grid import CAPTION, Grid, is_figure
from kensan.read.html_tables import html_tables
from kensan.read.latex_tables import latex_tables
from kensan.read.parted import barred_tables, tabbed_tables
from kensan.read.spans import Marked

_TAKEN = "\0"  # stands for a line of a table already found: no text holds it, and it is not blank
_MARKUP = re.compile(
    r"</?[a-zA-Z][^>]*>|\\(?:begin|end)\{.*|\\[a-zA-Z]*(?:section|centering)\*?|^[#:\s]+|\*\*|^```.*"
)
_PREFORMATTED = re.compile(
    r"(<pre\b[^>]*>|\\begin\{verbatim\})(.*?)(?:</pre>|\\end\{verbatim\})", re.DOTALL | re.I
)
_LONGEST_CAPTION = 160
_LONGEST_UNMARKED_CAPTION = 70


def tables_in_text(text: str, *, markup: bool = False) -> list[Grid]:
    """Return the tables in order. In HTML or LaTeX source (`markup`), spacing seldom means anything."""
    lines = text.split("\n")
    free = _preformatted(text) if markup else list(lines)
    found = [*html_tables(text), *latex_tables(text)]
    _take(found, free, lines)
    for finder in (tabbed_tables, barred_tables, aligned_tables):
        grids = [grid for grid in finder(free) if len(grid)]
        tables = [Marked(grid, range(grid.lines[0], grid.lines[-1] + 1)) for grid in grids]
        _take(tables, free, lines)
        found += tables
    found = sorted((table for table in found if len(table.grid)), key=lambda table: table.lines[0])
    return [replace(table.grid, title=table.grid.title or _caption(lines, table.lines)) for table in found]


def _take(tables: list[Marked], *texts: list[str]) -> None:
    for table in tables:
        for lines in texts:
            lines[table.lines.start - 1 : table.lines.stop - 1] = [_TAKEN] * len(table.lines)


def _preformatted(text: str) -> list[str]:
    """Return the lines with all but those of verbatim blocks struck out."""
    lines = [_TAKEN] * (text.count("\n") + 1)
    for match in _PREFORMATTED.finditer(text):
        first, inside = text.count("\n", 0, match.start(2)), match[2].split("\n")
        lines[first : first + len(inside)] = inside
    return lines


def _nearby(lines: Sequence[str], indices: range) -> list[str]:
    """Return the lines of words in this direction, as far as the next table."""
    found = []
    for index in indices:
        if not 0 <= index < len(lines) or lines[index] == _TAKEN:
            break
        if not RULE.fullmatch(lines[index]) and _plain(lines[index]):
            found.append(lines[index])
    return found


def _plain(line: str) -> str:
    plain = " ".join(_MARKUP.sub("", line).split())
    return plain[1:-1] if plain.startswith("{") and plain.endswith("}") else plain


def _is_caption(line: str) -> bool:
    plain = _plain(line)
    # A wrapped sentence may start a line with the word "table".
    return len(plain) <= _LONGEST_CAPTION and not plain[:1].islower() and bool(CAPTION.match(plain))


def _caption(lines: Sequence[str], table: range) -> str:
    """Prefer a line that calls itself a table, above or else just below; then a short line above."""
    above = _nearby(lines, range(table.start - 2, table.start - 9, -1))[:3]
    for distance, line in enumerate(above):
        if _is_caption(line):
            return " ".join(map(_plain, above[distance::-1]))
        if len(_plain(line)) > _LONGEST_CAPTION:
            break
    below = _nearby(lines, range(table.stop - 1, table.stop + 2))
    heads_next_table = _TAKEN in lines[table.stop - 1 : table.stop + 7]
    if below and _is_caption(below[0]) and not heads_next_table:
        return _plain(below[0])
    nearest = _plain(above[0]) if above else ""
    is_phrase = (
        not is_figure(nearest) and not nearest.startswith(("$", "\\", "%")) and not nearest[:1].islower()
    )
    return nearest if len(nearest) <= _LONGEST_UNMARKED_CAPTION and is_phrase else ""
