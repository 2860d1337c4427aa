"""A verdict, a cause and an entry for every row of a batch."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.check.comparisons import Explanation, Role
from kensan.check.diagnosis.causes import erratum_causes, last_place_causes
from kensan.check.diagnosis.neighbours import NOWHERE, Neighbours, Rows
from kensan.check.diagnosis.runs import Mask, Runs
from kensan.check.findings import Verdict
from kensan.check.flags import Flag, Flags
from kensan.notation import try_parse

Texts = NDArray[np.object_]
Explainer = Callable[[int], Explanation | None]


def diagnose(batch: pd.DataFrame, flags: Flags, explain: Explainer) -> pd.DataFrame:
    """Return the findings columns that the batch lacks. `entry` and `follows` are positions in it."""
    kinds = _sort_out(batch, flags)
    neighbours = Neighbours(batch)
    computed, working = _explanations(batch, explain)
    causes = _causes(batch, flags, kinds, computed, neighbours)
    errata = kinds[Verdict.SLIP] | kinds[Verdict.CARRIED]
    consequences = kinds[Verdict.CONSEQUENCE]
    follows = np.where(consequences, batch["follows"].to_numpy(dtype=np.intp, na_value=NOWHERE), NOWHERE)

    runs = Runs(batch, neighbours, causes)
    open_to_runs = (batch["cause"].to_numpy() == "") & batch["units_off"].notna().to_numpy()
    runs.join_disagreements(errata & open_to_runs, kinds[Verdict.LAST_PLACE] & open_to_runs)
    runs.join_damage(kinds[Verdict.DAMAGED])

    verdicts = _filled(len(batch), Verdict.OK.value)
    for verdict, rows in kinds.items():
        verdicts[rows] = verdict.value
    _add_objections(batch, flags, verdicts, causes)
    entries = _entries(verdicts != Verdict.OK.value, runs.entries(), errata, follows)
    texts = {"computed": computed, "verdict": verdicts, "cause": causes, "working": working}
    found = pd.DataFrame({name: pd.Series(column, dtype=object) for name, column in texts.items()})
    for name in ("units_off", "residual"):
        found[name] = batch[name].mask(kinds[Verdict.DAMAGED])
    return found.assign(entry=entries, follows=follows)


def _filled(length: int, text: str) -> Texts:
    texts = np.empty(length, dtype=object)
    texts.fill(text)
    return texts


def _sort_out(batch: pd.DataFrame, flags: Flags) -> dict[Verdict, Mask]:
    """Return the rows of each verdict but `ok`. The first that fits a row takes it."""
    inexact = flags.rows[Flag.INEXACT]
    # An argument is exact, so it has no last place to be forgiven in.
    wrong = flags.rows[Flag.WRONG] | (inexact & (batch["role"].to_numpy() == Role.ARGUMENT.value))
    fits = {
        Verdict.DAMAGED: flags.rows[Flag.DAMAGED] | (flags.rows[Flag.OUT_OF_ORDER] & ~wrong),
        Verdict.DOUBTFUL: (wrong | inexact) & batch["doubtful"].to_numpy(),
        Verdict.CONSEQUENCE: wrong & batch["follows"].notna().to_numpy(),
        Verdict.CARRIED: wrong & batch["carried"].to_numpy(),
        Verdict.SLIP: wrong,
        Verdict.LAST_PLACE: inexact,
    }
    left = np.ones(len(batch), dtype=bool)
    for verdict, rows in fits.items():
        fits[verdict] = rows & left
        left &= ~rows
    return fits


def _explanations(batch: pd.DataFrame, explain: Explainer) -> tuple[Texts, Texts]:
    printed, off = batch["printed"].to_numpy(), batch["units_off"].to_numpy()
    right = (off == 0) & batch["intact"].to_numpy()
    computed, working = _filled(len(batch), ""), _filled(len(batch), "")
    computed[right] = printed[right]
    inferred = batch["inferred"].to_numpy()
    for row in np.flatnonzero(~right & batch["expected"].notna().to_numpy()).tolist():
        explanation = None if inferred[row] else explain(row)
        explanation = explanation or Explanation(_corrected(printed[row], off[row]))
        computed[row], working[row] = explanation.computed, explanation.working
    return computed, working


def _corrected(text: str, units_off: float) -> str:
    printed = try_parse(text) if np.isfinite(units_off) else None
    return "" if printed is None else printed.like(printed.value - Fraction(units_off) * printed.unit)


def _causes(
    batch: pd.DataFrame, flags: Flags, kinds: dict[Verdict, Mask], computed: Texts, neighbours: Neighbours
) -> Texts:
    """Return each row's own cause, and give `computed` the right places where a slip changed them."""
    causes = _filled(len(batch), "")
    near = kinds[Verdict.LAST_PLACE]
    causes[near] = last_place_causes(batch[near])
    rows = np.flatnonzero(kinds[Verdict.SLIP] | kinds[Verdict.CARRIED] | kinds[Verdict.DOUBTFUL])
    if len(rows):
        causes[rows], computed[rows] = zip(*erratum_causes(batch, rows, computed, neighbours), strict=True)
    consequences = kinds[Verdict.CONSEQUENCE]
    origins = batch.iloc[batch["follows"][consequences].to_numpy(dtype=np.intp)]
    causes[consequences] = [
        f"follows from {name or printed}" + ("" if pd.isna(line) else f", line {line}")
        for name, printed, line in zip(origins["name"], origins["printed"], origins["line"], strict=True)
    ]
    causes[kinds[Verdict.DAMAGED]] = _damage(batch, flags, np.flatnonzero(kinds[Verdict.DAMAGED]))
    known = batch["cause"].to_numpy()
    told = (known != "") & (causes != "") & ~kinds[Verdict.DAMAGED]
    causes[told] = known[told]
    return causes


def _damage(batch: pd.DataFrame, flags: Flags, rows: Rows) -> Texts:
    cells, misplaced = batch.iloc[rows], ~flags.rows[Flag.DAMAGED][rows]
    conditions = {
        "repeats the argument before it": misplaced & (cells["advance"] == 0),
        "argument out of order": misplaced,
        "blank": cells["printed"] == "",
    }
    seen = np.select(list(conditions.values()), list(conditions), "not readable as a number")
    return np.where(cells["intact"], seen.astype(object), cells["damage"].to_numpy())


def _add_objections(batch: pd.DataFrame, flags: Flags, verdicts: Texts, causes: Texts) -> None:
    """Report the rows that fail a user's expectation, keeping any graver verdict and its cause."""
    doubtful = batch["doubtful"].to_numpy()
    for row, objections in flags.objections.items():
        if verdicts[row] in (Verdict.OK, Verdict.LAST_PLACE):
            verdicts[row] = (Verdict.DOUBTFUL if doubtful[row] else Verdict.SLIP).value
            causes[row] = "; ".join(objections)
        else:
            causes[row] = "; ".join([causes[row], *objections])


def _entries(flagged: Mask, runs: list[Rows], errata: Mask, follows: Rows) -> Rows:
    entries = np.where(flagged, np.arange(len(flagged)), NOWHERE)
    for run in runs:
        entries[run] = run[np.argmax(errata[run])]  # its first erratum, or failing one its first value
    for row in np.flatnonzero(follows != NOWHERE).tolist():
        origin, seen = row, {row}
        while follows[origin] != NOWHERE and follows[origin] not in seen:
            origin = follows[origin]
            seen.add(origin)
        if flagged[origin]:
            entries[row] = entries[origin]
    return entries
