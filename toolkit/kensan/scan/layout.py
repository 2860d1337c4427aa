"""A page taken apart into rules and lines of print, the right way up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kensan.scan.blots import find_blots
from kensan.scan.cells import PhraseReader
from kensan.scan.engine import Engine
from kensan.scan.leaves import find_leaves
from kensan.scan.lines import PrintLine, enclosing, find_lines
from kensan.scan.prepare import TYPE, Glance, Page, glance_at, prepare
from kensan.scan.rules import Rules, find_rules, without_rules

_FIRST_SAMPLE = 5
_SAMPLE = 15
_SAMPLE_BLOTS = 6
_PLAINLY_LEGIBLE = 0.9
_LEGIBLE = 0.7
_CLEARLY_BETTER = 0.08


@dataclass(frozen=True, eq=False)
class Layout:
    page: Page
    rules: Rules
    lines: list[PrintLine]
    reader: PhraseReader


def upright_layout(grey: np.ndarray, engine: Engine) -> Layout:
    """The shapes of the words say which way the lines run, and a few words read say which way is up."""
    glance = glance_at(grey)
    quarters = 3 if glance.lies_sideways else 0
    layout = _lay_out(_turned(glance, quarters), engine)
    legibility, upside_down = _which_way_up(layout, engine)
    if legibility < _LEGIBLE:
        other = _lay_out(_turned(glance, 3 - quarters), engine)
        other_legibility, other_upside_down = _which_way_up(other, engine)
        if other_legibility > legibility + _CLEARLY_BETTER:
            layout, quarters, upside_down = other, 3 - quarters, other_upside_down
    return _lay_out(_turned(glance, quarters + 2), engine) if upside_down else layout


def take_apart(glance: Glance) -> tuple[Page, Rules, list[PrintLine], np.ndarray]:
    """Return the page without its rules, the rules, the lines, and an image of the blots' labels."""
    page = prepare(glance)
    rules = find_rules(page)
    page = without_rules(page, rules)
    blots, labels = find_blots(page, rules)
    leaves = enumerate(find_leaves(blots, page.picture))
    return page, rules, [line for leaf, own in leaves for line in find_lines(own, rules, leaf)], labels


def _lay_out(glance: Glance, engine: Engine) -> Layout:
    page, rules, lines, labels = take_apart(glance)
    return Layout(page, rules, lines, PhraseReader(page.flat, labels, engine))


def _turned(glance: Glance, quarters: int) -> Glance:
    return glance_at(np.ascontiguousarray(np.rot90(glance.grey, quarters))) if quarters else glance


def _which_way_up(layout: Layout, engine: Engine) -> tuple[float, bool]:
    """Return how well the page reads the better way up, and whether that is upside down."""
    sample = _sample(layout)
    first = _sureness(sample[:_FIRST_SAMPLE], engine)
    if not first:
        return 0.0, False
    if np.mean(first) > _PLAINLY_LEGIBLE:
        return 1.0, False
    upright = float(np.mean(first + _sureness(sample[_FIRST_SAMPLE:], engine)))
    inverted = float(np.mean(_sureness([np.rot90(crop, 2).copy() for crop in sample], engine)))
    return max(upright, inverted), inverted > upright + _CLEARLY_BETTER


def _sample(layout: Layout) -> list[np.ndarray]:
    """Cut short pieces from all over the page, the longer phrases first."""
    pieces = [phrase.blots[:_SAMPLE_BLOTS] for line in layout.lines for phrase in line.phrases]
    order = np.random.default_rng(0).permutation(len(pieces))
    chosen = sorted(order, key=lambda i: -min(3, sum(not blot.is_mark for blot in pieces[i])))[:_SAMPLE]
    margins = ((TYPE // 6,) * 2, (TYPE // 3,) * 2)
    return [
        np.pad(layout.page.flat[top:bottom, left:right], margins, constant_values=255)
        for left, top, right, bottom in (enclosing(pieces[i]) for i in chosen)
    ]


def _sureness(crops: Sequence[np.ndarray], engine: Engine) -> list[float]:
    """Return for each crop how surely its worst character reads. Too few characters count against it."""
    scores = []
    for crop, read in zip(crops, engine.read(crops), strict=True):
        odds = [
            max(odds.values())
            for odds, sign in zip(read.words.characters, read.words.chosen, strict=True)
            if sign.isalnum()
        ]
        scores.append(min(odds, default=0.0) * min(1, len(odds) * 1.6 * TYPE / (crop.shape[1] - TYPE / 2)))
    return scores
