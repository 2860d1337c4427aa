"""What the commands show in the terminal, and how they end."""

import re
import sys
from collections.abc import Sequence
from enum import IntEnum
from typing import TextIO

import typer

from kensan.errors import KensanError

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class ExitStatus(IntEnum):
    ERRATA = 1  # only with --strict
    UNUSABLE_INPUT = 2
    INTERRUPTED = 130


def say(text: str) -> None:
    _write(text, sys.stdout)


def remark(text: str) -> None:
    _write(text, sys.stderr)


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
