"""A page taken apart into rules and lines of print, the right way up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kensan.scan.cells import PhraseReader
from kensan.scan.engine import Engine
from kensan.scan.lines import PrintLine, find_blots, find_lines
from kensan.scan.prepare import Page, prepare
from kensan.scan.rules import Rules, find_rules, without_rules

_SAMPLE = 24
_LEGIBLE = 0.75


@dataclass(frozen=True, eq=False)
class Layout:
    page: Page
    rules: Rules
    lines: list[PrintLine]
    reader: PhraseReader

    @cached_property
    def legibility(self) -> float:
        """Return the share of the characters that are read surely, in a sample of the phrases."""
        phrases = [phrase for line in self.lines for phrase in line.phrases if len(phrase.blots) > 1]
        sample = phrases[:: len(phrases) // _SAMPLE + 1]
        self.reader.read(sample)
        sure = [
            sum(max(odds.values()) > 0.95 for odds in self.reader.words(phrase).characters)
            for phrase in sample
        ]
        sizes = [len(phrase.blots) for phrase in sample]
        return sum(map(min, sure, sizes)) / sum(sizes) if sample else 0.0


def _lay_out(grey: np.ndarray, engine: Engine) -> Layout:
    page = prepare(grey)
    rules = find_rules(page)
    page = without_rules(page, rules)
    blots, labels = find_blots(page, rules)
    return Layout(page, rules, find_lines(blots, rules), PhraseReader(page.flat, labels, engine))


def upright_layout(grey: np.ndarray, engine: Engine) -> Layout:
    """Try a page that reads badly the other three ways up, and turn it if one is clearly better."""
    best = _lay_out(grey, engine)
    for quarters in (3, 1, 2):
        if best.legibility > _LEGIBLE:
            break
        turned = _lay_out(np.ascontiguousarray(np.rot90(grey, quarters)), engine)
        if turned.legibility > best.legibility + 0.1:
            best = turned
    return best
