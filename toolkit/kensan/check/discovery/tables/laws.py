"""Trying the ways that tables may be laid out until their columns are found to follow a law."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from kensan.check.discovery.functions import identify
from kensan.check.discovery.series import Law, Series
from kensan.check.discovery.smooth import smooth_law
from kensan.check.discovery.tables.chains import ACROSS, DEGREE, DOWN, Chain, chained
from kensan.check.discovery.tables.pieces import EVEN, ORDERLY, Piece, blocks_of, one_way, two_way
from kensan.check.discovery.tables.reading import evenness, orderliness, read, usual_step
from kensan.check.discovery.tables.sheet import is_number, sheets_of
from kensan.check.specs.cells import Floats
from kensan.document import Table
from kensan.formula import Formula

# A block follows the law of its neighbours if half of it does. Failing a law of its own a quarter will
# do, for the rest may have slid by a row.
_MOST, _SOME = 0.5, 0.25
_SOURCES = 2  # how many columns to the left are tried as the argument

Naming = Callable[[Piece, int], dict[str, Floats]]


def explained(tables: Sequence[Table]) -> list[Chain]:
    """Return the chains in which some column has a law. No cell is in two of them."""
    layouts: list[list[list[Piece]]] = []
    for index, table in enumerate(tables):
        before = (
            next((own[-1] for own in layouts[-1] if own[-1].across is not None), None) if layouts else None
        )
        layouts.append(list(_layouts(table, index, before)))
    found: list[Chain] = []
    taken: set[tuple[int, int]] = set()
    for solve in (_by_formula, _by_differences):
        for attempt in zip_longest(*layouts, fillvalue=[]):
            free = []
            for piece in (piece for pieces in attempt for piece in pieces if not taken & _footprint(piece)):
                if any(_admits(chain, piece) for chain in found if chain.is_near(piece)):
                    taken |= _footprint(piece)
                else:
                    free.append(piece)
            for chain in chained(free):
                solve(chain)
                if pieces := list(filter(chain.is_explained, chain.pieces)):
                    found.append(replace(chain, pieces=pieces))
                    taken.update(*map(_footprint, pieces))
    return sorted(found, key=lambda chain: min(_footprint(chain.pieces[0])))


def _admits(chain: Chain, piece: Piece) -> bool:
    """Take a piece into a chain if it follows all of its laws: it may be too short or damaged to show them."""
    trial = Chain([piece])
    laws = {slot: law for (_, slot), law in chain.laws.items()}
    for slot, law in laws.items():
        arguments = _arguments(piece, slot)
        if law.formula and Formula.parse(law.formula).names <= {*arguments, *law.constants}:
            _adopt(trial, slot, [piece], _arguments, law, _MOST)
    if len(trial.laws) < len(laws):
        return False
    chain.laws.update(trial.laws)
    chain.pieces.append(piece)
    chain.pieces.sort(key=lambda own: min(_footprint(own)))
    return True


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
    return not any(
        piece and piece.top is not None and is_number(piece.sheet.text[piece.top, piece.side]) for piece in pieces
    ) and len({len(piece.values) for piece in pieces if piece}) == 1


def _footprint(piece: Piece) -> set[tuple[int, int]]:
    first, last = piece.sheet.spans[piece.columns[0]][0], piece.sheet.spans[piece.columns[-1]][1]
    return {(piece.sheet.index, column) for column in range(first, last + 1)}


def _by_formula(chain: Chain) -> None:
    for slot in range(len(chain.pieces[0].values)):
        if all(piece.degree is not None for piece in chain.pieces):
            _identify(chain, slot, chain.pieces, _with_degree)
        _identify(chain, slot, _lawless(chain, slot), _arguments)
    for slot in range(1, len(chain.pieces[0].values) if chain.pieces[0].across is None else 0):
        _by_difference_column(chain, slot)
        for source in range(slot - 1, max(slot - 1 - _SOURCES, -1), -1):
            _from_column(chain, slot, source)
    if any(map(chain.is_explained, chain.pieces)):
        _by_differences(chain)


def _lawless(chain: Chain, slot: int) -> list[Piece]:
    return [piece for piece in chain.pieces if (piece, slot) not in chain.laws and not _counts(piece, slot)]


def _counts(piece: Piece, slot: int) -> bool:
    """Years beside serial numbers, or the minutes counted upwards on the right, are no function."""
    own = piece.values[slot].reading
    if own.values.shape[1] > 1 or evenness(own.values[:, 0]) < EVEN:
        return False
    step, whole = abs(usual_step(own.values[:, 0])), np.nanmin(own.units) >= 1
    return bool(
        (whole or own.kind == piece.down.kind == "angle") and step in (1, abs(usual_step(piece.arguments)))
    )


def _arguments(piece: Piece, slot: int) -> dict[str, Floats]:
    if piece.across is None or piece.values[slot].position:
        return {DOWN: piece.down.values}
    return {DOWN: piece.down.values, ACROSS: piece.across[None, :]}


def _with_degree(piece: Piece, slot: int) -> dict[str, Floats]:
    return {DOWN: (piece.degree or 0) + piece.down.values / (1 if piece.down.kind == "angle" else 60)}


def _from_column(chain: Chain, slot: int, source: int) -> None:
    def naming(piece: Piece, slot: int) -> dict[str, Floats]:
        own, law = piece.values[source].reading, chain.laws.get((piece, source))
        return {chain.name(source): (read(own.texts, own.keys | dict(law.keys)) if law else own).values}

    pieces = [
        piece
        for piece in _lawless(chain, slot)
        if orderliness(piece.values[source].reading.values[:, 0]) >= ORDERLY and not _counts(piece, source)
    ]
    # Either column may be at fault, so only a close bond between them is worth reporting.
    _identify(chain, slot, pieces, naming, lambda law: law.agreeing >= max(12, 0.8 * law.tried))


def _by_difference_column(chain: Chain, slot: int) -> None:
    """Give its law to a column of the differences of the one before, printed in units of its last place."""
    name = chain.name(slot - 1)
    for piece in _lawless(chain, slot):
        source, own = piece.values[slot - 1].reading, piece.values[slot].reading
        if law := chain.laws.get((piece, slot - 1)):
            source = read(source.texts, source.keys | dict(law.keys))
        if np.isnan(source.units).all() or np.isnan(own.units).all():
            continue
        scale = round(np.nanmedian(own.units) / np.nanmedian(source.units))
        steps = np.abs(np.diff(source.values[:, 0])) * scale
        for printed, formula in (
            (own.values[:-1, 0], f"below_{name} - {name}"),
            (own.values[1:, 0], f"{name} - above_{name}"),
        ):
            agree = np.abs(steps - printed) < np.nanmedian(own.units) / 2
            tried = int(np.isfinite(steps + printed).sum())
            if scale and agree.sum() >= max(8, 0.8 * tried) and len(np.unique(printed[agree])) > 2:
                signed = np.nanmin(own.values) < 0 or np.nanmedian(np.diff(source.values[:, 0])) > 0
                formula = f"({formula})" if signed else f"abs({formula})"
                formula += f" * {scale}" * (scale != 1)
                chain.laws[piece, slot] = Law(formula, int(agree.sum()), tried, f"the differences of {name}")
                break


def _identify(chain: Chain, slot: int, pieces: list[Piece], naming: Naming, convinces: Callable[[Law], bool] = bool) -> None:
    """Seek one law for all the pieces, and then one for each that does not follow it."""
    laws: list[Law] = []
    for group in [pieces] * (len(pieces) > 1) + [[piece] for piece in pieces]:
        if len(laws) == 0 and group[0] in pieces[6:]:
            break  # a long table that has shown no law by now has none
        if (group[0], slot) not in chain.laws and (law := identify(_series(group, slot, naming))) and convinces(law):
            laws.append(law)
            _adopt(chain, slot, pieces, naming, law, _MOST)
    for law in laws:
        _adopt(chain, slot, pieces, naming, law, _SOME)


def _adopt(chain: Chain, slot: int, pieces: list[Piece], naming: Naming, law: Law, least: float) -> None:
    formula = Formula.parse(law.formula)
    constants = {
        name: np.array(float(Formula.parse(str(text)).exact({}))) for name, text in law.constants.items()
    }
    for piece in pieces:
        if (piece, slot) in chain.laws:
            continue
        own = read(piece.values[slot].reading.texts, piece.values[slot].reading.keys | dict(law.keys))
        slack = max(2.5, float(law.keys.get("tolerance", 0)) + 0.5) * own.units
        off = np.abs(own.values - formula.floats(constants | naming(piece, slot)))
        if (agreeing := (off <= slack).sum()) >= max(3, least * np.isfinite(off).sum()) and agreeing:
            chain.laws[piece, slot] = _by_the_degree(law, piece) if naming is _with_degree else law


def _by_the_degree(law: Law, piece: Piece) -> Law:
    angle = f"({DEGREE} + {DOWN}{'' if piece.down.kind == 'angle' else '/60'})"
    formula = re.sub(rf"\({DOWN}\)|\b{DOWN}\b", angle, law.formula)
    return replace(law, formula=formula)


def _series(pieces: list[Piece], slot: int, naming: Naming) -> Series:
    readings = [piece.values[slot].reading for piece in pieces]
    named = [naming(piece, slot) for piece in pieces]

    def flat(arrays: Sequence[Floats]) -> Floats:
        shaped = (np.broadcast_to(own, each.values.shape) for own, each in zip(arrays, readings, strict=True))
        return np.concatenate([own.ravel() for own in shaped])

    arguments = {name: flat([own[name] for own in named]) for name in named[0]}
    values, units = flat([own.values for own in readings]), flat([own.units for own in readings])
    known = np.isfinite(values + sum(arguments.values()))
    heading = f"{pieces[0].values[slot].heading} {pieces[0].sheet.table.title}".strip()
    arguments = {name: own[known] for name, own in arguments.items()}
    return Series(arguments, values[known], units[known], readings[0].kind, heading)


def _by_differences(chain: Chain) -> None:
    for slot in range(len(chain.pieces[0].values)):
        pieces = [piece for piece in _lawless(chain, slot) if evenness(piece.arguments) >= EVEN]
        alone = {piece: smooth_law(_series([piece], slot, _arguments)) for piece in pieces}
        # Blocks too short to show it by themselves are smooth if they are so together.
        short = [piece for piece in pieces if not alone[piece] and len(piece.arguments) < 20]
        together = smooth_law(_series(pieces, slot, _arguments)) if short and len(pieces) > 1 else None
        for piece in pieces:
            if law := alone[piece] or (together if piece in short else None):
                chain.laws[piece, slot] = law
