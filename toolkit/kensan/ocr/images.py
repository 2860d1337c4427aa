"""Finding the image of an OCR file's page. Of a name that the file gives, only the last part is used."""

import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from kensan.errors import InputError
from kensan.scan import SUFFIXES as SCAN_SUFFIXES

_BEST_FIRST = (".tif", ".tiff", ".png", ".jp2", ".jpg", ".jpeg")
_SUFFIXES = (*_BEST_FIRST, *sorted(SCAN_SUFFIXES - {*_BEST_FIRST, ".pdf"}), ".pdf")
_IMAGE_FOLDERS = (
    "images",
    "image",
    "img",
    "scans",
    "master",
    "tif",
    "tiff",
    "jp2",
    "jpg",
    "jpeg",
    "png",
    "ocr-d-img",
)
_OCR_FOLDER = re.compile(r"page|page-?xml|alto|hocr|ocr|xml|text|fulltext|ocr-d-.*", re.IGNORECASE)
_OCR_ENDING = re.compile(r"(?:[._-](?:alto|hocr|ocr|gt)|\.page)+$", re.IGNORECASE)


class Scan(NamedTuple):
    path: Path
    frame: int  # from 1
    copies: tuple[Path, ...]  # this file, and the same image in other formats


def page_key(path: Path) -> tuple[Path, str]:
    """The same for `12.hocr`, `12.alto.xml` and `page/12.xml`."""
    folder = path.absolute().parent
    return folder.parent if _OCR_FOLDER.fullmatch(folder.name) else folder, _page_stem(path)


def _page_stem(path: Path) -> str:
    """Return `0012` for `0012.alto.xml`."""
    return _OCR_ENDING.sub("", path.stem) or path.stem


def find_scans(path: Path, names: Sequence[str], inputs: Container[Path]) -> list[Scan | None]:
    """Return the image of each page, given the names that the pages have for theirs.

    An image outside the file's own folder is used only if it is among the resolved `inputs`.
    """
    own_folder = path.parent.resolve()
    folders = _folders(own_folder)

    def is_allowed(image: Path) -> bool:
        return (real := image.resolve()).is_relative_to(own_folder) or real in inputs

    @cache
    def files_for(*wanted: str) -> tuple[Path, ...]:
        found = (tuple(filter(is_allowed, _copies(folder, name))) for name in wanted for folder in folders)
        return next(filter(None, found), ())

    named = [files_for(base, unquote(base)) for base in map(_base_name, names)]
    found = [files or files_for(f"{path.stem}.tif", f"{_page_stem(path)}.tif") for files in named]
    sharing = Counter(files[0] for files in found if files)
    frames = {file: _frames(file) for file in sharing}
    seen: Counter[Path] = Counter()
    scans: list[Scan | None] = []
    for own, files in zip(named, found, strict=True):
        seen.update(files[:1])
        if not files:
            scans.append(None)
            continue
        # A lone image is the first page's to claim it. Frames are the pages' in order, if they are as many.
        file, frame = files[0], seen[files[0]]
        fits = frame == 1 and bool(own or not scans) if frames[file] == 1 else frames[file] == sharing[file]
        scans.append(Scan(file, frame, files) if fits else None)
    return scans


def _base_name(name: str) -> str:
    return re.split(r"[/\\]", name.partition("?")[0] if "://" in name else name)[-1].strip()


def _folders(own: Path) -> list[Path]:
    names = [form for name in _IMAGE_FOLDERS for form in (name, name.upper(), name.title())]
    near = [parent / name for parent in (own, own.parent) for name in names]
    above = [own.parent] if _OCR_FOLDER.fullmatch(own.name) else []
    folders = [own, *above]
    for folder in near:
        with suppress(OSError):
            folders += [folder] if folder.is_dir() else []
    return folders


def _copies(folder: Path, name: str) -> Iterator[Path]:
    if not name.strip(".") or re.search(r"[/\\:]", name):
        return
    suffix = Path(name).suffix
    stem, own = (name.removesuffix(suffix), [suffix]) if suffix.lower() in _SUFFIXES else (name, [])
    for each in dict.fromkeys([*own, *(form for known in _SUFFIXES for form in (known, known.upper()))]):
        with suppress(OSError):  # a name may be too long to look for
            if (file := folder / (stem + each)).is_file():
                yield file


def _frames(image: Path) -> int:
    from kensan.scan.decode import count_pages

    try:
        return count_pages(image)
    except InputError:
        return 1  # reading it will give the cause
