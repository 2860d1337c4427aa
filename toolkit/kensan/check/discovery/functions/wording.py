"""A law as a spec would state it, and as the report names it."""

import math
import re
from typing import Any

import numpy as np

from kensan.check.discovery.functions.evidence import Verdict
from kensan.check.discovery.functions.families import LINEAR
from kensan.check.discovery.functions.fitting import Fit
from kensan.check.discovery.functions.points import Points
from kensan.check.discovery.series import Law

_ZERO = ("0", "-0")
_OFTEN_LOOSE = 0.15
_FEWEST_IMPLIED = 3  # a scale of 10 or 100 is more likely a distance or a percentage


def law_of(verdict: Verdict, points: Points, kind: str) -> Law:
    fit, precision = verdict.fit, verdict.precision
    keys: dict[str, Any] = {}
    scale, offset = fit.scale.text, fit.offset.text
    if points.implied_places:
        keys["implied_places"] = points.implied_places
    elif kind == "number" and (places := _implied_places(fit, points)):
        keys["implied_places"] = places
        scale, offset = f"{fit.scale.value / 10**places:g}", f"{fit.offset.value / 10**places:g}"
    if precision.truncated and not points.figures:
        keys["rounding"] = "truncate"
    notes = [precision.note] if precision.note else []
    formula = _scaled(fit.shape.text(tuple(points.arguments)), scale, offset)
    if points.figures:
        rounded = "trunc" if precision.truncated else "round"
        formula = f"{rounded}({formula}, {points.figures - 1} - floor(log(max(abs({formula}), 1))))"
        notes.append(f"The values are given to {points.figures} significant figures.")
    if tolerance := _tolerance(verdict, points):
        keys["tolerance"] = tolerance
    description = _description(fit, scale, offset)
    return Law(formula, verdict.agreeing, len(points), description, keys=keys, notes=tuple(notes))


def _tolerance(verdict: Verdict, points: Points) -> int:
    """A spec counts units of the last printed place, even where that is only a filling zero."""
    precision = verdict.precision
    off = np.abs(points.values - verdict.fit.expected) / points.units
    loose = (off > (0.99 if precision.truncated else 0.49)) & (off <= precision.window)
    if verdict.fit.free and not points.figures and loose.mean() > _OFTEN_LOOSE:
        # A fitted law that often misses the last place is only near the true one, and may stray further.
        return max(precision.tolerance, math.ceil(2 * precision.window) + 1)
    if not points.figures or not loose.any():
        return precision.tolerance
    return round(float((np.ceil(off) * points.units)[loose].max() / points.units.min()))


def _implied_places(fit: Fit, points: Points) -> int:
    places = math.log10(abs(fit.scale.value))
    whole = not points.figures and (points.units >= 1).mean() > 0.9
    natural = whole and not fit.free and fit.shape.function != LINEAR and abs(places - round(places)) < 1e-9
    return round(places) if natural and places >= _FEWEST_IMPLIED else 0


def _scaled(text: str, scale: str, offset: str) -> str:
    if scale != "1":
        outermost, count = text, 1
        while count:
            outermost, count = re.subn(r"\([^()]*\)", "", outermost)
        text = f"({text})" if re.search("[-+]", outermost) else text
        if scale.startswith("1 / "):
            text = f"{text} / {scale[4:]}"
        else:
            text = f"-{text}" if scale == "-1" else f"{scale} * {text}".replace(" * 1 / ", " / ")
    return text if offset in _ZERO else f"{text} + {offset}".replace("+ -", "- ")


def _description(fit: Fit, scale: str, offset: str) -> str:
    shift = "" if offset in _ZERO else f"less {offset[1:]}" if offset.startswith("-") else f"plus {offset}"
    if fit.shape.function != LINEAR or fit.shape.is_product:
        parts = [fit.shape.description(), f"times {scale}" * (scale != "1"), shift]
    elif " to " in fit.scale.name:
        parts = [f"a conversion of {fit.scale.name}", f"times {scale}", shift]
    else:
        parts = [f"multiples of {scale}", shift]
    return ", ".join(filter(None, parts))
