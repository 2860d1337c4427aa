"""Flagged values as the report lists them: one entry to a cause, with its members under it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from hashlib import blake2s
from itertools import accumulate, islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.check.diagnosis.causes import UNEXPLAINED
from kensan.check.findings import Verdict
from kensan.document import Place
from kensan.notation import plain_text
from kensan.report import limits, ranking, wording
from kensan.report.differences import Marked, mark_differences

_PLACE = ["line", "page", "table", "row", "column"]
_IDENTITY = ["source", "section", *_PLACE, "name"]
_ENTRY = ["entry", "doubtful"]


@dataclass(frozen=True, slots=True)
class Finding:
    """One listed value."""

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
    section: str
    label: str  # its name for a reader
    decision: str
    correction: str
    note: str
    as_read: str

    @property
    def kind(self) -> str:
        return ranking.cause_kind(self.verdict, self.cause)

    @property
    def unexplained(self) -> bool:
        return self.cause.startswith(UNEXPLAINED)

    @property
    def calculation(self) -> list[str]:
        """The rule, and then the rule with the numbers put in."""
        rule = "" if self.working and wording.MACHINE_NAME.search(self.rule) else self.rule
        return [text for text in dict.fromkeys((rule, self.working)) if text]

    @property
    def size(self) -> str:
        return f"{abs(self.units_off or 0):g}"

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


_NONE = Listing()


@dataclass(frozen=True)
class Entry:
    head: Finding
    members: Listing  # the other values with the same cause
    last_line: int | None
    reach: int  # how many later values it changes
    position: int  # in the order of the works and their pages


@dataclass(frozen=True)
class Entries:
    """The first entries of a list, and how many the list has in all."""

    shown: tuple[Entry, ...] = ()
    total: int = 0


@dataclass(frozen=True)
class Tier:
    """The entries of one degree of importance."""

    term: wording.TierTerm
    entries: Entries
    first_number: int


def listed_rows(findings: pd.DataFrame, labels: Mapping[int, str]) -> pd.DataFrame:
    """Return the findings that are flagged, decided or noted. `labels` names some of them better, by id."""
    verdicts, decisions, notes = (findings[name].to_numpy() for name in ("verdict", "decision", "note"))
    rows = findings[(verdicts != Verdict.OK.value) | (decisions != "") | (notes != "")]
    return rows.assign(
        entry=rows["entry"].fillna(rows["id"]),
        turn=rows.groupby(_IDENTITY, dropna=False, sort=False).cumcount(),
        position=ranking.positions(rows),
        label=rows["id"].map(labels).astype(object).where(rows["id"].isin(labels), rows["name"]),
    )


def _entry_heads(rows: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each entry: the one that it names, or failing that its first."""
    named_first = rows.iloc[np.argsort((rows["id"] != rows["entry"]).to_numpy(bool), kind="stable")]
    return named_first.drop_duplicates(_ENTRY).sort_index()


def tiers_of(rows: pd.DataFrame) -> tuple[Tier, ...]:
    """Join errata, and doubtful readings apart from them, into ranked entries."""
    rows = rows.assign(doubtful=rows["verdict"] == Verdict.DOUBTFUL)
    heads = _entry_heads(rows)
    members = rows.drop(heads.index)
    heads = ranking.ranked(heads, members)
    # Sections share the room, so that one bad table cannot crowd out the rest.
    chosen = _first_of_each(_positions(heads, "section"), limits.ENTRIES, limits.ENTRIES)
    shown = heads.iloc[sorted(_joined(chosen))]
    members = members[members["entry"].isin(shown["entry"])]
    folded = listings(members, _ENTRY, limits.ONE_LIST, limits.MEMBERS)
    last_lines = members.groupby(_ENTRY)["line"].max().dropna().to_dict()
    entries: list[list[Entry]] = [[] for _ in wording.TIERS]
    for row in _records(shown):
        key = row.entry, row.doubtful
        entry = Entry(_finding(row), folded.get(key, _NONE), last_lines.get(key), row.reach, row.position)
        entries[row.tier].append(entry)
    totals = np.bincount(heads["tier"], minlength=len(entries))
    first_numbers = accumulate(map(len, entries), initial=1)
    return tuple(
        Tier(term, Entries(tuple(own), int(total)), first)
        for term, own, total, first in zip(wording.TIERS, entries, totals, first_numbers, strict=False)
    )


def listings(rows: pd.DataFrame, by: list[str], each: int, total: int) -> dict[Any, Listing]:
    """Group rows into lists that show at most `each` findings apiece, and `total` together."""
    groups = _positions(rows, by)
    chosen = _first_of_each(groups, each, total)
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
        section=row.section,
        label=row.label,
        decision=row.decision,
        correction=row.correction,
        note=row.note,
        as_read=row.as_read,
    )
