"""The angles of triangles in groups of three rows: their sum, its error, and angles corrected to 180°."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kensan.check.discovery.relations.model import Relation, Rule
from kensan.check.discovery.relations.totals_cells import Cells, one_digit_apart
from kensan.check.discovery.series import Floats

_NEAR = 5 / 60  # degrees: the most that observed angles miss 180° by
_LEAST_SUPPORT = 3
_LEAST_SHARE = 0.6


@dataclass(frozen=True, eq=False)
class Triangle:
    cells: Cells
    columns: tuple[int, ...]  # one, or degrees, minutes and seconds apart
    angles: Floats  # of the whole column
    rows: tuple[int, ...]
    sum_row: int | None

    @cached_property
    def computed(self) -> float:
        return float(self.angles[list(self.rows)].sum())

    @cached_property
    def wanted(self) -> float:
        return 180.0 if self.sum_row is None else float(self.angles[self.sum_row])

    @cached_property
    def unit(self) -> float:
        rows = [*self.rows, *([] if self.sum_row is None else [self.sum_row])]
        return float(self.cells.units[rows, self.columns[-1]].min() / 60 ** (len(self.columns) - 1))

    @cached_property
    def units_off(self) -> float:
        return abs(self.computed - self.wanted) / self.unit

    @cached_property
    def layout(self) -> Hashable:
        """What the triangles have in common that bear each other out, in whichever table they stand."""
        if self.sum_row is not None:
            return "summed"
        return self.cells.values.shape[1], self.columns, self.cells.grid.heading(self.columns[0])


@dataclass(frozen=True)
class _Closure:
    """A cell beside a sum that may be its excess over 180° in seconds, less the spherical excess."""

    columns: tuple[int, ...]  # its own, then that of the spherical excess if there is one
    sign: int
    agrees: bool

    @property
    def layout(self) -> Hashable:
        return len(self.columns), self.sign


class Support:
    """How many triangles of each layout agree, over a whole document."""

    def __init__(self, triangles: Sequence[Triangle]) -> None:
        outcomes = [(each.layout, each.units_off < 1.01) for each in triangles]
        outcomes += [(one.layout, one.agrees) for each in triangles for one in _closures(each)]
        self.tried = Counter(layout for layout, _ in outcomes)
        self.agreeing = Counter(layout for layout, agrees in outcomes if agrees)
        self.exact = Counter(each.layout for each in triangles if each.units_off < 0.01)

    def bears_out(self, layout: Hashable) -> bool:
        return self.agreeing[layout] >= max(_LEAST_SUPPORT, _LEAST_SHARE * self.tried[layout])

    def is_exact(self, layout: Hashable) -> bool:
        return self.exact[layout] >= max(_LEAST_SUPPORT, 0.9 * self.agreeing[layout])

    def rule(self, description: str, layout: Hashable) -> Rule:
        return Rule(description, self.agreeing[layout], self.tried[layout], "triangles in the document")


def find_triangles(cells: Cells) -> list[Triangle]:
    found: list[Triangle] = []
    for columns, angles in _angle_columns(cells):
        own = [Triangle(cells, columns, angles, *group) for group in _groups(angles)]
        own = [each for each in own if each.sum_row is not None or not _is_a_scale(each)]
        closing = sum(abs(each.computed - 180) <= _NEAR for each in own)
        found += [each for each in own if each.sum_row is not None or len(own) <= 2 * closing + 1]
    return found


def _is_a_scale(triangle: Triangle) -> bool:
    first, second, third = triangle.angles[list(triangle.rows)]
    return math.isclose(first + third, 2 * second) or all(x % 5 == 0 for x in (first, second, third))


def _angle_columns(cells: Cells) -> Iterator[tuple[tuple[int, ...], Floats]]:
    for column in np.flatnonzero(cells.angular.sum(axis=0) >= 3).tolist():
        yield (column,), np.where(cells.angular[:, column], cells.values[:, column], np.nan)
    plain = np.where(cells.angular | (cells.values < 0), np.nan, cells.values)
    whole = np.where(cells.units == 1, plain, np.nan)
    parted = (whole[:, :-2] <= 360) & (whole[:, 1:-1] < 60) & (plain[:, 2:] < 60)
    filled = ~np.isnan(plain[:, :-2] + plain[:, 1:-1] + plain[:, 2:])
    for column in np.flatnonzero(parted.sum(axis=0) >= np.maximum(3, 0.9 * filled.sum(axis=0))).tolist():
        columns = (column, column + 1, column + 2)
        yield columns, plain[:, columns] @ np.array([1, 1 / 60, 1 / 3600])


def _groups(angles: Floats) -> Iterator[tuple[tuple[int, ...], int | None]]:
    """Cut each unbroken run of angles into threes, each with the row of its sum if it has one."""
    rows = np.flatnonzero(angles > 0)
    for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1):
        sums = np.flatnonzero(abs(angles[run] - 180) <= _NEAR).tolist()
        for start, end in zip([0, *(index + 1 for index in sums)], [*sums, len(run)], strict=True):
            part = run[start : end + 1].tolist()
            summed = end < len(run)
            closes = abs(angles[part[:3]].sum() - 180) <= _NEAR
            if len(part) % 4 == 0 and ((summed and len(part) == 4) or (closes and len(part) <= 8)):
                yield from ((tuple(part[i : i + 3]), part[i + 3]) for i in range(0, len(part), 4))
            elif len(part) % 3 == 0 and not summed:
                yield from ((tuple(part[i : i + 3]), None) for i in range(0, len(part), 3))


def triangle_relations(triangles: Sequence[Triangle], support: Support) -> Iterator[Relation]:
    """`triangles` are those of one table."""
    for triangle in triangles:
        beside = [each for each in triangles if each.rows == triangle.rows and each is not triangle]
        if _is_checked(triangle, beside, support):
            yield from _angle_relations(triangle, beside, support)
            yield from _closure_relations(triangle, support)


def _is_checked(triangle: Triangle, beside: Sequence[Triangle], support: Support) -> bool:
    borne_out = support.bears_out(triangle.layout)
    if triangle.units_off < 1.01:
        return borne_out or triangle.sum_row is not None or (bool(beside) and triangle.units_off < 0.01)
    off = triangle.computed - triangle.wanted
    one_digit = bool(one_digit_apart(off, triangle.unit, angular=True))
    if abs(triangle.wanted - 180) > _NEAR:  # a fourth angle need not be a sum at all
        return borne_out and one_digit
    if triangle.sum_row is not None and len(triangle.columns) == 1:
        return one_digit or (borne_out and (abs(off) < 1 or bool(beside)))
    return borne_out and (one_digit or abs(off) < 1 or bool(beside))


def _angle_relations(triangle: Triangle, beside: Sequence[Triangle], support: Support) -> Iterator[Relation]:
    rows, sum_row = triangle.rows, triangle.sum_row
    stray = _stray_row(triangle, beside)
    if sum_row is None:
        rule = support.rule("The three angles of a triangle make 180°", triangle.layout)
        target = rows[-1] if stray is None else stray
        terms = [(-1, row) for row in rows if row != target]
    else:
        rule = support.rule("The three angles of a triangle make the sum under them", triangle.layout)
        target = sum_row if stray is None else stray
        terms = [(1, sum_row)] * (target != sum_row)
        terms += [(1 if target == sum_row else -1, row) for row in rows if row != target]
    cells, carried = triangle.cells, 0
    for column in reversed(triangle.columns):
        constant = carried
        if column == triangle.columns[0]:
            constant += 180 * (sum_row is None)
        else:
            total = sum(sign * cells.values[row, column] for sign, row in terms) + carried
            left = cells.values[target, column] - 30 if triangle.units_off < 2 else -1e-9
            carried = math.floor((total - left) / 60)
            constant -= 60 * carried
        formula = " ".join(f"{'+-'[sign < 0]} {{{index}}}" for index, (sign, _) in enumerate(terms))
        formula = f"{constant} {formula}" if constant else formula.removeprefix("+ ")
        sources = tuple((row, column) for _, row in terms)
        texts = cells.texts_of(((target, column), *sources))
        exact = support.is_exact(triangle.layout) or column != triangle.columns[-1]
        yield Relation((target, column), formula, sources, rule, texts=texts, exact=exact)


def _stray_row(triangle: Triangle, beside: Sequence[Triangle]) -> int | None:
    """When the angles miss their sum by far, the wrong one is that which is unlike its fellow in the row."""
    if not beside or abs(triangle.computed - triangle.wanted) < 0.5 / 60:
        return None
    rows = list(triangle.rows)
    apart = abs(triangle.angles[rows] - beside[0].angles[rows])
    second, first = np.sort(apart)[-2:]
    stands_out = first > 3 * second and abs(triangle.computed - 180) > abs(triangle.wanted - 180)
    return rows[int(np.argmax(apart))] if stands_out else None


def _closures(triangle: Triangle) -> Iterator[_Closure]:
    cells, row = triangle.cells, triangle.sum_row
    if row is None or _follows_a_sum(triangle):
        return
    scale = np.where(cells.angular[row], 3600, 1)
    seconds, units = cells.values[row] * scale, cells.units[row] * scale
    small = [
        column
        for column in np.flatnonzero(abs(seconds) < 3600 * _NEAR).tolist()
        if column > triangle.columns[-1]
        and not (cells.values[row, column - 2 : column] == 180).any() * (len(triangle.columns) > 1)
    ]
    excesses = 3600 * (np.array([triangle.wanted, triangle.computed]) - 180)
    for columns in {tuple(small[:1]), tuple(small[:-3:-1])} - {()}:
        errors = excesses - seconds[list(columns[1:])].sum()
        for sign in (1, -1):
            off = abs(sign * errors - seconds[columns[0]]).min()
            yield _Closure(columns, sign, bool(off <= 1.01 * units[list(columns)].max()))


def _follows_a_sum(triangle: Triangle) -> bool:
    """The error that stands after an observed and an adjusted sum is that of the observed one."""
    return bool((abs(triangle.cells.values[triangle.sum_row, : triangle.columns[0]] - 180) <= _NEAR).any())


def _closure_relations(triangle: Triangle, support: Support) -> Iterator[Relation]:
    cells, row = triangle.cells, triangle.sum_row
    usual = [each for each in _closures(triangle) if support.bears_out(each.layout)]
    if row is None or not usual:
        return
    closure = max(usual, key=lambda each: (len(each.columns), each.agrees))
    target, *excess = ((row, column) for column in closure.columns)
    sources = (*((row, column) for column in triangle.columns), *excess)
    formula = "({0} - 180) * 3600" if len(triangle.columns) == 1 else "({0} - 180) * 3600 + {1} * 60 + {2}"
    description = "The error of a triangle is its sum less 180°"
    if excess:
        formula += f" - {{{len(sources) - 1}}}" + " * 3600" * bool(cells.angular[excess[0]])
        description += " and the spherical excess"
    formula = formula if closure.sign > 0 else f"-({formula})"
    formula = f"({formula}) / 3600" if cells.angular[target] else formula
    rule = support.rule(description + ", with the sign changed" * (closure.sign < 0), closure.layout)
    yield Relation(target, formula, sources, rule, texts=cells.texts_of((target, *sources)))
