"""The specs that say what was found: one for each table, however many blocks and pages it takes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kensan.check.discovery.found import SpecEntries
from kensan.check.discovery.series import Law
from kensan.check.discovery.tables.chains import ACROSS, DEGREE, DOWN, Chain
from kensan.check.discovery.tables.pieces import Piece
from kensan.check.discovery.tables.reading import Keys, Reading, read, strides
from kensan.check.discovery.tables.sheet import is_number
from kensan.check.specs.cells import Floats, rational
from kensan.document import Table

_LONGEST_TITLE = 70


@dataclass(frozen=True)
class _Part:
    table: Table
    columns: str  # "" for all of them
    entries: Keys


def spec_on_its_side(chain: Chain, table: Table) -> SpecEntries:
    """The spec of a table whose argument runs along its first row. `chain` was found in its transpose."""
    piece = chain.pieces[0]
    where = {"tables": [table.number], "columns": f"{piece.start + 1}-{table.cells.shape[1]}"}
    return {
        "title": _title([chain]),
        "notes": list(_notes(chain)),
        "where": ({"pages": [table.page]} if table.page else {}) | where,
        "columns": {"name": DOWN, "row": 1} | piece.down.keys,
        "heading_rows": 1,
        "stacked": True,
    } | _values(chain, piece, [column.reading.keys for column in piece.values])


def specs_for(chains: Sequence[Chain], tables: Sequence[Table]) -> list[SpecEntries]:
    groups: list[tuple[set[int], list[Chain]]] = []
    for chain in chains:
        own = {piece.sheet.index for piece in chain.pieces}
        if shared := next((group for group in groups if group[0] & own), None):
            shared[0].update(own)
            shared[1].append(chain)
        else:
            groups.append((own, [chain]))
    return [_spec(own, tables) for _, own in groups]


def _spec(chains: list[Chain], tables: Sequence[Table]) -> SpecEntries:
    parts = list(_merged([part for chain in chains for part in _parts(chain)], tables))
    head = {"title": _title(chains), "notes": [note for chain in chains for note in _notes(chain)]}
    return head | (parts[0] if len(parts) == 1 else {"part": parts})


def _title(chains: list[Chain]) -> str:
    table = chains[0].pieces[0].sheet.table
    laws = list(
        dict.fromkeys(re.split("[,;:] ", law.description)[0] for c in chains for law in c.laws.values())
    )
    name = f"Table {table.number}" + (f" on page {table.page}" if table.page else "")
    if 3 <= len(table.title) <= _LONGEST_TITLE:
        name += f" ({table.title.strip('. ')})"
    return f"{name}: {'; '.join(laws[:3])}{'; …' * (len(laws) > 3)}"


def _notes(chain: Chain) -> Iterator[str]:
    for slot, column in enumerate(chain.pieces[0].values):
        found: dict[tuple[str, tuple[Any, ...]], list[Law]] = {}
        for law in (chain.laws[piece, slot] for piece in chain.pieces if (piece, slot) in chain.laws):
            same = found.setdefault((law.description, tuple(law.constants.values())), [])
            if not same or (not law.formula and all(law is not other for other in same)):
                same.append(law)
        name = chain.name(slot) + (f" ({column.heading[:40]})" if column.heading else "")
        for laws in found.values():
            agreeing, tried = sum(law.agreeing for law in laws), sum(law.tried for law in laws)
            yield f"Found for {name}: {laws[0].description}. Of {tried} values tried, {agreeing} agree."
            yield from laws[0].notes


def _parts(chain: Chain) -> Iterator[_Part]:
    pieces = chain.pieces
    rows = {"name": DOWN} | _step([piece.arguments for piece in pieces]) | _extent(pieces)
    across = [piece.across for piece in pieces if piece.across is not None]
    columns = {"name": ACROSS} | _step(across)
    down = _alike([piece.down for piece in pieces])
    styles = [
        _alike([piece.values[slot].reading for piece in pieces]) for slot in range(len(pieces[0].values))
    ]
    is_split = any(piece.sheet.is_split for piece in pieces)
    by_table: dict[int, list[tuple[Piece, Keys]]] = {}
    for number, piece in enumerate(pieces):
        entries: Keys = {"rows": rows | down[number]}
        if "abbreviated" in down[number]:
            entries["rows"]["abbreviated"] = True
        if piece.side != piece.columns.start:
            entries["rows"]["column"] = piece.side - piece.columns.start + 1
        entries |= _headings(piece, columns)
        if is_split and not any(" " in text for text in piece.sheet.text[piece.start :].ravel()):
            entries["split"] = True
        entries |= _values(chain, piece, [style[number] for style in styles])
        by_table.setdefault(piece.sheet.index, []).append((piece, entries))
    for blocks in by_table.values():
        yield from _placed(blocks)


def _placed(blocks: list[tuple[Piece, Keys]]) -> Iterator[_Part]:
    """Yield the blocks of one table as one part, if they are alike and side by side."""
    (first, entries), count = blocks[0], len(blocks)
    width, left = len(first.columns), first.columns.start
    tiles = [range(left + width * n, left + width * (n + 1)) for n in range(count)]
    if [(piece.columns, own) for piece, own in blocks] != [(tile, entries) for tile in tiles]:
        for block in blocks:
            yield from _placed([block])
        return
    sheet, columns = first.sheet, range(left, tiles[-1].stop)
    is_all = left == 0 and not any(sheet.text[first.start :, columns.stop :].ravel())
    span = "" if is_all else f"{sheet.spans[left][0]}-{sheet.spans[columns[-1]][1]}"
    keys = sheet.keys(columns) | ({"blocks": count} if count > 1 else {})
    yield _Part(
        sheet.table, span, dict(sorted((keys | entries).items(), key=lambda item: item[0] == "values"))
    )


def _headings(piece: Piece, columns: Keys) -> Keys:
    """Say where the headings are only if the spec would not find them, so that pages can share a part."""
    above = [texts for row, texts in enumerate(piece.sheet.text[: piece.start]) if row != piece.top]
    stated = any(is_number(text) for texts in above for text in texts[piece.columns])
    entries: Keys = {"heading_rows": piece.start} if stated else {}
    if piece.across is None:
        return entries
    if piece.top is None:
        columns = columns | {"values": [_number(heading) for heading in piece.across.tolist()]}
    elif stated:
        columns = columns | {"row": piece.top + 1}
    return entries | {"columns": columns} | ({"stacked": True} if piece.stacked else {})


def _values(chain: Chain, piece: Piece, styles: list[Keys]) -> Keys:
    values: Keys = {}
    constants: Keys = {}
    for slot, (column, style) in enumerate(zip(piece.values, styles, strict=True)):
        rule: Keys = {"given": True}
        if law := chain.laws.get((piece, slot)):
            formula = law.formula
            for name, number in law.constants.items():
                own = name if len(piece.values) == 1 else f"{name}_{slot + 1}"
                formula, constants[own] = re.sub(rf"\b{re.escape(name)}\b", own, formula), number
            if re.search(rf"\b{DEGREE}\b", formula):
                constants[DEGREE] = piece.degree
            rule, style = {"formula": formula} if formula else {}, style | dict(law.keys)
        elif 2 * np.isfinite(column.reading.values).sum() <= np.count_nonzero(column.reading.texts != ""):
            rule, style = {"skip": "it is not a column of numbers"}, {}
        values[chain.name(slot)] = rule | style | ({"column": column.position} if column.position else {})
    return ({"constants": constants} if constants else {}) | {"values": values}


def _alike(readings: list[Reading]) -> list[Keys]:
    """Give each block the keys that the others need, where they change nothing in it."""
    keys = {key: value for reading in readings for key, value in reading.keys.items()}
    return [
        keys
        if keys == own.keys or np.array_equal(read(own.texts, keys).values, own.values, equal_nan=True)
        else own.keys
        for own in readings
    ]


def _number(number: float) -> int | str:
    exact = rational(number)
    if exact.denominator == 1:
        return int(exact)
    return f"{number:.12g}" if 10**12 % exact.denominator == 0 else str(exact)


def _step(runs: list[Floats]) -> Keys:
    """State the step of arguments that keep to one, but for a misprint or a gap here and there."""
    steps = [strides(run) for run in runs]
    counts = Counter(step for own in steps for step in own.tolist())
    step, count = counts.most_common(1)[0] if counts else (0, 0)
    if not step or count < max(3, 0.85 * counts.total()) or steps[0][0] != step or steps[-1][-1] != step:
        return {}
    if any(((own[1:] == own[:-1]) & (own[1:] != step)).any() for own in steps):
        return {}
    simple = rational(step).limit_denominator(360_000)
    return {"step": _number(float(simple) if abs(simple - step) < 1e-9 else step)}


def _extent(pieces: list[Piece]) -> Keys:
    """Where most pages of a two-way table have the same rows, one that stops short has a gap."""
    if pieces[0].across is None or not _step([piece.arguments for piece in pieces]):
        return {}
    ends = Counter(tuple(piece.arguments[np.isfinite(piece.arguments)][[0, -1]].tolist()) for piece in pieces)
    (first, last), count = ends.most_common(1)[0]
    if count < 3 or any(start != first or abs(end - first) > abs(last - first) for start, end in ends):
        return {}
    return {"from": _number(first), "to": _number(last)}


def _merged(parts: list[_Part], tables: Sequence[Table]) -> Iterator[Keys]:
    alike: dict[str, list[_Part]] = {}
    for part in parts:
        alike.setdefault(f"{part.columns} {sorted(part.entries.items())}", []).append(part)
    for same in alike.values():
        pages, numbers = {part.table.page for part in same}, {part.table.number for part in same}
        chosen = sum(table.page in pages and table.number in numbers for table in tables)
        for group in [same] if chosen == len(same) else [[part] for part in same]:
            where: Keys = {"tables": sorted({part.table.number for part in group})}
            if group[0].table.page:
                where = {"pages": sorted({part.table.page or 1 for part in group})} | where
            yield {"where": where | ({"columns": group[0].columns} if group[0].columns else {})} | group[
                0
            ].entries
