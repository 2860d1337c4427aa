"""What a person has decided about values, and the append-only file that keeps it.

Each line of `decisions.jsonl` is one action, known by its line number. It holds `format`, `time`, and either
`decide`, a list of decisions, or `undo`, the number of an earlier action.
"""

import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, fields, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal, get_args

import pandas as pd

from kensan.errors import InputError, KensanError

FILE_NAME = "decisions.jsonl"
FORMAT = 1
PLACE = ["source", "line", "page", "table", "row", "column"]

Kind = Literal["confirmed", "accepted", "misread", "note", "open"]


class Conflict(KensanError):
    """Someone else has decided on the same value in the meantime."""


@dataclass(frozen=True)
class Target:
    """A value as the report shows it. `turn` counts the earlier findings with the same place and text."""

    source: str
    line: int | None
    page: int | None
    table: int | None
    row: int | None
    column: int | None
    printed: str
    turn: int = 0

    @property
    def place(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in PLACE)


@dataclass(frozen=True)
class Choice:
    target: Target
    kind: Kind
    text: str = ""  # the correction of a confirmed misprint, or what the page prints where it was misread
    note: str = ""


@dataclass(frozen=True)
class Decision(Choice):
    action: int = 0
    witness: str = ""  # a digest of the scan, or of the line, as it was when this was decided
    of_reading: bool = False  # a value may have both a corrected reading and a judgement

    @property
    def slot(self) -> tuple[Target, bool]:
        return self.target, self.of_reading


def targets(findings: pd.DataFrame) -> list[Target]:
    named = findings[[*PLACE, "printed"]]
    turns = named.groupby(list(named), dropna=False, sort=False).cumcount().tolist()
    rows = named.astype(object).where(named.notna(), None).to_numpy().tolist()
    return [Target(*row, turn) for row, turn in zip(rows, turns, strict=True)]  # type: ignore[call-arg]


class Log:
    """The file as last read. Sources are stored relative to its folder, so that the two can move together."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self.actions: list[list[Decision] | int | None] = []  # decisions, what is undone, or a broken line
        self._lines: list[bytes] = []
        self.refresh()

    def refresh(self) -> bool:
        """Read the file again if it has changed, and tell whether it has."""
        try:
            content = self.path.read_bytes() if self.path.exists() else b""
        except OSError as error:
            raise InputError(self.path, error.strerror or "cannot be read") from error
        lines = content.removeprefix(b"\xef\xbb\xbf").splitlines()
        if lines == self._lines:
            return False
        known = len(self._lines) if lines[: len(self._lines)] == self._lines else 0
        new = [self._parsed(line, number) for number, line in enumerate(lines[known:], known + 1)]
        self.actions, self._lines = self.actions[:known] + new, lines
        return True

    @property
    def broken_lines(self) -> list[int]:
        return [number for number, action in enumerate(self.actions, 1) if action is None]

    def in_force(self) -> list[Decision]:
        undone: set[int] = set()
        for number, action in reversed(list(enumerate(self.actions, 1))):
            if isinstance(action, int) and number not in undone:
                undone.add(action)
        latest = {
            decision.slot: decision
            for number, action in enumerate(self.actions, 1)
            if isinstance(action, list) and number not in undone
            for decision in action
        }
        return [decision for decision in latest.values() if decision.kind != "open"]

    def touched_by(self, number: int) -> Iterator[Target]:
        action = self.actions[number - 1]
        while isinstance(action, int):
            action = self.actions[action - 1]
        return (decision.target for decision in action or ())

    def decide(self, decisions: Sequence[Decision]) -> None:
        self._append({"decide": [_record(decision) for decision in decisions]})

    def undo(self, action: int) -> None:
        self._append({"undo": action})

    def _append(self, entries: dict[str, Any]) -> None:
        stamped = {"format": FORMAT, "time": datetime.now(UTC).isoformat(timespec="seconds"), **entries}
        line = json.dumps(stamped, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"
        try:
            with self.path.open("a+b") as file:
                file.seek(max(file.tell() - 1, 0))
                torn = file.read(1) not in (b"", b"\n")  # a kill may have cut the last line short
                file.write(b"\n" * torn + line)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(self.path, f"cannot save the decision: {error.strerror}") from error
        self.refresh()

    def _parsed(self, line: bytes, number: int) -> list[Decision] | int | None:
        try:
            entries: Any = json.loads(line) if line.strip() else {"format": FORMAT, "decide": []}
            if entries["format"] > FORMAT:
                cause = f"this kensan reads format {FORMAT}, not {entries['format']}. Upgrade kensan."
                raise InputError(self.path, cause, f"line {number}")
            if "undo" in entries:
                return (
                    entries["undo"] if type(entries["undo"]) is int and 0 < entries["undo"] < number else None
                )
            return [_decision(record, number) for record in entries["decide"]]
        except (ValueError, KeyError, TypeError, RecursionError):
            return None


def _record(decision: Decision) -> dict[str, Any]:
    record = asdict(decision.target) | {name: getattr(decision, name) for name in _OWN}
    return {name: value for name, value in record.items() if value is not None}


def _decision(record: dict[str, Any], action: int) -> Decision:
    target = Target(**{field.name: record.get(field.name) for field in fields(Target)})  # type: ignore[arg-type]
    decision = Decision(target, **{name: record[name] for name in _OWN})
    texts = (target.source, target.printed, decision.text, decision.note)
    numbers = (*(number for number in target.place[1:] if number is not None), target.turn)
    if {*map(type, texts)} != {str} or {*map(type, numbers)} != {int} or decision.kind not in get_args(Kind):
        raise ValueError("not a decision")
    if not all(0 <= number < 2**31 for number in numbers):
        raise ValueError("not a place")
    return replace(decision, action=action)


_OWN = ("kind", "text", "note", "witness", "of_reading")
