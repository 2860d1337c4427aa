"""Choosing what each input is compared with."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from kensan.check import corpus
from kensan.check.comparisons import Compared
from kensan.check.discovery import Discovered, discover
from kensan.check.result import Omission, Work
from kensan.check.specs import Spec, compare_tables
from kensan.check.worksheets import compare_worksheet, is_worksheet, load_worksheet
from kensan.document import Document
from kensan.errors import InputError


@dataclass
class Comparisons:
    """All that a run has compared, ready to be judged."""

    works: list[Work] = field(default_factory=list)
    compared: list[Compared] = field(default_factory=list)
    omissions: list[Omission] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)
    discovered: dict[str, Discovered] = field(default_factory=dict)  # by source

    def add_corpus(self) -> None:
        for work in corpus.works():
            self.works.append(work)
            self._add([compare_worksheet(worksheet) for worksheet in corpus.worksheets(work)])
            self._add(corpus.compare_corpus_tables(work))

    def add_worksheet(self, path: Path) -> None:
        try:
            worksheet = load_worksheet(path)
        except InputError as error:
            self.problems.append(error)
            return
        self.works.append(Work(worksheet.source, path.name))
        self._add([compare_worksheet(worksheet)])

    def add_document(self, document: Document, specs: Sequence[Spec]) -> None:
        if not document.page_images and is_worksheet(document):
            self.add_worksheet(Path(document.source))
            return
        self.works.append(Work(document.source, Path(document.source).name, document=document))
        if not specs:
            discovered = self.discovered[document.source] = discover(document)
            self._add(discovered.compared)
            self.omissions += discovered.omissions
            if not discovered.compared and not discovered.omissions:
                self.omissions.append(
                    Omission(document.source, "the whole file", "no table or sum was found")
                )
            return
        compared, misfits = [], []
        for spec in specs:
            try:
                compared.append(compare_tables(spec, document))
            except InputError as error:
                misfits.append(error)
        # With several specs for several files, each file need only fit one of them.
        self.problems += [] if compared else misfits
        self._add(_without_covered_omissions(compared))

    def _add(self, compared: Sequence[Compared]) -> None:
        taken = {one.section.key for one in self.compared}
        for one in compared:
            key, count = one.section.key, 1
            while key in taken:
                count += 1
                key = f"{one.section.key} ({count})"
            taken.add(key)
            omissions = tuple(replace(each, section=each.section and key) for each in one.omissions)
            self.compared.append(replace(one, section=replace(one.section, key=key), omissions=omissions))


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
