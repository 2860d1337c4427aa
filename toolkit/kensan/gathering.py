"""From the paths that a user names to files, and what came of reading them."""

import atexit
import shutil
import tempfile
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from kensan.document import Document
from kensan.errors import InputError

Progress = Callable[[int, int], None]  # takes how many are done, and how many there are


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
    excluded = [outside.resolve()] if outside else []
    if excluded and folder.resolve().is_relative_to(excluded[0]):  # only our own pictures are left out
        excluded = [excluded[0] / name for name in ("pages", "overlays", "cells")]
        excluded = [own for own in excluded if not folder.resolve().is_relative_to(own)]
    return [
        file
        for file in sorted(folder.rglob("*"))
        if file.suffix.lower() in suffixes
        and not file.is_dir()
        and not any(part.startswith((".", "~$")) for part in file.relative_to(folder).parts)
        and not any(map(file.resolve().is_relative_to, excluded))
    ]


def image_dir(out_dir: Path | None) -> Path:
    """Return where page images are kept: with the output, or else until the program ends."""
    if out_dir:
        return out_dir / "pages"
    folder = tempfile.mkdtemp(prefix="kensan-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
