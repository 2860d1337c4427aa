"""A network's observation equations. A position is north + i·east, so that its phase is an azimuth."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy import sparse

from kensan.survey.angles import ARCSEC_PER_DEG
from kensan.survey.network_observations import (
    Angle,
    Coordinate,
    Direction,
    NetworkError,
    Observation,
    points_of,
    value_and_sigma,
)

RAD_PER_ARCSEC = np.pi / 180 / ARCSEC_PER_DEG


class Equations:
    """The unknowns are north and east of each free point, then the zero of each set of directions."""

    def __init__(
        self, observations: Sequence[Observation], names: Sequence[str], fixed: Collection[str]
    ) -> None:
        number = {name: index for index, name in enumerate(names)}
        self.names = names
        self.is_free = np.array([name not in fixed for name in names])
        self.free_names = [name for name in names if name not in fixed]
        self.coordinates = 2 * len(self.free_names)
        self._column = 2 * (np.cumsum(self.is_free) - 1)
        kinds = np.array([observation.kind for observation in observations])
        self.angular = ~np.isin(kinds, ("distance", "coordinate"))
        values, sigmas = np.array([value_and_sigma(each) for each in observations], dtype=float).T
        self.observed = values * np.where(self.angular, np.pi / 180, 1.0)
        self.sigmas = np.where(self.angular, sigmas * RAD_PER_ARCSEC, sigmas)

        setups: dict[tuple[str, str], int] = {}
        sights, readings, control = [], [], []
        for row, each in enumerate(observations):
            ends = [number[name] for name in points_of(each)]
            if isinstance(each, Coordinate):
                control.append((row, ends[0], each.axis == "east"))
                continue
            sights.append((row, ends[0], ends[-1], 1))
            if isinstance(each, Angle):
                sights.append((row, ends[0], ends[1], -1))
            elif isinstance(each, Direction):
                readings.append((row, setups.setdefault((each.station, each.setup), len(setups))))
        self._sights = np.array(sights, dtype=int).reshape(-1, 4).T
        self._readings = np.array(readings, dtype=int).reshape(-1, 2).T
        self._control = np.array(control, dtype=int).reshape(-1, 3).T
        self.setups = len(setups)
        self.unknowns = self.coordinates + self.setups

    def first_zeros(self, positions: np.ndarray) -> np.ndarray:
        """Return the mean azimuth of each circle's zero."""
        rows, setups = self._readings
        total = np.zeros(self.setups, dtype=complex)
        np.add.at(total, setups, np.exp(1j * self.residuals(positions, np.zeros(self.setups))[rows]))
        return np.angle(total)

    def residuals(self, positions: np.ndarray, zeros: np.ndarray) -> np.ndarray:
        """Return computed minus observed, in metres and radians."""
        rows, stations, targets, signs = self._sights
        lines = positions[targets] - positions[stations]
        residuals = -self.observed
        np.add.at(residuals, rows, signs * np.where(self.angular[rows], np.angle(lines), abs(lines)))
        residuals[self._readings[0]] -= zeros[self._readings[1]]
        rows, points, is_east = self._control
        residuals[rows] += np.where(is_east, positions[points].imag, positions[points].real)
        return np.where(self.angular, np.angle(np.exp(1j * residuals)), residuals)

    def design(self, positions: np.ndarray) -> sparse.csr_array:
        """Return the derivatives of the observations by the unknowns. Zeros keep their places."""
        rows, stations, targets, signs = self._sights
        lines = positions[targets] - positions[stations]
        if (short := abs(lines) < 1e-9).any():
            pair = self.names[stations[short][0]], self.names[targets[short][0]]
            raise NetworkError("points {points} sight each other but stand in the same place.", pair)
        slopes = signs * np.where(self.angular[rows], 1j * lines / abs(lines) ** 2, lines / abs(lines))
        control_rows, control_points, is_east = self._control
        rows = np.concatenate([rows, rows, control_rows])
        points = np.concatenate([targets, stations, control_points])
        slopes = np.concatenate([slopes, -slopes, np.where(is_east, 1j, 1)])
        free = self.is_free[points]
        rows, columns, slopes = rows[free], self._column[points[free]], slopes[free]
        values = np.concatenate([slopes.real, slopes.imag, -np.ones(self._readings.shape[1])])
        rows = np.concatenate([rows, rows, self._readings[0]])
        columns = np.concatenate([columns, columns + 1, self.coordinates + self._readings[1]])
        return sparse.csr_array((values, (rows, columns)), shape=(len(self.observed), self.unknowns))

    def moved(
        self, positions: np.ndarray, zeros: np.ndarray, step: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        positions = positions.copy()
        positions[self.is_free] += step[0 : self.coordinates : 2] + 1j * step[1 : self.coordinates : 2]
        return positions, zeros + step[self.coordinates :]

    def as_unknowns(self, shifts: np.ndarray, turn: float = 0.0) -> np.ndarray:
        """Return a shift of every point and a turn of every circle as a vector of unknowns."""
        return np.concatenate([shifts[self.is_free].astype(complex).view(float), np.full(self.setups, turn)])
