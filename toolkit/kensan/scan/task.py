"""All that is done for one page, from its file to its pictures. This is what a worker runs."""

from pathlib import Path

import cv2
import numpy as np

from kensan.document import Line, Table
from kensan.files import write_bytes
from kensan.scan.decode import decode_page
from kensan.scan.options import ScanOptions
from kensan.scan.overlay import write_overlay
from kensan.scan.page import PageResult, read_page
from kensan.scan.typeset import typeset_tables


def scan_page(
    path: Path, number: int, options: ScanOptions, image: Path, overlay: Path | None
) -> tuple[tuple[Table, ...], tuple[Line, ...]]:
    """Read a page, and save the image that its boxes refer to and, if asked, its overlay."""
    threads = cv2.getNumThreads()
    cv2.setNumThreads(1)
    try:
        result = _read(path, number, options)
        write_bytes(image, result.png)
        if overlay:
            picture = cv2.imdecode(np.frombuffer(result.png, np.uint8), cv2.IMREAD_GRAYSCALE)
            write_overlay(overlay, np.asarray(picture), result.tables)
    finally:
        cv2.setNumThreads(threads)
    return result.tables, result.lines


def _read(path: Path, number: int, options: ScanOptions) -> PageResult:
    page = decode_page(path, number, options)
    if page.words:
        tables, lines = typeset_tables(page.words, page.grey, number)
        # With no table in the text, an image may hold one: a library stamps its name on a scan.
        if tables or not page.has_images:
            return PageResult(tables, lines, cv2.imencode(".png", page.grey)[1].tobytes())
    return read_page(page.grey, number, options)
