"""How `outputs` remembers which files are kensan's: a hidden list in a folder, or a stamp on a lone file."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from kensan.errors import InputError
from kensan.files import digest_of, file_digest, write_text, writing

FILE_NAME = ".kensan-files.jsonl"
FORMAT = 1
_STAMP = "user.kensan.v1"


class Origin(NamedTuple):
    """The input that a file was made from."""

    source: str = ""  # as seen from the ledger's folder
    content: str = ""  # its digest
    page: int = 0


class Entry(NamedTuple):
    name: str
    maker: str
    digest: str
    origin: Origin = Origin()
    readable: bool = False  # a table or worksheet, which a user may well hand back to kensan


def read_ledger(folder: Path) -> list[Entry]:
    """A damaged line is passed over, which leaves its file a stranger's, and so safe."""
    path, entries = folder / FILE_NAME, []
    with suppress(OSError), path.open("rb") as lines:
        for line in lines:
            with suppress(ValueError, KeyError, TypeError, RecursionError):
                record = json.loads(line)
                if record["format"] > FORMAT:
                    cause = f"this kensan reads format {FORMAT}, not {record['format']}. Upgrade kensan."
                    raise InputError(path, cause)
                source, content, page = record["origin"]
                name, maker, digest = (str(record[key]) for key in ("name", "maker", "digest"))
                origin = Origin(str(source), str(content), int(page))
                entries.append(Entry(name, maker, digest, origin, bool(record["readable"])))
    return entries


def append_entry(folder: Path, entry: Entry) -> None:
    with _locked(folder), (folder / FILE_NAME).open("a+b") as file:
        file.seek(max(file.tell() - 1, 0))
        torn = file.read(1) not in (b"", b"\n")  # a kill may have cut the last line short
        file.write(b"\n" * torn + _lines([entry]).encode())


def prune_ledger(folder: Path, is_past: Callable[[Entry], bool]) -> None:
    """Rewrite the list in order, so that it does not depend on which page was read first."""
    path = folder / FILE_NAME
    if not path.is_file():
        return
    with _locked(folder):
        if entries := sorted({entry for entry in read_ledger(folder) if not is_past(entry)}):
            write_text(path, _lines(entries))
        else:
            path.unlink(missing_ok=True)


def _lines(entries: Iterable[Entry]) -> str:
    return "".join(json.dumps({"format": FORMAT, **entry._asdict()}) + "\n" for entry in entries)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Several runs may write into one folder at once."""
    with writing(folder):
        if sys.platform == "win32":
            yield
            return
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        try:
            with suppress(OSError):  # some network disks have no locks
                fcntl.flock(handle, fcntl.LOCK_EX)
            yield
        finally:
            os.close(handle)


def stamp(scratch: Path, path: Path, digest: str) -> bool:
    """Mark what is about to become `path`, if the disk has extended attributes."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setxattr(scratch, _STAMP, _stamp_of(path, digest))
            return True
    return False


def is_stamped(path: Path) -> bool:
    """A file that was edited, moved or copied has become the user's."""
    if sys.platform == "linux":
        with suppress(OSError):
            return os.getxattr(path, _STAMP) == _stamp_of(path, file_digest(path))
    return False


def _stamp_of(path: Path, digest: str) -> bytes:
    return digest_of(os.fsencode(path.resolve()) + digest.encode()).encode()
