"""What was discovered, as specs and worksheets that a user can edit and run."""

import os
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path

import tomli_w

from kensan.check.discovery.gathering import Discovered
from kensan.check.specs.loading import VERSION
from kensan.check.worksheets import worksheet_text
from kensan.files import relative
from kensan.ledger import Origin
from kensan.outputs import Output


def save_discovered(by_source: Mapping[str, Discovered], folder: Path) -> list[Path]:
    """Write `<stem>-<n>.toml` and `.tsv` in place of those found in these sources before.

    A file that was edited, or is someone else's, stays, and the next number is taken.
    """
    origins = {source: Origin(relative(source, folder)) for source in by_source}
    with Output(folder, "specs", map(Path, by_source)) as output:
        output.clear(set(origins.values()).__contains__)
        return [
            _save(output, origins[source], Path(source).stem, suffix, text)
            for source, discovered in by_source.items()
            for suffix, text in _texts(discovered)
        ]


def _texts(discovered: Discovered) -> Iterator[tuple[str, str]]:
    yield from ((".toml", tomli_w.dumps({"version": VERSION, **spec})) for spec in discovered.specs)
    yield from ((".tsv", worksheet_text(worksheet)) for worksheet in discovered.worksheets)


def _save(output: Output, origin: Origin, stem: str, suffix: str, text: str) -> Path:
    names = (f"{stem}-{number}{suffix}" for number in count(1))
    name = next(name for name in names if not os.path.lexists(output.folder / name))
    output.write(name, text, origin, readable=True)
    return output.folder / name
