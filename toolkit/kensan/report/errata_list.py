"""The errata of a run as a Markdown list, a table to a work."""

import re

import pandas as pd

from kensan.check.findings import Verdict
from kensan.check.result import Result
from kensan.notation import plain_text
from kensan.report.wording import count

_MARKUP = re.compile(r"[\\`*_\[\]<>|&~$]")


def errata_markdown(result: Result) -> str:
    errata = result.errata
    lines = [
        "# Errata",
        "",
        "Found by recomputing the printed figures. Without the page image, a misprint cannot be told from a",
        "misreading in the transcription. A `carried` error is the author's: later steps follow it.",
    ]
    for work in result.works:
        own = errata[errata["source"] == work.source]
        entries = own.groupby(own["entry"].fillna(own["id"]), sort=False)
        lines += ["", f"## {escaped(work.title or work.source)}", ""]
        lines += [escaped(work.citation), ""] if work.citation else []
        lines.append(f"{count(entries.ngroups, 'erratum', 'errata')}, covering {count(len(own), 'value')}.")
        if len(own):
            lines += ["", "| Line | For | Read | Verdict | Cause | Also wrong |", "|---|---|---|---|---|---|"]
            rows = [_row(values, entry) for entry, values in entries]
            lines += [f"| {' | '.join(cells)} |" for _, cells in sorted(rows, key=lambda row: row[0])]
    return "\n".join(lines) + "\n"


def escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def _row(values: pd.DataFrame, entry: object) -> tuple[int, list[str]]:
    head = values.loc[(values["id"] == entry).idxmax()]
    others, also = values.drop(index=head.name), ""
    if len(others):
        last = others.iloc[-1]
        also = f"{count(len(others), 'value')}, to line {last['line']}"
        if last["verdict"] == Verdict.CONSEQUENCE:
            also += f": {last['printed']} for {last['computed']}"
    line = 0 if pd.isna(head["line"]) else int(head["line"])
    texts = [plain_text(head["printed"]), plain_text(head["computed"]), head["verdict"], head["cause"], also]
    return line, [str(line or ""), *map(escaped, texts)]
