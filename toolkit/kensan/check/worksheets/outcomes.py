"""Whose error each wrong value is, and what should stand in its place."""

import math
from dataclasses import dataclass
from fractions import Fraction

from kensan.check.diagnosis import likely_cause
from kensan.check.worksheets import odds
from kensan.check.worksheets.chain import Value
from kensan.check.worksheets.manuscript import Manuscript

_TELLING_SHARE = Fraction(1, 10)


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
        self._earlier: dict[int, int] = {}  # for an error made on top of another that matters too, that one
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
        moved = mended is not None and step.rounded(mended) != step.rounded(worked)
        origins = self._origins_of(index, worked) if moved else []
        origin, mended = (origins[0], mended) if origins and mended is not None else (None, worked)
        if abs(step.apart(had, worked)) <= abs(step.apart(had, mended)):
            for followed in origins:
                self.of[followed].carried = True
        if manuscript.is_error(index):
            self.right[index], self._origin[index] = step.rounded(mended), index
            if origin is not None and abs(mended - worked) > _TELLING_SHARE * abs(had - worked):
                self._earlier[index] = self._earlier.get(origin, origin)
            return Outcome(worked, cause="" if origin is None else self._own_cause(index, worked, mended))
        if origin is None or abs(step.apart(had, mended)) < abs(step.apart(had, worked)):
            if had == printed:
                return self._honest(index, printed, mended)
            # With no later step to bear out what the author had, the worked value is the safer correction.
            borne_out = self._chain.users[index] or abs(step.apart(printed, mended)) <= odds.LAST_PLACE_UNITS
            return Outcome(had if borne_out or had == step.point_moved(mended) else mended)
        self.right[index], self._origin[index] = step.rounded(mended), origin
        if abs(step.apart(printed, had)) > odds.LAST_PLACE_UNITS:
            return Outcome(had, cause=self._own_cause(index, had, mended))
        truth = manuscript.roundings.truth[index]
        for near in (mended, truth):
            if near is not None and abs(step.apart(printed, near)) <= odds.LAST_PLACE_UNITS:
                faithful = manuscript.roundings.off(index, printed, worked) <= odds.HALF_UNIT
                return Outcome(near, allowance=odds.LAST_PLACE_UNITS if faithful else 0)
        return Outcome(mended, follows=self._earlier.get(origin, origin))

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

    def _origins_of(self, index: int, worked: Fraction) -> list[int]:
        """Return the errors behind the inputs, from the one whose mending moves this step most."""
        chain, values, step = self._chain, self._manuscript.values, self._chain.steps[index]
        moved = [at for at in chain.sources[index] if at in self._origin and self.right[at] != values[at]]
        origins = {self._origin[at] for at in moved}
        if len(origins) < 2:
            return list(origins)
        effects = {}
        for source in moved:
            other = chain.work_with(index, values, source, self.right[source] or Fraction(0))
            effects[source] = math.inf if other is None else abs(step.apart(other, worked))
        first, *others = sorted(moved, key=effects.__getitem__, reverse=True)
        return [self._origin[at] for at in (first, *(at for at in others if effects[at] > odds.HALF_UNIT))]

    def _own_cause(self, index: int, meant: Fraction, mended: Fraction) -> str:
        """Name the fault of a value that is wrong even for its wrong inputs."""
        step = self._chain.steps[index]
        assert step.value is not None
        cause = likely_cause(step.written(step.value), step.written(meant)) or "no simple cause"
        return f"{cause}; with its inputs mended too, {step.written(mended)}"
