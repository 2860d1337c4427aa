"""Which of the files found in folders to read, so that each page is read once."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from kensan.errors import InputError
from kensan.ocr.formats import OWN_SUFFIXES, READERS, format_of, root_of
from kensan.ocr.images import page_key
from kensan.scan import SUFFIXES as SCAN_SUFFIXES


class Chosen(NamedTuple):
    ocr: list[list[Path]]  # for each page or volume, the files that hold it, best first
    others: list[Path]  # for the other readers
    problems: list[InputError]


def choose(files: Sequence[Path], named: Collection[Path]) -> Chosen:
    """`named` are the files and folders that the user gave. A file among them is never passed over."""
    outright = {path.resolve() for path in named}
    pages: dict[object, list[tuple[int, Path]]] = defaultdict(list)
    others, foreign = [], []
    for file in files:
        suffix, is_named = file.suffix.lower(), file.resolve() in outright
        if kind := "" if suffix in SCAN_SUFFIXES else format_of(file):
            pages[file if is_named else page_key(file)].append((list(READERS).index(kind), file))
        elif suffix not in OWN_SUFFIXES:
            others.append(file)
        elif is_named or suffix != ".xml" or not root_of(file):
            pages[file].append((0, file))  # reading it will say what is wrong
        else:
            foreign.append(file)
    ocr = [[file for _, file in sorted(twins)] for twins in pages.values()]
    kept = [*others, *(twins[0] for twins in ocr)]
    problems = [
        InputError(folder, "the folder holds no file that this command reads")
        for folder in named
        if _holds(folder, foreign) and not _holds(folder, kept)
    ]
    return Chosen(ocr, others, problems)


def _holds(folder: Path, files: Sequence[Path]) -> bool:
    return any(file.is_relative_to(folder) for file in files)
