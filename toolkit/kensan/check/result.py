"""Everything a check found, and everything it could not check."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from kensan.check.decisions import Decision
from kensan.check.example import Example
from kensan.check.findings import ERRATA
from kensan.document import Document, Table
from kensan.errors import InputError


@dataclass(frozen=True, eq=False)
class Work:
    """A work of the corpus, or one of the user's files."""

    source: str  # as in findings.source
    title: str = ""
    citation: str = ""
    language: str = ""  # BCP 47, so that a browser picks Japanese or Chinese glyphs
    document: Document | None = None  # None for the corpus, which holds no prose
    notes: tuple[str, ...] = ()  # what had to be assumed in reading it


@dataclass(frozen=True, eq=False)
class Section:
    """What was checked as one: a table with all its pages, or a worked example."""

    key: str  # unique in a run, as in findings.section
    source: str
    title: str
    kind: Literal["table", "worksheet"] = "table"
    tables: tuple[Table, ...] = ()  # findings point into these by page, table, row and column
    heading_rows: tuple[int, ...] = ()  # how many rows head each of `tables`
    rules: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # said once for all of it: notation, precision, a suite's complaint
    example: Example | None = None  # a worksheet's steps


@dataclass(frozen=True)
class Omission:
    """Something that was not checked, and why."""

    source: str
    what: str
    reason: str
    kind: Literal["gap", "unchecked"] = "unchecked"
    section: str = ""
    line: int | None = None
    page: int | None = None
    values: int = 0  # how many printed values it covers, where that is known


@dataclass(frozen=True, eq=False)
class Result:
    findings: pd.DataFrame
    works: tuple[Work, ...] = ()
    sections: tuple[Section, ...] = ()
    omissions: tuple[Omission, ...] = ()
    problems: tuple[InputError, ...] = ()  # inputs that could not be used
    decisions: tuple[Decision, ...] = ()
    stale: tuple[Decision, ...] = ()  # not applied, since their source has changed
    notes: tuple[str, ...] = ()  # on the run as a whole

    @property
    def errata(self) -> pd.DataFrame:
        """The findings whose verdict is slip, carried or consequence."""
        return self.findings[self.findings["verdict"].isin(ERRATA)]
