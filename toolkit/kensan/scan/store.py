"""The folder that a run files its pages in, with the cache that lets it resume."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Self

from kensan.cache import Cache
from kensan.document import Table
from kensan.errors import InputError
from kensan.files import digest_of
from kensan.ledger import Origin
from kensan.outputs import Content, Output
from kensan.scan.names import output_prefixes
from kensan.scan.output import table_files


class Store:
    """A file that cannot be written joins `problems`. With no folder, pages last until the program ends."""

    def __init__(self, folder: Path | None, maker: str, inputs: Iterable[Path] = ()) -> None:
        if folder is None:
            folder = Path(tempfile.mkdtemp(prefix="kensan-"))
            atexit.register(shutil.rmtree, folder, ignore_errors=True)
        self.output, self.cache = Output(folder, maker, inputs), Cache(folder)
        self.problems: list[InputError] = []
        self._moved: dict[str, str] = {}  # an input's earlier place, and its present one
        self._contents: dict[str, str] = {}
        self._pages: set[Origin] = set()
        self.output.claim()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        self.output.close()
        if failure is None:
            self.cache.prune()

    def prefixes(self, origins: Mapping[Path, Origin]) -> list[str]:
        """Name the inputs apart from each other, and from what `kensan scan` made of others before."""
        self._contents = {origin.source: origin.content for origin in origins.values()}
        by_content = {content: source for source, content in self._contents.items()}
        paths = {origin.source: path for path, origin in origins.items()}
        held: dict[str, Path | None] = {}
        for entry in self.output.earlier:
            source, content, page = entry.origin
            if entry.maker != "scan" or not entry.name.startswith("pages/"):
                continue
            if content in by_content and not os.path.lexists(self.output.folder.resolve() / source):
                source = self._moved[source] = by_content[content]
            held[entry.name.removeprefix("pages/").removesuffix(f"{page}.png")] = paths.get(source)
        return output_prefixes(list(origins), held)

    def is_outdated(self, origin: Origin) -> bool:
        """What other inputs and other pages gave still applies."""
        origin = origin._replace(source=self._moved.get(origin.source, origin.source))
        return origin in self._pages or self._contents.get(origin.source, origin.content) != origin.content

    def put(self, name: str, content: Content, origin: Origin, *, readable: bool = False) -> bool:
        self._pages.add(origin)
        try:
            return self.output.write(name, content, origin, readable=readable)
        except InputError as error:
            self.problems.append(error)
            return False

    def put_table(self, page_name: str, table: Table, origin: Origin) -> None:
        own, details = table_files(table)
        self.put(f"{page_name}-t{table.number}.csv", own, origin, readable=True)
        if details:
            self.put(f"cells/{page_name}-t{table.number}.csv", details, origin)

    def put_cached(self, name: str, key: str, origin: Origin) -> Path:
        """Show a picture of the cache under this name, and return a place where it is unaltered."""
        cached = self.cache.path(key, Path(name).suffix)
        return self.output.folder / name if self.put(name, partial(_link, cached), origin) else cached

    def put_image(self, name: str, png: bytes) -> Path:
        key = self.cache.key(digest_of(png))
        self.cache.put(key, {}, {".png": png})
        return self.put_cached(f"pages/{name}", key, Origin())


def _link(cached: Path, path: Path) -> None:
    try:
        path.hardlink_to(cached)
    except OSError:
        shutil.copyfile(cached, path)
