"""Writing a table as CSV, as XLSX, or as HTML laid out for print."""

from collections.abc import Callable
from itertools import chain
from pathlib import Path

from kensan.errors import InputError
from kensan.files import write_text
from kensan.outputs import claim_file, write_file
from kensan.sheets import Sheet, write_csv, write_xlsx
from kensan.tables.arguments import number_text
from kensan.tables.making import Table
from kensan.tables.pages import pages_of

_MOST_SHEET_ROWS = 1_048_575
_ROUNDING_NOTES = {
    "nearest": "Rounded to the nearest, ties away from zero.",
    "even": "Rounded to the nearest, ties to even.",
    "truncate": "Truncated.",
}


def _write_csv(path: Path, table: Table) -> None:
    write_csv(path, table.frame())


def _write_xlsx(path: Path, table: Table) -> None:
    if table.steps.count > _MOST_SHEET_ROWS:
        raise InputError(
            path, f"a sheet holds {_MOST_SHEET_ROWS:,} rows of values at most. Write a .csv file"
        )
    frame = table.frame()
    rows = chain([list(frame.columns)], frame.itertuples(index=False, name=None))
    write_xlsx(path, [Sheet(table.definition.name, rows)])


def _write_html(path: Path, table: Table) -> None:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("kensan.tables"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    html = environment.get_template("table.html").render(
        definition=table.definition,
        constants={name: number_text(value) for name, value in table.constants.items()},
        rounding=_ROUNDING_NOTES[table.rounding],
        pages=pages_of(table),
    )
    write_text(path, html)


_WRITERS: dict[str, Callable[[Path, Table], None]] = {
    ".csv": _write_csv,
    ".xlsx": _write_xlsx,
    ".html": _write_html,
    ".htm": _write_html,
}


def check_target(path: Path) -> None:
    """Refuse a file that cannot be written, before the table is made."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(path, "cannot tell the format. End the name in .csv, .xlsx or .html")
    claim_file(path)


def write_table(path: str | Path, table: Table) -> None:
    """Write a table from `make_table` in the format that the file's name ends in."""
    target = Path(path)
    check_target(target)
    write_file(target, lambda scratch: _WRITERS[target.suffix.lower()](scratch, table))
