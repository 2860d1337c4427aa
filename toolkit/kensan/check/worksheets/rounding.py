"""How far a value may honestly stand from what its printed inputs give."""

import math
from fractions import Fraction

from kensan.check.worksheets import odds
from kensan.check.worksheets.chain import Chain, Value, Values


class Roundings:
    """Built from the printed values. `truth` is every step worked from the givens without rounding."""

    def __init__(self, chain: Chain, printed: Values, worked: Values) -> None:
        self._chain, self._printed, self._worked = chain, printed, dict(worked)
        self._allowances: dict[int, float] = {}
        self._givens: list[Value] = []
        self.truth: dict[int, Value] = {}
        self.take_givens(printed)
        self._hidden: dict[int, Fraction] = {}  # how much of a shown value its last place may hide
        for index, is_shown in enumerate(chain.shown):
            if is_shown:
                self._hidden[index] = self._hidden_part(index)
        self._share_off = self._share_with_hidden_digits()

    def take_givens(self, values: Values) -> bool:
        """Work the truth again if the givens have changed, and tell whether they have."""
        givens = [values[index] for index, worked in self._worked.items() if worked is None]
        if givens == self._givens and self.truth:
            return False
        self._givens, self.truth = givens, self._chain.unrounded(values)
        return True

    def cost(self, index: int, value: Fraction, worked: Fraction, same_givens: bool = True) -> float:
        """The cost of the cheapest honest account of `value`; infinite if there is none.

        `same_givens` is False while another given is being tried, which `truth` does not yet follow.
        """
        if value == worked:
            return 0.0
        step, truth = self._chain.steps[index], self.truth[index]
        off = self.off(index, value, worked)
        if off <= odds.HALF_UNIT:
            return 0.0
        allowance = self.allowance(index)
        costs = [math.inf]
        if off < 1 and abs(value) < abs(worked):
            costs.append(odds.TRUNCATED)
        if off <= odds.LAST_PLACE_UNITS:
            costs.append(odds.LAST_PLACE + (odds.LAST_PLACE if step.restates and not allowance else 0))
        if off <= allowance + odds.LAST_PLACE_UNITS:
            spread = math.log((2 * allowance + 1) / self._share_off)
            costs.append(spread + (odds.LAST_PLACE if off > allowance + odds.HALF_UNIT else 0))
        if truth is not None and (off_truth := self.off(index, value, truth)) <= odds.LAST_PLACE_UNITS:
            kept = odds.EXTRA_DIGITS_KEPT + (odds.LAST_PLACE if off_truth > odds.HALF_UNIT else 0)
            far = odds.RIGHT_FROM_WRONG if same_givens else math.inf
            costs.append(kept if off <= 2 * allowance + odds.LAST_PLACE_UNITS else far)
        return min(costs)

    def off(self, index: int, value: Fraction, worked: Fraction) -> float:
        """The distance in units, at most a half for a value that is rounded as the book rounds."""
        step = self._chain.steps[index]
        units = step.apart(value, worked)
        return abs(units + math.copysign(0.5, worked) if step.style.rounding == "truncate" else units)

    def allowance(self, index: int) -> float:
        """Return the units by which the digits that its inputs hide could move a step."""
        if index not in self._allowances:
            sources = self._chain.sources[index]
            self._allowances[index] = sum(self._sway(index, source) for source in sources)
        return self._allowances[index]

    def _sway(self, index: int, source: int) -> float:
        chain, hidden = self._chain, self._hidden[source]
        step, value, worked = chain.steps[index], self._printed[source], self._worked[index]
        if not hidden or value is None or worked is None:
            return 0.0
        if step.restates and chain.sources[index] == (*chain.inputs[index].values(),):
            return float(hidden / step.unit) if step.unit != chain.steps[source].unit else 0.0
        sways = []
        for sign in (1, -1):  # the smaller side, since the other may step over a whole minute or a quadrant
            if (moved := chain.work_with(index, self._printed, source, value + sign * hidden)) is not None:
                sways.append(abs(step.apart(moved, worked)))
                if sways[-1] <= odds.HALF_UNIT:
                    break
        return min(sways, default=0.0)

    def _hidden_part(self, index: int) -> Fraction:
        step, worked = self._chain.steps[index], self._worked[index]
        if worked is None:
            exact = step.formula is None and not step.style.rounded and not step.unchecked
        else:
            exact = worked % step.unit == 0
            inherited = max((self._hidden[source] for source in self._chain.sources[index]), default=0)
            if exact and step.restates:
                return Fraction(inherited)
            exact = exact and not inherited
        return Fraction(0) if exact else step.unit / (1 if step.style.rounding == "truncate" else 2)

    def _share_with_hidden_digits(self) -> float:
        """Learn how often this author's results stray from the printed inputs through hidden digits."""
        strayed = chances = 0
        for index, hidden in self._hidden.items():
            step, worked = self._chain.steps[index], self._worked[index]
            if worked is None or step.value is None or step.restates or not hidden:
                continue
            chances += any(self._hidden[source] for source in self._chain.sources[index])
            off = self.off(index, step.value, worked)
            if off > 1 and not odds.is_one_stroke(step, step.value, worked):
                strayed += off <= self.allowance(index) + odds.HALF_UNIT
        return min(max((strayed + 0.5) / (chances + 3), 0.005), 0.5)
