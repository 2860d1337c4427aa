"""From a worksheet to comparisons."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from typing import Any

import pandas as pd

from kensan.check.comparisons import Compared, Explanation, Role, as_comparisons
from kensan.check.result import Omission, Section
from kensan.check.worksheets.chain import Chain
from kensan.check.worksheets.display import example_of
from kensan.check.worksheets.manuscript import Manuscript
from kensan.check.worksheets.model import Step, Worksheet
from kensan.check.worksheets.outcomes import Outcome, Outcomes
from kensan.notation import plain_text

INFERRED_GIVEN = "what the later steps agree on"


def compare_worksheet(worksheet: Worksheet) -> Compared:
    chain = Chain(worksheet.steps)
    manuscript = Manuscript(chain)
    outcomes = Outcomes(manuscript)
    steps = worksheet.steps
    unchecked = {
        index: chain.limit_passed(index, manuscript.values)
        or _why_unchecked(steps[index], manuscript.is_given(index))
        for index, outcome in outcomes.of.items()
        if chain.shown[index]
        and outcome.expected is None
        and (steps[index].formula or steps[index].unchecked)
    }
    listed = [index for index in outcomes.of if index not in unchecked]
    positions = {index: position for position, index in enumerate(listed)}
    rows = [_row(steps[index], outcomes.of[index], positions) for index in listed]

    def working(index: int) -> str:
        """The formula with the numbers that the author had."""
        formula, texts = steps[index].formula, {}
        for name, at in chain.inputs[index].items():
            value = manuscript.values.get(at, outcomes.right[at])
            if value is not None:
                texts[name] = steps[at].as_operand(value)
        return formula.substituted(texts) if formula else ""

    def explain(position: int) -> Explanation:
        index = listed[position]
        expected = outcomes.of[index].expected
        return Explanation("" if expected is None else steps[index].written(expected), working(index))

    example = example_of(worksheet, chain, outcomes.right, positions, working)
    section = Section(
        worksheet.key, worksheet.source, worksheet.title, "worksheet", notes=worksheet.notes, example=example
    )
    frame = as_comparisons(pd.DataFrame(rows))
    return Compared(section, frame, explain, tuple(_omissions(worksheet, unchecked)))


def _why_unchecked(step: Step, lacks_input: bool) -> str:
    if step.formula is None:
        return step.note or "nothing says how to recompute it"
    return "an input is lost" if lacks_input else f"{step.formula.text} has no value for its inputs"


def _row(step: Step, outcome: Outcome, positions: dict[int, int]) -> dict[str, Any]:
    place, expected = step.place, outcome.expected
    row = {
        **{name: getattr(place, name) for name in ("line", "page", "table", "row", "column")},
        "printed": step.text,
        "name": step.name or step.note,
        "rule": step.formula.text if step.formula else "" if expected is None else INFERRED_GIVEN,
        "role": (Role.GIVEN if expected is None else Role.VALUE).value,
        "value": _float(step.value),
        "unit": float(step.unit),
        "expected": _float(expected if step.printed else None),
        "rounding": step.style.rounding,
        "damage": (step.note or "garbled in the transcription") if step.style.damaged else "",
        "doubtful": step.doubtful,
        "allowance": outcome.allowance,
        "tolerance": outcome.tolerance,
        "carried": outcome.carried,
        "follows": None if outcome.follows is None else positions[outcome.follows],
        "cause": outcome.cause,
    }
    if step.value is not None and expected is not None:
        residual = step.apart(step.value, expected)
        tie = step.style.rounding == "nearest" and abs(residual) <= 0.5 + 1e-9
        units_off = 0 if tie else round(step.apart(step.value, step.rounded(expected)))
        row |= {"residual": residual, "units_off": float(units_off)}
    return row


def _float(value: Fraction | None) -> float | None:
    return float(value) if value is not None and abs(value) < 10**300 else None


def _omissions(worksheet: Worksheet, reasons: dict[int, str]) -> Iterator[Omission]:
    steps = worksheet.steps
    for (line, page, reason), group in groupby(
        reasons, lambda index: (steps[index].place.line, steps[index].place.page, reasons[index])
    ):
        texts = [plain_text(steps[index].text) for index in group]
        what = ", ".join(texts[:6]) + (", …" if len(texts) > 6 else "")
        yield Omission(worksheet.source, what, reason, "unchecked", worksheet.key, line, page, len(texts))
