"""How good an adjusted network is: standard errors, residuals and the likeliest blunder."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from scipy import sparse

from kensan.survey.network_algebra import factor, selected_inverse
from kensan.survey.network_datum import Datum
from kensan.survey.network_equations import RAD_PER_ARCSEC, Equations
from kensan.survey.network_observations import Observation

_UNCHECKED = 1e-4  # a redundancy under this is rounding error
_LEAST_CRITICAL = 3.29  # Baarda's, for one false alarm in a thousand observations
_FALSE_ALARMS = 0.01  # in a whole network, which sets the limit for a large one


@dataclass(frozen=True)
class AdjustedPoint:
    """A point with its standard errors and standard error ellipse, which are zero if it is fixed."""

    east_m: float
    north_m: float
    fixed: bool = True
    sigma_east_m: float = 0.0
    sigma_north_m: float = 0.0
    semi_major_m: float = 0.0
    semi_minor_m: float = 0.0
    major_azimuth_deg: float = 0.0


@dataclass(frozen=True)
class Residual:
    """`correction` is adjusted minus observed, in the unit of the observation's standard deviation."""

    observation: Observation
    correction: float
    redundancy: float  # the share of its own error that shows in the correction
    standardized: float | None  # None when no other observation checks it


@dataclass(frozen=True)
class Adjustment:
    points: Mapping[str, AdjustedPoint]
    residuals: tuple[Residual, ...]  # in the order of the observations
    degrees_of_freedom: int
    sigma0: float | None  # the standard deviation of unit weight; None with nothing redundant
    suspects: tuple[int, ...]  # the number of the likeliest blunder, or of several that fit equally


def assess(
    observations: Sequence[Observation],
    equations: Equations,
    whitening: sparse.csr_array,
    positions: np.ndarray,
    zeros: np.ndarray,
    anchors: Collection[str],
    a_priori: bool,
) -> Adjustment:
    design, corrections = equations.design(positions), equations.residuals(positions, zeros)
    datum = Datum(equations, positions, design, anchors)
    freedom = len(observations) - equations.unknowns + datum.defect
    sigma0 = float(np.linalg.norm(whitening @ corrections)) / math.sqrt(freedom) if freedom else None
    explained, blocks = _cofactors(equations, design, whitening, datum)
    blocks *= 1 if a_priori or sigma0 is None else sigma0**2
    covariances = dict(zip(equations.free_names, blocks.tolist(), strict=True))
    points = {
        name: _point(complex(position), covariances.get(name))
        for name, position in zip(equations.names, positions, strict=True)
    }
    redundancy = np.clip(1 - explained / equations.sigmas**2, 0, 1)
    checked = (redundancy > _UNCHECKED) & (freedom > 0)
    standardized = checked * corrections / (equations.sigmas * np.sqrt(np.maximum(redundancy, _UNCHECKED)))
    corrections = corrections / np.where(equations.angular, RAD_PER_ARCSEC, 1)
    residuals = tuple(
        Residual(
            each, float(corrections[i]), float(redundancy[i]), float(standardized[i]) if checked[i] else None
        )
        for i, each in enumerate(observations)
    )
    return Adjustment(points, residuals, freedom, sigma0, _suspects(abs(standardized)))


def _cofactors(
    equations: Equations, design: sparse.csr_array, whitening: sparse.csr_array, datum: Datum
) -> tuple[np.ndarray, np.ndarray]:
    """Return the variance of each adjusted observation, and (nn, ee, ne) for each free point."""
    if not equations.unknowns:
        return np.zeros(design.shape[0]), np.zeros((0, 3))
    factors = factor(datum.normal(whitening @ design))
    places = design.copy()
    places.data[:] = 1
    places = abs(whitening).sign() @ places
    inverse = selected_inverse(factors, places.T @ places)
    north = np.arange(0, equations.coordinates, 2)
    one, other = np.r_[north, north + 1, north], np.r_[north, north + 1, north + 1]
    diagonal = inverse.diagonal()
    blocks = np.r_[diagonal[north], diagonal[north + 1], inverse.diagonal(1)[north]]
    if datum.defect:  # Baarda's S-transformation, from the pinned coordinates to the anchors
        motions, spread = datum.motions, factors.solve(datum.measure.T)
        spread -= motions @ (datum.measure @ spread) / 2
        blocks -= (motions[one] * spread[other] + spread[one] * motions[other]).sum(axis=1)
    return (design @ inverse).multiply(design).sum(axis=1), blocks.reshape(3, -1).T


def _point(position: complex, covariance: list[float] | None) -> AdjustedPoint:
    if covariance is None:
        return AdjustedPoint(position.imag, position.real)
    north, east, both = covariance
    mean, swing = (north + east) / 2, math.hypot((north - east) / 2, both)
    sigma_east, sigma_north, major, minor = (
        math.sqrt(max(variance, 0)) for variance in (east, north, mean + swing, mean - swing)
    )
    azimuth = math.degrees(math.atan2(2 * both, north - east)) / 2 % 180
    return AdjustedPoint(position.imag, position.real, False, sigma_east, sigma_north, major, minor, azimuth)


def _suspects(sizes: np.ndarray) -> tuple[int, ...]:
    critical = max(_LEAST_CRITICAL, -NormalDist().inv_cdf(_FALSE_ALARMS / 2 / len(sizes)))
    largest = sizes.max()
    return tuple(np.flatnonzero(sizes > largest * (1 - 1e-4)).tolist()) if largest > critical else ()
