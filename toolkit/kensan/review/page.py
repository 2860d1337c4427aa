"""The report with the reviewing bar, and the facts that the bar needs about each listed finding."""

import re
from dataclasses import asdict
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from kensan.check.decisions import targets
from kensan.check.findings import ERRATA, Verdict
from kensan.check.result import Result
from kensan.notation import plain_text
from kensan.report.wording import DECISIONS
from kensan.report.write import render_report
from kensan.review.scans import scanned_tables

_FOOT = "<!-- review -->"  # a document's text is escaped, so it cannot hold this
_LISTED = re.compile(r'data-id="(\d+)"')
_TO_DECIDE = (*ERRATA, Verdict.DOUBTFUL)
_TEMPLATES = Environment(
    loader=PackageLoader("kensan.review", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)


def render_page(result: Result, version: int) -> str:
    page = render_report(result, head=_TEMPLATES.get_template("templates/head.html.j2").render(), foot=_FOOT)
    findings = result.findings
    disputed = findings["verdict"].isin(_TO_DECIDE)
    # A value that still disagrees once it is rightly read has yet to be judged.
    waiting = disputed & findings["decision"].isin(["", "misread"])
    scans = [
        {"source": document.source, "page": table.page, "table": table.number, "shape": table.cells.shape}
        for document, table, _ in scanned_tables(result)
    ]
    state = {
        "version": version,
        "waiting": int(waiting.sum()),
        "total": int((disputed | (findings["decision"] != "")).sum()),
        "findings": _records(findings, set(map(int, _LISTED.findall(page)))),
        "scans": scans,
        "labels": DECISIONS,
        "warned": bool(result.stale or result.problems),
    }
    return page.replace(_FOOT, _TEMPLATES.get_template("templates/foot.html.j2").render(state=state))


def _records(findings: pd.DataFrame, listed: set[int]) -> list[dict[str, Any]]:
    """Describe the listed findings, and the unlisted members that are decided with their entries."""
    wanted = (findings["id"].isin(listed) | findings["entry"].isin(listed)).to_numpy(bool)
    # A value's turn counts its twins, so those stay in the frame until each value is named.
    twins = findings["printed"].isin(findings.loc[wanted, "printed"]).to_numpy(bool)
    near = findings[twins].assign(entry=lambda rows: rows["entry"].fillna(rows["id"]))
    return [
        {
            "id": int(row.id),
            "entry": int(row.entry),
            "target": asdict(target),
            "printed": plain_text(row.printed),
            "computed": plain_text(row.computed),
            "disputed": row.verdict in _TO_DECIDE,
            "decision": row.decision,
            "correction": row.correction,
            "note": row.note,
        }
        for row, target, keep in zip(near.itertuples(), targets(near), wanted[twins], strict=True)
        if keep
    ]
