"""Reading and writing whole files, with errors that name the file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from kensan.errors import InputError
from kensan.limits import FILE_BYTES, Limit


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


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` on success, so no reader sees half a file."""
    scratch = path.with_name(f".{path.stem[:40]}.{os.getpid()}.part{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(path, f"cannot write: {_cause(error)}") from error


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8", errors="replace"))
