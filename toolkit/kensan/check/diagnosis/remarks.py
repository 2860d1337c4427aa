"""What is said of a section rather than of a value: gaps, unchecked values and habits of rounding."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from kensan.check.diagnosis.runs import Mask
from kensan.check.result import Omission, Section
from kensan.notation import try_parse

_FEWEST_TRUNCATED = 10
_SHARE_TRUNCATED = 0.9


def remarks(
    section: Section, rows: pd.DataFrame, after_gap: Mask, unchecked: Mask
) -> tuple[Section, list[Omission]]:
    """Return the section with its notes added, and its omissions. `rows` is its part of the batch."""
    omissions = [*_gaps(section, rows, after_gap), *_unchecked(section, rows[unchecked])]
    return replace(section, notes=(*section.notes, *_truncation(rows))), omissions


def _place(row: pd.Series) -> dict[str, Any]:
    return {name: int(row[name]) for name in ("line", "page") if pd.notna(row[name])}


def _gaps(section: Section, rows: pd.DataFrame, after_gap: Mask) -> Iterator[Omission]:
    for _, after in rows[after_gap & rows["previous"].notna() & rows["skipped"].notna()].iterrows():
        before, count = rows.loc[after["previous"]], int(after["skipped"])
        bounds = " and ".join(row["name"] or row["printed"] for row in (before, after))
        what = f"{section.title}: between {bounds}"
        reason = f"{count:,} {'argument is' if count == 1 else 'arguments are'} missing{_span(before, count)}"
        yield Omission(section.source, what, reason, "gap", section.key, **_place(after))


def _span(before: pd.Series, count: int) -> str:
    """Name the first and last missing arguments, written as the one before them is."""
    printed = try_parse(before["printed"])
    if (
        printed is None
        or not math.isclose(printed.value, before["value"])
        or not math.isfinite(before["step"])
    ):
        return ""
    first, last = (printed.like(printed.value + Fraction(before["step"]) * steps) for steps in (1, count))
    return f": {first}" if count == 1 else f": {first} to {last}"


def _unchecked(section: Section, rows: pd.DataFrame) -> Iterator[Omission]:
    for rule, group in rows.groupby("rule", sort=False):
        first = group.iloc[0]
        others = f" and {len(group) - 1:,} more" if len(group) > 1 else ""
        what = f"{section.title}: {first['name'] or first['printed']}{others}"
        reason = f"{rule} gives no value there" if rule else "no rule says what it should be"
        yield Omission(section.source, what, reason, section=section.key, values=len(group), **_place(first))


def _truncation(rows: pd.DataFrame) -> Iterator[str]:
    """Say so when nearly every value that should have been rounded up was cut off instead."""
    residual = rows["residual"] * np.sign(rows["expected"])
    cut = int(((rows["error"] == 1) & (residual > -1) & (residual < 0)).sum())
    raised = int(((rows["error"] == 0) & (residual > 1e-6)).sum())
    if cut >= _FEWEST_TRUNCATED and cut >= _SHARE_TRUNCATED * (cut + raised):
        yield f"The values seem truncated: {cut:,} of the {cut + raised:,} that round up are cut off instead."
