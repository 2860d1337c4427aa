"""Trying the ways that tables may be laid out until their columns are found to follow a law."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

import pandas as pd

from kensan.check.discovery.tables.chains import Chain, chained
from kensan.check.discovery.tables.laws import admits, by_differences, by_formula
from kensan.check.discovery.tables.pieces import EVEN, Piece, blocks_of, one_way, two_way
from kensan.check.discovery.tables.reading import evenness
from kensan.check.discovery.tables.sheet import is_number, sheets_of
from kensan.check.specs.model import NEIGHBOURS
from kensan.document import Table

_TALL, _WIDE = 7, 6
_MOST_ROWS_ON_SIDE, _LEAST_WIDTH_ON_SIDE = 8, 8


def explained(tables: Sequence[Table]) -> list[Chain]:
    """Return the chains in which some column has a law. No cell is in two of them."""
    layouts: list[list[list[Piece]]] = []
    for index, table in enumerate(tables):
        before = (
            next((own[-1] for own in layouts[-1] if own[-1].across is not None), None) if layouts else None
        )
        layouts.append(list(_layouts(table, index, before)) if _is_worth_trying(tables, index) else [])
    found: list[Chain] = []
    taken: set[tuple[int, int]] = set()
    for solve in (by_formula, by_differences):
        for attempt in zip_longest(*layouts, fillvalue=[]):
            free = []
            for piece in (piece for pieces in attempt for piece in pieces if not taken & _footprint(piece)):
                if any(admits(chain, piece) for chain in found if chain.is_near(piece)):
                    taken |= _footprint(piece)
                else:
                    free.append(piece)
            for chain in chained(free):
                solve(chain)
                if pieces := list(filter(chain.is_explained, chain.pieces)):
                    found.append(replace(chain, pieces=pieces))
                    taken.update(*map(_footprint, pieces))
    return sorted(found, key=lambda chain: min(_footprint(chain.pieces[0])))


def explained_on_its_side(table: Table) -> Chain | None:
    """Read a table of a few long rows as if they were its columns."""
    height, width = table.cells.shape
    if not 2 <= height <= _MOST_ROWS_ON_SIDE or width < max(_LEAST_WIDTH_ON_SIDE, height + 1):
        return None
    turned = replace(table, cells=pd.DataFrame(table.cells.to_numpy().T), lines=None, readings=None)
    for sheet in sheets_of(turned, 0)[-1:]:
        piece = one_way(sheet, range(height), 0)
        if piece and evenness(piece.arguments) >= EVEN:
            chain = Chain([piece])
            by_formula(chain)
            # Differences, and figures left out, are only followed down a column.
            laws = {
                key: law
                for key, law in chain.laws.items()
                if law.formula and not any(prefix in law.formula for prefix in NEIGHBOURS)
            }
            readings = [piece.down, *(column.reading for column in piece.values)]
            if laws and not any({"abbreviated", "running_sign"} & own.keys.keys() for own in readings):
                return replace(chain, laws=laws)
    return None


def _is_worth_trying(tables: Sequence[Table], index: int) -> bool:
    """A table of a few rows shows no law, unless it is wide, or is the end of a longer one."""
    height, width = tables[index].cells.shape
    before = tables[max(index - 2, 0) : index]
    return height >= _TALL or width >= _WIDE or any(len(table.cells) >= 2 * _TALL for table in before)


def _layouts(table: Table, index: int, before: Piece | None) -> Iterator[list[Piece]]:
    for sheet in sheets_of(table, index):
        blocks = blocks_of(sheet)
        # Under numbered headings, an even column is more likely a value than the argument of a new block.
        whole = [(range(blocks[0][0].start, blocks[-1][0].stop), blocks[0][1])] if len(blocks) > 1 else []
        one_by_one = [one_way(sheet, *block) for block in blocks]
        undivided = [block for block in whole if not any(sheet.text[: sheet.start, blocks[1][1]])]
        apart, together = ([two_way(sheet, *block, before) for block in own] for own in (blocks, whole))
        for pieces in (
            *((apart, together) if all(apart) and _repeat_headings(apart) else (together, apart)),
            one_by_one,
            [one_way(sheet, *block) for block in undivided],
        ):
            if any(pieces):
                yield list(filter(None, pieces))


def _repeat_headings(pieces: Sequence[Piece | None]) -> bool:
    """Whether the cell over each argument is without a number, as it would not be over a value."""
    return (
        not any(
            piece and piece.top is not None and is_number(piece.sheet.text[piece.top, piece.side])
            for piece in pieces
        )
        and len({len(piece.values) for piece in pieces if piece}) == 1
    )


def _footprint(piece: Piece) -> set[tuple[int, int]]:
    first, last = piece.sheet.spans[piece.columns[0]][0], piece.sheet.spans[piece.columns[-1]][1]
    return {(piece.sheet.index, column) for column in range(first, last + 1)}
