"""Making an export, and writing its files."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from kensan.check.result import Result
from kensan.errors import KensanError
from kensan.export.edition import Edition, editions
from kensan.export.frames import numbered
from kensan.export.pages import render
from kensan.export.record import json_document
from kensan.export.tei import tei_document
from kensan.export.workbooks import sheets
from kensan.outputs import Content, write_files
from kensan.report.corrections import COLUMNS, CONFIRMED, corrections
from kensan.report.errata_list import PREFACE, as_markdown, errata_lists
from kensan.report.wording import count
from kensan.sheets import write_csv, write_xlsx

FORMATS = ("csv", "xlsx", "md", "html", "tei", "json")
_Files = Iterator[tuple[str, Content]]


@dataclass(frozen=True, eq=False, repr=False)
class Exported:
    """Tables are keyed by the names of their files. Their rows and columns count from 1, as in findings."""

    corrections: pd.DataFrame
    printed: Mapping[str, pd.DataFrame]
    corrected: Mapping[str, pd.DataFrame]
    files: tuple[Path, ...] = ()

    def summary(self) -> str:
        confirmed = int((self.corrections["status"] == CONFIRMED).sum())
        return (
            f"{count(len(self.printed), 'table')}, {count(len(self.corrections), 'correction')} "
            f"({confirmed:,} confirmed, {len(self.corrections) - confirmed:,} proposed)"
        )

    def __repr__(self) -> str:
        return f"<Exported: {self.summary()}>"


def export_result(
    result: Result, out: Path | None, *, confirmed_only: bool = False, formats: Collection[str] = FORMATS
) -> Exported:
    if unknown := sorted(set(formats) - set(FORMATS)):
        raise KensanError(f"There is no format {unknown[0]!r}. Choose from {', '.join(FORMATS)}.")
    found = corrections(result, confirmed_only=confirmed_only)
    made = editions(result, found)
    unplaced = [value["id"] for edition in made for value in edition.unplaced if value["id"]]
    listed = found[COLUMNS].assign(applied=~found["id"].isin(unplaced).astype(bool))
    written: tuple[Path, ...] = ()
    if out is not None:
        files = (*_tables(made, listed, formats), *_documents(result, made, listed, formats, confirmed_only))
        written = write_files(out, "export", dict(files), (Path(work.source) for work in result.works))
    tables = [edited for edition in made for edited in edition.tables]
    return Exported(
        listed,
        {edited.name: numbered(edited.table.cells) for edited in tables},
        {edited.name: numbered(edited.corrected()) for edited in tables},
        written,
    )


def _tables(made: Sequence[Edition], listed: pd.DataFrame, formats: Collection[str]) -> _Files:
    if "csv" in formats:
        yield "corrections.csv", partial(write_csv, frame=listed)
        for edited in (edited for edition in made for edited in edition.tables):
            yield f"printed/{edited.name}.csv", partial(write_csv, frame=edited.table.cells, header=False)
            yield f"corrected/{edited.name}.csv", partial(write_csv, frame=edited.corrected(), header=False)
    if "xlsx" in formats:
        yield "printed.xlsx", partial(write_xlsx, sheets=sheets(made, corrected=False))
        yield "corrected.xlsx", partial(write_xlsx, sheets=sheets(made, corrected=True))


def _documents(
    result: Result,
    made: Sequence[Edition],
    listed: pd.DataFrame,
    formats: Collection[str],
    confirmed_only: bool,
) -> _Files:
    lists = errata_lists(result, listed)
    if "md" in formats:
        yield "errata.md", as_markdown(lists)
    if "html" in formats:
        yield "errata.html", render("errata.html.j2", preface=PREFACE, lists=lists)
    for edition in made if "tei" in formats else ():
        yield f"tei/{edition.name}.xml", tei_document(edition)
    if "json" in formats:
        yield "export.json", json_document(result, made, listed, confirmed_only=confirmed_only)
