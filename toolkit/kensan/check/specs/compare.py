"""Applying a spec to the tables of a document."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import numpy as np

from kensan.check.comparisons import Compared
from kensan.check.result import Omission, Section
from kensan.check.specs import omissions
from kensan.check.specs.batches import Batch, comparisons
from kensan.check.specs.cells import rational
from kensan.check.specs.layout import Layout, MisfitError, lay_out
from kensan.check.specs.model import Part, Spec
from kensan.check.specs.rules import heading_batches, run_batches
from kensan.check.specs.runs import Run, continued, settled
from kensan.check.specs.source_lines import as_transcribed
from kensan.check.specs.totals import total_batches
from kensan.document import Document, Table
from kensan.errors import InputError

# A table that the spec does not name is taken to be its own if this share of the values comes this near.
_LEAST_AGREEING = 0.25
_NEAR = 0.01
_KEYS_TO_A_BLOCK = 1 << 36


@dataclass(frozen=True, eq=False)
class _Fit:
    """A table as one part of the spec lays it out."""

    table: int
    layout: Layout
    runs: list[Run]


def compare_tables(spec: Spec, document: Document) -> Compared:
    """Compare every table of the document that the spec fits with what its formulas give."""
    tables = as_transcribed(document)
    fits, misfits = _fit_parts(spec, tables)
    headings: dict[int, int] = {}
    for fit in sorted((fit for found in fits for fit in found), key=lambda fit: fit.table):
        headings[fit.table] = min(fit.layout.heading_rows, headings.get(fit.table, fit.layout.heading_rows))
    if not headings:
        raise _no_fit(spec, document.source, tables, misfits)
    section = _section(spec, document.source, tables, headings)
    base = Omission(document.source, "", "", section=section.key)
    batches: list[Batch] = []
    unchecked: list[Omission] = []
    series = count()
    for found in filter(None, fits):
        blocks = [run for fit in found for run in fit.runs]
        runs = continued(blocks)
        own = [batch for run in runs for batch in run_batches(run, series)]
        if totals := [total for fit in found for total in fit.layout.totals]:
            own += list(total_batches(totals, own, series))
        batches += [*own, *heading_batches(blocks, series)]
        unchecked += omissions.missing_arguments(runs, tables, base)
    skipped = [pair for found in fits for fit in found for pair in fit.layout.skipped]
    unchecked += [omissions.skipped(cells, value.skip, tables, base) for value, cells in skipped]
    seen = [batch.cells for batch in batches] + [cells for _, cells in skipped]
    seen += [cells for found in fits for fit in found for cells in fit.layout.headings]
    joins = [
        (fit.table, join)
        for part, found in zip(spec.parts, fits, strict=True)
        for fit in found
        for join in part.join
    ]
    unchecked += omissions.left_out(tables, headings, seen, joins, base)
    for index, table in enumerate(tables):
        if index not in headings and table.cells.size:
            reason = f"does not fit the spec: {misfits[index]}" if index in misfits else "outside the spec"
            unchecked.append(omissions.whole_table(table, reason, document.source))
    return Compared(section, *comparisons(batches, tables), tuple(unchecked))


def _fit_parts(spec: Spec, tables: Sequence[Table]) -> tuple[list[list[_Fit]], dict[int, str]]:
    """Return the tables that each part fits, and why the others that were tried do not."""
    keys = count(0, _KEYS_TO_A_BLOCK)
    fits: list[list[_Fit]] = [[] for _ in spec.parts]
    misfits = {}
    for index, table in enumerate(tables):
        taken: list[np.ndarray] = []
        for part, found in zip(spec.parts, fits, strict=True):
            rows, columns = part.where.rows_of(table), part.where.columns_of(table)
            # Where parts cover the very same cells, the first that fits has them.
            cover = np.concatenate([rows, columns])
            if not rows.any() or any(np.array_equal(cover, other) for other in taken):
                continue
            try:
                found.append(_fit_or_run_on(part, tables, index, keys, found[-1] if found else None))
                taken.append(cover)
            except MisfitError as misfit:
                misfits[index] = str(misfit)
    return fits, misfits


def _fit_or_run_on(
    part: Part, tables: Sequence[Table], index: int, keys: Iterator[int], before: _Fit | None
) -> _Fit:
    """A table that runs on to the next page may not repeat its headings, so those before are tried too."""
    try:
        return _fit(part, tables[index], index, keys)
    except MisfitError:
        if part.columns and before and before.table == index - 1 and before.runs:
            across = before.runs[-1].across[0]
            if tables[index].cells.shape[1] == tables[index - 1].cells.shape[1] and np.isfinite(across).all():
                columns = replace(part.columns, values=tuple(map(rational, across.tolist())))
                with suppress(MisfitError):
                    return _fit(replace(part, columns=columns, heading_rows=None), tables[index], index, keys)
        raise


def _fit(part: Part, table: Table, index: int, keys: Iterator[int]) -> _Fit:
    layout = lay_out(part, table, index, keys)
    runs = [settled(part, block) for block in layout.blocks]
    if not (part.where.lines or part.where.tables):
        agreeing, judged = np.sum([np.sum(run.agreement(1, _NEAR), axis=1) for run in runs], axis=0)
        if agreeing < _LEAST_AGREEING * judged:
            raise MisfitError(
                f"only {agreeing:.0f} of its {judged:.0f} values come near the formula{_example(runs[0])}"
            )
    return _Fit(index, layout, runs)


def _example(run: Run) -> str:
    for value in run.part.values:
        if value.formula:
            cells, expected = run.block.values[value.name], run.expected(value)
            wrong = np.argwhere(
                np.abs(cells.sound - expected) > np.fmax(cells.unit, _NEAR * np.abs(expected))
            )
            if len(wrong):
                index = tuple(wrong[0])
                return f" (it gives {expected[index]:.6g} where {cells.text[index]} is printed)"
    return ""


def _no_fit(spec: Spec, source: str, tables: Sequence[Table], misfits: dict[int, str]) -> InputError:
    if not tables:
        cause = "no table was found in it"
    elif not misfits:
        cause = "none lies within the spec's `where`"
    else:
        largest = max(misfits, key=lambda index: tables[index].cells.size)
        cause = f"as for table {tables[largest].number}, {misfits[largest]}"
    return InputError(source, f"the spec {spec.source} fits no table: {cause}")


def _section(spec: Spec, source: str, tables: Sequence[Table], headings: dict[int, int]) -> Section:
    own = tuple(tables[index] for index in headings)
    values = [value for part in spec.parts for value in part.values]
    rules = [f"{value.name} = {value.formula.text}" for value in values if value.formula]
    rules += [f"{value.name}: differences of its neighbours" for value in values if value.smooth]
    rules += [f"{total.rule}s in a {total.along}" for part in spec.parts for total in part.totals]
    places = {value.notation.implied_places for value in values} - {None, 0}
    notes = [
        f"Values without a decimal point are read to {count} places." for count in sorted(places, key=str)
    ]
    if any(value.rounding == "truncate" for value in values):
        notes.append("Values are cut off after the last place, not rounded.")
    name = Path(spec.source).stem
    return Section(
        key=f"{source}:{name}",
        source=source,
        title=spec.title or own[0].title or name,
        tables=own,
        heading_rows=tuple(headings.values()),
        rules=tuple(dict.fromkeys(rules)),
        notes=(*spec.notes, *notes),
    )
