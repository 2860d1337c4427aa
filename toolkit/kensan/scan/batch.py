"""Many files to Documents. A page is a task; the parent only counts pages and files the results."""

from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from kensan.cores import run_tasks
from kensan.document import Document, Line, Table
from kensan.errors import InputError, KensanError
from kensan.gathering import Progress
from kensan.scan.names import output_prefixes
from kensan.scan.options import ScanOptions

_DEFAULTS = ScanOptions()

_Content = tuple[tuple[Table, ...], tuple[Line, ...]]


@dataclass(eq=False)
class _File:
    """An input, and what has been read of it so far."""

    path: Path
    prefix: str
    pages: dict[int, _Content] = field(default_factory=dict)
    problems: dict[int, InputError] = field(default_factory=dict)  # by page; 0 is the whole file

    def wanted_pages(self, options: ScanOptions) -> list[int]:
        from kensan.scan.decode import count_pages

        try:
            count = count_pages(self.path)
        except InputError as error:
            self.problems[0] = error
            return []
        wanted = list(filter(options.wants, range(1, count + 1)))
        if not wanted:
            self.problems[0] = InputError(self.path, f"none of the pages asked for is in it; it has {count}")
        return wanted

    def picture(self, folder: Path, number: int, suffix: str) -> Path:
        return folder / f"{self.prefix}{number}{suffix}"

    def keep(self, number: int, outcome: Future[_Content]) -> None:
        error = outcome.exception()
        if error is None:
            self.pages[number] = outcome.result()
        elif isinstance(error, InputError) and error.source == str(self.path):
            self.problems[number] = error
        elif isinstance(error, KensanError):  # no engine, or nowhere to write: every page would fail
            raise error
        else:
            cause = f"cannot read the page ({type(error).__name__}: {error})"
            self.problems[number] = InputError(self.path, cause, f"page {number}")

    def document(self, image_dir: Path) -> Document:
        pages = sorted(self.pages.items())
        return Document(
            str(self.path),
            tables=tuple(table for _, (tables, _) in pages for table in tables),
            lines=tuple(line for _, (_, lines) in pages for line in lines),
            page_images={number: self.picture(image_dir, number, ".png") for number, _ in pages},
            notes=tuple(
                f"No table was found on page {number}." for number, (tables, _) in pages if not tables
            ),
        )


def scan_files(
    paths: Sequence[Path],
    image_dir: Path,
    options: ScanOptions = _DEFAULTS,
    *,
    overlay_dir: Path | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
) -> tuple[list[Document], list[InputError]]:
    """Read the pages of the files. A file or page that cannot be used is a problem; the rest is done."""
    from kensan.scan.task import scan_page

    files = [_File(path, prefix) for path, prefix in zip(paths, output_prefixes(paths), strict=True)]
    pages = [(file, number) for file in files for number in file.wanted_pages(options)]
    tasks = [
        (
            file.path,
            number,
            options,
            file.picture(image_dir, number, ".png"),
            overlay_dir and file.picture(overlay_dir, number, ".jpg"),
        )
        for file, number in pages
    ]
    report = progress or (lambda done, total: None)
    report(0, len(pages))
    with closing(run_tasks(scan_page, tasks, jobs)) as outcomes:
        for done, (index, outcome) in enumerate(outcomes, 1):
            file, number = pages[index]
            file.keep(number, outcome)
            report(done, len(pages))
    problems = [problem for file in files for _, problem in sorted(file.problems.items())]
    return [file.document(image_dir) for file in files if file.pages], problems
