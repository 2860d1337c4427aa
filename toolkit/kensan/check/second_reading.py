"""Reading a scanned cell again when it disagrees, to tell a misprint from a misreading.

The formula chooses which cells are read again, and can make one doubtful. It never changes a reading.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from kensan.check.comparisons import Compared
from kensan.document import Box, Document
from kensan.notation import try_parse
from kensan.scan import ScanOptions
from kensan.scan.engine import Reading

_SURE = 0.9
_CREDIBLE = 0.5
_MOST_RIVALS = 3


@dataclass
class _Cell:
    """A cell that disagrees, and all that it has been read as."""

    position: int  # in the comparison frame
    page: int
    box: Box
    text: str
    unsure: bool  # at the first reading
    runners_up: tuple[str, ...]
    units_off: float
    only_marks_wrong: bool  # the digits are right, and a point or a sign is not
    views: list[Reading] = field(default_factory=list)  # by the first engine, from other preparations
    other: Reading | None = None  # by another engine

    @cached_property
    def right(self) -> list[str]:
        """The digits that should stand here, then those that would be near enough."""
        printed = try_parse(self.text)
        if printed is None or self.only_marks_wrong or not math.isfinite(self.units_off):
            return []
        slack = (0, -1, 1) if abs(self.units_off) > 2 else (0,)
        offs = (round(self.units_off) + more for more in slack)
        return [_digits(printed.like(printed.value - off * printed.unit)) for off in offs]

    @cached_property
    def disputed(self) -> list[int]:
        """Which digits disagree. Doubt about the others cannot take the disagreement away."""
        digits = _digits(self.text)
        if not self.right or len(self.right[0]) != len(digits):
            return list(range(len(digits)))
        return [at for at, digit in enumerate(digits) if digit != self.right[0][at]]

    def differs(self, text: str) -> bool:
        """Points and signs are read best with their column, so they count only when they are the fault."""
        own, other = _digits(self.text), _digits(text)
        if len(own) != len(other) or any(own[at] != other[at] for at in self.disputed):
            return True
        return self.only_marks_wrong and _marks(text) != _marks(self.text)

    def confirmed_by(self, reading: Reading | None, least: float = 0) -> bool:
        if reading is None or self.differs(reading.text):
            return False
        odds = _digit_odds(reading)
        return all(odds[at] >= least for at in self.disputed)

    def would_be_right(self, text: str) -> bool:
        """Say whether another reading would take the disagreement away."""
        right = [_digits(self.text)] if self.only_marks_wrong else self.right
        return _digits(text) in right and self.differs(text)

    @property
    def rivals(self) -> list[str]:
        """The other readings, with those first that would be right."""
        texts = [reading.text for reading in (*self.views, self.other) if reading] + [*self.runners_up]
        distinct = {(_digits(text), self.only_marks_wrong and _marks(text)): text for text in reversed(texts)}
        rivals = [text for text in reversed(distinct.values()) if _digits(text) and self.differs(text)]
        return sorted(rivals, key=lambda text: not self.would_be_right(text))

    @property
    def is_plain(self) -> bool:
        """One more reading is enough where both are sure."""
        return not self.unsure and self.confirmed_by(self.views[0], _SURE)

    @property
    def is_firm(self) -> bool:
        again = [reading for reading in (*self.views, self.other) if reading]
        credible = [reading.text for reading in again] + ([*self.runners_up] if self.unsure else [])
        if any(map(self.would_be_right, credible)):
            return False
        if self.is_plain:
            return True
        if self.unsure:
            surely = all(self.confirmed_by(view, _SURE) for view in self.views)
            return surely and all(map(self.confirmed_by, again))
        agreeing = sum(self.confirmed_by(reading, _CREDIBLE) for reading in again)
        sure = [view for view in self.views if min(_digit_odds(view), default=0) >= _CREDIBLE]
        return agreeing > sum(self.differs(view.text) for view in sure)


def read_again(
    compared: Sequence[Compared], documents: Sequence[Document], options: ScanOptions
) -> list[Compared]:
    """Settle `doubtful` for each scanned cell that disagrees, and give an unsure one's rivals as cause."""
    scans = {document.source: document for document in documents if document.page_images}
    return [
        _settled(one, scans[one.section.source], options) if one.section.source in scans else one
        for one in compared
    ]


def _settled(one: Compared, document: Document, options: ScanOptions) -> Compared:
    cells = sorted(_disagreeing(one, document), key=lambda cell: cell.page)
    if not cells:
        return one
    _read(cells, document, options)
    doubtful, causes = (one.frame[name].to_numpy().copy() for name in ("doubtful", "cause"))
    for cell in cells:
        doubtful[cell.position] = not cell.is_firm
        if doubtful[cell.position]:
            rivals = " or ".join(cell.rivals[:_MOST_RIVALS])
            causes[cell.position] = f"also read as {rivals}" if rivals else "not clearly legible"
    frame = one.frame.assign(doubtful=doubtful, cause=causes).astype({"cause": object})
    return replace(one, frame=frame)


def _disagreeing(one: Compared, document: Document) -> Iterator[_Cell]:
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
        if _digits(text := table.cells.iat[at]):  # a ditto mark has nothing to read again
            yield _Cell(
                position,
                row.page,
                Box(*table.readings.boxes[at].tolist()),
                text,
                bool(row.doubtful or table.readings.doubtful[at]),
                table.readings.runners_up.get(at, ()),
                row.units_off,
                _only_marks_wrong(row.value, row.expected, row.unit),
            )


def _read(cells: Sequence[_Cell], document: Document, options: ScanOptions) -> None:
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


def _only_marks_wrong(value: float, expected: float, unit: float) -> bool:
    if not (value and expected and math.isfinite(value / expected)):
        return False
    shift = round(math.log10(abs(value / expected)))
    moved = shift != 0 or value * expected < 0
    return moved and abs(abs(value) - abs(expected) * 10.0**shift) <= unit


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)


def _marks(text: str) -> str:
    """Return the digits with just the minus sign and the point."""
    return re.sub(r"[^\d.-]", "", text.replace("−", "-").replace("·", ".")).rstrip(".-")


def _digit_odds(reading: Reading) -> list[float]:
    pairs = zip(reading.characters, reading.chosen, strict=True)
    return [odds[sign] for odds, sign in pairs for _ in _digits(sign)]
