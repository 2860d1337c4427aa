"""Errata as a list of "for, read", a table to a work."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from kensan.check.findings import Verdict
from kensan.check.result import Result, Work
from kensan.notation import plain_text
from kensan.report.corrections import CONFIRMED, PLACE, corrections
from kensan.report.wording import count
from kensan.sheets import legible

PREFACE = (
    "Found by recomputing the printed figures. A person has checked each correction marked “confirmed”. "
    "One marked “proposed” rests on the calculation alone, which cannot tell a misprint from a misreading."
)
_MARKUP = re.compile(r"[\\`*_\[\]<>|&~$#@]|:(?=//)|(?<=www)\.")


@dataclass(frozen=True)
class WorkErrata:
    work: Work
    title: str
    summary: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


def errata_markdown(result: Result) -> str:
    """Return the list that goes with a report: a row to a cause."""
    preface = f"{PREFACE} A `carried` error is the author's: later steps follow it."
    return as_markdown(errata_lists(result, corrections(result), folded=True), preface)


def errata_lists(result: Result, corrected: pd.DataFrame, *, folded: bool = False) -> list[WorkErrata]:
    """List each work's corrections in the order of the page. `folded` gives one row to each cause."""
    by_source = dict(iter(corrected.groupby("source", sort=False)))
    titles = Counter(work.title for work in result.works)
    unsettled = _unsettled(result)
    lists = []
    for work in result.works:
        own = by_source.get(work.source, corrected.iloc[:0])
        values = records(own.sort_values(["page", "line", "table", "row", "column"], kind="stable"))
        entries = _entries(values)
        summary = f"{count(len(entries), 'erratum', 'errata')}, covering {count(len(values), 'value')}."
        if confirmed := sum(value["status"] == CONFIRMED for value in values):
            summary += f" {count(confirmed, 'value')} confirmed."
        columns = _columns(entries if folded else [[value] for value in values], folded)
        lists.append(
            WorkErrata(
                work,
                work.title if work.title and titles[work.title] == 1 else work.source,
                f"{summary} {unsettled[work.source]}".strip(),
                tuple(columns),
                tuple(zip(*columns.values(), strict=True)),
            )
        )
    return lists


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Return the rows with Python's own types, and None for what is missing."""
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def as_markdown(lists: Sequence[WorkErrata], preface: str = PREFACE) -> str:
    lines = ["# Errata", "", preface]
    for each in lists:
        lines += ["", f"## {escaped(each.title)}", ""]
        lines += [escaped(each.work.citation), ""] if each.work.citation else []
        lines.append(each.summary)
        if each.rows:
            lines += ["", f"| {' | '.join(each.headings)} |", "|---" * len(each.headings) + "|"]
            lines += [f"| {' | '.join(map(escaped, row))} |" for row in each.rows]
    return "\n".join(lines) + "\n"


def escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", legible(" ".join(text.split())))


def _unsettled(result: Result) -> dict[str, str]:
    """Say for each work what the list is silent on, so that silence does not look like a pass."""
    findings = result.findings
    unsure = findings["verdict"].isin([Verdict.DOUBTFUL, Verdict.DAMAGED]) & (
        findings["decision"] != CONFIRMED
    )
    tallies = (
        (Counter(findings.loc[unsure, "source"]), "value", "too unsure or damaged to judge"),
        (Counter(omission.source for omission in result.omissions), "part", "not checked"),
        (Counter(decision.target.source for decision in result.stale), "stale decision", "not applied"),
    )
    return {
        work.source: " ".join(
            f"{count(tally[work.source], noun)} {state}."
            for tally, noun, state in tallies
            if tally[work.source]
        )
        for work in result.works
    }


def _entries(values: Sequence[dict[str, Any]]) -> list[list[dict[str, Any]]]:
    """Group values by their cause, with the one that heads it first."""
    groups: dict[int, list[int]] = {}
    for index, value in enumerate(values):
        group = groups.setdefault(value["entry"] or value["id"] or -1 - index, [])
        group.insert(0 if value["id"] == value["entry"] else len(group), index)
    return [[values[index] for index in group] for group in sorted(groups.values())]


def _columns(entries: Sequence[Sequence[dict[str, Any]]], folded: bool) -> dict[str, list[str]]:
    """Return the columns that have something to say."""
    heads = [entry[0] for entry in entries]
    columns = {name.title(): [str(head[name] or "") for head in heads] for name in PLACE}
    if all(columns["Line"]):
        del columns["Table"], columns["Row"]
    elif set(columns["Table"]) <= {"", "1"}:
        del columns["Table"]
    columns |= {
        "For": [plain_text(head["printed"]) or "(blank)" for head in heads],
        "Read": [plain_text(head["corrected"]) for head in heads],
        "Status": [head["status"] for head in heads],
        "Verdict": [head["verdict"] if folded else "" for head in heads],
        "Cause": [head["cause"] for head in heads],
        "Also wrong": [_also_wrong(entry[1:]) for entry in entries],
        "Note": [head["note"] for head in heads],
    }
    return {heading: texts for heading, texts in columns.items() if any(texts)}


def _also_wrong(others: Sequence[dict[str, Any]]) -> str:
    if not others:
        return ""
    last = max(others, key=lambda value: value["id"])
    end = next((f", to {name} {last[name]}" for name in ("line", "row", "page") if last[name]), "")
    also = count(len(others), "value") + end
    if last["verdict"] == Verdict.CONSEQUENCE:
        also += f": {plain_text(last['printed'])} for {plain_text(last['corrected'])}"
    return also
