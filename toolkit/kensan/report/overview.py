"""The whole report as the templates see it: works, their sections, and what each adds up to."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from kensan.check.findings import ERRATA, Verdict
from kensan.check.result import Omission, Result, Section, Work
from kensan.errors import InputError
from kensan.report import limits
from kensan.report.crops import Crop, Cropper
from kensan.report.entries import (
    Entries,
    Finding,
    Listing,
    anchor,
    entries_by_section,
    flagged_rows,
    listings,
)
from kensan.report.examples import ExampleView, example_view
from kensan.report.layout import Layout, cells_wanted, lay_out


@dataclass(frozen=True)
class Tally:
    """Values by verdict. Givens were used but not recomputed, so they count under no verdict."""

    by_verdict: Mapping[Verdict, int]
    givens: int
    entries: int

    @property
    def checked(self) -> int:
        return sum(self.by_verdict.values()) - self.by_verdict[Verdict.DAMAGED]

    @property
    def wrong(self) -> int:
        return sum(self.by_verdict[verdict] for verdict in ERRATA)


@dataclass(frozen=True)
class SectionView:
    section: Section
    anchor: str
    tally: Tally
    errata: Entries
    doubtful: Entries
    last_place: Listing
    damaged: Listing
    omissions: tuple[Omission, ...]
    layout: Layout
    example: ExampleView | None

    def marked_ids(self) -> Iterator[int]:
        """The findings that stand marked in its tables or steps."""
        for grid in self.layout.grids:
            yield from grid.marked_ids()
        if self.example:
            yield from self.example.marked_ids()

    def listed(self) -> Iterator[Finding]:
        for entry in self.errata.shown + self.doubtful.shown:
            yield entry.head
            yield from entry.members.shown
        yield from self.last_place.shown + self.damaged.shown


@dataclass(frozen=True)
class WorkView:
    work: Work
    anchor: str
    tally: Tally
    sections: tuple[SectionView, ...]
    omissions: tuple[Omission, ...]  # those that belong to none of its sections

    @property
    def title(self) -> str:
        return self.work.title or self.work.source

    @property
    def all_omissions(self) -> tuple[Omission, ...]:
        return self.omissions + tuple(omission for view in self.sections for omission in view.omissions)


@dataclass(frozen=True)
class ReportView:
    tally: Tally
    works: tuple[WorkView, ...]
    omissions: tuple[Omission, ...]
    problems: tuple[InputError, ...]
    listed: Mapping[int, Finding]  # by id, the findings that a cell can link to
    in_tables: frozenset[int]  # the ids of those that can link to a cell
    crops: Mapping[int, Crop]
    crops_left_out: int

    @property
    def verdicts(self) -> list[Verdict]:
        """The verdicts that occur."""
        return [verdict for verdict, values in self.tally.by_verdict.items() if values]


def report_view(result: Result) -> ReportView:
    findings = result.findings
    sections = _section_views(result)
    by_source = findings.groupby("source", sort=False).indices
    works = []
    for work in _works(result):
        own = tuple(sections[work.source])
        keys = {view.section.key for view in own}
        loose = tuple(o for o in result.omissions if o.source == work.source and o.section not in keys)
        tally = _tally(findings.iloc[by_source.get(work.source, [])])
        works.append(WorkView(work, anchor("w", work.source), tally, own, loose))
    views = [view for work in works for view in work.sections]
    cropper = _crops(works)
    return ReportView(
        tally=_tally(findings),
        works=tuple(works),
        omissions=result.omissions,
        problems=result.problems,
        listed={finding.id: finding for view in views for finding in view.listed()},
        in_tables=frozenset(id_ for view in views for id_ in view.marked_ids()),
        crops=cropper.crops,
        crops_left_out=cropper.left_out,
    )


def _works(result: Result) -> list[Work]:
    """Return the works, with one made up for any source that lacks its own, so that nothing is dropped."""
    works = {work.source: work for work in result.works}
    sources = [section.source for section in result.sections] + [o.source for o in result.omissions]
    for source in [*sources, *result.findings["source"].unique()]:
        works.setdefault(source, Work(source))
    return list(works.values())


def _section_views(result: Result) -> Mapping[str, list[SectionView]]:
    """Return the sections of each source."""
    findings = result.findings
    positions = findings.groupby("section", sort=False).indices
    sections = {section.key: section for section in result.sections}
    for key in (key for key in positions if key not in sections):
        sections[key] = Section(key, findings["source"].iat[positions[key][0]], key or "Other values")
    flagged = flagged_rows(findings)
    verdicts = flagged["verdict"]
    errata = entries_by_section(flagged[verdicts.isin(ERRATA)])
    doubtful = entries_by_section(flagged[verdicts == Verdict.DOUBTFUL])
    lesser = flagged[verdicts.isin([Verdict.LAST_PLACE, Verdict.DAMAGED])]
    minor = listings(lesser, ["section", "verdict"], limits.MINOR)
    cells = limits.share([cells_wanted(section) for section in sections.values()], limits.CELLS)
    views = defaultdict(list)
    steps = limits.share([len(s.example.steps) if s.example else 0 for s in sections.values()], limits.STEPS)
    for (key, section), cells_allowed, steps_allowed in zip(sections.items(), cells, steps, strict=True):
        own = findings.iloc[positions.get(key, [])]
        view = SectionView(
            section=section,
            anchor=anchor("s", section.source, key),
            tally=_tally(own),
            errata=errata.get(key, Entries()),
            doubtful=doubtful.get(key, Entries()),
            last_place=minor.get((key, Verdict.LAST_PLACE), Listing()),
            damaged=minor.get((key, Verdict.DAMAGED), Listing()),
            omissions=tuple(o for o in result.omissions if (o.source, o.section) == (section.source, key)),
            layout=lay_out(section, own, cells_allowed),
            example=example_view(section.example, own, steps_allowed) if section.example else None,
        )
        views[section.source].append(view)
    return views


def _tally(findings: pd.DataFrame) -> Tally:
    verdicts = findings["verdict"]
    given = (verdicts == Verdict.OK) & (findings["computed"] == "") & (findings["rule"] == "")
    counts = verdicts[~given].value_counts()
    errata = findings[verdicts.isin(ERRATA)]
    entries = errata["entry"].fillna(errata["id"]).nunique()
    return Tally({verdict: int(counts.get(verdict, 0)) for verdict in Verdict}, int(given.sum()), entries)


def _crops(works: list[WorkView]) -> Cropper:
    """Cut the crops of the values that head entries first, and of their members while there is room."""
    cropper = Cropper(limits.CROP_BYTES)
    scanned = [
        (work.work.document, view.section, view.errata.shown + view.doubtful.shown)
        for work in works
        if work.work.document
        for view in work.sections
    ]
    for document, section, entries in scanned:
        cropper.cut(document, section, (entry.head for entry in entries))
    for document, section, entries in scanned:
        cropper.cut(document, section, (member for entry in entries for member in entry.members.shown))
    return cropper
