"""The whole report as the templates see it: the ranked findings, then the works and their sections."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

import pandas as pd

from kensan.check.decisions import Decision
from kensan.check.findings import Verdict
from kensan.check.result import Omission, Result, Section, Work
from kensan.errors import InputError
from kensan.notation import plain_text
from kensan.report import limits, wording
from kensan.report.entries import Finding, Listing, Tier, anchor, listed_rows, listings, tiers_of
from kensan.report.evidence import Evidence, gather_evidence
from kensan.report.examples import ExampleView, example_view, step_labels
from kensan.report.layout import Layout, cells_wanted, lay_out
from kensan.report.tally import Tally, tally_of, total_of

_MINOR = (Verdict.OK, Verdict.LAST_PLACE, Verdict.DAMAGED)


@dataclass(frozen=True)
class SectionView:
    section: Section
    number: int
    anchor: str
    title: str
    caption: str  # says beside a finding where it is from
    language: str
    tally: Tally
    settled: Listing  # right, with a decision or a note
    last_place: Listing
    damaged: Listing
    omissions: tuple[Omission, ...]
    layout: Layout
    example: ExampleView | None

    @property
    def has_errata(self) -> bool:
        return bool(self.tally.wrong or self.tally.by_verdict[Verdict.DOUBTFUL])

    @property
    def has_findings(self) -> bool:
        return self.has_errata or bool(self.settled.total or self.last_place.total or self.damaged.total)

    def marked_ids(self) -> Iterator[int]:
        """The findings that stand marked in its tables or steps."""
        for grid in self.layout.grids:
            yield from grid.marked_ids()
        if self.example:
            yield from self.example.marked_ids()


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
    tiers: tuple[Tier, ...]
    works: tuple[WorkView, ...]
    sections: tuple[SectionView, ...]
    omissions: tuple[Omission, ...]
    problems: tuple[InputError, ...]
    notes: tuple[str, ...]
    decided: Mapping[str, int]  # how many decisions of each kind are in force
    stale: tuple[Decision, ...]
    listed: Mapping[int, Finding]  # by id, the findings that a cell can link to
    in_tables: frozenset[int]  # the ids of those that can link to a cell
    evidence: Evidence

    @property
    def verdicts(self) -> list[Verdict]:
        """The verdicts that occur."""
        return [verdict for verdict, values in self.tally.by_verdict.items() if values]

    @property
    def names_sections(self) -> bool:
        return len(self.sections) > 1

    @cached_property
    def by_key(self) -> dict[str, SectionView]:
        return {view.section.key: view for view in self.sections}

    @cached_property
    def causes(self) -> dict[str, int]:
        """The kinds of cause among the listed findings, each with its number."""
        kinds = {finding.kind for finding in self.listed.values()} - {""}
        return {kind: number for number, kind in enumerate(sorted(kinds))}

    @cached_property
    def tables_open(self) -> bool:
        return sum(cells_wanted(view.section) for view in self.sections) <= limits.OPEN_CELLS


def report_view(result: Result) -> ReportView:
    parts = _sections_with_findings(result)
    labels = {id_: label for section, own in parts for id_, label in step_labels(section.example, own)}
    rows = listed_rows(result.findings, labels)
    is_minor = rows["verdict"].isin(_MINOR)
    tiers = tiers_of(rows[~is_minor])
    works = _works(result, [section for section, _ in parts])
    views = _section_views(result, works, parts, rows[is_minor].sort_values("position"))
    entries = [entry for tier in tiers for entry in tier.entries.shown]
    listed = [entry.head for entry in entries] + [each for entry in entries for each in entry.members.shown]
    listed += [
        each for view in views for each in view.settled.shown + view.last_place.shown + view.damaged.shown
    ]
    return ReportView(
        tally=total_of(view.tally for view in views),
        tiers=tiers,
        works=tuple(_work_view(work, views, result.omissions) for work in works.values()),
        sections=views,
        omissions=result.omissions,
        problems=result.problems,
        notes=result.notes,
        decided=Counter(decision.kind for decision in result.decisions),
        stale=result.stale,
        listed={finding.id: finding for finding in listed},
        in_tables=frozenset(id_ for view in views for id_ in view.marked_ids()),
        evidence=gather_evidence(result, [finding.id for finding in listed]),
    )


def _sections_with_findings(result: Result) -> list[tuple[Section, pd.DataFrame]]:
    """Return each section with its findings, making one up for any key that lacks its own."""
    findings = result.findings
    positions = findings.groupby("section", sort=False).indices
    sections = {section.key: section for section in result.sections}
    for key in (key for key in positions if key not in sections):
        sections[key] = Section(key, findings["source"].iat[positions[key][0]], key or "Other values")
    parts = []
    for key, section in sections.items():
        at = positions.get(key, [])
        unbroken = len(at) and at[-1] - at[0] + 1 == len(at)  # a slice copies nothing
        parts.append((section, findings.iloc[at[0] : at[-1] + 1] if unbroken else findings.iloc[at]))
    return parts


def _works(result: Result, sections: Sequence[Section]) -> dict[str, Work]:
    """Return the works by source, with one made up for any that lacks its own, so that nothing is dropped."""
    works = {work.source: work for work in result.works}
    for source in [section.source for section in sections] + [each.source for each in result.omissions]:
        works.setdefault(source, Work(source))
    return works


def _work_view(work: Work, views: Sequence[SectionView], omissions: Sequence[Omission]) -> WorkView:
    own = tuple(view for view in views if view.section.source == work.source)
    keys = {view.section.key for view in own}
    loose = tuple(each for each in omissions if each.source == work.source and each.section not in keys)
    return WorkView(work, anchor("w", work.source), total_of(view.tally for view in own), own, loose)


def _section_views(
    result: Result,
    works: Mapping[str, Work],
    parts: Sequence[tuple[Section, pd.DataFrame]],
    minor: pd.DataFrame,
) -> tuple[SectionView, ...]:
    is_settled = minor["verdict"] == Verdict.OK
    lists = listings(minor[is_settled], ["section", "verdict"], limits.SETTLED, limits.SETTLED)
    lists |= listings(minor[~is_settled], ["section", "verdict"], limits.ONE_LIST, limits.MINOR)
    cells = limits.share([cells_wanted(section) for section, _ in parts], limits.CELLS)
    steps = limits.share([len(s.example.steps) if s.example else 0 for s, _ in parts], limits.STEPS)
    omissions = defaultdict(list)
    for omission in result.omissions:
        omissions[omission.source, omission.section].append(omission)
    views = []
    for number, (section, own) in enumerate(parts):
        work, title = works[section.source], plain_text(section.title)
        view = SectionView(
            section=section,
            number=number,
            anchor=anchor("s", section.source, section.key),
            title=title,
            caption=wording.caption(PurePath(work.source).name if len(works) > 1 else "", title),
            language=work.language,
            tally=tally_of(own),
            settled=lists.get((section.key, Verdict.OK), Listing()),
            last_place=lists.get((section.key, Verdict.LAST_PLACE), Listing()),
            damaged=lists.get((section.key, Verdict.DAMAGED), Listing()),
            omissions=tuple(omissions[section.source, section.key]),
            layout=lay_out(section, own, cells[number]),
            example=example_view(section.example, own, steps[number]) if section.example else None,
        )
        views.append(view)
    return tuple(views)
