"""What lets a reader judge a finding, a table or a work, gathered within the page's byte budgets."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import Any

import pandas as pd
from PIL import Image

from kensan.check.findings import Verdict
from kensan.check.result import Result, Section, Work
from kensan.document import Document, Line, Table
from kensan.report import crops, excerpts, limits
from kensan.report.confusions import Confusions, digit_confusions
from kensan.report.crops import Crop, Picture
from kensan.report.excerpts import Excerpt
from kensan.report.plots import SHAPES, TablePlot, plot_table
from kensan.report.source_line import occurrences

# When room runs out, those who need a look at the page most have had theirs.
_URGENCY = {Verdict.CARRIED: 0, Verdict.SLIP: 1, Verdict.DOUBTFUL: 1, Verdict.CONSEQUENCE: 2}
_MEMBER, _MINOR = 3, 6
_PLOTTED = ["page", "table", "row", "column", "residual", "verdict", "rule"]


@dataclass
class Evidence:
    crops: dict[int, tuple[Crop, int]] = field(default_factory=dict)  # by finding id, with its page's index
    pages: list[Picture] = field(default_factory=list)
    excerpts: dict[int, Excerpt] = field(default_factory=dict)
    plots: dict[str, TablePlot] = field(default_factory=dict)  # by section key
    confusions: dict[str, Confusions] = field(default_factory=dict)  # by source
    crops_left_out: int = 0  # for want of room, or of the page image
    excerpts_left_out: int = 0
    plots_left_out: int = 0
    shapes = SHAPES


def gather_evidence(result: Result, listed: Collection[int]) -> Evidence:
    """Gather the evidence for the findings with these ids, and for every table and work."""
    findings = result.findings
    evidence = Evidence(confusions=digit_confusions(findings))
    sources = _Sources(result)
    rows = list(_by_urgency(findings[findings["id"].isin(list(listed))]))
    _add_crops(evidence, sources, rows)
    room = limits.EXCERPT_BYTES
    for row in rows:
        if row.id in evidence.crops or row.urgency >= _MINOR:
            continue
        if room <= 0:
            evidence.excerpts_left_out += 1
        elif excerpt := sources.excerpt(row):
            evidence.excerpts[row.id] = excerpt
            room -= excerpt.size
    room = limits.PLOT_BYTES
    for section in result.sections:
        if not section.tables or section.key not in sources.positions:
            continue
        if room <= 0:
            evidence.plots_left_out += 1
        elif plot := plot_table(section, sources.plotted(section)):
            evidence.plots[section.key] = plot
            room -= plot.size
    return evidence


def _by_urgency(rows: pd.DataFrame) -> Iterator[Any]:
    member = (rows["entry"].fillna(rows["id"]) != rows["id"]).to_numpy(bool)
    urgency = rows["verdict"].map(_URGENCY).astype(float).fillna(_MINOR) + _MEMBER * member
    ordered = rows.assign(urgency=urgency).sort_values(["urgency", "source", "page", "id"])
    return ordered.astype(object).where(ordered.notna(), None).itertuples(index=False)


class _Sources:
    """Leads from a finding back to its table, line or step."""

    def __init__(self, result: Result) -> None:
        self._findings = result.findings
        self._plotted = result.findings[_PLOTTED]
        self._works = {work.source: work for work in result.works}
        self._sections = {section.key: section for section in result.sections}
        self._tables = {
            (section.key, table.page, table.number): (table, (*section.heading_rows[part : part + 1], 0)[0])
            for section in result.sections
            for part, table in enumerate(section.tables)
        }
        self.positions = result.findings.groupby("section", sort=False).indices
        self._lines = lru_cache(maxsize=None)(self._index_lines)
        self._steps = lru_cache(maxsize=None)(self._index_steps)

    def plotted(self, section: Section) -> pd.DataFrame:
        return self._plotted.iloc[self.positions[section.key]]

    def document(self, source: str) -> Document | None:
        return self._works.get(source, Work(source)).document

    def table(self, row: Any) -> tuple[Table, int] | None:
        """Return the table that a finding stands in, and how many rows head it."""
        found = self._tables.get((row.section, row.page, row.table))
        if found is None or row.row is None or row.column is None:
            return None
        height, width = found[0].cells.shape
        return found if row.row <= height and row.column <= width else None

    def line(self, row: Any) -> Line | None:
        lines = self._lines(row.source).get((row.page, row.line), [])
        if row.line is not None:
            return lines[0] if lines else None
        # A scanned line has no number: it is known by the value, and among several by the value's working.
        holding = [line for line in lines if occurrences(line.text, row.printed)]
        operands = set(re.findall(r"\d[\d.,]*\d|\d", row.working))
        scores = [sum(bool(occurrences(line.text, number)) for number in operands) for line in holding]
        best = [line for line, score in zip(holding, scores, strict=True) if score == max(scores)]
        return best[0] if len(best) == 1 else None

    def excerpt(self, row: Any) -> Excerpt | None:
        if found := self.table(row):
            return excerpts.of_cell(*found, row.row - 1, row.column - 1)
        if line := self.line(row):
            return excerpts.of_line(line.text, row.printed)
        section = self._sections.get(row.section)
        if section and section.example and (step := self._steps(row.section).get(row.id)) is not None:
            work = self._works.get(row.source, Work(row.source))
            return excerpts.of_step(section.example, step, work.citation or work.title)
        return None

    def _index_lines(self, source: str) -> dict[tuple[int | None, int | None], list[Line]]:
        index: dict[tuple[int | None, int | None], list[Line]] = {}
        document = self.document(source)
        for line in document.lines if document else ():
            index.setdefault((line.page, line.number), []).append(line)
        return index

    def _index_steps(self, key: str) -> dict[int, int]:
        example, ids = self._sections[key].example, self._findings["id"].iloc[self.positions[key]].tolist()
        steps = enumerate(example.steps if example else ())
        return {ids[step.value.position]: at for at, step in steps if step.value.position is not None}


def _add_crops(evidence: Evidence, sources: _Sources, rows: list[Any]) -> None:
    room = limits.CROP_BYTES
    thumbnails: dict[tuple[str, int | None], int] = {}
    for (source, number), on_page in groupby(rows, key=lambda row: (row.source, row.page)):
        document = sources.document(source)
        if document is None or not document.page_images:
            continue
        page = crops.open_page(document.page_images.get(number or 1)) if room > 0 else None
        for row in on_page:
            crop = _crop(page, sources, row) if page and room > 0 else None
            if page is None or crop is None:
                evidence.crops_left_out += row.urgency < _MINOR
                continue
            if (source, number) not in thumbnails:
                thumbnails[source, number] = len(evidence.pages)
                evidence.pages.append(crops.thumbnail(page))
                room -= len(evidence.pages[-1].uri)
            evidence.crops[row.id] = crop, thumbnails[source, number]
            room -= len(crop.picture.uri) + 500  # and the markup round it


def _crop(page: Image.Image, sources: _Sources, row: Any) -> Crop | None:
    if found := sources.table(row):
        readings = found[0].readings
        return crops.crop_cell(page, readings, row.row - 1, row.column - 1) if readings else None
    line = sources.line(row)
    return crops.crop_line(page, line.box) if line and line.box else None
