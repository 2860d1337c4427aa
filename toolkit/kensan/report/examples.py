"""Worked examples as the report shows them: each step with its verdict, in parts under their headings."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
from markupsafe import Markup

from kensan.check.example import Example, Shown, ShownStep
from kensan.check.findings import ERRATA, Verdict
from kensan.notation import plain_text
from kensan.report.plan import draw_plan
from kensan.report.wording import MACHINE_NAME

_OPEN_STEPS = 60  # a longer example starts folded


class Value(NamedTuple):
    text: str
    printed: bool
    id: int | None = None  # of its finding, if it is flagged
    verdict: Verdict = Verdict.OK
    computed: str = ""


@dataclass(frozen=True)
class Part:
    heading: str
    steps: tuple[tuple[ShownStep, Value], ...]
    errata: int
    open: bool


@dataclass(frozen=True)
class Comparison:
    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, tuple[Value, ...]], ...]


@dataclass(frozen=True)
class ExampleView:
    plans: tuple[Markup, ...]
    comparisons: tuple[Comparison, ...]
    parts: tuple[Part, ...]
    steps_left_out: int

    def marked_ids(self) -> Iterator[int]:
        return (value.id for part in self.parts for _, value in part.steps if value.id is not None)


def step_labels(example: Example | None, findings: pd.DataFrame) -> Iterator[tuple[int, str]]:
    """Name each of an example's findings by its step's note, or else by a name that someone chose."""
    if example is None:
        return
    ids, heading = findings["id"].tolist(), ""
    for step in example.steps:
        heading = step.heading or heading
        if step.value.position is not None:
            chosen = (
                "" if MACHINE_NAME.fullmatch(step.name) else ": ".join(filter(None, (heading, step.name)))
            )
            yield ids[step.value.position], step.note or chosen


def example_view(example: Example, findings: pd.DataFrame, most_steps: int) -> ExampleView:
    """`findings` are those of the example's section, in order."""
    ids, verdicts, computed = (findings[name].tolist() for name in ("id", "verdict", "computed"))

    def value(shown: Shown) -> Value:
        at = shown.position
        if at is None or verdicts[at] == Verdict.OK:
            return Value(shown.text, shown.printed)
        return Value(shown.text, shown.printed, ids[at], Verdict(verdicts[at]), plain_text(computed[at]))

    groups: list[list[tuple[ShownStep, Value]]] = []
    for step in example.steps[:most_steps]:
        if step.heading or not groups:
            groups.append([])
        groups[-1].append((step, value(step.value)))
    parts = []
    for steps in groups:
        errata = sum(shown.verdict in ERRATA for _, shown in steps)
        parts.append(Part(steps[0][0].heading, tuple(steps), errata, len(example.steps) <= _OPEN_STEPS))
    return ExampleView(
        tuple(
            Markup(draw_plan(plan.points, plan.lines, title=plan.title, scaled=False))
            for plan in example.plans
        ),
        tuple(
            Comparison(
                table.title, table.headings, tuple((label, (*map(value, row),)) for label, row in table.rows)
            )
            for table in example.tables
        ),
        tuple(parts),
        max(len(example.steps) - most_steps, 0),
    )
