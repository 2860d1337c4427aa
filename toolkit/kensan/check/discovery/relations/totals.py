"""Relations down the columns of a table: which totals are checked, and which may be accused."""

from collections.abc import Iterable, Iterator, Sequence, Set

import numpy as np

from kensan.check.discovery.relations.grid import Grid
from kensan.check.discovery.relations.model import Relation, Rule
from kensan.check.discovery.relations.totals_cells import Cells, one_digit_apart
from kensan.check.discovery.relations.totals_search import ALTERNATING, Search, Total
from kensan.check.discovery.relations.totals_triangles import Support, find_triangles, triangle_relations
from kensan.check.discovery.series import Floats

_LARGEST = 1e100  # beyond this, squares overflow


def triangle_support(grids: Iterable[Grid]) -> Support:
    """Triangles bear each other out from one table of a document to the next."""
    return Support([each for grid in grids for each in find_triangles(Cells.of(grid))])


def find_totals(grid: Grid, across: Sequence[Relation], support: Support | None = None) -> list[Relation]:
    """`across` is what was found between the columns."""
    cells = Cells.of(grid)
    triangles = find_triangles(cells)
    closed = list(triangle_relations(triangles, support or Support(triangles)))
    taken = {spot for each in closed for spot in (each.target, *each.sources)}
    # In a row of totals, a rate is worked from its neighbours and is no sum.
    taken |= {each.target for each in across if "/" in each.formula}
    sum_rows = {each.sum_row for each in triangles if each.sum_row is not None}
    return [each for each in _column_totals(cells, sum_rows) if each.target not in taken] + closed


def _column_totals(cells: Cells, known_sums: Set[int]) -> Iterator[Relation]:
    if cells.present.any(axis=1).sum() < 3 or np.nanmax(abs(cells.values)) > _LARGEST:
        return
    searches = [Search(cells, values, known_sums) for values in _readings(cells)]
    passes = [(search, search.totals(upwards)) for search in searches for upwards in (False, True)]
    # Totals stand at the foot unless the head is clearly better: a - b = c is also a = b + c.
    search, totals = passes[0]
    for other, found in passes[1:]:
        if _evidence(found) > _evidence(totals) + 3:
            search, totals = other, found
    for kind in ("sum", ALTERNATING, "mean", "difference"):
        own = [total for total in totals if total.kind == kind]
        yield from _relations(cells, search.values, own)


def _evidence(totals: Sequence[Total]) -> float:
    return sum(total.evidence + 4 * (total.kind == "difference") for total in totals if total.agrees.any())


def _readings(cells: Cells) -> Iterator[Floats]:
    """The values as printed and, where 9.998 and 0.016 may be neighbours, with their omitted tens."""
    yield cells.values
    fine = cells.values[cells.units < 0.05]
    if (fine > 7).any() and (fine < 3).any() and np.mean((abs(fine - 5) > 2) & (abs(fine - 5) <= 5)) > 0.97:
        yield cells.values + 10 * ((cells.values < 3) & (cells.units < 0.05))


def _relations(cells: Cells, values: Floats, totals: Sequence[Total]) -> Iterator[Relation]:
    if not totals:
        return
    agrees = np.array([total.agrees for total in totals])
    tried = np.array([total.tried for total in totals])
    exact = sum(int(total.exact.sum()) for total in totals) == agrees.sum() >= 3
    checked = []
    for total in totals:
        for column in np.flatnonzero(total.tried).tolist():
            sisters = [
                (total.agrees.sum(), total.tried.sum()),
                (agrees[:, column].sum(), tried[:, column].sum()),
            ]
            if total.agrees[column]:
                wanted = _is_confirmed(cells, values, total, column)
            else:
                wanted = _is_accused(cells, values, total, column, sisters)
            if wanted:
                checked.append((total, column))
    kind = totals[0].kind
    side = "below" if totals[0].row < totals[0].terms[0] else "above"
    rule = Rule(f"The {kind} of the rows {side}", int(agrees.sum()), int(tried.sum()), f"{kind}s")
    for total, column in checked:
        yield _relation(cells, values, total, column, rule, exact and kind != "mean")


def _relation(cells: Cells, values: Floats, total: Total, column: int, rule: Rule, exact: bool) -> Relation:
    target = total.row, column
    sources = tuple((row, column) for row in total.terms if cells.present[row, column])
    names = [
        f"{{{i}}}" + " + 10" * bool(values[spot] != cells.values[spot]) for i, spot in enumerate(sources)
    ]
    if total.kind == "difference":
        as_it_stands = (values[sources[0]] - values[sources[1]]) * total.computed[column] >= 0
        first, second = names if as_it_stands else names[::-1]
        formula = f"{first} - ({second})" if "+" in second else f"{first} - {second}"
    elif total.kind == ALTERNATING:
        formula = " ".join(f"{'+-'[index % 2]} {name}" for index, name in enumerate(names))[2:]
    else:
        formula = f"{total.kind}({', '.join(names)})"
    formula += " - 10" * bool(values[target] != cells.values[target])
    cut_off = 0 < abs(total.computed[column]) - abs(values[target]) < cells.units[target]
    notation = "truncated" if total.kind == "mean" and cut_off and not total.exact[column] else ""
    return Relation(target, formula, sources, rule, notation, cells.texts_of((target, *sources)), exact)


def _is_confirmed(cells: Cells, values: Floats, total: Total, column: int) -> bool:
    """A mean that only hidden digits explain is neither right nor wrong, and nor is a chance agreement."""
    spot = total.row, column
    if total.kind == "mean" and abs(total.computed[column] - values[spot]) > 0.999 * cells.units[spot]:
        return False
    return total.evidence >= 3 or bool(2 * total.agrees.sum() > total.tried.sum())


def _is_accused(
    cells: Cells, values: Floats, total: Total, column: int, sisters: Sequence[tuple[int, int]]
) -> bool:
    """`sisters` counts the totals that agree and that were tried, along the row and down the column."""
    rows, spot = list(total.terms), (total.row, column)
    present = cells.present[rows, column]
    readings = cells.grid.table.readings
    recognised = readings is not None and not readings.exact
    may_lack_terms = total.kind == "mean" or recognised
    if readings is not None and readings.doubtful[rows, column].any():
        return False
    if not cells.is_legible(rows, spot) or (may_lack_terms and not present.all()):
        return False
    terms, printed, unit = values[rows, column][present], values[spot], cells.units[spot]
    off = printed - total.computed[column]
    borne_out = any(agreeing >= max(3, 0.7 * tried) for agreeing, tried in sisters)
    some_agree = any(agreeing >= max(1, 0.5 * (tried - 1)) for agreeing, tried in sisters)
    long_enough = abs(printed) >= (100 if some_agree else 1000) * unit
    if total.kind == "mean":
        if recognised and not one_digit_apart(round(off / unit), 1, angular=False):
            return False  # far likelier one of its many terms is misread
        return _is_wrong_mean(terms, printed, unit, borne_out, long_enough, bool(cells.angular[spot]))
    if _may_carry(cells, total, column, terms):
        return False
    if not borne_out and (abs(np.append(terms, 2 * terms) + off) < unit / 2).any():
        return False  # a row that is not counted in, or is taken away
    if unit < 2e-4 and round(-off, 8) in (10, 20, 30):
        return False  # a sum of logarithms drops its tens
    one_digit = bool(one_digit_apart(off, unit, cells.angular[spot]))
    if borne_out:
        near = abs(off) <= 0.1 * max(abs(printed), abs(total.computed[column]))
        return near or (one_digit and (total.kind == "difference" or abs(printed) > abs(terms).max()))
    if (terms >= 0).all() and total.kind == "sum" and printed < terms.max():
        return False
    return one_digit and long_enough and (total.labelled or total.evidence >= (10 if some_agree else 12))


def _is_wrong_mean(
    terms: Floats, printed: float, unit: float, borne_out: bool, long_enough: bool, angular: bool
) -> bool:
    mean = terms.mean()
    if not terms.min() - unit <= printed <= terms.max() + unit:  # which no weights can give
        off = printed - round(mean / unit) * unit
        alike = np.ptp(terms) <= abs(mean) / 10
        return (borne_out or (long_enough and alike)) and bool(one_digit_apart(off, unit, angular))
    without_one = (terms.sum() - terms) / (len(terms) - 1)
    return borne_out and len(terms) > 2 and not (abs(without_one - printed) <= 0.6 * unit).any()


def _may_carry(cells: Cells, total: Total, column: int, terms: Floats) -> bool:
    """Pence carry into shillings and inches into feet, whether they have a column of their own or not."""
    printed = cells.values[total.row]
    if cells.angular[total.row, column]:
        in_sixtieths = np.round(abs(np.append(terms, printed[column])) * 3600, 6)
        return "°" not in cells.grid.texts[total.terms[0], column] and bool((in_sixtieths % 60 < 12).all())
    gives = (
        total.tried & (printed < 60) & (total.computed - printed >= 2) & (total.computed < 60 * len(terms))
    )
    takes = (
        np.append(gives[1:], False) & (total.computed < printed) & (printed <= total.computed + len(terms))
    )
    carries = gives[column] and column > 0 and cells.present[total.row, column - 1] and terms.max() < 60
    return bool(takes[column] or (carries and not total.exact[column - 1]))
