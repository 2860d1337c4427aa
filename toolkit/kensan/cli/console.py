"""What the commands show in the terminal, and how they end."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import TextIO

import typer

from kensan.errors import KensanError

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class ExitStatus(IntEnum):
    DONE = 0
    ERRATA = 1  # only with --strict
    UNUSABLE_INPUT = 2


def say(text: str) -> None:
    _write(text, sys.stdout)


def complain(error: KensanError) -> None:
    _write(f"kensan: {error}".replace("\n", " "), sys.stderr)


def _write(text: str, stream: TextIO) -> None:
    # A file's name or text must not steer the terminal, nor stop one that lacks its characters.
    encoding = stream.encoding or "utf-8"
    shown = _CONTROLS.sub("\ufffd", text).encode(encoding, "replace").decode(encoding)
    print(shown, file=stream, flush=True)


def finish(problems: Sequence[KensanError], *, failed_strict: bool = False) -> None:
    """Name each input that could not be used, and leave with the status that scripts expect."""
    for problem in problems:
        complain(problem)
    if problems or failed_strict:
        raise typer.Exit(ExitStatus.UNUSABLE_INPUT if problems else ExitStatus.ERRATA)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function that takes pages done and pages in all. Only a terminal is shown the bar."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeRemainingColumn

    terminal = Console(stderr=True)
    columns = (SpinnerColumn(), TextColumn("{task.description}"), BarColumn(), TimeRemainingColumn())
    with Progress(*columns, console=terminal, transient=True, disable=not terminal.is_terminal) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(
            task, completed=done, total=total, description=f"{label}: {done:,} of {total:,} pages read"
        )
