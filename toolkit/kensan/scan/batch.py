"""Many files to Documents. A page is a task; the parent decodes pages lazily and files the results."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from dataclasses import dataclass, field
from multiprocessing import get_context
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kensan.document import Document, Line, Table
from kensan.errors import InputError, KensanError
from kensan.files import write_bytes
from kensan.scan.names import output_prefixes
from kensan.scan.options import ScanOptions

if TYPE_CHECKING:
    from kensan.scan.page import PageResult

_DEFAULTS = ScanOptions()


class _SerialExecutor(Executor):
    """Runs each task as it is submitted."""

    def submit(self, task: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(task(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future


@dataclass(eq=False)
class _File:
    """An input, and what has been read of it so far."""

    path: Path
    image_prefix: str
    page_count: int = 0
    pages: dict[int, tuple[tuple[Table, ...], tuple[Line, ...], Path]] = field(default_factory=dict)
    problems: dict[int, InputError] = field(default_factory=dict)  # by page; 0 is the whole file

    def keep(self, number: int, outcome: "Future[PageResult]", image_dir: Path) -> None:
        error = outcome.exception()
        if error is None:
            result = outcome.result()
            image = image_dir / f"{self.image_prefix}{number}.png"
            write_bytes(image, result.png)
            self.pages[number] = result.tables, result.lines, image
        elif isinstance(error, InputError):
            self.problems[number] = error
        elif isinstance(error, KensanError):
            raise error
        else:
            cause = f"cannot read the page ({type(error).__name__}: {error})"
            self.problems[number] = InputError(self.path, cause, f"page {number}")

    def document(self) -> Document:
        pages = sorted(self.pages.items())
        return Document(
            str(self.path),
            tables=tuple(table for _, (tables, _, _) in pages for table in tables),
            lines=tuple(line for _, (_, lines, _) in pages for line in lines),
            page_images={number: image for number, (_, _, image) in pages},
            notes=tuple(
                f"No table was found on page {number}." for number, (tables, _, _) in pages if not tables
            ),
        )


def scan_files(
    paths: Sequence[Path],
    image_dir: Path,
    options: ScanOptions = _DEFAULTS,
    *,
    jobs: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[list[Document], list[InputError]]:
    """Read every page of the files. A file or page that cannot be used is a problem; the rest is done."""
    from kensan.scan.decode import count_pages

    files = [_File(path, prefix) for path, prefix in zip(paths, output_prefixes(paths), strict=True)]
    for file in files:
        try:
            file.page_count = count_pages(file.path)
        except InputError as error:
            file.problems[0] = error
    pages = [(file, number) for file in files for number in range(1, file.page_count + 1)]
    report = progress or (lambda done, total: None)
    report(0, len(pages))
    workers = min(jobs, len(pages))
    with _executor(workers) as executor:
        for done, (file, number, outcome) in enumerate(
            _outcomes(executor, pages, options, 2 * workers - 1), 1
        ):
            file.keep(number, outcome, image_dir)
            report(done, len(pages))
    problems = [problem for file in files for _, problem in sorted(file.problems.items())]
    return [file.document() for file in files if file.pages], problems


def _executor(workers: int) -> Executor:
    from kensan.scan.page import keep_to_one_thread

    if workers <= 1:
        return _SerialExecutor()
    # Forking is unsafe once a progress bar or the recogniser has started threads.
    return ProcessPoolExecutor(workers, get_context("spawn"), initializer=keep_to_one_thread)


def _outcomes(
    executor: Executor, pages: Sequence[tuple[_File, int]], options: ScanOptions, most_pending: int
) -> Iterator[tuple[_File, int, "Future[PageResult]"]]:
    """Yield pages as they finish. Only a few are decoded at a time, so memory does not grow."""
    pending: dict[Future[PageResult], tuple[_File, int]] = {}
    for submitted, (file, number) in enumerate(pages, 1):
        pending[_submit(executor, file.path, number, options)] = file, number
        while len(pending) >= (most_pending if submitted < len(pages) else 1):
            for outcome in wait(pending, return_when=FIRST_COMPLETED).done:
                yield *pending.pop(outcome), outcome


def _submit(executor: Executor, path: Path, number: int, options: ScanOptions) -> "Future[PageResult]":
    from kensan.scan.decode import decode_page
    from kensan.scan.page import read_page

    try:
        return executor.submit(read_page, decode_page(path, number, options.pdf_dpi), number, options)
    except (InputError, BrokenExecutor) as error:
        failed: Future[PageResult] = Future()
        failed.set_exception(error)
        return failed
