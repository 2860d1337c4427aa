"""A report's folder: the check that was made there, and the decisions made on it since."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from kensan.check.amending import cell_of, corrected_cell
from kensan.check.checking import Checker
from kensan.check.decisions import Choice, Conflict, Decision, Log, Target
from kensan.check.job import load_job
from kensan.check.result import Result
from kensan.errors import InputError, KensanError
from kensan.files import relative


class Folder:
    """Not safe to share between threads without a lock."""

    def __init__(self, path: Path, checker: Checker | None = None, data_docs: Path | None = None) -> None:
        self.path = path
        self._log = Log(path)
        self._checker = checker or Checker(load_job(path))
        sources = self._checker.inputs
        self._stored = {
            source: source if self._checker.job.is_corpus else relative(source, path) for source in sources
        }
        self.result: Result = self._checked(data_docs)

    @property
    def version(self) -> int:
        return len(self._log.actions)

    def decide(self, choices: Sequence[Choice], seen: int) -> int:
        """Save the choices as one action, and return its number, which is the new version."""
        self._refuse_conflicts((choice.target for choice in choices), seen)
        in_force = {decision.slot: decision for decision in self.result.decisions}
        read = {(d.target.place, d.text): d for d in self.result.decisions if d.of_reading}
        decisions = [
            self._decision(
                choice,
                in_force.get((choice.target, False)),
                read.get((choice.target.place, choice.target.printed)),
            )
            for choice in choices
        ]
        # A judgement was of the text that is now retyped, so the same action withdraws it.
        retyped = (in_force.get((choice.target, False)) for choice in choices if choice.kind == "misread")
        decisions += [replace(judgement, kind="open") for judgement in retyped if judgement]
        self._log.decide([_with_source(each, self._stored[each.target.source]) for each in decisions])
        self.result = self._checked()
        return self.version

    def undo(self, action: int, seen: int) -> int:
        if not 0 < action <= self.version:
            raise KensanError(f"There is no action {action} to undo.")
        self._refuse_conflicts(self._touched_by(action), seen)
        self._log.undo(action)
        self.result = self._checked()
        return self.version

    def _checked(self, data_docs: Path | None = None) -> Result:
        sources = {stored: source for source, stored in self._stored.items()}
        decisions = [
            _with_source(d, sources.get(d.target.source, d.target.source)) for d in self._log.in_force()
        ]
        result = self._checker.result(decisions, data_docs)
        # A torn last line was never reported as saved. Once more follows it, it is worth a word.
        broken = [number for number in self._log.broken_lines if number < self.version]
        notes = tuple(
            f"Line {number} of {self._log.path.name} is not a decision, and was passed over."
            for number in broken
        )
        return replace(result, notes=notes)

    def _touched_by(self, action: int) -> list[Target]:
        sources = {stored: source for source, stored in self._stored.items()}
        return [
            replace(each, source=sources.get(each.source, each.source))
            for each in self._log.touched_by(action)
        ]

    def _refuse_conflicts(self, wanted: Iterable[Target], seen: int) -> None:
        if self._log.refresh():
            self.result = self._checked()
        since = [
            each for action in range(max(seen, 0) + 1, self.version + 1) for each in self._touched_by(action)
        ]
        # A corrected reading changes a value's text, so in a cell or a line that has one, the place decides.
        corrected = {decision.target.place for decision in self.result.decisions if decision.of_reading}
        places, values = {each.place for each in since} & corrected, set(since)
        for target in wanted:
            if target in values or target.place in places:
                raise Conflict(
                    f"{target.printed or 'This cell'} was decided in another window. Look at it again."
                )

    def _decision(self, choice: Choice, judgement: Decision | None, reading: Decision | None) -> Decision:
        target, witness = choice.target, self._checker.witness(choice.target)
        if witness is None:
            raise InputError(target.source, "this check did not read that file")
        earlier = judgement or reading
        if choice.kind == "misread":
            self._require_cell(target)
            note = choice.note or (earlier.note if earlier else "")
            return Decision(
                reading.target if reading else target, "misread", choice.text, note, 0, witness, True
            )
        if earlier and choice.kind in ("note", "open"):
            return replace(earlier, note=choice.note, kind="open" if choice.kind == "open" else earlier.kind)
        return Decision(
            target, choice.kind, choice.text, choice.note or (judgement.note if judgement else ""), 0, witness
        )

    def _require_cell(self, target: Target) -> None:
        documents = (
            work.document for work in self.result.works if work.source == target.source and work.document
        )
        for table in (table for document in documents for table in document.tables):
            if (at := cell_of(table, target)) and corrected_cell(table.cells.iat[at], target, "") is None:
                raise KensanError(
                    f"The cell holds {table.cells.iat[at]!r}. Correct the cell itself, in its table."
                )


def _with_source(decision: Decision, source: str) -> Decision:
    return replace(decision, target=replace(decision.target, source=source))
