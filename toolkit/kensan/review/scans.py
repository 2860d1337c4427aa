"""Scanned tables as the page needs them, so that any cell can be looked at and corrected."""

from collections.abc import Iterator, Mapping
from http import HTTPStatus
from pathlib import Path
from typing import Any
from urllib.parse import quote

from kensan.check.result import Result
from kensan.document import Document, Readings, Table
from kensan.review.requests import Refusal


def scanned_tables(result: Result) -> Iterator[tuple[Document, Table, Readings]]:
    for work in result.works:
        if document := work.document:
            yield from ((document, table, table.readings) for table in document.tables if table.readings)


def table_record(result: Result, root: Path, wanted: Mapping[str, str]) -> dict[str, Any]:
    """Return the texts and boxes of the table named by `source`, `page` and `table`, and its page image."""
    name = (wanted.get("source"), wanted.get("page"), wanted.get("table"))
    for document, table, readings in scanned_tables(result):
        if (document.source, str(table.page), str(table.number)) == name:
            return {
                "image": _address(document.page_images.get(table.page or 1), root),
                "cells": table.cells.to_numpy().tolist(),
                "boxes": readings.boxes.tolist(),
                "doubtful": readings.doubtful.tolist(),
                "others": {f"{r + 1},{c + 1}": texts for (r, c), texts in readings.runners_up.items()},
                "decided": _decided_cells(result, document, table),
            }
    raise Refusal("There is no such scanned table.", HTTPStatus.NOT_FOUND)


def _decided_cells(result: Result, document: Document, table: Table) -> dict[str, dict[str, str]]:
    cells: dict[str, dict[str, str]] = {}
    for decision in result.decisions:
        target = decision.target
        if (target.source, target.page, target.table) == (document.source, table.page, table.number):
            cell = cells.setdefault(f"{target.row},{target.column}", {})
            cell["note"] = decision.note
            if decision.kind != "note":
                cell["decision"] = decision.kind
    return cells


def _address(image: Path | None, root: Path) -> str | None:
    if image is None or not image.is_file() or not image.resolve().is_relative_to(root):
        return None
    return quote(image.resolve().relative_to(root).as_posix())
