"""Which steps of a worksheet depend on which, and what each gives from its inputs."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

from kensan.check.worksheets.model import Step
from kensan.formula import Formula, FormulaError

Value = Fraction | None
Values = Mapping[int, Value]

_LONGEST_BITS = 1200  # unprinted steps are not rounded, so their fractions would grow without end
_SECANT_ROUNDS = 6


@lru_cache(maxsize=1 << 17)
def _worked(formula: Formula, names: tuple[str, ...], terms: tuple[tuple[int, int], ...]) -> Value:
    try:
        value = formula.exact({name: Fraction(*term) for name, term in zip(names, terms, strict=True)})
    except FormulaError:
        return None
    excess = min(value.numerator.bit_length(), value.denominator.bit_length()) - _LONGEST_BITS // 4
    if value.denominator.bit_length() > _LONGEST_BITS and excess > 0:
        value = Fraction(value.numerator >> excess, value.denominator >> excess)
    return value if abs(value) < 10**300 else None


class Chain:
    """Steps are known by their positions. A step is `shown` if it has a printed value to rely on."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self.steps = steps
        self.position: dict[str, int] = {}
        self.inputs: list[dict[str, int]] = []
        self.users: list[list[int]] = [[] for _ in steps]
        self.shown = [step.value is not None for step in steps]
        self.sources: list[tuple[int, ...]] = []  # the shown steps that it uses, through any unshown ones
        self._between: list[tuple[int, ...]] = []  # those unshown ones
        for index, step in enumerate(steps):
            names = step.formula.mentions if step.formula else ()
            inputs = {name: self.position[name] for name in names if name in self.position}
            hidden = [at for at in inputs.values() if not self.shown[at]]
            direct = [at for at in inputs.values() if self.shown[at]]
            self.inputs.append(inputs)
            self.sources.append(_merged([direct, *(self.sources[at] for at in hidden)]))
            self._between.append(_merged([hidden, *(self._between[at] for at in hidden)]))
            for at in inputs.values():
                self.users[at].append(index)
            if step.name:
                self.position[step.name] = index
        # Unshown steps that lead to no printed value can wait until the printed ones are settled.
        self.matters = list(self.shown)
        self.below = [0] * len(steps)  # a bit for each step that depends on this one
        for index in reversed(range(len(steps))):
            self.users[index] = [user for user in self.users[index] if self.matters[user]]
            self.matters[index] |= bool(self.users[index])
            for user in self.users[index]:
                self.below[index] |= self.below[user] | 1 << user

    def work(self, index: int, values: Values) -> Value:
        """Return what a step's formula gives, or None if it has no formula or no value."""
        step, inputs = self.steps[index], self.inputs[index]
        if step.restates:
            return values[next(iter(inputs.values()))]
        terms = []
        for at in inputs.values():
            if (value := values[at]) is None:
                return None
            terms.append(value.as_integer_ratio())
        return _worked(step.formula, tuple(inputs), tuple(terms)) if step.formula else None

    def limit_passed(self, index: int, values: Values) -> str:
        """Name the limit that leaves a step without a value, there or in an unshown step before it."""
        for at in (*self._between[index], index):
            inputs = {name: values[source] for name, source in self.inputs[at].items()}
            known = {name: value for name, value in inputs.items() if value is not None}
            formula = self.steps[at].formula
            failed = known == inputs and self.work(at, values) is None
            if failed and formula and (reason := formula.limit_passed(known)):
                return reason
        return ""

    def work_with(self, index: int, values: Values, source: int, value: Fraction) -> Value:
        """Return what a step gives when one of its sources has another value."""
        between = [at for at in self._between[index] if self.below[source] >> at & 1]
        seen = {at: values[at] for step in (*between, index) for at in self.inputs[step].values()}
        seen[source] = value
        for at in between:
            seen[at] = self.work(at, seen)
        return self.work(index, seen)

    def unrounded(self, givens: Values) -> dict[int, Value]:
        """Work every step that matters from the givens alone."""
        values: dict[int, Value] = {}
        for index in range(len(self.steps)):
            if self.matters[index]:
                worked = self.work(index, values)
                values[index] = givens[index] if worked is None else worked
        return values

    def original(self, index: int) -> int:
        """Follow restatements back to the value's first appearance."""
        while self.steps[index].restates and self.shown[at := next(iter(self.inputs[index].values()))]:
            index = at
        return index

    def solve(self, index: int, values: Values, source: int, wanted: Fraction) -> Value:
        """Return the value of `source`, as it would be printed, that brings a step nearest to `wanted`."""
        step, source_step, start = self.steps[index], self.steps[source], values[source]
        if start is None:
            return None
        if step.restates and source in self.inputs[index].values():
            return source_step.rounded(wanted)
        tried: list[tuple[Fraction, float]] = []
        guess = start
        for _ in range(_SECANT_ROUNDS):
            if (worked := self.work_with(index, values, source, guess)) is None:
                break
            tried.append((guess, step.apart(worked, wanted)))
            if len(tried) == 1:
                guess += source_step.unit
                continue
            (earlier, earlier_miss), (_, miss) = tried[-2:]
            if miss == earlier_miss:
                break
            guess = source_step.rounded(guess - (guess - earlier) * Fraction(miss / (miss - earlier_miss)))
            if any(guess == known for known, _ in tried):
                break
        return min(tried, key=lambda attempt: abs(attempt[1]))[0] if tried else None


def _merged(groups: Iterable[Iterable[int]]) -> tuple[int, ...]:
    return tuple(sorted({index for group in groups for index in group}))
