"""Figures that no calculation gives, but that repeat another, rightly or with one wrong digit."""

import math

from kensan.check.discovery.text.network import Network
from kensan.check.discovery.text.repeats import differing_place
from kensan.check.discovery.text.terms import Figure, apply

_FEWEST_NAMED, _FEWEST_UNNAMED = 5, 6  # digits, for a difference in one of them to be no chance
_FEWEST_LAST = 8  # two routes to one result may part in the last digit of a shorter one
_MANY = 3
_CLOSE = 4  # lines


def link_restatements(network: Network) -> None:
    repeats = network.repeats
    for figure, right in network.mended.items():
        _restate(figure, right, network)
    worked = {figure for figure in repeats.figures if figure in network.terms or figure in network.used}
    for figure in repeats.figures:
        if figure in network.terms:
            continue
        earlier = repeats.earlier(figure)
        calculated = figure.in_equation or figure in worked or not worked.isdisjoint(repeats.equals(figure))
        settled = figure in network.borne_out or (earlier in network.terms and earlier in network.borne_out)
        meant = None if figure in network.borne_out else _mended(figure, network)
        meant = meant or (None if settled else _meant(figure, network, worked))
        if meant and _restate(figure, meant, network):
            continue
        if earlier and calculated:
            _restate(figure, earlier, network)


def _restate(figure: Figure, original: Figure, network: Network) -> bool:
    """A value may come again with another sign before it, as a term of a difference."""
    return network.define(
        figure, original if original.value * figure.value > 0 else apply("-", 0.0, original)
    )


def _mended(figure: Figure, network: Network) -> Figure | None:
    """Return the value that a calculation has shown another copy of this one to stand for."""
    return next(
        (network.mended[copy] for copy in network.repeats.equals(figure) if copy in network.mended), None
    )


def _meant(figure: Figure, network: Network, worked: set[Figure]) -> Figure | None:
    """Return the value, well attested elsewhere, of which this figure is a wrong copy."""
    repeats = network.repeats
    copies = repeats.equals(figure)
    if len(figure.digits) < _FEWEST_NAMED - 2 * figure.is_angle or not network.borne_out.isdisjoint(copies):
        return None
    return next(
        (r for r in repeats.rivals(figure) if _is_miscopy(figure, len(copies), r, network, worked)), None
    )


def _is_miscopy(figure: Figure, copies: int, rival: Figure, network: Network, worked: set[Figure]) -> bool:
    others, digits = network.repeats.equals(rival), len(figure.digits)
    if digits < _FEWEST_NAMED and not (copies == 1 and len(others) >= _MANY):
        return False
    attested, outnumbered = not network.borne_out.isdisjoint(others), len(others) > copies
    close = 0 < figure.position - rival.position <= _CLOSE
    place = differing_place(figure, rival) or 0
    past_rounding = place > 0 or figure.is_angle or digits >= _FEWEST_LAST
    # Observed and adjusted values differ in their last digits, or an angle's seconds.
    leading = place >= 2 + (max(round(-math.log10(figure.unit * 3600)), 0) if figure.is_angle else 0)
    same_name = bool(figure.context) and any(other.context == figure.context for other in others)
    if same_name and (past_rounding or close) and (attested or (outnumbered and leading)):
        return True
    if digits < _FEWEST_UNNAMED:
        return False
    if leading:
        return attested or (outnumbered and not worked.isdisjoint(others))
    after_original = rival.order < figure.order and copies == 1 and (outnumbered or close)
    return attested and after_original and past_rounding
