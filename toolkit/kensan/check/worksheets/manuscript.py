"""What the author really had at each step, inferred from the printed values.

A printed value that disagrees with its inputs is either the author's error, and later steps follow it, or a
misprint of a value that they do follow. The likeliest account of the whole chain is found by local search.
"""

import heapq
import math
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from kensan.check.worksheets import odds
from kensan.check.worksheets.chain import Chain, Value, Values
from kensan.check.worksheets.rounding import Roundings

_MOST_SWEEPS = 6
_WORTH_A_LOOK = odds.LAST_PLACE - 0.1
_HOPELESS = 40.0  # a trial that has lost this much will not win it back
_TIE = 1.0
_SHORT = 100  # units
_RELUCTANCE = 5.0


@dataclass
class _Trial:
    """Another value for one step, with all that it changes."""

    start: int
    loss: float = 0.0
    values: dict[int, Value] = field(default_factory=dict)
    worked: dict[int, Value] = field(default_factory=dict)
    costs: dict[int, float] = field(default_factory=dict)


class Manuscript:
    """`values` is what the author had, and `worked` what each formula gives from those."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.values: dict[int, Value] = {}
        self.worked: dict[int, Value] = {}
        for index, step in enumerate(chain.steps):
            if chain.matters[index]:
                self.worked[index] = chain.work(index, self.values)
                self.values[index] = step.value if chain.shown[index] else self.worked[index]
        self.roundings = Roundings(chain, dict(self.values), self.worked)
        self._costs: dict[int, float] = {}
        self._costly: dict[int, float] = {}
        self._looked_at: dict[int, set[int]] = {}  # steps that could not be improved, and what that rests on
        self._settle()

    def is_given(self, index: int) -> bool:
        """Tell whether nothing that is known determines a step."""
        inputs = self.chain.inputs[index].values()
        return self.chain.steps[index].formula is None or any(self.values[at] is None for at in inputs)

    def is_error(self, index: int) -> bool:
        """Tell whether the author's value is wrong for the author's own inputs."""
        value, worked = self.values[index], self.worked[index]
        if value is None or worked is None:
            return False
        honest = self.roundings.cost(index, value, worked)
        return honest > 0 and honest > odds.miscalculation(self.chain.steps[index], value, worked)

    def _settle(self) -> None:
        shown = [index for index, is_shown in enumerate(self.chain.shown) if is_shown]
        for sweep in range(_MOST_SWEEPS):
            if self.roundings.take_givens(self.values) or not sweep:
                costs = {index: self._cost(index, self.values[index], self.worked[index]) for index in shown}
                self._record({at: cost for at, cost in costs.items() if cost != self._costs.get(at)})
            changed = [
                self._improve(index)
                for index in shown
                if self._costs[index] > _WORTH_A_LOOK and index not in self._looked_at
            ]
            if not any(changed):
                break
        self.roundings.take_givens(self.values)

    def _record(self, costs: dict[int, float]) -> None:
        """Take new costs, and reopen every step whose trials passed through them."""
        self._costs |= costs
        self._costly = {index: cost for index, cost in (self._costly | costs).items() if cost}
        self._looked_at = {at: seen for at, seen in self._looked_at.items() if seen.isdisjoint(costs)}

    def _cost(self, index: int, value: Value, worked: Value, same_givens: bool = True) -> float:
        step = self.chain.steps[index]
        assert value is not None
        printing = odds.misprint(step, value)
        if printing and step.restates:
            earlier = self.chain.steps[next(iter(self.chain.inputs[index].values()))]
            printing = min(printing, odds.REPEATED_MISPRINT) if earlier.value == step.value else printing
        if self.is_given(index):
            return printing and printing + odds.IN_A_GIVEN
        if worked is None:
            return printing + odds.NO_VALUE
        honest = self.roundings.cost(index, value, worked, same_givens)
        if honest > odds.RIGHT_FROM_WRONG:
            honest = min(honest, odds.miscalculation(step, value, worked))
        return printing + honest

    def _improve(self, index: int) -> bool:
        """Take the best other account of a costly step, if there is one."""
        trials = []
        for at, value in dict.fromkeys(self._moves(index)):
            if value != self.values[at]:
                trials.append(self._try(at, value, 0.0))
                if len(trials[-1].values) > 1:
                    trials.append(self._try(at, value, _RELUCTANCE))
        self._looked_at[index] = {index, *(at for trial in trials for at in trial.costs)}
        trials = sorted((trial for trial in trials if trial.loss < -0.01), key=lambda trial: trial.loss)
        for best in trials:
            rivals = (other for other in trials if other.start != best.start and self.is_given(other.start))
            # Where any of several givens would do, as in a lone sum, none of them may be blamed.
            if self.is_given(best.start) and any(other.loss < best.loss + _TIE for other in rivals):
                continue
            self.values |= best.values
            self.worked |= best.worked
            self._record(best.costs | {index: best.costs.get(index, self._costs[index])})
            return True
        return False

    def _moves(self, index: int) -> Iterator[tuple[int, Fraction]]:
        chain, step = self.chain, self.chain.steps[index]
        assert step.value is not None
        for value in self._candidates(index, self.worked[index]):
            yield index, value
        for source in chain.sources[index]:
            original = chain.original(source)
            blamable = [at for at in {source, original} if self.is_given(at) or self._costs[at] > 0]
            solved = chain.solve(index, self.values, source, step.value) if blamable else None
            if solved is not None:
                for at in sorted(blamable):
                    near = self._near(at, solved, index)
                    yield from ((at, value) for value in near if not self._would_hide(at, value))

    def _would_hide(self, index: int, value: Fraction) -> bool:
        """A divisor of 4 for 5 is only a last place, and blaming it would pass over a wrong quotient."""
        step = self.chain.steps[index]
        assert step.value is not None
        short = abs(step.value) < _SHORT * step.unit
        return (
            short and self.is_given(index) and 0 < abs(step.apart(value, step.value)) < odds.LAST_PLACE_UNITS
        )

    def _near(self, source: int, solved: Fraction, user: int) -> Iterator[Fraction]:
        """Yield `solved`, and the one-digit corrections of `source` that a coarser `user` may hide."""
        step = self.chain.steps[source]
        yield from self._candidates(source, solved)
        assert step.value is not None
        if not self.chain.steps[user].restates and solved != step.value:
            units = step.apart(solved, step.value)
            for place in _places(step.unit, abs(units), step.in_sixtieths):
                value = step.value + round(units / place) * place * step.unit
                if value != step.value and odds.is_one_stroke(step, step.value, value):
                    yield value

    def _candidates(self, index: int, worked: Value) -> Iterator[Fraction]:
        """Yield the printed value, the worked one, and any near that which is one stroke from the print."""
        step = self.chain.steps[index]
        assert step.value is not None
        yield step.value
        if worked is None:
            return
        nearest = step.rounded(worked)
        yield nearest
        if (moved := step.point_moved(worked)) is not None:
            yield moved
            return
        if abs(step.apart(step.value, worked)) > odds.LAST_PLACE_UNITS + 2:
            others = [nearest + units * step.unit for units in (-1, 1, -2, 2)]
            others.append(step.rounded(self.roundings.truth[index] or worked))
            yield from (value for value in others if odds.is_one_stroke(step, step.value, value))

    def _try(self, start: int, value: Fraction, reluctance: float) -> _Trial:
        """Follow a change down the chain. A later step keeps its value unless another gains `reluctance`."""
        chain = self.chain
        trial = _Trial(start, values={start: value})
        values: Values = ChainMap(trial.values, self.values)
        trial.costs[start] = self._cost(start, value, self.worked[start])
        trial.loss = trial.costs[start] - self._costs[start]
        same_givens = not self.is_given(start)
        pending, queued = list(chain.users[start]), set(chain.users[start])
        winnable = sorted((at for at in self._costly if chain.below[start] >> at & 1), reverse=True)
        most_to_win = sum(self._costly[at] for at in winnable)
        while pending and trial.loss < min(most_to_win, _HOPELESS):
            index = heapq.heappop(pending)
            while winnable and winnable[-1] <= index:
                most_to_win -= self._costly[winnable.pop()]
            trial.worked[index] = chosen = chain.work(index, values)
            if chain.shown[index]:
                chosen, trial.costs[index] = self._choose(index, trial.worked[index], reluctance, same_givens)
                trial.loss += trial.costs[index] - self._costs[index]
            if chosen != self.values[index]:
                trial.values[index] = chosen
                for user in chain.users[index]:
                    if user not in queued:
                        queued.add(user)
                        heapq.heappush(pending, user)
        trial.loss = math.inf if pending else trial.loss
        return trial

    def _choose(self, index: int, worked: Value, reluctance: float, same_givens: bool) -> tuple[Value, float]:
        current = self.values[index]
        best, least = current, self._cost(index, current, worked, same_givens)
        if least > reluctance:
            needed = least - (reluctance if self.chain.users[index] else 0)
            for value in self._candidates(index, worked):
                if value != current and (cost := self._cost(index, value, worked, same_givens)) < min(
                    needed, least
                ):
                    best, least = value, cost
        return best, least


def _places(unit: Fraction, size: float, sixtieths: bool) -> list[int]:
    """Return the places of a number, in units of its last, at which one digit could change it by `size`."""
    places = [10**power for power in range(int(math.log10(size + 1)) + 2)]
    if sixtieths:
        places += [int(Fraction(tens, parts) / unit) for parts in (1, 60) for tens in (1, 10, 100)]
    return [place for place in dict.fromkeys(places) if place > 1 and size / 10 < place < 2 * size]
