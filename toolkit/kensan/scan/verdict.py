"""One reading of a cell from two: the engine's, and that by the page's own type."""

import re
from collections import Counter
from collections.abc import Iterable
from difflib import SequenceMatcher

from kensan.scan.engine import DISPUTED, Odds, Reading, likeliest
from kensan.scan.matching import Match
from kensan.scan.typeface import DIGITS
from kensan.scan.wording import tidy

_TRUST, _FLOOR = 0.4, 0.002  # the power and floor of the engine's odds, which are too sure of themselves
_WAVERING, _VERY_SURE = 0.9, 0.98
_OFTEN = 0.08
_ALONE = 3  # the power on the odds of a digit that no shape confirms


def reconcile(heard: Reading, match: Match | None) -> Reading:
    """Weigh each of the engine's digits by the shape found in its place."""
    if match is None:
        return Reading(tuple(map(_unconfirmed, heard.characters)))
    places = [at for at, sign in enumerate(heard.chosen) if sign.isalnum() or sign in "()/"]
    seen = [odds for odds in match.reading.characters if likeliest(odds) in DIGITS]
    if len(places) != len(seen) and heard.confidence < _WAVERING and min(match.fits) > 0.5 and match.whole:
        return tidy(match.reading).disputed()
    said, found = [heard.chosen[at] for at in places], list(map(likeliest, seen))
    characters = list(map(_unconfirmed, heard.characters))
    missed = False
    for _, start, stop, first, last in SequenceMatcher(None, said, found, autojunk=False).get_opcodes():
        if len(said) == len(found):
            first, last = start, stop
        if stop - start != last - first:
            missed |= stop - start < last - first and min(match.fits[first:last]) > 0.5
            continue
        for at, shape, fit in zip(places[start:stop], seen[first:last], match.fits[first:last], strict=True):
            if fit > 0:
                characters[at] = _weighed(heard.characters[at], shape, fit)
    reading = Reading(tuple(characters))
    return reading.disputed() if missed else reading


def confirmed(reading: Reading, match: Match | None) -> Reading:
    """Take the odds of a sure match that says the same."""
    agreed = match and match.is_sure and tidy(match.reading).text == reading.text
    return tidy(match.reading) if match and agreed else reading


def wants_second_view(heard: Reading, match: Match | None) -> bool:
    """Say whether the shapes cannot stand in as the second reader of a cell that needs one."""
    return heard.confidence < (_VERY_SURE if len(heard.text) > 3 else _WAVERING) and not (
        match and min(match.fits)
    )


def averaged(first: Reading, second: Reading) -> Reading:
    """Average two readings character by character, or take the surer if they do not line up."""
    if [sign == " " for sign in first.chosen] != [sign == " " for sign in second.chosen]:
        return max(first, second, key=lambda reading: reading.confidence)
    pairs = zip(first.characters, second.characters, strict=True)
    return Reading(
        tuple({sign: (a.get(sign, 0) + b.get(sign, 0)) / 2 for sign in {**a, **b}} for a, b in pairs)
    )


def contested(both: Iterable[tuple[Reading, Match]]) -> set[str]:
    """Return the digits that the two readers keep taking for each other, though they are well printed."""
    pairs: Counter[frozenset[str]] = Counter()
    for heard, match in both:
        said, found = (re.sub(r"\D", "", reading.text) for reading in (heard, match.reading))
        if len(said) == len(found) and min(match.fits) == 1:
            pairs.update(map(frozenset, zip(said, found, strict=True)))
    return {
        digit
        for pair, times in pairs.items()
        if len(pair) == 2 and times >= max(3, _OFTEN * sum(pairs[frozenset(digit)] for digit in pair))
        for digit in pair
    }


def _weighed(heard: Odds, shape: Odds, fit: float) -> Odds:
    """Multiply the two readers' odds. The worse a shape fits, the less it rules out."""
    said = likeliest(heard)
    if said not in DIGITS and fit < 1:
        return heard
    floor = 10 ** (-3 * fit)
    joint = {
        sign: (heard.get(sign, 0) + _FLOOR) ** _TRUST * (shape.get(sign, 0) + floor)
        for sign in {
            said,
            likeliest(shape),
            *(s for s, odds in [*heard.items(), *shape.items()] if odds > 0.02),
        }
    }
    total = sum(joint.values())
    odds = {sign: joint[sign] / total for sign in sorted(joint)}
    if said == likeliest(shape):
        return odds if fit == 1 or min(fit, heard[said]) > 0.5 else _unconfirmed(heard)
    if fit == 1 and heard[said] < _WAVERING and likeliest(odds) != said:
        return odds
    chosen = likeliest(odds)
    rival = likeliest(shape) if chosen == said else said
    top = min(odds[chosen], DISPUTED)
    return {chosen: top, rival: min(top, 1 - top)}


def _unconfirmed(odds: Odds) -> Odds:
    """Lower the odds of a digit, keeping their order."""
    top = max(odds.values())
    scale = top ** (_ALONE - 1) if likeliest(odds).isdigit() and top > 0.8 else 1
    return {sign: chance * scale for sign, chance in odds.items()}
