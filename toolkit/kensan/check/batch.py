"""All the sections of a run as one frame, with the measures that the suites judge."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from kensan.check.comparisons import NO_SERIES, Compared, Role, as_comparisons


def as_batch(compared: Sequence[Compared]) -> pd.DataFrame:
    """Join the frames, renumbering `series` and `follows` so that they hold across the whole."""
    parts, rows, series = [], 0, 0
    for one in compared:
        part = one.frame.copy(deep=False)
        numbers, known = pd.factorize(part["series"])
        part["series"] = np.where(part["series"] == NO_SERIES, NO_SERIES, numbers + series)
        part["follows"] = part["follows"] + rows
        parts.append(part)
        rows, series = rows + len(part), series + len(known)
    batch = pd.concat(parts, ignore_index=True)
    sizes = [len(part) for part in parts]
    for name, attribute in (("source", "source"), ("section", "key")):
        labels = np.array([getattr(one.section, attribute) for one in compared], dtype=object)
        batch[name] = pd.Series(np.repeat(labels, sizes), dtype=object)
    batch["intact"] = batch["damage"].to_numpy() == ""
    _measure_arguments(batch)
    _measure_errors(batch)
    return batch


def _measure_errors(batch: pd.DataFrame) -> None:
    error = batch["units_off"].abs().where(batch["readable"] & batch["intact"])
    allowance = batch["allowance"]
    allowed = (allowance > 0) & ((error <= allowance) | (batch["residual"].abs() <= allowance + 0.5))
    batch["error"] = error.mask(allowed & error.notna(), 0.0)
    # A tolerance that was divided by the unit may fall a hair short of a whole number.
    batch["error_past_tolerance"] = batch["error"].mask(error <= batch["tolerance"] + 1e-9, 0.0)


def _measure_arguments(batch: pd.DataFrame) -> None:
    """Add `advance`, `skipped`, `previous` (the argument on the near side of a gap) and `inferred`."""
    is_argument = (batch["role"].to_numpy() == Role.ARGUMENT.value) & (batch["series"] != NO_SERIES)
    arguments = batch.loc[is_argument, ["series", "value", "unit", "expected", "step", "readable", "intact"]]
    arguments = arguments.sort_values("series", kind="stable")
    usable = arguments["readable"] & arguments["intact"] & np.isfinite(arguments["value"])
    arguments["meant"] = arguments["expected"].fillna(arguments["value"]).where(usable)
    inferred = _between_neighbours(arguments)
    arguments["meant"] = inferred.fillna(arguments["meant"])
    inferred = inferred[usable & inferred.notna() & arguments["expected"].isna()]
    mended = as_comparisons(arguments.loc[inferred.index, ["value", "unit"]].assign(expected=inferred))
    for name in ("expected", "residual", "units_off"):
        batch.loc[inferred.index, name] = mended[name].to_numpy()
    batch["inferred"] = batch.index.isin(inferred.index)

    arguments["unread"] = arguments["meant"].isna().cumsum()
    known = arguments[arguments["meant"].notna()]
    rise = known["meant"].groupby(known["series"]).diff()
    usual = np.sign(rise).groupby(known["series"]).transform("sum")
    direction = np.sign(known["step"].where(known["step"] != 0)).fillna(np.sign(usual).replace(0, 1))
    batch["advance"] = rise * direction
    # Gaps are sought among the sorted arguments, so that one out of its place leaves no hole.
    ranked = known.assign(along=known["meant"] * direction).sort_values(["series", "along"], kind="stable")
    strides = ranked["along"].groupby(ranked["series"]).diff() / ranked["step"].abs().replace(0, np.nan)
    batch["skipped"] = (strides.round() - 1 - ranked["unread"].diff().clip(lower=0)).clip(lower=0)
    batch["previous"] = ranked.index.to_series().groupby(ranked["series"]).shift().astype("Int64")


def _between_neighbours(arguments: pd.DataFrame) -> pd.Series:
    """Return what a stray argument must be, where those on either side leave room for just one."""
    meant = arguments["meant"].groupby(arguments["series"])
    before, after, step = meant.shift(1), meant.shift(-1), arguments["step"]
    slack = np.minimum(arguments["unit"].fillna(np.inf), step.abs()) / 2
    one_place = (after - before - 2 * step).abs() < slack
    stray = ~((arguments["meant"] - before - step).abs() < 2 * slack - step.abs() * 1e-6)
    return (before + step).where(one_place & stray & arguments["expected"].isna())
