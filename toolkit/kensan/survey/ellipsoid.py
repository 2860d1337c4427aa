"""The ellipsoid: its radii, latitudes and meridian. Latitudes are geodetic unless named otherwise."""

import math
from dataclasses import dataclass

import mpmath

from kensan.survey._checks import require_positive, require_within_right_angle
from kensan.survey.errors import SurveyError


@dataclass(frozen=True)
class Ellipsoid:
    equatorial_radius_m: float
    flattening: float

    def __post_init__(self) -> None:
        require_positive(equatorial_radius_m=self.equatorial_radius_m)
        if not 0 <= self.flattening < 1:
            raise SurveyError(f"The flattening is a fraction such as 1/299, not {self.flattening}.")

    @property
    def polar_radius_m(self) -> float:
        return self.equatorial_radius_m * (1 - self.flattening)

    @property
    def eccentricity_squared(self) -> float:
        return self.flattening * (2 - self.flattening)

    @property
    def mean_radius_m(self) -> float:
        """The mean of the three semi-axes."""
        return (2 * self.equatorial_radius_m + self.polar_radius_m) / 3

    @property
    def equal_volume_radius_m(self) -> float:
        return math.cbrt(self.equatorial_radius_m**2 * self.polar_radius_m)

    @property
    def equal_area_radius_m(self) -> float:
        eccentricity = math.sqrt(self.eccentricity_squared)
        stretch = math.atanh(eccentricity) / eccentricity if eccentricity else 1.0
        return math.sqrt((self.equatorial_radius_m**2 + self.polar_radius_m**2 * stretch) / 2)

    def prime_vertical_radius_m(self, latitude_deg: float) -> float:
        """Return N, the radius of curvature east and west."""
        sine = math.sin(_radians(latitude_deg))
        return self.equatorial_radius_m / math.sqrt(1 - self.eccentricity_squared * sine**2)

    def meridian_radius_m(self, latitude_deg: float) -> float:
        """Return M, the radius of curvature north and south."""
        across_m = self.prime_vertical_radius_m(latitude_deg)
        return across_m**3 * (1 - self.eccentricity_squared) / self.equatorial_radius_m**2

    def gaussian_radius_m(self, latitude_deg: float) -> float:
        """Return √(MN), the radius of the sphere that fits best at a latitude."""
        return math.sqrt(self.meridian_radius_m(latitude_deg) * self.prime_vertical_radius_m(latitude_deg))

    def parallel_radius_m(self, latitude_deg: float) -> float:
        """Return the distance from the polar axis."""
        return self.prime_vertical_radius_m(latitude_deg) * math.cos(_radians(latitude_deg))

    def geocentric_radius_m(self, latitude_deg: float) -> float:
        """Return the distance from the centre."""
        reduced = math.radians(self.reduced_latitude_deg(latitude_deg))
        return math.hypot(
            self.equatorial_radius_m * math.cos(reduced), self.polar_radius_m * math.sin(reduced)
        )

    def reduced_latitude_deg(self, latitude_deg: float) -> float:
        return _with_tangent_scaled(latitude_deg, 1 - self.flattening)

    def geocentric_latitude_deg(self, latitude_deg: float) -> float:
        return _with_tangent_scaled(latitude_deg, 1 - self.eccentricity_squared)

    def latitude_from_reduced_deg(self, reduced_deg: float) -> float:
        return _with_tangent_scaled(reduced_deg, 1 / (1 - self.flattening))

    def latitude_from_geocentric_deg(self, geocentric_deg: float) -> float:
        return _with_tangent_scaled(geocentric_deg, 1 / (1 - self.eccentricity_squared))

    def meridian_arc_m(self, latitude_deg: float) -> float:
        """Return the distance north of the equator."""
        reduced = math.radians(self.reduced_latitude_deg(latitude_deg))
        parameter = -self.eccentricity_squared / (1 - self.eccentricity_squared)
        return self.polar_radius_m * float(mpmath.ellipe(reduced, parameter))


BESSEL = Ellipsoid(6_377_397.155, 1 / 299.1528128)
GRS80 = Ellipsoid(6_378_137.0, 1 / 298.257222101)


def _radians(latitude_deg: float) -> float:
    require_within_right_angle(latitude_deg=latitude_deg)
    return math.radians(latitude_deg)


def _with_tangent_scaled(latitude_deg: float, scale: float) -> float:
    latitude = _radians(latitude_deg)
    return math.degrees(math.atan2(scale * math.sin(latitude), math.cos(latitude)))
