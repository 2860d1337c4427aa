"""What was discovered, as specs and worksheets that a user can edit and run."""

from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path

import tomli_w

from kensan.check.discovery.gathering import Discovered
from kensan.check.specs.loading import VERSION
from kensan.check.worksheets import worksheet_text
from kensan.files import read_bytes, write_text


def save_discovered(by_source: Mapping[str, Discovered], folder: Path) -> list[Path]:
    """Write `<stem>-<n>.toml` and `.tsv`. A file that is there and differs may be edited, so it stays."""
    return [
        _save(folder, Path(source).stem, suffix, text)
        for source, discovered in by_source.items()
        for suffix, text in _texts(discovered)
    ]


def _texts(discovered: Discovered) -> Iterator[tuple[str, str]]:
    yield from ((".toml", tomli_w.dumps({"version": VERSION, **spec})) for spec in discovered.specs)
    yield from ((".tsv", worksheet_text(worksheet)) for worksheet in discovered.worksheets)


def _save(folder: Path, stem: str, suffix: str, text: str) -> Path:
    paths = (folder / f"{stem}-{number}{suffix}" for number in count(1))
    path = next(path for path in paths if not path.exists() or read_bytes(path) == text.encode())
    write_text(path, text)
    return path
