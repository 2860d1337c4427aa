"""Reading a worksheet file."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

from kensan.check.worksheets.directives import Directives
from kensan.check.worksheets.model import Step, Style, Worksheet
from kensan.document import Document, Place
from kensan.errors import InputError, KensanError, suggestion
from kensan.formula import Formula
from kensan.read import ReadOptions, decimal_mark_of, read_records

PLACE = ("line", "page", "table", "row", "column")
COLUMNS = ("line", "name", "printed", "formula", "notation", "note", *PLACE[1:])
UNCHECKED = "?"

_ALIASES = dict.fromkeys(COLUMNS, ()) | {"printed": ("as printed",), "note": ("notes", "remark")}
_REQUIRED = ("printed", "formula")
_ROWS_ABOVE_HEADING = 200
_SETTLED = re.compile("comma|places|sexagesimal", re.IGNORECASE)  # notations that say what a comma means
_COMMA_NUMBER = re.compile(r"[-+]?\d+,\d+")
_GROUPED = re.compile(r",\d+[.,]\d")


def is_worksheet(document: Document) -> bool:
    """Tell whether a row near the top of a sheet has a worksheet's headings."""
    rows = [line.text.replace(",", "\t").replace(";", "\t").split("\t") for line in document.lines[:50]]
    for table in document.tables[:5]:
        rows += table.cells.head(_ROWS_ABOVE_HEADING).to_numpy().tolist()
    headings = ({cell.strip(' "').casefold().removeprefix("as ") for cell in row} for row in rows)
    return any(
        {*_REQUIRED} <= found or len(found & {"line", "name", *_REQUIRED}) >= 3
        for found in headings
        if "verdict" not in found  # a findings.csv
    )


def load_worksheet(path: Path, options: ReadOptions = ReadOptions()) -> Worksheet:
    """Raises InputError with the line of the first row that cannot be used."""
    records = read_records(path, _ALIASES, _REQUIRED, options)
    rows = [(line, row) for line, row in zip(records.index, records.to_dict("records"), strict=True)]
    rows = [(line, row) for line, row in rows if row["name"] or row["printed"] or row["formula"]]
    if not any(row["printed"] for _, row in rows):
        raise InputError(path, "the worksheet has no printed value")
    everywhere = {row["name"]: line for line, row in reversed(rows)}
    directives = Directives.read(path, records.attrs["comments"], everywhere)
    own_lines = not any(row["line"] or row["page"] for _, row in rows)
    unmarked = (row["printed"] for _, row in rows if not _SETTLED.search(row["notation"]))
    mark, doubt = decimal_mark_of(records, unmarked, guess=".")
    if mark == ",":  # only the values that hold a comma are marked, so a point is never in doubt
        rows, doubt = [(line, _with_comma(row)) for line, row in rows], ""
    headings = dict(directives.headings)
    steps: list[Step] = []
    earlier: dict[str, int] = {}
    for line, row in rows:
        heading = ": ".join(headings.pop(at) for at in [at for at in headings if at < line])
        try:
            formula = _formula(row, earlier, everywhere)
            steps.append(_step(row | {"line": str(line)} if own_lines else row, formula, heading, earlier))
        except KensanError as error:
            raise InputError(path, str(error), f"line {line}") from error
        if row["name"]:
            earlier[row["name"]] = line
    title = directives.title or path.stem
    return Worksheet(
        str(path),
        title,
        title,
        tuple(steps),
        (*directives.notes,),
        (*directives.tables,),
        (*directives.figures,),
        assumed=(*filter(None, [doubt]), *records.attrs["notes"]),
    )


def _with_comma(row: dict[str, str]) -> dict[str, str]:
    """Mark a row of a file with decimal commas. A spreadsheet rewrites only what it takes for a number."""
    formula = row["formula"].replace(",", ".") if _COMMA_NUMBER.fullmatch(row["formula"]) else row["formula"]
    is_marked = "," in row["printed"] and not _SETTLED.search(row["notation"])
    is_marked = is_marked and not _GROUPED.search(row["printed"])
    return row | {"formula": formula, "notation": f"{row['notation']} {'comma' * is_marked}".strip()}


def _formula(
    row: Mapping[str, str], earlier: Collection[str], everywhere: Mapping[str, int]
) -> Formula | None:
    if row["formula"] in ("", UNCHECKED):
        return None
    formula = Formula.parse_or_defer(row["formula"].removeprefix("="))
    for name in formula.mentions:
        if name in formula.names and name not in earlier:
            if name in everywhere:
                raise KensanError(f"{name!r} is not known until line {everywhere[name]}. Move its row up.")
            raise KensanError(f"unknown name {name!r}. {suggestion(name, earlier)}")
    return formula


def _step(row: Mapping[str, str], formula: Formula | None, heading: str, earlier: Mapping[str, int]) -> Step:
    name, style = row["name"], Style.parse(row["notation"])
    if name in earlier:
        raise KensanError(f"the name {name!r} is already used on line {earlier[name]}.")
    if not row["printed"] and formula is None and not style.damaged:
        raise KensanError("the row has neither a printed value nor a formula.")
    place = Place(**{column: _whole(column, row[column]) for column in PLACE if row[column]})  # type: ignore[arg-type]
    return Step(
        name, row["printed"], formula, style, place, row["note"], heading, row["formula"] == UNCHECKED
    )


def _whole(column: str, text: str) -> int:
    """A spreadsheet may have made 12 into 12.0."""
    with suppress(ValueError):
        if 0 <= (number := float(text.removesuffix(",0"))) < 1e9 and not number % 1:
            return int(number)
    raise KensanError(f"the {column} must be a whole number, not {text!r}.")
