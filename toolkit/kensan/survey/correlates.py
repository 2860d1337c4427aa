"""Least squares by correlates: the corrections are v = Aᵀk, where the normal equations A Aᵀk = w give k."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kensan.survey.angles import ARCSEC_PER_DEG
from kensan.survey.errors import SurveyError
from kensan.survey.figures import Figure

_PROBABLE = 0.6745  # half of all normal errors lie within this many standard errors
_SETTLED_ARCSEC = 1e-7
_MOST_LINEARISATIONS = 50


@dataclass(frozen=True)
class FigureAdjustment:
    """Corrections follow the figure's `angle_names`, and correlates its `condition_names`.

    `steps` holds an iteration's first values and the correlates after each sweep.
    """

    figure: Figure
    corrections_arcsec: tuple[float, ...]
    correlates: tuple[float, ...]
    steps: tuple[tuple[float, ...], ...] = ()

    @property
    def adjusted_deg(self) -> tuple[float, ...]:
        pairs = zip(self.figure.angles_deg, self.corrections_arcsec, strict=True)
        return tuple(angle_deg + correction_arcsec / ARCSEC_PER_DEG for angle_deg, correction_arcsec in pairs)

    @property
    def probable_error_arcsec(self) -> float:
        """The probable error of one observed angle."""
        return probable_error_arcsec(self.corrections_arcsec, conditions=len(self.correlates))


def probable_error_arcsec(corrections_arcsec: Sequence[float], *, conditions: int) -> float:
    """Return 0.6745 √([vv] / conditions), for one observation of equal weight."""
    if conditions < 1:
        raise SurveyError(f"a probable error needs at least 1 condition, not {conditions}.")
    return _PROBABLE * math.hypot(*corrections_arcsec) / math.sqrt(conditions)


def adjust_directly(figure: Figure) -> FigureAdjustment:
    """Solve the normal equations, and again about the adjusted angles until the sides close exactly."""
    corrections_arcsec = np.zeros(len(figure.angles_deg))
    for _ in range(_MOST_LINEARISATIONS):
        coefficients, shortfalls = figure.equations(corrections_arcsec)
        correlates = np.linalg.solve(coefficients @ coefficients.T, shortfalls)
        before_arcsec, corrections_arcsec = corrections_arcsec, correlates @ coefficients
        if np.abs(corrections_arcsec - before_arcsec).max() < _SETTLED_ARCSEC:
            return FigureAdjustment(figure, _floats(corrections_arcsec), _floats(correlates))
    raise SurveyError("the side condition cannot be met. Check the order of the angles, and the bases.")


def adjust_by_iteration(
    figure: Figure,
    *,
    order: Sequence[str] | None = None,
    sweeps: int | None = None,
    tolerance_arcsec: float = 1e-5,
    most_sweeps: int = 10_000,
) -> FigureAdjustment:
    """Find the correlates by Itakura's iteration (1940), which is Gauss-Seidel from a close start.

    A sweep renews each correlate from the newest values of the rest, in the `order` of condition names.
    It stops after `sweeps` if given, or else once no correction changes by `tolerance_arcsec`.
    """
    names = figure.condition_names
    if order is not None and sorted(order) != sorted(names):
        raise SurveyError(f"the order must name each condition once: {', '.join(names)}.")
    if sweeps is not None and sweeps < 0:
        raise SurveyError(f"the number of sweeps is {sweeps}. It must be 0 or more.")
    rows = [names.index(name) for name in (names if order is None else order)]
    coefficients, shortfalls = figure.equations()
    normal = coefficients @ coefficients.T
    correlates = _first_values(normal, shortfalls)
    steps = [_floats(correlates)]
    for _ in range(most_sweeps if sweeps is None else sweeps):
        for row in rows:
            correlates[row] += (shortfalls[row] - normal[row] @ correlates) / normal[row, row]
        steps.append(_floats(correlates))
        if sweeps is None and np.abs((correlates - steps[-2]) @ coefficients).max() < tolerance_arcsec:
            break
    else:
        if sweeps is None:
            raise SurveyError(f"the iteration has not settled in {most_sweeps} sweeps. Use adjust_directly.")
    return FigureAdjustment(figure, _floats(correlates @ coefficients), steps[-1], tuple(steps))


def _first_values(normal: NDArray[np.float64], shortfalls: NDArray[np.float64]) -> NDArray[np.float64]:
    """The paper's charts of first values are the inverse of the normal equations less the side condition."""
    of_sums = np.linalg.solve(normal[:-1, :-1], shortfalls[:-1])
    return np.append(of_sums, (shortfalls[-1] - normal[-1, :-1] @ of_sums) / normal[-1, -1])


def _floats(values: NDArray[np.floating]) -> tuple[float, ...]:
    return tuple(values.tolist())
