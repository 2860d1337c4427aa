"""The public Python interface: each command is one call. The other modules may change."""

import atexit
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from kensan import scan as scanning
from kensan.check.inputs import SUFFIXES, Loaded, Progress, gather, load_documents
from kensan.check.judge import judge
from kensan.check.result import Result
from kensan.check.run import Comparisons
from kensan.check.specs import load_spec
from kensan.errors import InputError, KensanError
from kensan.fieldwork.network_frames import AdjustedNetwork, adjust_file
from kensan.fieldwork.traverse_angles import AngleUnit
from kensan.fieldwork.traverse_solving import Traverse, solve_traverse
from kensan.report import write_report
from kensan.report.network import write_network
from kensan.report.traverse import write_traverse
from kensan.survey.bearings import Turned
from kensan.survey.traverse import Rule
from kensan.tables import catalogue, regenerate

__all__ = [
    "AdjustedNetwork",
    "InputError",
    "KensanError",
    "Loaded",
    "Result",
    "Traverse",
    "adjust",
    "catalogue",
    "check",
    "regenerate",
    "scan",
    "traverse",
]

AnyPath = str | PathLike[str]
Paths = AnyPath | Iterable[AnyPath]


def check(
    paths: Paths = (),
    *,
    spec: Paths = (),
    out: AnyPath | None = None,
    suites: Paths = (),
    data_docs: AnyPath | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Result:
    """Recompute the files or folders, or with none the bundled corpus, and report into `out` if given.

    An input that cannot be used is in the result's `problems`. A bad spec or suite raises InputError.
    """
    named, out_dir = _paths(paths), None if out is None else Path(out)
    specs = [load_spec(path) for path in _paths(spec)]
    if specs and not named:
        raise KensanError("Name the file that the spec describes, as in `kensan check FILE --spec SPEC`.")
    files, problems = gather(named, SUFFIXES, outside=out_dir)
    loaded = load_documents(files, _image_dir(out_dir), jobs=jobs, progress=progress)
    run = Comparisons(problems=[*problems, *loaded.problems])
    if not named:
        run.add_corpus()
    for document in loaded.documents:
        run.add_document(document, specs)
    judged = judge(run.compared, suites=_paths(suites), data_docs=Path(data_docs) if data_docs else None)
    result = replace(
        judged,
        works=tuple(run.works),
        omissions=(*judged.omissions, *run.omissions),
        problems=tuple(run.problems),
    )
    if out_dir and result.works:
        write_report(result, out_dir)
    return result


def scan(
    paths: Paths, out: AnyPath | None = None, *, jobs: int = 1, progress: Progress | None = None
) -> Loaded:
    """Read the tables on scanned pages, and write each into `out` as CSV if it is given."""
    out_dir = None if out is None else Path(out)
    files, problems = gather(_paths(paths), scanning.SUFFIXES, outside=out_dir)
    documents, unread = scanning.scan_files(files, _image_dir(out_dir), jobs=jobs, progress=progress)
    if out_dir:
        scanning.write_tables(documents, out_dir)
    return Loaded(tuple(documents), (*problems, *unread))


def traverse(
    path: AnyPath,
    *,
    rule: Rule = "compass",
    turned: Turned | None = None,
    angles: AngleUnit = "degrees",
    limit: float = 5000,
    angle_limit_arcsec: float = 60,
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
    )
    if out is not None:
        write_traverse(result, Path(out))
    return result


def adjust(path: AnyPath, *, angles: AngleUnit = "degrees", out: AnyPath | None = None) -> AdjustedNetwork:
    """Adjust the plane network in a CSV, XLSX or Gama file, with tables and a plan in `out` if given."""
    network = adjust_file(Path(path), angles)
    if out is not None:
        write_network(network, Path(out))
    return network


def _paths(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]


def _image_dir(out_dir: Path | None) -> Path:
    if out_dir:
        return out_dir / "pages"
    folder = tempfile.mkdtemp(prefix="kensan-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
