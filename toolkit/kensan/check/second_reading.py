"""Reading a scanned cell again when it disagrees, to tell a misprint from a misreading.

The formula chooses which cells are read again, and can make one doubtful. It never changes a reading.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from kensan.cache import Cache
from kensan.check.comparisons import Compared
from kensan.check.disputed import DisputedCell, digits_of
from kensan.document import Box, Document
from kensan.files import file_digest
from kensan.scan import ScanOptions
from kensan.scan.engines import engine_version

_CONTROLS = 16  # right cells read again for each digit in question
_IN_TABLE = ["table", "row", "column"]
_LEAST_CONFUSED = 2
_MOST_RIVALS = 3

# By source, page, table, row and column: whether the cell is doubtful, and if so why.
Settled = dict[tuple[Any, ...], tuple[bool, str]]


def read_again(
    one: Compared,
    document: Document,
    options: ScanOptions,
    settled: Settled,
    firm: Settled,
    cache: Cache | None = None,
) -> Compared:
    """Settle `doubtful` for each scanned cell that disagrees, and give an unsure one's rivals as cause.

    `settled` holds the cells read again before, and gains these. `firm` are those that a person has read.
    """
    cells = sorted(_disagreeing(one, document), key=lambda cell: cell.page)
    if not cells:
        return one
    places = one.frame[["page", *_IN_TABLE]].to_numpy()
    keys = {cell.position: (document.source, *map(int, places[cell.position])) for cell in cells}
    new = [cell for cell in cells if keys[cell.position] not in settled and keys[cell.position] not in firm]
    for _, group in groupby(new, key=lambda cell: cell.page):
        on_page = list(group)
        found = _recalled(on_page, one.frame, document, options, cache)
        settled |= {keys[cell.position]: doubt for cell, doubt in zip(on_page, found, strict=True)}
    doubtful, causes = (one.frame[name].to_numpy().copy() for name in ("doubtful", "cause"))
    for position, key in keys.items():
        doubtful[position], doubt = firm.get(key) or settled[key]
        causes[position] = doubt if doubtful[position] else causes[position]
    frame = one.frame.assign(doubtful=doubtful, cause=causes).astype({"cause": object})
    return replace(one, frame=frame)


def _recalled(
    cells: Sequence[DisputedCell],
    frame: pd.DataFrame,
    document: Document,
    options: ScanOptions,
    cache: Cache | None,
) -> list[tuple[bool, str]]:
    """Settle the cells of one page, unless an earlier run did."""
    page = cells[0].page
    frame = frame.loc[(frame["page"] == page).fillna(False), [*_IN_TABLE, "units_off"]]
    if cache is None:
        return _settle(cells, frame, document, options)
    key = cache.key(
        file_digest(document.page_images[page]),
        [replace(cell, position=0) for cell in cells],
        [_known_cells(frame, document, page, within) for within in (0, 1)],
        (document.is_ocr, options.engine, engine_version("tesseract")),
    )
    if (found := cache.get(key)) is None:
        cache.put(key, found := _settle(cells, frame, document, options))
    return [(doubtful, cause) for doubtful, cause in found]


def _settle(
    cells: Sequence[DisputedCell], frame: pd.DataFrame, document: Document, options: ScanOptions
) -> list[tuple[bool, str]]:
    """`frame` holds the comparisons of the cells' page."""
    page = cells[0].page
    if document.is_ocr and not _is_legible(frame, document, page, options):
        return [(cell.unsure, _doubt(cell)) for cell in cells]
    _read(cells, document, options)
    _try_controls(cells, frame, document, page, options)
    return [(not cell.is_firm, _doubt(cell)) for cell in cells]


def _is_legible(frame: pd.DataFrame, document: Document, page: int, options: ScanOptions) -> bool:
    """Handwriting, a wrong image or boxes of whole lines would put even the right cells in doubt."""
    from kensan.scan import reread

    known = _known_cells(frame, document, page, within=0)
    sample = known[:: len(known) // _CONTROLS + 1]
    crops = reread.cut_cells(document.page_images[page], [box for _, box in sample])
    readings = zip(sample, reread.read_plain(crops, options.engine), strict=True)
    return 3 * sum(digits == digits_of(again.text) for (digits, _), again in readings) >= len(sample)


def _known_cells(frame: pd.DataFrame, document: Document, page: int, within: int) -> list[tuple[str, Box]]:
    """Return the digits and box of each cell that is right to so many units."""
    tables = {table.number: table for table in document.tables if table.page == page}
    near = frame.loc[frame["units_off"].abs() <= within, _IN_TABLE]
    return [
        (digits_of(table.cells.iat[row - 1, column - 1]), box)
        for number, row, column in near.dropna().itertuples(index=False)
        if (table := tables.get(number)) and (box := table.place(row - 1, column - 1).box) and _has_area(box)
    ]


def _has_area(box: Box) -> bool:
    return box.left < box.right and box.top < box.bottom


def _doubt(cell: DisputedCell) -> str:
    rivals = " or ".join(cell.rivals[:_MOST_RIVALS])
    return cell.confusion or (f"also read as {rivals}" if rivals else "not clearly legible")


def _disagreeing(one: Compared, document: Document) -> Iterator[DisputedCell]:
    frame = one.frame
    tables = {(table.page, table.number): table for table in document.tables}
    placed = frame[["page", "table", "row", "column"]].notna().all(axis="columns")
    off = frame["units_off"].abs() > frame["allowance"]
    # A consequence is rightly computed from its inputs, which bears out its reading.
    wanted = placed & off & frame["readable"] & (frame["damage"] == "") & frame["follows"].isna()
    for position, row in zip(np.flatnonzero(wanted).tolist(), frame[wanted].itertuples(), strict=True):
        table, at = tables.get((row.page, row.table)), (row.row - 1, row.column - 1)
        if table is None or table.readings is None or table.readings.exact:
            continue
        box = Box(*table.readings.boxes[at].tolist())
        if row.page not in document.page_images or not _has_area(box):
            continue
        if digits_of(text := table.cells.iat[at]):  # a ditto mark has nothing to read again
            yield DisputedCell(
                position,
                row.page,
                box,
                text,
                bool(row.doubtful or table.readings.doubtful[at]),
                table.readings.runners_up.get(at, ()),
                row.units_off,
                _only_marks_wrong(row.value, row.expected, row.unit),
            )


def _read(cells: Sequence[DisputedCell], document: Document, options: ScanOptions) -> None:
    from kensan.scan import reread  # loads OpenCV

    crops = [
        crop
        for page, on_page in groupby(cells, key=lambda cell: cell.page)
        for crop in reread.cut_cells(document.page_images[page], [cell.box for cell in on_page])
    ]
    plain, other = (
        reread.read_plain(crops, options.engine),
        reread.read_by_other_engine(crops, options.engine),
    )
    for cell, view, by_other in zip(cells, plain, other, strict=True):
        cell.views, cell.other = [view], by_other
    open_cases = [index for index, cell in enumerate(cells) if not cell.is_plain]
    inked = reread.read_inked([crops[index] for index in open_cases], options.engine)
    for index, view in zip(open_cases, inked, strict=True):
        cells[index].views.append(view)


def _try_controls(
    cells: Sequence[DisputedCell], frame: pd.DataFrame, document: Document, page: int, options: ScanOptions
) -> None:
    """Where a worn 3 looks like an 8, all readings err alike. Cells known to be right show if it does."""
    from kensan.scan import reread

    suspects = [(cell, cell.substitution) for cell in cells if cell.substitution and cell.is_firm]
    suspects = [(cell, pair) for cell, pair in suspects if abs(cell.units_off) > 2]
    if not suspects:
        return
    known = _known_cells(frame, document, page, within=1)
    controls: dict[Box, str] = {}
    for digit in sorted({right for _, (right, _) in suspects}):
        holding = [(box, digits) for digits, box in known if digit in digits[:-1]]
        controls.update(holding[:: len(holding) // _CONTROLS + 1])
    readings = reread.read_plain(reread.cut_cells(document.page_images[page], list(controls)), options.engine)
    seen = Counter(
        pair
        for digits, reading in zip(controls.values(), readings, strict=True)
        if len(digits) == len(again := digits_of(reading.text))
        for pair in zip(digits[:-1], again, strict=False)
    )
    seen.update(c.substitution for c in cells if c.substitution and c.would_be_right(c.views[0].text))
    for cell, (right, read) in suspects:
        if seen[right, read] >= _LEAST_CONFUSED:
            cell.confusion = f"{right} is also read as {read} elsewhere on this page"


def _only_marks_wrong(value: float, expected: float, unit: float) -> bool:
    if not (value and expected and math.isfinite(value / expected)):
        return False
    shift = round(math.log10(abs(value / expected)))
    moved = shift != 0 or value * expected < 0
    return moved and abs(abs(value) - abs(expected) * 10.0**shift) <= unit
