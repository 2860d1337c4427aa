"""Least squares for a plane network of angles, directions, distances and azimuths."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from kensan.survey.network_algebra import factor
from kensan.survey.network_datum import Datum, refuse_loose_points
from kensan.survey.network_equations import Equations
from kensan.survey.network_observations import (
    Angle,
    Azimuth,
    Coordinate,
    Direction,
    Distance,
    NetworkError,
    Observation,
    check_observation,
    points_of,
)
from kensan.survey.network_precision import AdjustedPoint, Adjustment, Residual, assess
from kensan.survey.network_start import approximate_positions

__all__ = [
    "AdjustedPoint",
    "Adjustment",
    "Angle",
    "Azimuth",
    "Coordinate",
    "Direction",
    "Distance",
    "NetworkError",
    "Observation",
    "Residual",
    "adjust_network",
]

_Points = Mapping[str, tuple[float, float]]
_MOST_ITERATIONS = 100
_SETTLED_M = 1e-7
_RUNAWAY_M = 1e10
_HOPELESS_SIGMA0 = 100


def adjust_network(
    observations: Sequence[Observation],
    fixed: _Points,
    approximate: _Points | None = None,
    *,
    anchors: Collection[str] = (),
    correlations: Mapping[tuple[int, int], float] | None = None,
    a_priori: bool = False,
) -> Adjustment:
    """Adjust the observations between `fixed` points, given as (east_m, north_m).

    Points with no `approximate` coordinates are located first. If the fixed points leave the whole
    network free to shift, turn or scale, it is placed so that the `anchors` move least. `correlations`
    gives coefficients by pairs of observation numbers, from 0. Standard errors are scaled by the
    standard deviation of unit weight unless `a_priori`. NetworkError names the points at fault.
    """
    if not observations:
        raise NetworkError("there are no observations to adjust.")
    for observation in observations:
        check_observation(observation)
    control, rough = _positions(fixed), _positions({**_weighted_control(observations), **(approximate or {})})
    names = dict.fromkeys(name for each in observations for name in points_of(each))
    if unseen := tuple(name for name in rough if name not in control and name not in names):
        raise NetworkError("no observation reaches {points}.", unseen)
    equations = Equations(observations, list(names), control)
    whitening = _whitening(equations.sigmas, correlations or {})
    problem = _Problem(observations, equations, whitening, [name for name in anchors if name in rough])
    positions, zeros = problem.best_solution(control, rough)
    return assess(problem.observations, equations, whitening, positions, zeros, problem.anchors, a_priori)


@dataclass(frozen=True)
class _Problem:
    observations: Sequence[Observation]
    equations: Equations
    whitening: sparse.csr_array
    anchors: Sequence[str]

    def best_solution(
        self, control: dict[str, complex], rough: dict[str, complex]
    ) -> tuple[np.ndarray, np.ndarray]:
        """Solve from the given start and, should that lead astray, from one found afresh."""
        if not rough or self.anchors:
            return self.solve(rough | control)
        try:
            solutions = [self.solve(rough | control)]
        except NetworkError as error:
            with suppress(NetworkError):
                return self.solve(control)
            raise error
        if self.squares(*solutions[0]) > _HOPELESS_SIGMA0**2:
            with suppress(NetworkError):
                solutions.append(self.solve(control))
        return min(solutions, key=lambda solution: self.squares(*solution))

    def squares(self, positions: np.ndarray, zeros: np.ndarray) -> float:
        return float(np.sum((self.whitening @ self.equations.residuals(positions, zeros)) ** 2))

    def solve(self, known: dict[str, complex]) -> tuple[np.ndarray, np.ndarray]:
        """Iterate by Gauss and Newton, shortening any long step that makes the fit worse."""
        equations = self.equations
        positions = start = self._start(known)
        zeros = equations.first_zeros(positions)
        if not equations.unknowns:
            return positions, zeros
        for _ in range(_MOST_ITERATIONS):
            design = equations.design(positions)
            datum, weighted = Datum(equations, positions, design, self.anchors), self.whitening @ design
            misfit = self.whitening @ equations.residuals(positions, zeros)
            try:
                step = -factor(datum.normal(weighted)).solve(weighted.T @ misfit)
            except RuntimeError:  # singular here, though not at the start
                break
            step -= datum.motions @ (datum.measure @ (step + equations.as_unknowns(positions - start)))
            longest = abs(step[: equations.coordinates]).max(initial=0)
            if not longest < _RUNAWAY_M:
                break
            for _ in range(12):
                moved = equations.moved(positions, zeros, step)
                if longest < 1 or self.squares(*moved) < misfit @ misfit + 1:
                    break
                step /= 2
            positions, zeros = moved
            if longest < _SETTLED_M:
                refuse_loose_points(equations, positions, self.anchors)
                return positions, zeros
        worst = np.argmax(abs(self.whitening @ equations.residuals(start, equations.first_zeros(start))))
        raise NetworkError(
            "the adjustment does not settle. Look for a gross error or weak geometry at {points}.",
            points_of(self.observations[int(worst)]),
        )

    def _start(self, known: dict[str, complex]) -> np.ndarray:
        names, twofold = self.equations.names, list[str]()
        if any(name not in known for name in names):
            known, twofold = approximate_positions(self.observations, known)
        # Any place will do for a lost point, to learn whether the observations could determine it.
        centre = np.mean(list(known.values()) or [0j])
        reach = max((abs(point - centre) for point in known.values()), default=0) or 1000
        anywhere = centre + reach * np.random.default_rng(0).normal(size=(len(names), 2)) @ [1, 1j]
        positions = np.array([known.get(name, other) for name, other in zip(names, anywhere, strict=True)])
        refuse_loose_points(self.equations, positions, self.anchors)
        if twofold:
            raise NetworkError(
                "the observations allow two positions for {points}. Give approximate coordinates.",
                tuple(twofold),
            )
        if lost := tuple(name for name in names if name not in known):
            raise NetworkError(
                "cannot locate {points}: the lines of position may not cross, as on the danger circle of "
                "a resection. Give approximate coordinates, or add an observation.",
                lost,
            )
        return positions


def _positions(points: _Points) -> dict[str, complex]:
    if wild := tuple(name for name, point in points.items() if not all(abs(part) < 1e12 for part in point)):
        raise NetworkError("the coordinates of {points} are not usable numbers.", wild)
    return {name: complex(north, east) for name, (east, north) in points.items()}


def _weighted_control(observations: Sequence[Observation]) -> _Points:
    seen = {
        (each.station, each.axis): each.distance_m for each in observations if isinstance(each, Coordinate)
    }
    return {
        name: (east, seen[name, "north"])
        for (name, axis), east in seen.items()
        if axis == "east" and (name, "north") in seen
    }


def _whitening(sigmas: np.ndarray, correlations: Mapping[tuple[int, int], float]) -> sparse.csr_array:
    """Return the matrix that turns the observations into independent ones of unit variance."""
    scaling = sparse.csr_array(sparse.diags_array(1 / sigmas))
    if not correlations:
        return scaling
    matrix, inverse_root = sparse.lil_array(sparse.eye_array(len(sigmas))), sparse.lil_array(scaling.shape)
    for (one, other), coefficient in correlations.items():
        matrix[one, other] = matrix[other, one] = coefficient
    count, labels = sparse.csgraph.connected_components(matrix)
    for label in range(count):
        block = np.ix_(*[np.flatnonzero(labels == label)] * 2)
        try:
            inverse_root[block] = np.linalg.inv(np.linalg.cholesky(matrix[block].toarray()))
        except np.linalg.LinAlgError as error:
            raise NetworkError("the covariances of the observations are not positive definite.") from error
    return sparse.csr_array(inverse_root @ scaling)
