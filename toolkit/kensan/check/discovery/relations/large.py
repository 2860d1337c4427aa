"""A spec for the relations in a table that is too long for a worksheet."""

from dataclasses import replace

import numpy as np

from kensan.check.discovery.found import SpecEntries
from kensan.check.discovery.relations.across import find_fits
from kensan.check.discovery.relations.columns import Columns
from kensan.check.discovery.relations.grid import Grid
from kensan.check.discovery.relations.rows import rule_of
from kensan.document import Table

_HEAD, _SAMPLE = 20, 300
_LEAST_SHARE = 0.9  # a spec judges every row, so the rule must be meant for all


def large_table_spec(table: Table, targets: list[int], title: str) -> SpecEntries | None:
    count = len(table.cells)
    spread = np.random.default_rng(0).integers(count, size=_SAMPLE)  # even steps could fall in with a period
    rows = np.union1d(np.arange(min(_HEAD, count)), spread)
    grid = Grid.of(replace(table, cells=table.cells.iloc[rows], lines=None, readings=None))
    columns = Columns.of([grid])
    fits = [
        each
        for each in find_fits(columns, targets)
        if not each.candidate.form.shifts
        and (each.signs > 0).all()
        and each.agree.sum() >= _LEAST_SHARE * each.tried.sum()
    ]
    if not fits:
        return None
    names = [f"c{column + 1}" for column in range(len(columns.kinds))]
    values: dict[str, SpecEntries] = {name: {"skip": "no rule was found for it"} for name in names}
    values |= {names[column]: {"given": True} for each in fits for column in each.candidate.sources}
    for each in fits:
        target, form, sources, _ = each.candidate
        value: SpecEntries = {"formula": each.scaled(form.formula).format(*(names[at] for at in sources))}
        if not each.exact:
            value["tolerance"] = int(np.ceil(np.nanmax(each.window / columns.units[target, :-1])))
        values[names[target]] = value
    rules = [rule_of(columns, each) for each in fits]
    return {
        "title": title,
        "where": {"tables": table.number} | ({"pages": table.page} if table.page else {}),
        "heading_rows": grid.first_row,
        "notes": [
            f"{rule.description}: {rule.agreeing} of {rule.tried} sampled rows agree." for rule in rules
        ],
        "values": values,
    }
