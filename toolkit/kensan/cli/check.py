"""`kensan check`: the main job."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kensan.cli import console
from kensan.cli.progress import showing_progress
from kensan.cli.read_options import Decimal, Delimiter, Encoding
from kensan.cli.scan_options import Engine, Jobs, Pages, Region, Scheduler
from kensan.cores import keep_to_one_core

if TYPE_CHECKING:
    from kensan.check.result import Result

_MOST_NOTES = 3


def check(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[PATH]...", help="Files or folders. With none, the bundled corpus."),
    ] = None,
    spec: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A table spec, or a folder of them. May be repeated."),
    ] = None,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Folder for the report.")] = Path(
        "reports/latest"
    ),
    suite: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="A Great Expectations suite of your own.")
    ] = None,
    data_docs: Annotated[
        bool, typer.Option("--data-docs", help="Also write Great Expectations' Data Docs into DIR/data-docs.")
    ] = False,
    write_specs: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save what was discovered as specs and worksheets.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 when there are errata.")] = False,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    pages: Pages = None,
    region: Region = None,
    engine: Engine = "ppocr",
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> None:
    """Recompute printed values, and write index.html and findings.csv."""
    keep_to_one_core()
    with showing_progress("Checking") as progress:
        from kensan import api

        result = api.check(
            paths or (),
            spec=spec or (),
            out=out,
            suites=suite or (),
            data_docs=out / "data-docs" if data_docs else None,
            write_specs=write_specs,
            encoding=encoding,
            delimiter=delimiter,
            decimal=decimal,
            pages=pages,
            region=region,
            engine=engine,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    if result.works:
        _summarise(result)
        console.say(f"Report: {out / 'index.html'}")
    console.finish(result.problems, failed_strict=strict and not result.errata.empty)


def _summarise(result: "Result") -> None:
    from kensan.check.findings import ERRATA, Verdict
    from kensan.report.wording import count

    by_source = dict(iter(result.findings[["source", "verdict", "entry"]].groupby("source", sort=False)))
    for work in result.works:
        parts = ["nothing could be checked"]
        if (findings := by_source.get(work.source)) is not None:
            verdicts = findings["verdict"].value_counts()
            errata = findings[findings["verdict"].isin(ERRATA)]
            entries = errata["entry"].nunique()
            parts = [count(len(findings), "value"), count(entries, "erratum", "errata")]
            if entries < len(errata):
                parts[-1] += f" covering {count(len(errata), 'value')}"
            lesser = (Verdict.LAST_PLACE, Verdict.DOUBTFUL, Verdict.DAMAGED)
            parts += [f"{verdicts[kind]:,} {kind.replace('_', ' ')}" for kind in lesser if kind in verdicts]
        if omitted := sum(omission.source == work.source for omission in result.omissions):
            parts.append(f"{count(omitted, 'part')} not checked")
        console.say(f"{work.source}: {', '.join(parts)}")
        for note in work.notes[:_MOST_NOTES]:
            console.say(f"  Note: {note}")
        if len(work.notes) > _MOST_NOTES:
            console.say(f"  The report has {count(len(work.notes) - _MOST_NOTES, 'more note')}.")
