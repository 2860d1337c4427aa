"""A worksheet as the report shows it: its steps, side-by-side tables and plans."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from kensan.check.example import Example, Plan, Shown, ShownStep, ShownTable
from kensan.check.worksheets.chain import Chain, Value, Values
from kensan.check.worksheets.model import Cell, Figure, Worksheet
from kensan.formula import Formula, FormulaError
from kensan.notation import format_number, plain_text


def example_of(
    worksheet: Worksheet,
    chain: Chain,
    right: Values,
    positions: Mapping[int, int],
    working: Callable[[int], str],
) -> Example:
    """`positions` gives each printed step's row in the comparison frame."""
    named = {name: value for name, at in chain.position.items() if (value := right[at]) is not None}

    def shown(index: int) -> Shown:
        step, value = worksheet.steps[index], right[index]
        text = plain_text(step.text) if step.text else "" if value is None else step.written(value)
        return Shown(text, positions.get(index), printed=bool(step.text))

    def cell(source: Cell) -> Shown:
        at = chain.position.get(source.formula.text) if source.formula else None
        if at is not None and source.places is None:
            return shown(at)
        value = _value(source.formula, named)
        if value is None:
            return Shown("")
        return Shown(f"{float(value):.10g}" if source.places is None else format_number(value, source.places))

    steps = tuple(
        ShownStep(
            shown(index),
            step.place,
            step.name,
            step.formula.text if step.formula else "",
            "" if step.restates else working(index),
            step.note,
            step.heading,
        )
        for index, step in enumerate(worksheet.steps)
    )
    tables = tuple(
        ShownTable(
            table.title, table.headings, tuple((label, (*map(cell, row),)) for label, row in table.rows)
        )
        for table in worksheet.tables
    )
    return Example(steps, tables, tuple(_plan(figure, named) for figure in worksheet.figures))


def _value(formula: Formula | None, named: Mapping[str, Fraction]) -> Value:
    try:
        value = formula.exact(named) if formula else None
    except FormulaError:
        return None
    return value if value is not None and abs(value) < 10**300 else None


def _plan(figure: Figure, named: Mapping[str, Fraction]) -> Plan:
    points = {}
    for label, formulas in figure.points.items():
        east, north = (_value(formula, named) for formula in formulas)
        if east is not None and north is not None:
            points[label] = (float(east), float(north))
    return Plan(figure.title, points, tuple(ends for ends in figure.paths if {*ends} <= points.keys()))
