"""Whose error each wrong value is, and what should stand in its place."""

from dataclasses import dataclass
from fractions import Fraction

from kensan.check.diagnosis import likely_cause
from kensan.check.worksheets import odds
from kensan.check.worksheets.chain import Value
from kensan.check.worksheets.manuscript import Manuscript


@dataclass
class Outcome:
    expected: Value = None
    allowance: float = 0.0  # in units, as in the comparison frame
    tolerance: float = 0.0
    carried: bool = False
    follows: int | None = None
    cause: str = ""


class Outcomes:
    """`right` is the chain as the book's own method gives it once every error is mended."""

    def __init__(self, manuscript: Manuscript) -> None:
        self._manuscript, self._chain = manuscript, manuscript.chain
        self.right: dict[int, Value] = {}
        self.of: dict[int, Outcome] = {}
        self._origin: dict[int, int] = {}  # for a value that an error moved, that error
        for index, step in enumerate(self._chain.steps):
            mended = self._chain.work(index, self.right)
            if self._chain.shown[index]:
                self.of[index] = self._judge(index, mended)
            else:
                self.right[index] = mended
                if step.text or step.style.damaged:
                    self.of[index] = Outcome(mended)

    def _judge(self, index: int, mended: Value) -> Outcome:
        manuscript, step = self._manuscript, self._chain.steps[index]
        printed, had, worked = step.value, manuscript.values[index], manuscript.worked[index]
        assert printed is not None and had is not None
        self.right[index] = had
        if worked is None:
            return Outcome(None if had == printed else had)
        origin = None if mended is None or mended == worked else self._origin_of(index, worked)
        if origin is None or mended is None or step.rounded(mended) == step.rounded(worked):
            origin, mended = None, worked
        if manuscript.is_error(index):
            self.right[index], self._origin[index] = step.rounded(mended), index
            return Outcome(mended, cause=self._own_cause(index, worked) if origin is not None else "")
        if origin is None or abs(step.apart(had, mended)) < abs(step.apart(had, worked)):
            return self._honest(index, printed, mended) if had == printed else Outcome(had)
        self.right[index], self._origin[index] = step.rounded(mended), origin
        self.of[origin].carried = True
        if abs(step.apart(printed, had)) > odds.LAST_PLACE_UNITS:
            return Outcome(mended, cause=self._own_cause(index, had))
        truth = manuscript.roundings.truth[index]
        for near in (mended, truth):
            if near is not None and abs(step.apart(printed, near)) <= odds.LAST_PLACE_UNITS:
                return Outcome(near)
        return Outcome(mended, follows=origin)

    def _honest(self, index: int, printed: Fraction, worked: Fraction) -> Outcome:
        """Set a value that is no error beside the nearer of its two references."""
        roundings = self._manuscript.roundings
        off = roundings.off(index, printed, worked)
        if off <= odds.HALF_UNIT:
            return Outcome(worked)
        truth, allowance = roundings.truth[index], roundings.allowance(index)
        off_truth = off if truth is None else roundings.off(index, printed, truth)
        if off_truth <= odds.HALF_UNIT:
            return Outcome(truth)
        if off <= allowance + odds.HALF_UNIT:
            return Outcome(worked, allowance=allowance + 0.5 * (roundings.off(index, worked, worked) > 0))
        cause = "within the rounding of its inputs" if min(off, off_truth) > odds.LAST_PLACE_UNITS else ""
        return Outcome(truth if off_truth < off else worked, tolerance=off + 1 if cause else 0, cause=cause)

    def _origin_of(self, index: int, worked: Fraction) -> int | None:
        """Return the error behind the input whose mending moves this step most."""
        chain, values = self._chain, self._manuscript.values
        moved = [at for at in chain.sources[index] if at in self._origin and self.right[at] != values[at]]

        def effect(source: int) -> Fraction:
            other = chain.work_with(index, values, source, self.right[source] or Fraction(0))
            return abs(worked if other is None else other - worked)

        return self._origin[max(moved, key=effect) if len(moved) > 1 else moved[0]] if moved else None

    def _own_cause(self, index: int, meant: Fraction) -> str:
        """Name the fault of a value that is wrong even for its wrong inputs."""
        step = self._chain.steps[index]
        assert step.value is not None
        written = step.written(meant)
        cause = likely_cause(step.written(step.value), written) or "no simple cause"
        return f"{cause}; its inputs, themselves wrong, give {written}"
