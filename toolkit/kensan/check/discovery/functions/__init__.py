"""Which function a series of printed values follows, from the numbers themselves."""

import numpy as np

from kensan.check.discovery.functions.evidence import FEW_UNITS, Verdict, merely_counts, weighed
from kensan.check.discovery.functions.fitting import fitted
from kensan.check.discovery.functions.points import points_of
from kensan.check.discovery.functions.screening import guesses
from kensan.check.discovery.functions.wording import law_of
from kensan.check.discovery.series import Law, Series

__all__ = ["identify"]

_FEWEST = 5
_HINT = 3  # bits


def identify(series: Series) -> Law | None:
    """Return the law that most of the values follow, or None unless chance and near misses are ruled out."""
    if len(series.arguments) not in (1, 2) or len(series.values) < _FEWEST:
        return None
    with np.errstate(all="ignore"):
        points = points_of(series)
        varied = all(len(np.unique(column)) > 1 for column in points.arguments.values())
        if not varied or len(np.unique(points.values)) < _FEWEST or points.irregular:
            return None
        best: Verdict | None = None
        for guess in guesses(points):
            exact = best is not None and not best.fit.free
            if best and exact and guess.free != "nothing" and best.precision.tolerance <= FEW_UNITS:
                break
            verdict = weighed(fit, points) if (fit := fitted(guess, points)) else None
            if verdict and exact and verdict.fit.free and verdict.precision.tolerance:
                continue  # an old table's drift is described, and not fitted away
            if verdict and (not best or _merit(verdict, series) > _merit(best, series)):
                best = verdict
        return law_of(best, points, series.kind) if best and not merely_counts(best.fit, points) else None


def _merit(verdict: Verdict, series: Series) -> float:
    """Where the numbers cannot tell a logarithm from another function, the heading may."""
    hinted = "log" in series.heading.lower() and "logarithm" in verdict.fit.shape.function.name
    return verdict.bits + _HINT * hinted
