"""The public Python interface: each command is one call. The other modules may change."""

from collections.abc import Collection, Iterable, Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from kensan.check.checking import Checker
from kensan.check.discovery import save_discovered
from kensan.check.folder import Folder
from kensan.check.inputs import SUFFIXES, load_documents
from kensan.check.job import FILE_NAME as JOB_FILE
from kensan.check.job import Job, save_job, scan_digests
from kensan.check.specs import load_spec
from kensan.digitizing import scan_paths
from kensan.errors import InputError, KensanError
from kensan.export import FORMATS, Exported, export_result
from kensan.export.frames import as_numbers, table_frames
from kensan.export.notebook import Result
from kensan.fieldwork.angles import AngleUnit
from kensan.fieldwork.network_frames import AdjustedNetwork, adjust_file
from kensan.fieldwork.traverse_solving import Traverse, solve_traverse
from kensan.gathering import Loaded, Progress, gather
from kensan.notation import Notation
from kensan.outputs import remove_files
from kensan.read import ReadOptions
from kensan.report import write_report
from kensan.report.network import write_network
from kensan.report.traverse import write_traverse
from kensan.report.write import REPORT_FILES
from kensan.scan import ScanOptions, Store
from kensan.survey.bearings import Turned
from kensan.survey.traverse import Rule
from kensan.tables import catalogue, regenerate
from kensan.workers import Workers

__all__ = [
    "AdjustedNetwork",
    "Exported",
    "InputError",
    "KensanError",
    "Loaded",
    "Notation",
    "Result",
    "Traverse",
    "adjust",
    "catalogue",
    "check",
    "export",
    "load",
    "numbers",
    "regenerate",
    "scan",
    "traverse",
]

AnyPath = str | PathLike[str]
Paths = AnyPath | Iterable[AnyPath]
Pages = str | int | Iterable[int]  # "3,7-9,20-", or numbers from 1
Region = str | Sequence[float]  # left, top, right and bottom: pixels, per cent, or shares up to 1


def check(
    paths: Paths = (),
    *,
    spec: Paths = (),
    out: AnyPath | None = None,
    suites: Paths = (),
    data_docs: AnyPath | None = None,
    write_specs: AnyPath | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    pages: Pages | None = None,
    region: Region | None = None,
    engine: str = "ppocr",
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Recompute the files or folders, or with none the bundled corpus, and report into `out` if given.

    With no spec, kensan works out what can be recomputed, and saves that in `write_specs` if given.
    An input that cannot be used is in the result's `problems`. A bad spec or suite raises InputError.
    """
    named, out_dir = _paths(paths), None if out is None else Path(out)
    options = ScanOptions.parse(engine=engine, pages=pages, region=region)
    reading = ReadOptions.parse(encoding, delimiter, decimal)
    workers = Workers(jobs, scheduler)
    spec_files, no_specs = gather(_paths(spec), {".toml"})
    if no_specs:
        raise InputError(no_specs[0].source, "the folder holds no spec")
    specs = [load_spec(path) for path in spec_files]
    if specs and not named:
        raise KensanError("Name the file that the spec describes, as in `kensan check FILE --spec SPEC`.")
    files, problems = gather(named, SUFFIXES, outside=out_dir)
    inputs = [*files, *spec_files, *_paths(suites)]
    with Store(out_dir, "check", inputs) as store:
        store.output.claim([JOB_FILE, *REPORT_FILES])
        loaded = load_documents(
            files, store, options, reading, named=named, workers=workers, progress=progress
        )
        job = Job(
            loaded.documents,
            (*problems, *loaded.problems),
            spec_files,
            _paths(suites),
            engine,
            scan_digests(loaded.documents),
            reading=reading,
        )
        checker, docs_dir = Checker(job, specs, store.cache), Path(data_docs) if data_docs else None
        result = Folder(out_dir, checker, docs_dir).result if out_dir else checker.result(data_docs=docs_dir)
        if write_specs is not None:
            save_discovered(checker.discovered, Path(write_specs))
        if out_dir and result.works:
            save_job(job, store.output)
            write_report(result, out_dir)
            store.output.clear()
            if docs_dir is None:
                remove_files(out_dir / "data-docs", "data-docs")
    return Result.of(result)


def load(
    paths: Paths,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    pages: Pages | None = None,
    region: Region | None = None,
    engine: str = "ppocr",
    jobs: int = 1,
    scheduler: str | None = None,
) -> list[pd.DataFrame]:
    """Read transcriptions or scans into a frame of printed text for each table, headings included.

    Rows and columns count from 1, as in findings. A frame's `attrs` hold its source, page, table and title,
    and the decimal mark that `numbers` will take. An input that cannot be used raises InputError.
    """
    options = ScanOptions.parse(engine=engine, pages=pages, region=region)
    files, problems = gather(named := _paths(paths), SUFFIXES)
    reading = ReadOptions.parse(encoding, delimiter, decimal)
    workers = Workers(jobs, scheduler)
    loaded = load_documents(files, Store(None, "check"), options, reading, named=named, workers=workers)
    if problems := [*problems, *loaded.problems]:
        raise problems[0]
    return table_frames(loaded.documents)


def numbers(
    frame: pd.DataFrame, notation: Notation | None = None, *, abbreviated: bool = False
) -> pd.DataFrame:
    """Return a frame of printed text as floats, with angles in degrees and NaN for what is no number.

    With `abbreviated`, leading digits that are left out come from the last full value above.
    """
    return as_numbers(frame, notation or Notation(), abbreviated=abbreviated)


def export(
    checked: Result | AnyPath,
    out: AnyPath | None = None,
    *,
    confirmed_only: bool = False,
    formats: Collection[str] = FORMATS,
) -> Exported:
    """Give the corrections, and the tables as printed and as corrected, and write them into `out` if given.

    `checked` is a result, or a folder that `check` wrote, with the decisions made there since.
    """
    result = Folder(Path(checked)).result if isinstance(checked, str | PathLike) else checked
    return export_result(
        result,
        None if out is None else Path(out),
        confirmed_only=confirmed_only,
        formats=[formats] if isinstance(formats, str) else formats,
    )


def scan(
    paths: Paths,
    out: AnyPath | None = None,
    *,
    pages: Pages | None = None,
    region: Region | None = None,
    engine: str = "ppocr",
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Loaded:
    """Read the tables on scanned pages, and write them into `out`, a folder or an .xlsx file, if given."""
    options = ScanOptions.parse(engine=engine, pages=pages, region=region)
    folder, workers = None if out is None else Path(out), Workers(jobs, scheduler)
    return scan_paths(_paths(paths), folder, options, workers=workers, progress=progress)


def traverse(
    path: AnyPath,
    *,
    rule: Rule = "compass",
    turned: Turned | None = None,
    angles: AngleUnit = "degrees",
    limit: float = 5000,
    angle_limit_arcsec: float = 60,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    out: AnyPath | None = None,
) -> Traverse:
    """Compute the traverse in a CSV or XLSX file, and write its tables and plan into `out` if given."""
    result = solve_traverse(
        Path(path),
        rule=rule,
        turned=turned,
        angles=angles,
        limit=limit,
        angle_limit_arcsec=angle_limit_arcsec,
        options=ReadOptions.parse(encoding, delimiter, decimal),
    )
    if out is not None:
        write_traverse(result, Path(out))
    return result


def adjust(
    path: AnyPath,
    *,
    angles: AngleUnit = "degrees",
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    out: AnyPath | None = None,
) -> AdjustedNetwork:
    """Adjust the plane network in a CSV, XLSX or Gama file, with tables and a plan in `out` if given."""
    network = adjust_file(Path(path), angles, ReadOptions.parse(encoding, delimiter, decimal))
    if out is not None:
        write_network(network, Path(out))
    return network


def _paths(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]
