"""From the paths that a user names to Documents. One bad file does not stop the rest."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from kensan import read, scan
from kensan.document import Document
from kensan.errors import InputError

Progress = Callable[[int, int], None]  # takes how many are done, and how many there are

SUFFIXES = read.SUFFIXES | scan.SUFFIXES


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
    excluded = outside.resolve() if outside and outside.resolve() != folder.resolve() else None
    return [
        file
        for file in sorted(folder.rglob("*"))
        if file.suffix.lower() in suffixes
        and not file.is_dir()
        and not any(part.startswith((".", "~$")) for part in file.relative_to(folder).parts)
        and not (excluded and file.resolve().is_relative_to(excluded))
    ]


def load_documents(
    files: Sequence[Path], image_dir: Path, *, jobs: int = 1, progress: Progress | None = None
) -> Loaded:
    """Read transcriptions and scans, keeping the order in which they were named."""
    images = [file for file in files if file.suffix.lower() in scan.SUFFIXES]
    documents, problems = (
        scan.scan_files(images, image_dir, jobs=jobs, progress=progress) if images else ([], [])
    )
    for file in files:
        if file.suffix.lower() not in scan.SUFFIXES:
            try:
                documents.append(read.read_document(file))
            except InputError as error:
                problems.append(error)
    order = {str(file): index for index, file in enumerate(files)}
    documents.sort(key=lambda document: order[document.source])
    return Loaded(tuple(documents), tuple(problems))
