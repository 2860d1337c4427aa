"""Reading and writing whole files, with errors that name the file."""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from kensan.errors import InputError
from kensan.limits import FILE_BYTES, Limit

_DIGEST_LENGTH = 32
_SCRATCH = re.compile(r"\..*\.kensan-(\d{1,9})\.part(\.[^.]*)?", re.DOTALL)


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


@contextmanager
def opened(path: Path, limit: Limit = FILE_BYTES) -> Iterator[BinaryIO]:
    """Open a user's file, or say why it cannot be used."""
    try:
        with path.open("rb") as file:
            limit.check(os.fstat(file.fileno()).st_size, path)
            if not file.peek(1):
                raise InputError(path, "the file is empty")
            yield file
    except OSError as error:
        raise InputError(path, _cause(error)) from error


def read_bytes(path: Path, limit: Limit = FILE_BYTES) -> bytes:
    """Return a user's file, or say why it cannot be used."""
    content = BytesIO()
    with opened(path, limit) as file:
        while block := file.read(2**20):  # a pipe does not tell its size
            content.write(block)
            if content.tell() > limit.value:
                raise InputError(path, limit.refusal())
    return content.getvalue()


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_DIGEST_LENGTH]


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:_DIGEST_LENGTH]


def relative(path: str | Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(Path(path).resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return Path(path).resolve().as_posix()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(path, f"cannot write: {_cause(error)}") from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` on success, so no reader sees half a file.

    Removing the scratch file leaves `path` as it is. What a command makes goes through `kensan.outputs`.
    """
    scratch = path.with_name(f".{path.stem[:40]}.kensan-{os.getpid()}.part{path.suffix}")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            if scratch.exists():
                scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)


def remove_abandoned(folder: Path) -> None:
    """Remove the scratch files of processes that were killed."""
    if os.name != "posix":  # elsewhere, asking after a process would end it
        return
    for path in folder.glob(".*.kensan-*.part*"):
        if named := _SCRATCH.fullmatch(path.name):
            with suppress(OSError):
                try:
                    os.kill(int(named[1]), 0)
                except ProcessLookupError:
                    path.unlink()


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8", errors="replace"))


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)
