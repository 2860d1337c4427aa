"""All that is done for one page. This is what a worker runs, and it writes no output."""

from typing import NamedTuple

import cv2

from kensan.errors import KensanError
from kensan.scan.engines import load_engine
from kensan.scan.options import ScanOptions
from kensan.scan.overlay import draw_overlay
from kensan.scan.page import PageResult, read_page
from kensan.scan.pdf import DecodedPage
from kensan.scan.sources import Source
from kensan.scan.storing import Record, line_record, table_record
from kensan.scan.typeset import typeset_tables


class Scanned(NamedTuple):
    record: Record  # the tables and lines
    pictures: dict[str, bytes]  # by suffix: the image that the boxes refer to, and its overlay


def scan_page(source: Source, number: int, options: ScanOptions, with_overlay: bool) -> Scanned:
    threads = cv2.getNumThreads()
    cv2.setNumThreads(1)
    try:
        result = _read(source.decode(options), number, options)
        overlay = {".jpg": draw_overlay(result.png, result.tables)} if with_overlay else {}
    finally:
        cv2.setNumThreads(threads)
    record = {"tables": [*map(table_record, result.tables)], "lines": [*map(line_record, result.lines)]}
    return Scanned(record, {".png": result.png, **overlay})


def _read(page: DecodedPage, number: int, options: ScanOptions) -> PageResult:
    if page.words:
        tables, lines = typeset_tables(page.words, page.grey, number)
        # With no table in the text, an image may hold one: a library stamps its name on a scan.
        if tables or not page.has_images:
            return PageResult(tables, lines, cv2.imencode(".png", page.grey)[1].tobytes())
    load_engine(options.engine)  # without it every page would fail, so its error stops the run
    try:
        return read_page(page.grey, number, options)
    except KensanError as error:
        raise RuntimeError(str(error)) from error
