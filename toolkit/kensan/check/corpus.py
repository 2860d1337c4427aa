"""The bundled corpus: a folder for each work, with its citation, its tables and its worksheets."""

import tomllib
from collections.abc import Callable
from dataclasses import replace

from kensan import bundled
from kensan.check.comparisons import Compared
from kensan.check.result import Work
from kensan.check.specs import compare_tables, load_spec
from kensan.check.worksheets import Worksheet, load_worksheet
from kensan.document import Document
from kensan.files import read_bytes
from kensan.read import read_document


def works() -> list[Work]:
    """Return the works of the corpus, in the order of their names."""
    found = []
    for path in sorted(bundled.CORPUS.glob("*/work.toml")):
        about = tomllib.loads(read_bytes(path).decode("utf-8"))
        title = f"{about['title']} ({about['english_title']})"
        found.append(Work(path.parent.name, title, about["citation"], about["language"]))
    return found


def compare_corpus_tables(
    work: Work, amend: Callable[[Document], Document] = lambda same: same
) -> list[Compared]:
    """Compare each table of a work by the spec of the same name, in the order of the book."""
    compared = []
    for path in (bundled.CORPUS / work.source / "tables").glob("*.tsv"):
        spec = load_spec(bundled.VALIDATIONS / "specs" / work.source / f"{path.stem}.toml")
        compared.append(compare_tables(spec, amend(replace(read_document(path), source=work.source))))
    return sorted(compared, key=lambda each: (each.frame["line"].min(), each.section.key))


def worksheets(work: Work) -> list[Worksheet]:
    """Return the worked examples of a work, in the order of the book."""
    paths = sorted((bundled.CORPUS / work.source / "worksheets").glob("*.tsv"))
    found = [
        replace(load_worksheet(path), source=work.source, key=f"{work.source}/{path.stem}") for path in paths
    ]
    return sorted(found, key=lambda sheet: min(step.place.line for step in sheet.steps if step.place.line))
