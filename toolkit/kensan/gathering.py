"""From the paths that a user names to files, and what came of reading them."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from kensan.document import Document
from kensan.errors import InputError
from kensan.outputs import without_own

# Takes how many pages are done, and how many there are. Its first call counts those of an earlier run.
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Loaded:
    documents: tuple[Document, ...]
    problems: tuple[InputError, ...]  # inputs that could not be used


def gather(
    paths: Iterable[Path], suffixes: Collection[str], *, outside: Path | None = None
) -> tuple[list[Path], list[InputError]]:
    """Replace each folder by the files in it that have one of the suffixes and are not in `outside`."""
    files: dict[Path, Path] = {}
    problems = []
    for path in paths:
        found = _files_in(path, suffixes, outside) if path.is_dir() else [path]
        if not found:
            problems.append(InputError(path, "the folder holds no file that this command reads"))
        for file in found:
            files.setdefault(file.resolve(), file)
    return list(files.values()), problems


def _files_in(folder: Path, suffixes: Collection[str], outside: Path | None) -> list[Path]:
    excluded = outside and outside.resolve()
    if excluded and folder.resolve().is_relative_to(excluded):
        excluded = None
    files = [
        file
        for file in sorted(folder.rglob("*"))
        if file.suffix.lower() in suffixes
        and not file.is_dir()
        and not any(part.startswith((".", "~$")) for part in file.relative_to(folder).parts)
        and not (excluded and file.resolve().is_relative_to(excluded))
    ]
    return without_own(files, folder)
