"""The whole of an export as JSON."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from kensan import __version__
from kensan.check.decisions import Decision
from kensan.check.result import Result
from kensan.export.edition import EditedTable, Edition
from kensan.report.errata_list import records

VERSION = 1  # keys may be added within a version, but none is removed or given another meaning


def json_document(
    result: Result, editions: Sequence[Edition], corrections: pd.DataFrame, *, confirmed_only: bool
) -> str:
    whole = {
        "format": "kensan-export",
        "version": VERSION,
        "kensan": __version__,
        "confirmed_only": confirmed_only,
        "corrections": records(corrections),
        "decisions": [_decision(decision) for decision in result.decisions],
        "stale_decisions": [_decision(decision) for decision in result.stale],
        "not_checked": [asdict(omission) for omission in result.omissions],
        "problems": [str(problem) for problem in result.problems],
        "works": [_work(edition) for edition in editions],
    }
    return json.dumps(whole, ensure_ascii=False, indent=1, default=int) + "\n"


def _decision(decision: Decision) -> dict[str, Any]:
    return asdict(decision.target) | {"kind": decision.kind, "text": decision.text, "note": decision.note}


def _work(edition: Edition) -> dict[str, Any]:
    work = edition.work
    about = {"source": work.source, "title": work.title, "citation": work.citation, "language": work.language}
    return about | {"tables": [_table(edited) for edited in edition.tables]}


def _table(edited: EditedTable) -> dict[str, Any]:
    table = edited.table
    return {
        "name": edited.name,
        "title": edited.title,
        "page": table.page,
        "table": table.number,
        "lines": None if table.lines is None else table.lines.tolist(),
        "printed": table.cells.to_numpy().tolist(),
        "corrected": edited.corrected().to_numpy().tolist(),
    }
