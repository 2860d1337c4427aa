"""Many files to Documents. A page is a task; the parent counts pages and files each as it comes."""

from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from kensan.cache import Cache
from kensan.document import Document, Line, Table
from kensan.errors import InputError, KensanError, described
from kensan.files import file_digest, opened, relative
from kensan.gathering import Loaded, Progress
from kensan.ledger import Origin
from kensan.limits import SCAN_BYTES
from kensan.scan.engines import engine_version
from kensan.scan.options import ScanOptions
from kensan.scan.store import Store
from kensan.scan.storing import Record, line_from, table_from
from kensan.workers import Calls, Lost, Workers

_DEFAULTS = ScanOptions()
_ONE_WORKER = Workers()


@dataclass(frozen=True)
class _Page:
    tables: tuple[Table, ...]
    lines: tuple[Line, ...]
    image: Path


@dataclass(eq=False)
class _File:
    """An input, and what has been read of it so far."""

    path: Path
    origin: Origin = Origin()  # noqa: RUF009, a tuple
    prefix: str = ""
    count: int = 0
    state: tuple[int, int] | None = None
    wanted: list[int] = field(default_factory=list)
    pages: dict[int, _Page] = field(default_factory=dict)
    problems: dict[int, InputError] = field(default_factory=dict)  # by page; 0 is the whole file

    def open(self, options: ScanOptions, folder: Path) -> None:
        from kensan.scan.decode import count_pages

        try:
            self.state, self.count = _state(self.path), count_pages(self.path)
            with opened(self.path, SCAN_BYTES):
                self.origin = Origin(relative(self.path, folder), file_digest(self.path))
        except InputError as error:
            self.problems[0] = error
            return
        self.wanted = list(filter(options.wants, range(1, self.count + 1)))
        if not self.wanted:
            cause = f"none of the pages asked for is in it; it has {self.count}"
            self.problems[0] = InputError(self.path, cause)

    def fail(self, number: int, error: Exception) -> None:
        if isinstance(error, InputError):  # a worker may have known the page by another name
            cause = error.cause
        elif isinstance(error, KensanError):  # no engine: every page would fail
            raise error
        elif isinstance(error, Lost):
            cause = f"each worker that read this page died ({error}). It may need more memory."
        else:
            cause = f"cannot read the page ({described(error)})"
        self.problems[number] = InputError(self.path, cause, f"page {number}")

    def document(self) -> Document:
        pages = sorted(self.pages.items())
        return Document(
            str(self.path),
            tables=tuple(table for _, page in pages for table in page.tables),
            lines=tuple(line for _, page in pages for line in page.lines),
            page_images={number: page.image for number, page in pages},
            notes=tuple(f"No table was found on page {number}." for number, page in pages if not page.tables),
        )


def scan_files(
    paths: Sequence[Path],
    store: Store,
    options: ScanOptions = _DEFAULTS,
    *,
    with_tables: bool = False,
    workers: Workers = _ONE_WORKER,
    progress: Progress | None = None,
) -> Loaded:
    """Read the pages of the files. A file or page that cannot be used is a problem; the rest is done.

    The store gets each page's image, and `with_tables`, its tables and overlay.
    """
    files = [_File(path) for path in paths]
    for file in files:
        file.open(options, store.output.folder)
    usable = [file for file in files if file.wanted]
    for file, prefix in zip(usable, store.prefixes({f.path: f.origin for f in usable}), strict=True):
        file.prefix = prefix
    _Batch(store, options, with_tables).read(usable, workers, progress or (lambda done, total: None))
    problems = tuple(problem for file in files for _, problem in sorted(file.problems.items()))
    return Loaded(tuple(file.document() for file in files if file.pages), problems)


class _Batch:
    def __init__(self, store: Store, options: ScanOptions, with_tables: bool) -> None:
        self._store, self._options, self._with_tables = store, options, with_tables
        self._facts = (options.pdf_dpi, options.doubt_below, options.region, engine_version(options.engine))

    def read(self, files: Sequence[_File], workers: Workers, progress: Progress) -> None:
        unread = {file: [n for n in file.wanted if not self._resume(file, n)] for file in files}
        total = sum(len(file.wanted) for file in files)
        done = total - sum(map(len, unread.values()))

        def finish(file: _File, number: int, outcome: Any) -> None:
            nonlocal done
            if _state(file.path) != file.state:  # it must not be cached under the old content
                outcome = InputError(file.path, "the file changed while it was being read")
            if isinstance(outcome, Exception):
                file.fail(number, outcome)
            else:
                self._store.cache.put(self._key(file, number), *outcome)
                self._file(file, number, outcome.record)
            progress(done := done + 1, total)

        progress(done, total)
        if done == total:
            return
        from kensan.scan.task import scan_page

        calls = self._calls(unread, finish, shares_disk=workers.scheduler is None)
        with closing(workers.run(scan_page, calls, apart=total > 1)) as outcomes:
            for (file, number), outcome in outcomes:
                finish(file, number, outcome)

    def _calls(
        self, unread: dict[_File, list[int]], fail: Callable[[_File, int, Any], None], *, shares_disk: bool
    ) -> Calls:
        from kensan.scan.sources import OnDisk, Sender, Source

        for file, numbers in unread.items():
            sender = Sender(file.path, file.count, self._options)
            for number in numbers:
                try:
                    source: Source = OnDisk(file.path, number) if shares_disk else sender.page(number)
                except InputError as error:
                    fail(file, number, error)
                else:
                    yield (file, number), (source, number, self._options, self._with_tables)

    def _key(self, file: _File, number: int) -> str:
        return Cache.key(file.origin.content, number, self._facts)

    def _resume(self, file: _File, number: int) -> bool:
        cache, key = self._store.cache, self._key(file, number)
        if (record := cache.get(key)) is None:
            return False
        if self._with_tables and not cache.path(key, ".jpg").exists():  # `kensan check` draws none
            from kensan.scan.overlay import draw_overlay

            png = cache.path(key, ".png").read_bytes()
            overlay = draw_overlay(png, [*map(table_from, record["tables"])])
            cache.put(key, record, {".png": png, ".jpg": overlay})
        self._file(file, number, record)
        return True

    def _file(self, file: _File, number: int, record: Record) -> None:
        """A page just read passes through its record too, so that resuming changes nothing."""
        store, key, name = self._store, self._key(file, number), f"{file.prefix}{number}"
        origin, tables = file.origin._replace(page=number), tuple(map(table_from, record["tables"]))
        image = store.put_cached(f"pages/{name}.png", key, origin)
        file.pages[number] = _Page(tables, tuple(map(line_from, record["lines"])), image)
        if self._with_tables:
            store.put_cached(f"overlays/{name}.jpg", key, origin)
            for table in tables:
                store.put_table(name, table, origin)


def _state(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = path.stat()
        return status.st_size, status.st_mtime_ns
    return None
