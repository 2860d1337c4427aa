"""Planting one wrong digit at a time in worksheets, for a test and a benchmark."""

import random
import re
from collections import Counter
from dataclasses import replace

from kensan.check.batch import as_batch
from kensan.check.worksheets import compare_worksheet


def accused(worksheet):
    """Return the steps blamed for an error of their own, and those that stand clear of any fault."""
    compared = compare_worksheet(worksheet)
    batch = as_batch([compared])
    wrong = batch["error_past_tolerance"] > 2
    blamed = (wrong & batch["follows"].isna()).tolist()
    clear = (~wrong & batch["readable"] & batch["intact"]).tolist()
    rows = {at: step.value.position for at, step in enumerate(compared.section.example.steps)}
    rows = {at: row for at, row in rows.items() if row is not None}
    return {at for at, row in rows.items() if blamed[row]}, {at for at, row in rows.items() if clear[row]}


def with_wrong_digit(step, generator):
    """Change one digit by more than the two units that count as the last place, or return None."""
    for _ in range(20):
        at = generator.choice([digit.start() for digit in re.finditer("[0-9]", step.text)] or [0])
        planted = replace(step, text=step.text[:at] + generator.choice("0123456789") + step.text[at + 1 :])
        if planted.value is not None and abs(step.apart(planted.value, step.value)) > 2.5:
            return planted
    return None


def kind_of(step, worksheet):
    """No arithmetic can show an error in an unused given, such as a prefecture's area in a list."""
    if step.formula:
        return "computed"
    used = any(other.formula and step.name in other.formula.names for other in worksheet.steps)
    return "given" if used else "unused"


def plant(worksheets, count, seed, report=lambda *miss: None):
    """Plant in right values drawn evenly from all the worksheets, givens too, and count what comes of it."""
    generator, tally = random.Random(seed), Counter()
    before = {worksheet: accused(worksheet) for worksheet in worksheets}
    right = [(worksheet, at) for worksheet in worksheets for at in sorted(before[worksheet][1])]
    for worksheet, at in generator.sample(right, count):
        steps = list(worksheet.steps)
        if planted := with_wrong_digit(steps[at], generator):
            steps[at] = planted
            blamed, _ = accused(replace(worksheet, steps=tuple(steps), tables=(), figures=()))
            others = before[worksheet][1] - {at}
            kind = kind_of(planted, worksheet)
            tally.update({kind: 1, f"{kind} pinned": at in blamed})
            tally.update(right=len(others), accused=len(blamed & others))
            if at not in blamed or blamed & others:
                report(worksheet, at, planted, blamed & (others | {at}))
    return tally
