"""From comparisons to findings: the suites flag, and the diagnosis explains."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.check.batch import as_batch
from kensan.check.comparisons import Compared, Explanation, Role
from kensan.check.diagnosis import diagnose, remarks
from kensan.check.findings import COLUMNS, Verdict, as_findings
from kensan.check.flags import Flag
from kensan.check.result import Omission, Result


def judge(
    compared: Sequence[Compared], *, suites: Sequence[Path] = (), data_docs: Path | None = None
) -> Result:
    """Judge all sections as one batch, by the stored suites and any of the user's.

    Raises InputError for a suite that cannot be used, or Data Docs that cannot be written.
    """
    if not any(len(one.frame) for one in compared):
        return Result(
            as_findings(pd.DataFrame()),
            sections=tuple(one.section for one in compared),
            omissions=tuple(omission for one in compared for omission in one.omissions),
        )
    from kensan.check.suites import load_suites, run_suites  # takes seconds

    batch = as_batch(compared)
    flags = run_suites(batch, load_suites(suites, list(batch.columns)), data_docs)
    starts = [0, *accumulate(len(one.frame) for one in compared)]

    def explain(row: int) -> Explanation | None:
        index = bisect_right(starts, row) - 1
        explainer = compared[index].explain
        return explainer(row - starts[index]) if explainer else None

    diagnosed = diagnose(batch, flags, explain)
    # A value that nothing could recompute must not pass as `ok`.
    unchecked = batch["units_off"].isna().to_numpy().copy()
    unchecked[unchecked] = (batch["role"][unchecked] == Role.VALUE.value) & (
        diagnosed["verdict"][unchecked] == Verdict.OK.value
    )
    sections = []
    omissions: list[Omission] = []
    for one, start in zip(compared, starts, strict=False):
        part = slice(start, start + len(one.frame))
        section, found = remarks(
            one.section, batch.iloc[part], flags.rows[Flag.AFTER_GAP][part], unchecked[part]
        )
        sections.append(replace(section, notes=(*section.notes, *flags.complaints)))
        omissions += [*one.omissions, *found]
    return Result(
        _findings(batch, diagnosed, ~unchecked), sections=tuple(sections), omissions=tuple(omissions)
    )


def _findings(batch: pd.DataFrame, diagnosed: pd.DataFrame, kept: NDArray[np.bool_]) -> pd.DataFrame:
    """Number the kept rows from 1, and turn the positions that point at them into those ids."""
    ids = np.cumsum(kept)
    columns = {name: batch[name] for name in COLUMNS if name in batch} | dict(diagnosed.items())
    for name in ("entry", "follows"):
        rows = diagnosed[name].to_numpy()
        columns[name] = pd.Series(pd.arrays.IntegerArray(ids[rows], (rows < 0) | ~kept[rows]))
    frame = pd.DataFrame(columns, copy=False).assign(id=ids)
    return as_findings(frame if kept.all() else frame[kept])
