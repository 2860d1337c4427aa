"""Every file that a command makes goes through here: whole or not at all, and over nobody's work."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Self

from kensan import ledger
from kensan.errors import InputError
from kensan.files import file_digest, remove_abandoned, replacing, writing
from kensan.ledger import Entry, Origin

Content = bytes | str | Callable[[Path], object]  # or what writes it at the path that it is given

_NO_ORIGIN = Origin()
_WAY_OUT = "Move it away, or write elsewhere."


class Occupied(InputError):
    """A file that kensan may not replace."""


class Output:
    """What one `maker`, such as the export, writes into a folder. Names are relative to the folder.

    A `lone` file has no folder of its own, so where it can, it leaves no list of files beside it.
    """

    def __init__(self, folder: Path, maker: str, inputs: Iterable[Path] = (), *, lone: bool = False) -> None:
        self.folder, self.maker, self._lone = folder, maker, lone
        self._inputs = {_identity(path) for path in inputs} - {None}
        self.earlier = ledger.read_ledger(folder)
        self._digests: dict[str, set[str]] = defaultdict(set)
        for entry in self.earlier:
            self._digests[entry.name].add(entry.digest)
        self._made: set[Entry] = set()
        self._cleared: set[Entry] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        written = {entry.name for entry in self._made}
        replaced = {e for e in self.earlier if e.maker == self.maker and e.name in written}
        if self._made or self._cleared:
            ledger.prune_ledger(self.folder, ((replaced | self._cleared) - self._made).__contains__)
        for folder in {(self.folder / name).parent for name in written}:
            remove_abandoned(folder)

    def claim(self, names: Iterable[str] = ()) -> None:
        """Refuse now, before the long work, what could not be written after it."""
        nearest = next(folder for folder in (self.folder, *self.folder.parents) if os.path.lexists(folder))
        if not nearest.is_dir():
            raise InputError(self.folder, f"cannot write: {nearest} is not a directory")
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError(self.folder, "cannot write: permission denied")
        for name in names:
            with writing(self.folder / name):
                self._refuse_occupied(name)

    def write(
        self, name: str, content: Content, origin: Origin = _NO_ORIGIN, *, readable: bool = False
    ) -> bool:
        """Return False where the file stays because it is this very content with a user's edits."""
        path = self.folder / name
        with replacing(path) as scratch:
            _fill(scratch, content, path)
            entry = Entry(name, self.maker, file_digest(scratch), origin, readable)
            try:
                self._refuse_occupied(name)
            except Occupied:
                if _identity(path) in self._inputs or entry.digest not in self._digests[name]:
                    raise
                scratch.unlink()
                self._made.add(entry)
                return False
            # Listed before it is in place, so that a kill between the two disowns nothing.
            if not (self._lone and ledger.stamp(scratch, path, entry.digest)):
                ledger.append_entry(self.folder, entry)
            self._digests[name].add(entry.digest)
            self._made.add(entry)
        return True

    def clear(self, is_outdated: Callable[[Origin], bool] = lambda origin: True) -> None:
        """Remove what this maker wrote before and has not written now, unless it was edited since."""
        written = {entry.name for entry in self._made}
        past = {e for e in self.earlier if e.maker == self.maker and is_outdated(e.origin)}
        wanted = written | {entry.name for entry in self.earlier if entry not in past}
        # Where case does not count, a new file may answer to an old name.
        spared = self._inputs | {_identity(self.folder / name) for name in written}
        root = self.folder.resolve()
        for entry in past:
            path = root / entry.name
            with suppress(OSError, ValueError):
                if entry.name not in wanted and os.path.lexists(path):
                    if path.resolve() != path or not path.is_relative_to(root) or _identity(path) in spared:
                        continue
                    if not self._is_unedited(entry.name):
                        continue
                    path.unlink()
                self._cleared.add(entry)
                for folder in Path(entry.name).parents[:-1]:
                    if (root / folder).resolve().is_relative_to(root):
                        (root / folder).rmdir()  # if that left it empty

    def _is_unedited(self, name: str) -> bool:
        path = self.folder / name
        return path.is_file() and (ledger.is_stamped(path) or file_digest(path) in self._digests[name])

    def _refuse_occupied(self, name: str) -> None:
        path = self.folder / name
        if not os.path.lexists(path):
            return
        if _identity(path) in self._inputs:
            raise Occupied(path, "the results would overwrite this input. Choose another folder.")
        if not path.is_symlink() and self._is_unedited(name):
            return
        why = "kensan did not make this file" + (", or it has been edited since" if self._lone else "")
        if self._digests[name]:
            why = "this file has been edited since kensan wrote it"
        raise Occupied(path, f"{why}, so it is not overwritten. {_WAY_OUT}")


def write_files(
    folder: Path, maker: str, files: Mapping[str, Content], inputs: Iterable[Path] = ()
) -> tuple[Path, ...]:
    """Put these files in place of all that the maker wrote here before. If one is refused, all are."""
    with Output(folder, maker, inputs) as output:
        output.claim(files)
        for name, content in files.items():
            output.write(name, content)
        output.clear()
    return tuple(folder / name for name in files)


def remove_files(folder: Path, maker: str) -> None:
    """Remove what the maker wrote here, and the folder if that leaves it empty."""
    if ledger.read_ledger(folder):
        with Output(folder, maker) as output:
            output.clear()
        with suppress(OSError):
            folder.rmdir()


def claim_file(path: Path, inputs: Iterable[Path] = ()) -> None:
    Output(path.parent, "file", inputs, lone=True).claim([path.name])


def write_file(path: Path, content: Content, inputs: Iterable[Path] = ()) -> None:
    with Output(path.parent, "file", inputs, lone=True) as output:
        output.claim([path.name])
        output.write(path.name, content)


def without_own(files: list[Path], folder: Path) -> list[Path]:
    """Leave out of the files found in a folder those that kensan wrote.

    Tables and worksheets that it read off a source stay, unless that source is among the files.
    """
    own, present = set(), {file.resolve() for file in files}
    for listing in folder.rglob(ledger.FILE_NAME):
        root = listing.parent.resolve()
        for entry in ledger.read_ledger(listing.parent):
            if not entry.readable or Path(os.path.normpath(root / entry.origin.source)) in present:
                own.add(listing.parent / entry.name)
    return [file for file in files if file not in own]


def _fill(scratch: Path, content: Content, path: Path) -> None:
    if not callable(content):
        scratch.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
        return
    try:
        content(scratch)
    except InputError as error:
        if error.source != str(scratch):
            raise
        raise InputError(path, error.cause, error.place) from error


def _identity(path: Path) -> tuple[int, int] | None:
    """The same under any name or link."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino
