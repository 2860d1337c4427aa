"""Choosing what one source is compared with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from kensan.check import corpus
from kensan.check.amending import Readings
from kensan.check.comparisons import Compared
from kensan.check.discovery import Discovered, discover
from kensan.check.result import Omission, Work
from kensan.check.specs import Spec, compare_tables
from kensan.check.worksheets import compare_worksheet, is_worksheet, load_worksheet
from kensan.document import Document
from kensan.errors import InputError
from kensan.read import ReadOptions


@dataclass(frozen=True)
class Comparisons:
    """All that was compared in one source, ready to be judged."""

    work: Work | None
    compared: Sequence[Compared] = ()
    omissions: Sequence[Omission] = ()
    problems: Sequence[InputError] = ()
    discovered: Discovered | None = None


def compare_work(work: Work, readings: Readings) -> Comparisons:
    examples = [compare_worksheet(readings.worksheet(worksheet)) for worksheet in corpus.worksheets(work)]
    return Comparisons(work, [*examples, *corpus.compare_corpus_tables(work, readings.document)])


def compare_document(
    document: Document, specs: Sequence[Spec], readings: Readings, options: ReadOptions
) -> Comparisons:
    path = Path(document.source)
    if not document.is_scanned and is_worksheet(document):
        try:
            worksheet = readings.worksheet(load_worksheet(path, options))
        except InputError as error:
            return Comparisons(None, problems=[error])
        return Comparisons(
            Work(document.source, path.name, notes=worksheet.assumed), [compare_worksheet(worksheet)]
        )
    document = readings.document(document)
    is_doubted = document.decimal_doubt and not any(spec.states_decimal for spec in specs)
    notes = (document.decimal_doubt, *document.notes) if is_doubted else document.notes
    work = Work(document.source, path.name, document=document, notes=notes)
    if not specs:
        discovered = discover(document, readings.worksheet)
        nothing = Omission(document.source, "the whole file", "no table or sum was found")
        omissions = discovered.omissions if discovered.compared or discovered.omissions else [nothing]
        return Comparisons(work, discovered.compared, omissions, discovered=discovered)
    compared, misfits = [], []
    for spec in specs:
        try:
            compared.append(compare_tables(spec, document))
        except InputError as error:
            misfits.append(error)
    # With several specs for several files, each file need only fit one of them.
    return Comparisons(work, _without_covered_omissions(compared), problems=[] if compared else misfits)


def with_unique_keys(compared: Sequence[Compared]) -> list[Compared]:
    taken: set[str] = set()
    keyed = []
    for one in compared:
        key, count = one.section.key, 1
        while key in taken:
            count += 1
            key = f"{one.section.key} ({count})"
        taken.add(key)
        omissions = tuple(replace(each, section=each.section and key) for each in one.omissions)
        keyed.append(replace(one, section=replace(one.section, key=key), omissions=omissions))
    return keyed


def _without_covered_omissions(compared: Sequence[Compared]) -> list[Compared]:
    """Keep a table that a spec passed over only if every spec did, and then only once."""

    def whole_tables(one: Compared) -> set[tuple[str, int | None, int | None]]:
        return {(each.what, each.page, each.line) for each in one.omissions if not each.section}

    unclaimed = set.intersection(*map(whole_tables, compared)) if compared else set()
    return [
        replace(
            one,
            omissions=tuple(
                each
                for each in one.omissions
                if each.section or (index == 0 and (each.what, each.page, each.line) in unclaimed)
            ),
        )
        for index, one in enumerate(compared)
    ]
