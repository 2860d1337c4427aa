"""Making a worksheet of a table's relations."""

from collections.abc import Sequence, Set

from kensan.check.discovery.found import Cell
from kensan.check.discovery.relations.grid import Grid, Spot
from kensan.check.discovery.relations.model import Relation
from kensan.check.worksheets.model import Step, Style, Worksheet
from kensan.formula import Formula


def assemble(source: str, grid: Grid, relations: Sequence[Relation], checked: Set[Cell]) -> Worksheet | None:
    """A step has one formula, so a cell with two relations takes the one that is listed last."""
    table = grid.table
    chosen = {
        each.target: each
        for each in relations
        if (table.page, table.number, each.target[0] + 1, each.target[1] + 1) not in checked
    }
    order = _in_order(chosen)
    if not chosen:
        return None
    steps = tuple(_step(grid, spot, chosen.get(spot)) for spot in order)
    rules = dict.fromkeys(each.rule for each in chosen.values())
    notes = tuple(f"{rule.description}: {rule.agreeing} of {rule.tried} {rule.counted} agree." for rule in rules)
    title = _title(grid)
    return Worksheet(source, title, title, steps, notes)


def _in_order(chosen: dict[Spot, Relation]) -> list[Spot]:
    """Put sources before their targets. A relation that would close a circle is taken out of `chosen`."""
    placed: dict[Spot, None] = {}
    for start in sorted(chosen):
        path = {start: None}
        while path:
            spot = next(reversed(path))
            sources = chosen[spot].sources if spot in chosen else ()
            waiting = next((source for source in sources if source not in placed), None)
            if waiting is None:
                placed[path.popitem()[0]] = None
            elif waiting in path:
                del chosen[spot]
            else:
                path[waiting] = None
    return list(placed)


def _name(spot: Spot) -> str:
    return f"r{spot[0] + 1}c{spot[1] + 1}"


def _step(grid: Grid, spot: Spot, relation: Relation | None) -> Step:
    words = ["comma"] if grid.notations[spot[1]].decimal == "," else []
    words.append(relation.notation if relation else "rounded")
    readings = grid.table.readings
    return Step(
        _name(spot),
        grid.texts[spot],
        Formula.parse(relation.formula.format(*map(_name, relation.sources))) if relation else None,
        Style.parse(" ".join(words).strip()),
        grid.table.place(*spot),
        doubtful=readings is not None and bool(readings.doubtful[spot]),
    )


def _title(grid: Grid) -> str:
    table = grid.table
    where = f"Table {table.number}" + (f" of page {table.page}" if table.page else "")
    return f"{where}: {table.title}" if table.title else where
