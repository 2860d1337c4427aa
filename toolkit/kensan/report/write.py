"""Writing a report's files."""

from functools import cache, partial
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from kensan.check.findings import Verdict
from kensan.check.result import Result
from kensan.notation import plain_text
from kensan.outputs import Content, write_files
from kensan.report import limits, wording
from kensan.report.errata_list import errata_markdown
from kensan.report.overview import report_view
from kensan.sheets import write_csv

REPORT_FILES = ("findings.csv", "errata.md", "index.html")


def write_report(result: Result, out_dir: Path) -> Path:
    """Write `index.html`, `findings.csv` and `errata.md` into `out_dir`, and return the path of the first."""
    contents: tuple[Content, ...] = (
        partial(_write_findings, result),
        errata_markdown(result),
        render_report(result),
    )
    inputs = (Path(work.source) for work in result.works)
    return write_files(out_dir, "report", dict(zip(REPORT_FILES, contents, strict=True)), inputs)[-1]


def render_report(result: Result, *, head: str = "", foot: str = "") -> str:
    """Return the page. `head` and `foot` are a server's trusted HTML; with them it may call that server."""
    page = _templates().get_template("templates/index.html.j2")
    return page.render(report=report_view(result), head=Markup(head), foot=Markup(foot))


def _write_findings(result: Result, path: Path) -> None:
    findings = result.findings
    # Not Int64: a wrong first digit in a 20-place table is more units off than that can hold.
    units_off = findings["units_off"].round() + 0.0  # adding zero turns -0 into 0
    whole = {units: f"{units:.0f}" for units in units_off.dropna().unique()}
    residual = findings["residual"].round(4) + 0.0
    write_csv(path, findings.assign(units_off=units_off.map(whole), residual=residual))


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("kensan.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(count=wording.count, grouped="{:,}".format, plain=plain_text)
    environment.globals.update(
        TERMS=wording.TERMS, DECISIONS=wording.DECISIONS, limits=limits, Verdict=Verdict
    )
    return environment
