"""The law of each column: a function of its arguments or of another column, or else merely smooth."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from kensan.check.discovery.functions import identify
from kensan.check.discovery.series import Law, Series
from kensan.check.discovery.smooth import smooth_law
from kensan.check.discovery.tables.chains import ACROSS, DEGREE, DOWN, Chain
from kensan.check.discovery.tables.pieces import EVEN, ORDERLY, Piece
from kensan.check.discovery.tables.reading import Reading, evenness, orderliness, read, usual_step
from kensan.check.specs.cells import Floats
from kensan.formula import Formula

# A block follows the law of its neighbours if half of it does. Failing a law of its own a quarter will
# do, for the rest may have slid by a row.
_MOST, _SOME = 0.5, 0.25
_PIECES_TRIED = 6  # a long table that shows no law in so many blocks has none
_FEWEST = 6
_GROSS = 40  # times the precision: such a miss is damage, not drift
_OF_AN_ANGLE = re.compile("sin|cos|tan|cot|sec|csc|chord")
_SOURCES = 2  # how many columns to the left are tried as the argument

Naming = Callable[[Piece, int], dict[str, Floats]]


def admits(chain: Chain, piece: Piece) -> bool:
    """Take in a piece that follows all the chain's laws: it may be too short or damaged to show them."""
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
    chain.pieces.sort(key=lambda own: (own.sheet.index, own.sheet.spans[own.side]))
    return True


def by_formula(chain: Chain) -> None:
    for slot in range(len(chain.pieces[0].values)):
        if all(piece.degree is not None for piece in chain.pieces):
            _identify(chain, slot, chain.pieces, _with_degree)
        _identify(chain, slot, _lawless(chain, slot), _arguments)
    for slot in range(1, len(chain.pieces[0].values) if chain.pieces[0].across is None else 0):
        _by_difference_column(chain, slot)
        for source in range(slot - 1, max(slot - 1 - _SOURCES, -1), -1):
            _from_column(chain, slot, source)
    if any(map(chain.is_explained, chain.pieces)):
        by_differences(chain)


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
        return {chain.name(source): _as_read(piece, source, chain.laws.get((piece, source))).values}

    pieces = [
        piece
        for piece in _lawless(chain, slot)
        if orderliness(piece.values[source].reading.values[:, 0]) >= ORDERLY and not _counts(piece, source)
    ]
    _identify(chain, slot, pieces, naming)


def _by_difference_column(chain: Chain, slot: int) -> None:
    """Give its law to a column of the differences of the one before, printed in units of its last place."""
    name = chain.name(slot - 1)
    for piece in _lawless(chain, slot):
        source = _as_read(piece, slot - 1, chain.laws.get((piece, slot - 1)))
        own = piece.values[slot].reading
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


def _identify(chain: Chain, slot: int, pieces: list[Piece], naming: Naming) -> None:
    """Seek one law for all the pieces, and then one for each that does not follow it."""
    laws: list[Law] = []
    for group in [pieces] * (len(pieces) > 1) + [[piece] for piece in pieces]:
        if not laws and group[0] in pieces[_PIECES_TRIED:]:
            break
        if (group[0], slot) in chain.laws:
            continue
        if not _may_be_a_function(group, slot):
            continue
        series = _series(group, slot, naming)
        law = identify(series)
        if law and naming is _with_degree and not _OF_AN_ANGLE.search(law.formula):
            continue
        if law and _convinces(law, series) and not any(_outgrows(own, slot, naming, law) for own in pieces):
            laws.append(law)
            _adopt(chain, slot, pieces, naming, law, _MOST)
    for law in laws:
        _adopt(chain, slot, pieces, naming, law, _SOME)


def _may_be_a_function(pieces: list[Piece], slot: int) -> bool:
    """A cheap first test: enough values, which seldom turn, though each slip turns them twice."""
    columns = [own[np.isfinite(own)] for piece in pieces for own in piece.values[slot].reading.values.T]
    steps = [np.diff(own) for own in columns]
    count, turns = sum(map(len, columns)), sum(int((own[1:] * own[:-1] < 0).sum()) for own in steps)
    return count >= _FEWEST and turns <= 1 + 0.35 * count


def _convinces(law: Law, series: Series) -> bool:
    """Uneven arguments may be observations, or be at fault themselves, so only a close bond will do."""
    down, *across = series.arguments.values()
    if across or (DOWN in series.arguments and evenness(down) >= EVEN):
        return True
    least = 8 if np.median(np.abs(series.values / series.units)) > 1e4 else 12
    return law.agreeing >= max(least, 0.8 * law.tried) and float(law.keys.get("tolerance", 0)) <= 3


def _misses(piece: Piece, slot: int, naming: Naming, law: Law) -> Floats:
    """Return how far off each value is, as a multiple of what the table's precision allows."""
    constants = {name: Formula.parse(str(text)).floats({}) for name, text in law.constants.items()}
    own = _as_read(piece, slot, law)
    slack = max(2.5, float(law.keys.get("tolerance", 0)) + 0.5) * own.units
    return (own.values - Formula.parse(law.formula).floats(constants | naming(piece, slot))) / slack


def _as_read(piece: Piece, slot: int, law: Law | None) -> Reading:
    own = piece.values[slot].reading
    return read(own.texts, own.keys | dict(law.keys)) if law and law.keys else own


def _drifts(misses: Floats) -> bool:
    """Whether the values leave the law by degrees, as they do one that is only nearly theirs."""
    least = np.minimum(np.abs(misses[1:]), np.abs(misses[:-1]))
    runs = least[(least > 1) & (least < _GROSS) & (misses[1:] * misses[:-1] > 0)]
    return bool(len(runs) >= max(3, 0.1 * np.isfinite(misses).sum()) and runs.min() < 2)


def _outgrows(piece: Piece, slot: int, naming: Naming, law: Law) -> bool:
    """Whether a block that is sound in itself shows the law to be a near miss."""
    return _drifts(_misses(piece, slot, naming, law)) and bool(smooth_law(_series([piece], slot, _arguments)))


def _adopt(chain: Chain, slot: int, pieces: list[Piece], naming: Naming, law: Law, least: float) -> None:
    for piece in pieces:
        if (piece, slot) not in chain.laws:
            misses = _misses(piece, slot, naming, law)
            count = np.isfinite(misses).sum()
            # A few rows may only resemble the table beside them, so all of them must agree.
            needed = max(3, least * count if count >= _FEWEST else count)
            if (np.abs(misses) <= 1).sum() >= needed and not _drifts(misses):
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


def by_differences(chain: Chain) -> None:
    for slot in range(len(chain.pieces[0].values)):
        pieces = [piece for piece in _lawless(chain, slot) if evenness(piece.arguments) >= EVEN]
        alone = {piece: smooth_law(_series([piece], slot, _arguments)) for piece in pieces}
        # Blocks too short to show it by themselves are smooth if they are so together.
        short = [piece for piece in pieces if not alone[piece] and len(piece.arguments) < 20]
        together = smooth_law(_series(pieces, slot, _arguments)) if short and len(pieces) > 1 else None
        for piece in pieces:
            if law := alone[piece] or (together if piece in short else None):
                chain.laws[piece, slot] = law
