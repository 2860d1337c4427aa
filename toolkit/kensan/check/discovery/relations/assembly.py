"""Making a worksheet of a table's relations."""

from collections.abc import Sequence, Set

from kensan.check.discovery.found import Cell
from kensan.check.discovery.relations.grid import Grid, Spot
from kensan.check.discovery.relations.model import Relation
from kensan.check.worksheets.model import Step, Style, Worksheet
from kensan.document import Table
from kensan.formula import Formula
from kensan.notation import plain_text

_LONGEST_TITLE = 80


def assemble(source: str, grid: Grid, relations: Sequence[Relation], checked: Set[Cell]) -> Worksheet | None:
    """A step has one formula. A cell with two takes one that agrees, which clears it, or else the last."""
    table = grid.table

    def is_checked(spot: Spot) -> bool:
        return (table.page, table.number, spot[0] + 1, spot[1] + 1) in checked

    chosen: dict[Spot, Relation] = {}
    for each in relations:
        # The fault may lie in a source that has been judged already.
        if is_checked(each.target) or (each.fails and any(map(is_checked, each.sources))):
            continue
        if each.target not in chosen or chosen[each.target].fails:
            chosen[each.target] = each
    order = _in_order(chosen)
    if not chosen:
        return None
    texts = {spot: text for each in chosen.values() for spot, text in each.texts}
    exact = {spot for each in chosen.values() if each.exact for spot in each.sources}
    steps = tuple(_step(grid, spot, chosen.get(spot), texts.get(spot), spot in exact) for spot in order)
    rules = dict.fromkeys(each.rule for each in chosen.values())
    notes = tuple(
        f"{rule.description}: {rule.agreeing} of {rule.tried} {rule.counted} agree." for rule in rules
    )
    title = title_of(table)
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


def _step(grid: Grid, spot: Spot, relation: Relation | None, text: str | None, exact: bool) -> Step:
    words = ["comma"] if grid.notations[spot[1]].decimal == "," else []
    words.append(relation.notation if relation else "" if exact else "rounded")
    readings = grid.table.readings
    unsure = (spot, *relation.sources) if relation and relation.fails else (spot,)
    return Step(
        _name(spot),
        text or grid.texts[spot],
        Formula.parse(relation.formula.format(*map(_name, relation.sources))) if relation else None,
        Style.parse(" ".join(words).strip()),
        grid.table.place(*spot),
        doubtful=readings is not None and any(readings.doubtful[each] for each in unsure),
    )


def title_of(table: Table) -> str:
    where = f"Table {table.number}" + (f" of page {table.page}" if table.page else "")
    if not table.page and table.lines is not None:
        where += f", from line {table.lines[0]}"
    title = plain_text(table.title).strip()
    return f"{where}: {title}" if 0 < len(title) <= _LONGEST_TITLE else where
