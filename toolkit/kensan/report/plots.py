"""A table at a glance: a map of its errors, and its residuals row by row on the same axis.

Values are binned to the plot's own grid, so its size does not grow with the table's.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.check.findings import Verdict
from kensan.check.result import Section

WIDTH = 600
_REACH = 40  # from the line of no residual to either end of the scale
_PINNED = _REACH + 9
_DOT, _MARK = 2, 6  # the grids that right and flagged values are binned to
_FEWEST_VALUES = 12
_MOST_PANELS = 6  # each rule has its own noise, and so its own scale
_VALUES_TO_A_MEAN = 15
_NOISE = (Verdict.OK, Verdict.LAST_PLACE)
# Outlines about a point, gravest last so that it is drawn on top.
SHAPES = {
    Verdict.DAMAGED: "m-2-2l4 4m0-4l-4 4",
    Verdict.LAST_PLACE: "m0-2v4",
    Verdict.DOUBTFUL: "m-3 0a3 3 0 1 0 0-.1z",
    Verdict.CONSEQUENCE: "m-3-3h6v6h-6z",
    Verdict.SLIP: "m0-4l4 4-4 4-4-4z",
    Verdict.CARRIED: "m0-5l5 8h-10z",
}
_VERDICTS = pd.Index([verdict.value for verdict in Verdict])

_Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Residuals:
    """Paths have y = 0 at no residual, and the scale's ends at ±40."""

    rule: str
    values: int
    limit: float  # units of the last place at the end of the scale
    mean: float  # of the values that are right or nearly so
    beyond: int
    dots: str
    sparse: bool
    trend: str
    marks: dict[Verdict, str]

    @property
    def rounding(self) -> float:
        """Half the height of the band that correct rounding keeps to."""
        return round(_REACH * 0.5 / self.limit, 1)


@dataclass(frozen=True)
class TablePlot:
    columns: int
    height: int
    checked: str  # a path over the cells that were compared
    band: float  # its stroke width
    marks: dict[Verdict, str]
    counts: dict[Verdict, int]
    ticks: tuple[tuple[int, str], ...]
    residuals: tuple[Residuals, ...]

    @property
    def size(self) -> int:
        paths = [self.checked, *self.marks.values()]
        for panel in self.residuals:
            paths += [panel.dots, panel.trend, *panel.marks.values()]
        return 900 * (1 + len(self.residuals)) + sum(map(len, paths))


def plot_table(section: Section, findings: pd.DataFrame) -> TablePlot | None:
    """Plot a section's own findings, or return None if too few of them stand in its tables."""
    starts = np.cumsum([0, *(len(table.cells) for table in section.tables)])
    parts = _parts(section, findings)
    row, column, residual = (_floats(findings[name]) for name in ("row", "column", "residual"))
    inside = (parts >= 0) & np.isfinite(row + column)
    verdicts = _VERDICTS.get_indexer(findings["verdict"])
    rules, names = pd.factorize(findings["rule"].to_numpy())
    given = (names == "")[rules] & _is(verdicts, Verdict.OK)
    inside &= ~given
    if inside.sum() < _FEWEST_VALUES:
        return None
    at = starts[parts[inside]] + row[inside] - 1
    column, residual, verdicts, rules = column[inside], residual[inside], verdicts[inside], rules[inside]
    first, rows = int(at.min()), int(at.max() - at.min()) + 1
    x = (at - first + 0.5) * (WIDTH / rows)
    columns = max(table.cells.shape[1] for table in section.tables)
    bands = min(columns, 24)
    band = min(10, 96 // bands)
    y = ((column - 1) * bands // columns + 0.5) * band
    # A rule that every value meets exactly, as arguments do, would only draw a level line.
    measured = np.isfinite(residual)
    measured &= np.bincount(rules[measured & (np.abs(residual) > 1e-3)], minlength=len(names))[rules] > 0
    along = x + ((column - 0.5) / columns - 0.5) * (WIDTH / rows)  # a row's values, side by side
    sizes = np.bincount(rules[measured], minlength=len(names))
    apart = np.flatnonzero(sizes >= _FEWEST_VALUES)
    if 0 < len(apart) <= _MOST_PANELS and sizes.sum() - sizes[apart].sum() < _FEWEST_VALUES:
        panels = [(names[rule] if len(apart) > 1 else "", measured & (rules == rule)) for rule in apart]
    else:
        panels = [("", measured)] if sizes.sum() >= _FEWEST_VALUES else []
    judged = ~_is(verdicts, Verdict.DAMAGED)
    counts = np.bincount(verdicts, minlength=len(_VERDICTS))
    return TablePlot(
        columns=columns,
        height=bands * band,
        checked=_coverage(at[judged] - first, y[judged], rows),
        band=band - 1,
        marks=_marks(x, y, verdicts, snap_y=1),
        counts={verdict: int(n) for verdict, n in zip(Verdict, counts, strict=True) if n},
        ticks=tuple(_ticks(section, starts, first, rows)),
        residuals=tuple(_residuals(rule, along[own], residual[own], verdicts[own]) for rule, own in panels),
    )


def _floats(column: pd.Series) -> _Floats:
    return column.to_numpy(float, na_value=np.nan)


def _is(verdicts: NDArray[np.intp], *wanted: Verdict) -> NDArray[np.bool_]:
    return _VERDICTS.isin(wanted)[verdicts]


def _parts(section: Section, findings: pd.DataFrame) -> NDArray[np.intp]:
    """Return the index of each finding's table in the section, or -1."""
    span = max(table.number for table in section.tables) + 1
    index = {(table.page or 0) * span + table.number: part for part, table in enumerate(section.tables)}
    keys = np.nan_to_num(_floats(findings["page"])) * span + _floats(findings["table"])
    return np.array([*index.values(), -1])[pd.Index(list(index), dtype=float).get_indexer(keys)]


def _residuals(rule: str, x: _Floats, residual: _Floats, verdicts: NDArray[np.intp]) -> Residuals:
    quiet = _is(verdicts, *_NOISE)
    noise = np.abs(residual[quiet] if quiet.any() else residual)
    limit = _round_limit(float(np.quantile(noise[:: len(noise) // 50_000 + 1], 0.995, method="higher")))
    beyond = np.abs(residual) > limit
    y = np.where(beyond, -np.sign(residual) * _PINNED, residual.clip(-limit, limit) * (-_REACH / limit))
    steady = quiet & ~beyond
    return Residuals(
        rule=rule,
        values=len(x),
        limit=limit,
        mean=float(residual[steady].mean()) if steady.any() else 0.0,
        beyond=int(beyond.sum()),
        dots=_runs(x[quiet] // _DOT, np.rint(y[quiet] / _DOT) * _DOT, _DOT, offset=_DOT / 2, shorter=1),
        sparse=len(x) < 400,
        trend=_trend(x[steady], y[steady]),
        marks=_marks(x[~quiet], y[~quiet], verdicts[~quiet], snap_y=_MARK // 2),
    )


def _round_limit(noise: float) -> float:
    """Return the first of 1, 2, 3, 5, 10, 20... that holds the noise."""
    power = 10.0 ** np.floor(np.log10(max(noise, 1)))
    return float(next(step * power for step in (1, 2, 3, 5, 10) if step * power >= noise))


def _trend(x: _Floats, y: _Floats) -> str:
    """Return a line through the means of short stretches, broken where there are no values."""
    stretches = min(len(x) // _VALUES_TO_A_MEAN, WIDTH // 6)
    if stretches < 5:
        return ""
    which = (x * (stretches / WIDTH)).astype(np.intp)
    sizes, xs, ys = (np.bincount(which, weights, stretches) for weights in (None, x, y))
    filled = sizes >= _VALUES_TO_A_MEAN // 4
    return "".join(
        f"{'L' if i and filled[i - 1] else 'M'}{xs[i] / sizes[i]:.0f} {ys[i] / sizes[i]:.1f}"
        for i in np.flatnonzero(filled)
    )


def _coverage(row: _Floats, y: _Floats, rows: int) -> str:
    bins = min(rows, WIDTH // 4)
    return _runs(row * bins // rows, y, WIDTH / bins)


def _runs(bins: _Floats, y: _Floats, step: float, offset: float = 0, shorter: int = 0) -> str:
    """Return a path of level strokes over the bins that hold a value, neighbours joined into one."""
    if not len(bins):
        return ""
    levels, heights = pd.factorize(y)
    held = np.zeros((len(heights), int(bins.max()) + 3), np.int8)
    held[levels, bins.astype(np.intp) + 1] = 1
    strokes = []
    for height, edges in zip(heights, np.diff(held), strict=True):
        pen = None
        for start, end in np.flatnonzero(edges).reshape(-1, 2).tolist():
            left, right = round(start * step + offset), round((end - shorter) * step + offset)
            move = f"M{left} {height:g}" if pen is None else f"m{left - pen} 0"
            strokes.append(f"{move}h{right - left}")
            pen = right
    return "".join(strokes)


def _marks(x: _Floats, y: _Floats, verdicts: NDArray[np.intp], snap_y: int) -> dict[Verdict, str]:
    paths = {}
    for verdict, shape in SHAPES.items():
        own = _is(verdicts, verdict)
        # Crowded marks go on a coarser grid: they would only cover each other.
        across, down = (1, 1) if own.sum() <= 200 else (_MARK * 3 // 2, snap_y * 3)
        xs, ys = x[own], y[own]
        cells = pd.Index(xs // across * 1000 + ys // down)
        shown = ~cells.duplicated()
        if shown.any():
            paths[verdict] = "".join(
                f"M{a:.0f} {b:.0f}{shape}" for a, b in zip(xs[shown], ys[shown], strict=True)
            )
    return paths


def _ticks(section: Section, starts: NDArray[np.int64], first: int, rows: int) -> Iterator[tuple[int, str]]:
    """Name a few rows as the findings name them."""
    for at in np.unique(np.linspace(first, first + rows - 1, 4).round().astype(int)):
        part = int(np.searchsorted(starts, at, side="right")) - 1
        table, row = section.tables[part], at - starts[part]
        if table.lines is not None and table.page is None:
            label = f"line {table.lines[row]}"
        else:
            label = (
                f"p. {table.page}, " * (table.page is not None and len(section.tables) > 1) + f"row {row + 1}"
            )
        yield round((at - first + 0.5) * WIDTH / rows), label
