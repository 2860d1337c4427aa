"""Chains of equalities, and names whose values the text gives."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from kensan.check.discovery.text.fit import Trust
from kensan.check.discovery.text.network import Network
from kensan.check.discovery.text.rows import Row, Side
from kensan.check.discovery.text.terms import (
    Figure,
    Operation,
    Symbol,
    Term,
    figures_of,
    is_numeric,
    isolated,
    leaves,
    overflows,
    replaced,
    written,
)
from kensan.check.result import Omission
from kensan.document import Document

_CONTINUED_WITHIN = 6  # lines
_NAMED_WITHIN = 80
_SOLVED_WITHIN = 4
_TOO_LARGE = "too large to work out: a power or product passes 10^308. A worksheet can work it exactly"


def _chains(rows: Sequence[Row]) -> Iterator[tuple[int, list[Side]]]:
    """Yield each chain with its line's position, joined to those that continue it on later rows."""
    sides: list[Side] = []
    position, waiting = 0, False
    for row in rows:
        for number, chain in enumerate(row.chains):
            near = row.position - position <= _CONTINUED_WITHIN
            if sides and near and (chain.continues or (waiting and not number)):
                sides += chain.sides
            elif (
                len(chain.sides) > 1
                or chain.open_ended
                or any(isinstance(s.term, Operation) for s in chain.sides)
            ):
                yield position, sides
                sides = list(chain.sides)
            else:
                continue
            position, waiting = row.position, chain.open_ended
    yield position, sides


def _key(term: Term) -> str:
    return written(term, lambda figure: figure.printed.text)


def _aligned(first: Term, second: Term) -> Iterator[tuple[Term, Figure]]:
    """Pair the figures of one side with the parts of the side before, where the two have one shape."""
    pending = [(first, second)]
    while pending:
        first, second = pending.pop()
        if isinstance(second, Figure):
            yield first, second
        elif isinstance(first, Operation) and isinstance(second, Operation) and first.name == second.name:
            pending += reversed(list(zip(first.operands, second.operands, strict=False)))


class Equalities:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._named: dict[str, tuple[int, Term]] = {}  # the latest value of each name, with its position
        self._unsolved: dict[str, tuple[int, Term]] = {}  # what an equation with one unknown gives for it
        self._refused: list[Figure] = []
        self._unworked: list[tuple[int, str]] = []  # the position of an equation, and the reason
        self._position = 0

    def claim(self, rows: Sequence[Row]) -> None:
        for self._position, sides in _chains(rows):
            if len(sides) > 1:
                self._claim_chain(sides)

    def left_alone(self, document: Document) -> Iterator[Omission]:
        source = document.source
        for position, why in self._unworked:
            line = document.lines[position]
            yield Omission(source, "an equation", why, line=line.number, page=line.page, values=1)
        reason = "not judged: the two sides are too far apart to be a failed calculation, or are not whole"
        refused = {
            (f.line.number, f.line.page, f.printed.text)
            for f in self._refused
            if f not in self._network.terms
        }
        places = sorted(refused, key=lambda place: (place[1] or 0, place[0] or 0, place[2]))
        yield from (
            Omission(source, f"the equation that gives {text}", reason, line=line, page=page, values=1)
            for line, page, text in places
        )

    def _claim_chain(self, sides: list[Side]) -> None:
        for before, side in pairwise(sides):
            if isinstance(before.term, Operation) and isinstance(side.term, Operation):
                self._claim_parts(before.term, side.term)
        numeric = [side for side in sides if side.term is not None and is_numeric(side.term)]
        reasons = [side.unread for side in sides if side.unread]
        reasons += [_TOO_LARGE for side in numeric if side.term is not None and overflows(side.term)]
        self._unworked += [(self._position, reason) for reason in reasons[:1]]
        for at, (before, side) in enumerate(pairwise(numeric)):
            trust = Trust.STATED if side.stated and side.whole and before.whole else Trust.HINTED
            last = at + 2 == len(numeric)
            claimed = self._claim_pair(before.term, side.term, trust, last)  # type: ignore[arg-type]
            if not claimed and side.stated and last and not reasons:
                self._refused += figures_of(side.term)[-1:] if figures_of(before.term) else []  # type: ignore[arg-type]
        self._claim_names(sides, numeric)

    def _claim_pair(self, first: Term, second: Term, trust: Trust, last: bool) -> bool:
        network = self._network
        if isinstance(first, Figure) and isinstance(second, Figure):
            alike = first.measure == second.measure and first.is_angle == second.is_angle
            return bool(network.claim(second, first, Trust.HINTED if alike else Trust.GUESS))
        if isinstance(second, Figure):
            return bool(network.claim(second, first, trust))
        if isinstance(first, Figure):
            # Before a further `=`, a lone figure may be only a label, as in `43'' = 255 × 43/60 = 183`.
            found = network.fit(first, second, trust if last else Trust.GUESS)
            if found and not self._claim_inverse(first, found.term):
                network.take(first, found)
            return bool(found)
        unknowns = figures_of(second)[-1:]
        if not unknowns or unknowns[0] in network.terms:
            return True
        solved = isolated(second, unknowns[0], first)
        simple = isinstance(second, Operation) and second.name == "/" and len(figures_of(second)) == 2
        return solved is not None and bool(
            network.claim(unknowns[0], solved, trust if simple and last else Trust.GUESS)
        )

    def _claim_inverse(self, result: Figure, term: Term) -> bool:
        """In `2.516 1046 = log 328.1743` the argument is what was found, if the logarithm came before."""
        network, arguments = self._network, figures_of(term)
        known = result in network.terms or network.repeats.earlier(result)
        if len(arguments) != 1 or not known or network.repeats.earlier(arguments[0]):
            return False
        solved = isolated(term, arguments[0], result)
        return solved is not None and bool(network.claim(arguments[0], solved, Trust.STATED))

    def _claim_parts(self, first: Term, second: Term) -> None:
        network = self._network
        pairs = [(self._with_values(part), figure) for part, figure in _aligned(first, second)]
        pairs = [(part, figure) for part, figure in pairs if is_numeric(part)]
        fits = [network.fit(figure, part, Trust.HINTED) for part, figure in pairs]
        agreeing = sum(bool(found and found.agrees) for found in fits)
        for part, figure in pairs:
            sure = is_numeric(first) and agreeing == len(pairs) - 1 > 0 and isinstance(part, Operation)
            network.claim(figure, part, Trust.STATED if sure else Trust.HINTED)

    def _with_values(self, term: Term) -> Term:
        def value(part: Term) -> Term | None:
            if is_numeric(part):
                return part
            position, known = self._named.get(_key(part), (0, None))
            return known if self._position - position <= _NAMED_WITHIN else None

        return replaced(term, value)

    def _claim_names(self, sides: list[Side], numeric: list[Side]) -> None:
        named = [side.term for side in sides if side.term is not None and not is_numeric(side.term)]
        if not named or not numeric or (value := numeric[-1].term) is None:
            return
        first = numeric[0].term
        if isinstance(first, Figure) and not self._network.repeats.earlier(first):
            first.context = _key(named[0])
            position, solved = self._unsolved.pop(first.context, (0, None))
            if solved is not None and self._position - position <= _SOLVED_WITHIN:
                self._network.claim(first, solved, Trust.HINTED)
            for term in named:
                if isinstance(known := self._with_values(term), Operation) and is_numeric(known):
                    self._network.claim(first, known, Trust.HINTED)
        if isinstance(value, Figure):
            value.context = _key(named[0])
        self._named[_key(named[0])] = self._position, value
        for term in named:
            # In `a : b = c : x = 12` the last figure is x, and not the value of the side.
            proportion = len(sides) == 3 and term is sides[1].term and getattr(term, "name", "") == "/"
            known_as = first if proportion and first is not None else value
            unknowns = [leaf for leaf in leaves(term) if isinstance(leaf, Symbol)]
            if (
                len(unknowns) == 1
                and term != unknowns[0]
                and (solved := isolated(term, unknowns[0], known_as))
            ):
                self._unsolved[unknowns[0].name] = self._position, solved
                if proportion and isinstance(value, Figure):
                    self._network.claim(value, solved, Trust.STATED)
