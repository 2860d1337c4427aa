"""Files with named columns, such as worksheets and field books."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from kensan.errors import InputError
from kensan.notation import DecimalMark, Marks, mark_doubt
from kensan.read.aligned import aligned_sheet
from kensan.read.delimited import find_delimiter, split_delimited
from kensan.read.formats import Contents, read_contents
from kensan.read.grid import Grid, counting_cells
from kensan.read.options import ReadOptions

_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_GUARDED = re.compile(r"^'(?=[=+\-@])")  # how kensan.sheets keeps text from running as a formula
_ERROR_VALUE = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
_MOST_ROWS_ABOVE_HEADING = 200

_Headed = tuple[Grid, int, dict[str, int]]  # a table, its heading row, and where each column stands


def read_records(
    path: Path,
    columns: Mapping[str, Sequence[str]],
    required: Collection[str],
    options: ReadOptions = ReadOptions(),
) -> pd.DataFrame:
    """Return the named columns as text, indexed by line. `columns` gives each name's aliases.

    `attrs["comments"]` holds (line, text) for each line that starts with #, without the #.
    `attrs["notes"]` holds what the reader assumed, and `attrs["found"]` the columns the file has.
    `attrs["delimiter"]` and `attrs["decimal"]` hold those marks where they are known.
    """
    names = {_key(alias): name for name, aliases in columns.items() for alias in aliases}
    names |= {_key(name): name for name in columns}
    contents = read_contents(path, options)
    with counting_cells(path):
        whole = _headed(_whole_text(contents), names, required)
    complete = [found for found in whole if found[2] and set(found[2]) >= set(required)]
    headed = complete[:1] or _headed(contents.grids, names, required) or whole
    if not headed:
        raise InputError(path, f"found no table with the columns {', '.join(required or columns)}")
    grid, start, positions = max(headed, key=lambda found: _merit(found[2], required))
    _check_heading(path, grid, start, positions, names, required)
    # A transcription may break one table into pieces, each under the same headings.
    pieces = [found for found in headed if found[0].page == grid.page and set(found[2]) == set(positions)]
    frame = pd.concat([_records(*piece, list(columns)) for piece in pieces])
    others = [
        found[0].page for found in headed if found[0].page != grid.page and set(found[2]) >= set(required)
    ]
    frame.attrs["comments"] = _comments(contents, grid, int(grid.lines[start]))
    frame.attrs["notes"] = (
        *contents.notes,
        *(f"Sheet {page} was not read, only {grid.page}." for page in others),
    )
    frame.attrs["found"] = tuple(name for name in columns if name in positions)
    frame.attrs["delimiter"] = contents.delimiter or find_delimiter(contents.text, least_share=0.6)
    frame.attrs["decimal"] = options.decimal or contents.decimal
    return frame


def decimal_mark_of(
    records: pd.DataFrame, *groups: Iterable[str], guess: DecimalMark
) -> tuple[DecimalMark, str]:
    """Return the mark of the first group of texts, and a note if it is only the `guess`.

    Later groups are asked only if it shows none. "" leaves each value to show its own.
    """
    if stated := records.attrs["decimal"]:
        return stated, ""
    own, *others = map(Marks.of, groups)
    mark = own.mark_between(records.attrs["delimiter"])
    if mark == "," and own.open_points:  # like 468.716, typed by another hand
        taken: DecimalMark = "," if own.open_commas else "."
        return "," if own.open_commas else "", mark_doubt(own.open_points[0], taken)
    if mark == ",":
        return mark, ""
    if mark or not own.open_commas:
        return "", ""
    mark = Marks.together(others).mark
    return mark or guess, "" if mark else mark_doubt(own.open_commas[0], guess)


def _key(heading: str) -> str:
    return re.sub(r"[\s_\-.:*#\u200b\ufeff]+", "", unicodedata.normalize("NFKC", heading).casefold())


def _whole_text(contents: Contents) -> list[Grid]:
    """Read a text file as one table: records are often too wordy to be found as tables of figures."""
    delimiter = find_delimiter(contents.text, least_share=0.6)
    if not contents.text or delimiter == "|":
        return []
    sheets = [split_delimited(contents.text, delimiter)] if delimiter else []
    aligned = aligned_sheet(contents.text.split("\n"))
    return [*sheets, aligned] if aligned else sheets


def _headed(grids: list[Grid], names: Mapping[str, str], required: Collection[str]) -> list[_Headed]:
    filled = [kept for grid in grids if len(kept := grid.without_blank_rows())]
    return [(grid, *_heading(grid, names, required)) for grid in filled]


def _name(heading: str, names: Mapping[str, str]) -> str:
    """Return the column that a heading names, with or without a unit in brackets after it."""
    plain = unicodedata.normalize("NFKC", heading)
    return names.get(_key(plain)) or names.get(_key(_UNIT.sub("", plain)), "") if heading else ""


def _merit(positions: Collection[str], required: Collection[str]) -> tuple[int, int]:
    return sum(name in positions for name in required), len(positions)


def _heading(grid: Grid, names: Mapping[str, str], required: Collection[str]) -> tuple[int, dict[str, int]]:
    """Return the row that names most of the columns, and where each of them stands."""
    candidates = []
    for index, row in enumerate(grid.cells[:_MOST_ROWS_ABOVE_HEADING]):
        named = [(_name(cell, names), column) for column, cell in enumerate(row)]
        candidates.append((index, {name: column for name, column in reversed(named) if name}))
    return max(candidates, key=lambda c: (_merit(c[1], required), not _is_comment(grid.row(c[0]))))


def _check_heading(
    path: Path,
    grid: Grid,
    start: int,
    positions: Mapping[str, int],
    names: Mapping[str, str],
    required: Collection[str],
) -> None:
    row = grid.row(start)
    place = f"{f'sheet {grid.page}, ' if grid.page else ''}line {grid.lines[start]}"
    for name in required:
        if name not in positions:
            spare = {_key(cell): cell for cell in row if cell and not _name(cell, names)}
            close = get_close_matches(_key(name), spare, n=1)
            advice = f"Should {spare[close[0]]!r} be {name!r}?" if close else ""
            needed = f"The headings must include {', '.join(required)}."
            raise InputError(path, f"no column named {name!r}. {advice} {needed}", place)
    for name, column in positions.items():
        if [_key(cell) for cell in row].count(_key(row[column])) > 1:
            raise InputError(path, f"two columns are named {name!r}. Rename or remove one.", place)


def _is_comment(row: Sequence[str]) -> bool:
    first = next(filter(None, row), "")
    return first.startswith("#") and not _ERROR_VALUE.fullmatch(first)


def _records(grid: Grid, start: int, positions: Mapping[str, int], columns: list[str]) -> pd.DataFrame:
    body = grid.take(slice(start + 1, None))
    body = body.without_rows(body.rows_equal_to(grid.row(start)))
    body = body.without_rows([index for index, row in enumerate(body.cells.tolist()) if _is_comment(row)])
    texts = {name: [_GUARDED.sub("", cell) for cell in body.cells[:, at]] for name, at in positions.items()}
    filled = {name: texts.get(name, [""] * len(body)) for name in columns}
    return pd.DataFrame(filled, index=pd.Index(body.lines, name="line"), dtype=object)


def _comments(contents: Contents, grid: Grid, heading_line: int) -> list[tuple[int, str]]:
    rows = zip(grid.lines.tolist(), grid.cells.tolist(), strict=True)
    # A spreadsheet cuts a comment into cells at its commas, and pads it with empty ones.
    joint = {",": ", ", ";": "; "}.get(contents.delimiter, "\t")
    found = {line: joint.join(filter(None, row)) for line, row in rows if _is_comment(row)}
    for number, line in enumerate(contents.text.split("\n"), 1):
        if line.lstrip().startswith("#"):
            found.setdefault(number, line.strip())
    found.pop(heading_line, None)
    return [(line, found[line].lstrip("#").strip()) for line in sorted(found)]
