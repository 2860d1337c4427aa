"""A job's sources, compared and judged with the decisions that still hold. Only what changed is redone."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from hashlib import blake2s
from pathlib import Path

import numpy as np

from kensan.cache import Cache
from kensan.check import corpus
from kensan.check.amending import Readings, cell_of, is_cell, with_decisions
from kensan.check.decisions import Decision, Target
from kensan.check.discovery import Discovered
from kensan.check.job import Job
from kensan.check.judge import judge
from kensan.check.result import Result, Work
from kensan.check.run import Comparisons, compare_document, compare_work, with_unique_keys
from kensan.check.second_reading import Settled, read_again
from kensan.check.specs import Spec, load_spec
from kensan.document import Document
from kensan.errors import InputError, failing_alone
from kensan.scan import ScanOptions

_Corrections = frozenset[Decision]


class Checker:
    def __init__(self, job: Job, specs: Sequence[Spec] | None = None, cache: Cache | None = None) -> None:
        self.job, self._cache = job, cache
        self._specs = [load_spec(path) for path in job.specs] if specs is None else specs
        inputs: Sequence[Work | Document] = corpus.works() if job.is_corpus else job.documents
        self.inputs = {each.source: each for each in inputs}
        self._compared: dict[str, tuple[_Corrections, Readings, Comparisons]] = {}
        self._judged: Result | None = None
        self.witness = lru_cache(maxsize=None)(self._witness)

    @property
    def discovered(self) -> dict[str, Discovered]:
        return {source: own.discovered for source, (_, _, own) in self._compared.items() if own.discovered}

    def _witness(self, target: Target) -> str | None:
        """Return a digest of what a value stands in: its scan, line or row. None for an unknown source."""
        document = self.inputs.get(target.source)
        if not isinstance(document, Document):
            return None if document is None else ""
        if document.is_scanned:
            return self.job.digests[target.source]
        if target.line and target.line <= len(document.lines) and target.page is None:
            return _digest(document.lines[target.line - 1].text)
        rows = (table.cells.iloc[at[0]] for table in document.tables if (at := cell_of(table, target)))
        return _digest("\t".join(next(rows, ())))

    @np.errstate(over="ignore", invalid="ignore")  # a wild misprint may be infinitely many units off
    def result(self, decisions: Sequence[Decision] = (), data_docs: Path | None = None) -> Result:
        sound = [decision for decision in decisions if decision.witness == self.witness(decision.target)]
        for source in self.inputs:
            self._compare(source, frozenset(d for d in sound if d.of_reading and d.target.source == source))
        self._judged = judged = self._judged or self._judge(data_docs)
        applied = {decision for _, readings, _ in self._compared.values() for decision in readings.applied}
        findings, found = with_decisions(
            judged.findings, [d for d in sound if d in applied or not d.of_reading]
        )
        documents = {work.source: work.document for work in judged.works}
        unfound = (d for d in sound if d not in found and not d.of_reading)
        holding = applied | found | {d for d in unfound if is_cell(documents.get(d.target.source), d.target)}
        return replace(
            judged,
            findings=findings,
            decisions=tuple(decision for decision in decisions if decision in holding),
            stale=tuple(decision for decision in decisions if decision not in holding),
        )

    def _compare(self, source: str, corrections: _Corrections) -> None:
        if source in self._compared and self._compared[source][0] == corrections:
            return
        given, readings = self.inputs[source], Readings(list(corrections))
        if isinstance(given, Work):
            own = compare_work(given, readings)
        else:
            try:
                with failing_alone(source, "check"):
                    own = self._compare_document(given, readings)
            except InputError as error:
                if error.source != source:  # a faulty spec would spoil every input
                    raise
                own = Comparisons(None, problems=[error])
        self._compared[source], self._judged = (corrections, readings, own), None

    def _compare_document(self, document: Document, readings: Readings) -> Comparisons:
        source = document.source
        own = compare_document(document, self._specs, readings, self.job.reading)
        if own.work and own.work.document and own.work.document.page_images:
            firm: Settled = {(source, *d.target.place[2:]): (False, "") for d in readings.applied}
            options = ScanOptions.parse(engine=self.job.engine)
            compared = [
                read_again(one, own.work.document, options, self.job.settled, firm, self._cache)
                for one in own.compared
            ]
            own = replace(own, compared=compared)
        return own

    def _judge(self, data_docs: Path | None) -> Result:
        sources = [own for _, _, own in self._compared.values()]
        compared = with_unique_keys([one for own in sources for one in own.compared])
        judged = judge(compared, suites=self.job.suites, data_docs=data_docs)
        return replace(
            judged,
            works=tuple(own.work for own in sources if own.work),
            omissions=(*judged.omissions, *(omission for own in sources for omission in own.omissions)),
            problems=(*self.job.problems, *(problem for own in sources for problem in own.problems)),
        )


def _digest(text: str) -> str:
    return blake2s(" ".join(text.split()).encode(errors="replace"), digest_size=8).hexdigest()
