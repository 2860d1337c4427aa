"""Flagged values as the report lists them: one entry to a cause, with its members under it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from hashlib import blake2s
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.check.findings import Verdict
from kensan.document import Place
from kensan.notation import plain_text
from kensan.report import limits
from kensan.report.differences import Marked, mark_differences

_PLACE = ["line", "page", "table", "row", "column"]
_IDENTITY = ["source", "section", *_PLACE, "name"]


@dataclass(frozen=True, slots=True)
class Finding:
    """One flagged value."""

    id: int
    anchor: str
    verdict: Verdict
    place: Place
    name: str
    printed: Marked
    computed: Marked
    units_off: float | None
    cause: str
    rule: str
    working: str
    follows: int | None
    entry: int
    decision: str

    @property
    def where(self) -> str:
        """The line of a transcription, or the page, row and column of a scan."""
        place = self.place
        if place.line is not None and place.page is None:
            return f"line {place.line}"
        parts = (("p.", place.page), ("row", place.row or place.line), ("col.", place.column))
        return ", ".join(f"{word} {number}" for word, number in parts if number is not None)

    @property
    def offset(self) -> str:
        return f"{self.units_off:+,.0f}".replace("-", "−") if self.units_off else ""


@dataclass(frozen=True)
class Listing:
    """The first findings of a list, and how many the list has in all."""

    shown: tuple[Finding, ...] = ()
    total: int = 0


@dataclass(frozen=True)
class Entry:
    head: Finding
    members: Listing  # the other values with the same cause
    last_line: int | None


@dataclass(frozen=True)
class Entries:
    """The first entries of a list, and how many the list has in all."""

    shown: tuple[Entry, ...] = ()
    total: int = 0


def flagged_rows(findings: pd.DataFrame) -> pd.DataFrame:
    """Return the findings that are not `ok`, each with its entry and its turn among those in its place."""
    flagged = findings[findings["verdict"] != Verdict.OK]
    return flagged.assign(
        entry=flagged["entry"].fillna(flagged["id"]),
        turn=flagged.groupby(_IDENTITY, dropna=False, sort=False).cumcount(),
    )


def _entry_heads(rows: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each entry: the one that it names, or failing that its first."""
    named_first = rows.iloc[np.argsort((rows["id"] != rows["entry"]).to_numpy(bool), kind="stable")]
    return named_first.drop_duplicates("entry").sort_index()


def entries_by_section(rows: pd.DataFrame) -> dict[str, Entries]:
    """Join flagged rows into entries, each filed under the section of the value that heads it."""
    heads = _entry_heads(rows)
    sections = _positions(heads, "section")
    chosen = _first_of_each(sections, limits.ENTRIES, limits.ENTRIES)
    members = rows.drop(heads.index)
    members = members[members["entry"].isin(heads["entry"].iloc[_joined(chosen)])]
    folded = listings(members, "entry", limits.MEMBERS)
    last_lines = members.groupby("entry")["line"].max().dropna().to_dict()
    return {
        key: Entries(
            tuple(
                Entry(_finding(row), folded.get(row.entry, Listing()), last_lines.get(row.entry))
                for row in _records(heads.iloc[positions])
            ),
            len(sections[key]),
        )
        for key, positions in chosen.items()
    }


def listings(rows: pd.DataFrame, by: str | list[str], total: int) -> dict[Any, Listing]:
    """Group rows into lists that together show at most `total` findings."""
    groups = _positions(rows, by)
    chosen = _first_of_each(groups, limits.ONE_LIST, total)
    findings = map(_finding, _records(rows.iloc[_joined(chosen)]))
    return {key: Listing(tuple(islice(findings, len(chosen[key]))), len(groups[key])) for key in groups}


def anchor(prefix: str, *identity: object) -> str:
    """Return an HTML id that depends on what a thing is, not on what else the run held."""
    return f"{prefix}-{blake2s(ascii(identity).encode(), digest_size=6).hexdigest()}"


_Groups = Mapping[Any, NDArray[np.intp]]


def _positions(rows: pd.DataFrame, by: str | list[str]) -> _Groups:
    return rows.groupby(by, sort=False).indices if len(rows) else {}


def _first_of_each(groups: _Groups, each: int, total: int) -> _Groups:
    shares = limits.share([min(len(positions), each) for positions in groups.values()], total)
    return {key: positions[:n] for (key, positions), n in zip(groups.items(), shares, strict=True)}


def _joined(groups: _Groups) -> Sequence[int]:
    return [position for positions in groups.values() for position in positions]


def _records(rows: pd.DataFrame) -> Iterator[Any]:
    return rows.astype(object).where(rows.notna(), None).itertuples(index=False)


def _finding(row: Any) -> Finding:
    place = Place(row.line, row.page, row.table, row.row, row.column)
    printed, computed = mark_differences(plain_text(row.printed), plain_text(row.computed))
    return Finding(
        id=row.id,
        anchor=anchor("f", *(str(getattr(row, name)) for name in _IDENTITY), row.turn),
        verdict=Verdict(row.verdict),
        place=place,
        name=row.name,
        printed=printed,
        computed=computed,
        units_off=row.units_off,
        cause=row.cause,
        rule=row.rule,
        working=row.working,
        follows=row.follows,
        entry=row.entry,
        decision=getattr(row, "decision", ""),
    )
