"""One OCR file to a Document."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image

from kensan.document import Box, Document, Line, Readings, Table
from kensan.errors import InputError
from kensan.limits import CELLS
from kensan.ocr import placing
from kensan.ocr.formats import read_pages
from kensan.ocr.images import Scan, find_scans
from kensan.ocr.layout import Found, lay_out
from kensan.ocr.model import Entry, Page, Rect
from kensan.ocr.pictures import picture_for, scale_to_pixels
from kensan.ocr.points import with_raised_points
from kensan.scan import ScanOptions

KeepImage = Callable[[int, bytes], Path]  # takes a page's number and its PNG, and says where that now is

_NOWHERE = Box(0, 0, 0, 0)
_FARTHEST = 2**30
_MOST_LISTED = 8
_RAISED_POINTS = "On {}, signs such as - ° and : that the OCR gives among decimals are read as the point ·."


def read_ocr(
    path: Path, options: ScanOptions, keep_image: KeepImage, inputs: Container[Path], encoding: str = ""
) -> tuple[Document, set[Path]]:
    """Return the Document, and the image files that show its pages."""
    names, wanted = [], {}
    for number, page in enumerate(read_pages(path, encoding), 1):
        names.append(page.image)
        if options.wants(number):
            wanted[number] = page
    if not wanted:
        raise InputError(path, f"none of the pages asked for is in it; it has {len(names)}")
    scans, reading = find_scans(path, names, inputs), _Reading(path, options, keep_image)
    for number in list(wanted):
        reading.add(number, wanted.pop(number), scans[number - 1])
    shown = (scan for scan in scans if scan and scan.path not in reading.unfit)
    return reading.document(), {file for scan in shown for file in scan.copies}


@dataclass
class _Reading:
    path: Path
    options: ScanOptions
    keep_image: KeepImage
    tables: list[Table] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    images: dict[int, Path] = field(default_factory=dict)
    unfit: dict[Path, str] = field(default_factory=dict)  # images, and why they were not used
    remarks: dict[str, list[int]] = field(default_factory=dict)  # and the pages that they are about
    cells: int = 0

    def add(self, number: int, page: Page, scan: Scan | None) -> None:
        image = self._picture(page, scan)
        if self.options.region:
            placing.keep_within(page, self.options.region.on(*map(round, placing.size_of(page))))
        quarters = placing.turn_upright(page)
        if image:
            image = image.rotate(90 * quarters, expand=True)
            image.save(png := BytesIO(), "PNG", compress_level=1)
            self.images[number] = self.keep_image(number, png.getvalue())
        if not any(word.confidence for word in page.words()):  # some writers put 0 for "not known"
            for word in page.words():
                word.confidence = None
        tables, lines = lay_out(page, self._count_cells)
        for index, found in enumerate(tables):
            entries, has_raised_points = with_raised_points(found.entries)
            tables[index] = found._replace(entries=entries)
            if has_raised_points:
                self._remark(_RAISED_POINTS, number)
        size = image.size if image else (_FARTHEST, _FARTHEST)
        self.tables += [self._table(found, index, number, size) for index, found in enumerate(tables, 1)]
        self.lines += [
            Line(line.text, None, number, line.rect and _box(line.rect, size), self._is_doubtful(line))
            for line in lines
        ]
        for remark in _remarks(page, bool(tables), bool(scan)):
            self._remark(remark, number)

    def document(self) -> Document:
        notes = [remark.format(_pages(numbers)) for remark, numbers in self.remarks.items()]
        notes += [f"{file.name} is not shown: {why}." for file, why in self.unfit.items()][:_MOST_LISTED]
        tables, lines = tuple(self.tables), tuple(self.lines)
        return Document(str(self.path), tables, lines, self.images, tuple(notes), is_ocr=True)

    def _remark(self, remark: str, number: int) -> None:
        if number not in (pages := self.remarks.setdefault(remark, []))[-1:]:
            pages.append(number)

    def _picture(self, page: Page, scan: Scan | None) -> Image.Image | None:
        if scan:
            try:
                return picture_for(page, scan)
            except InputError as error:
                self.unfit[scan.path] = error.cause.rstrip(".")
        scale_to_pixels(page)
        return None

    def _count_cells(self, count: int) -> None:
        self.cells += count
        if self.cells > CELLS.value:
            raise InputError(self.path, CELLS.refusal())

    def _is_doubtful(self, entry: Entry) -> bool:
        return entry.confidence < self.options.doubt_below

    def _table(self, found: Found, number: int, page: int, size: tuple[int, int]) -> Table:
        rows = found.entries
        readings = Readings(
            np.array([[_box(entry.rect, size) for entry in row] for row in rows], np.int32),
            np.array([[entry.confidence for entry in row] for row in rows], np.float32),
            np.array([[self._is_doubtful(entry) for entry in row] for row in rows], bool),
            {
                (r, c): entry.others
                for r, row in enumerate(rows)
                for c, entry in enumerate(row)
                if entry.others
            },
        )
        cells = pd.DataFrame([[entry.text for entry in row] for row in rows], dtype=object)
        return Table(cells, number, page=page, title=found.title, readings=readings)


def _box(rect: Rect | None, size: tuple[int, int]) -> Box:
    if rect is None:
        return _NOWHERE
    return Box(*(round(min(max(side, 0), most)) for side, most in zip(rect, size * 2, strict=True)))


def _remarks(page: Page, has_tables: bool, has_scan: bool) -> Iterator[str]:
    words = list(page.words())
    if page.is_cut_short:
        yield "The file breaks off in the middle of {}."
    if not words:
        yield "The file holds no text for {}."
    elif not has_tables and not any(word.rect for word in words):
        yield "The text of {} has no boxes, so no table can be found in it."
    elif not has_tables:
        yield "No table was found on {}."
    if words and not has_scan:
        yield "No image of {} was found beside the file, so an error may be the OCR's."


def _pages(numbers: Sequence[int]) -> str:
    runs = np.split(np.array(numbers), np.flatnonzero(np.diff(numbers) != 1) + 1)
    spans = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return f"page{'s' * (len(numbers) > 1)} {', '.join(spans)}"
