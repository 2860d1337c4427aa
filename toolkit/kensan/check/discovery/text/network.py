"""What each figure is computed from, kept free of circles, and the worksheets that say so."""

from collections.abc import Iterator
from dataclasses import replace
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from itertools import groupby

from kensan.check.discovery.text.fit import Fit, Trust, fit
from kensan.check.discovery.text.repeats import Repeats
from kensan.check.discovery.text.terms import Figure, Term, figures_of, written
from kensan.check.worksheets import Step, Worksheet
from kensan.check.worksheets.model import Style
from kensan.document import Place
from kensan.formula import Formula
from kensan.notation import try_parse

_STEPS_TO_A_SHEET = 400  # calculations that share nothing are parted past this
_STEPS_TO_A_HEADING = 40


class Network:
    def __init__(self, repeats: Repeats) -> None:
        self.repeats = repeats
        self.terms: dict[Figure, Term] = {}
        self.borne_out: set[Figure] = set()  # figures in a calculation that agrees
        self.used: set[Figure] = set()
        self._inputs: dict[Figure, list[Figure]] = {}
        self._rounded: set[Figure] = set()
        self._nearest: dict[Figure, int] = {}
        self.mended: dict[Figure, Figure] = {}
        self._agreeing: set[Figure] = set()

    def fit(self, target: Figure, term: Term, trust: Trust) -> Fit | None:
        return fit(target, term, trust, self.repeats.rivals) if target not in figures_of(term) else None

    def claim(self, target: Figure, term: Term, trust: Trust) -> Fit | None:
        """Take `term` as what gives `target`, if it fits and nothing else has been taken. Return the fit."""
        found = self.fit(target, term, trust)
        if found and trust == Trust.EXPECTED:  # too loose a fit to vouch for the figures in it
            self.adopt(target, found)
        elif found:
            self.take(target, found)
        return found

    def take(self, target: Figure, found: Fit) -> None:
        self.learn(target, found)
        self.adopt(target, found)

    def learn(self, target: Figure, found: Fit) -> None:
        """Note which figures a fit speaks for, and which against."""
        if found.agrees:
            # A coarse result says nothing of an operand's finer digits.
            inputs = figures_of(found.term)
            telling = (f for f in inputs if not (f.is_angle and target.is_angle and f.unit < target.unit))
            self.borne_out.update([target, *telling])
        if found.in_result and not isinstance(found.term, Figure):
            self.borne_out.update(figures_of(found.term))
        if found.mended:
            self.mended.setdefault(*found.mended)

    def adopt(self, target: Figure, found: Fit) -> None:
        if self.define(target, found.term):
            self._rounded.update(found.rounded)
            self._nearest[target] = found.nearest
            self._agreeing.update([target] if found.agrees else [])

    def define(self, target: Figure, term: Term) -> bool:
        inputs = figures_of(term)
        if target in self.terms or self._leads_to(inputs, target):
            return False
        self.terms[target], self._inputs[target] = term, inputs
        self.used.update(inputs)
        return True

    def _leads_to(self, starts: list[Figure], target: Figure) -> bool:
        if target not in self.used:
            return target in starts
        pending, seen = list(starts), set(starts)
        while pending:
            if (figure := pending.pop()) is target:
                return True
            new = [source for source in self._inputs.get(figure, ()) if source not in seen]
            seen.update(new)
            pending += new
        return False

    def worksheets(self, source: str) -> tuple[Worksheet, ...]:
        sheets: list[list[Figure]] = [[]]
        for figures in self._calculations():
            if len(sheets[-1]) > _STEPS_TO_A_SHEET:
                sheets.append([])
            sheets[-1] += figures
        return tuple(self._worksheet(source, figures) for figures in sheets if figures)

    def _calculations(self) -> Iterator[list[Figure]]:
        """Yield the groups of figures that depend on one another, in the order of the text."""
        linked: dict[Figure, list[Figure]] = {}
        for target, inputs in self._inputs.items():
            linked.setdefault(target, []).extend(inputs)
            for source in inputs:
                linked.setdefault(source, []).append(target)
        seen: set[Figure] = set()
        for first in sorted(linked, key=lambda figure: figure.order):
            group = [] if first in seen else [first]
            seen.add(first)
            for figure in group:
                group += (new := [other for other in dict.fromkeys(linked[figure]) if other not in seen])
                seen.update(new)
            yield group

    def _in_working_order(self, figures: list[Figure]) -> Iterator[Figure]:
        sorter = TopologicalSorter({figure: self._inputs.get(figure, ()) for figure in figures})
        sorter.prepare()
        ready: list[tuple[int, Figure]] = []
        while sorter.is_active():
            for figure in sorter.get_ready():
                heappush(ready, (figure.order, figure))
            yield (figure := heappop(ready)[1])
            sorter.done(figure)

    def _worksheet(self, source: str, figures: list[Figure]) -> Worksheet:
        figures.sort(key=lambda figure: figure.order)
        names: dict[Figure, str] = {}
        for _, on_line in groupby(figures, lambda figure: figure.position):
            names |= {f: f"v{f.line.number or f.position + 1}_{count}" for count, f in enumerate(on_line, 1)}
        steps = []
        for count, figure in enumerate(self._in_working_order(figures)):
            term = self.terms.get(figure)
            formula = None if term is None else Formula.parse_or_defer(written(term, names.__getitem__))
            heading = "" if count % _STEPS_TO_A_HEADING else f"From {_where(figure)}"
            place = Place(figure.line.number, figure.line.page, box=figure.line.box)
            note = figure.context if figure.context.isprintable() else ""
            step = Step(
                names[figure], figure.printed.text, formula, self._style(figure), place, note, heading
            )
            if formula and formula.refusal:
                step = replace(step, formula=None, unchecked=True, note=formula.refusal)
            steps.append(replace(step, doubtful=figure.line.doubtful))
        computed = [figure for figure in figures if figure in self._nearest]
        agreeing = sum(figure in self._agreeing for figure in computed)
        restated = sum(figure in self.terms for figure in figures) - len(computed)
        title = f"Arithmetic in the text, {_where(figures[0])} to {_where(figures[-1])}"
        note = (
            f"Read from the text: {len(computed):,} calculated values, of which {agreeing:,} agree with their"
        )
        note += f" inputs as printed, and {restated:,} that repeat another."
        return Worksheet(source, f"{source}: {title}", title, tuple(steps), (note,))

    def _style(self, figure: Figure) -> Style:
        words = ["rounded"] if figure in self._rounded and figure not in self.terms else []
        words += [f"nearest={self._nearest[figure]}"] if self._nearest.get(figure) else []
        words += ["comma"] if try_parse(figure.printed.text) != figure.printed else []
        return Style.parse(" ".join(words))


def _where(figure: Figure) -> str:
    return f"line {figure.line.number}" if figure.line.number else f"page {figure.line.page}"
