"""Magnetic declination, counted to the west as Japanese works count it."""

from kensan.survey.angles import wrap_azimuth_deg
from kensan.survey.errors import SurveyError

# The Hydrographic Department's fit to its survey of 1913, as the 1924 paper gives it: minutes of
# arc for 1, Δλ, Δφ, Δλ², ΔλΔφ and Δφ², in degrees from 135° E, 35° N.
_DECLINATION_ARCMIN = (314.62, -1.124, 17.709, -0.625, -0.099, -0.054)
_YEARLY_CHANGE_ARCMIN = (1.68, 0.052, 0.103, 0.0045, 0.0078, -0.0090)
_EPOCH_YEAR = 1913


def japan_1913_declination_west_deg(
    latitude_deg: float, longitude_deg: float, year: float = _EPOCH_YEAR
) -> float:
    """Return the declination by the 1913 survey of Japan. It serves for that period, not for today."""
    change_arcmin = japan_1913_yearly_change_arcmin(latitude_deg, longitude_deg) * (year - _EPOCH_YEAR)
    return (_quadratic(_DECLINATION_ARCMIN, latitude_deg, longitude_deg) + change_arcmin) / 60


def japan_1913_yearly_change_arcmin(latitude_deg: float, longitude_deg: float) -> float:
    """Return how far the needle was moving west each year."""
    return _quadratic(_YEARLY_CHANGE_ARCMIN, latitude_deg, longitude_deg)


def true_azimuth_deg(magnetic_deg: float, declination_west_deg: float) -> float:
    return wrap_azimuth_deg(magnetic_deg - declination_west_deg)


def magnetic_azimuth_deg(true_deg: float, declination_west_deg: float) -> float:
    return wrap_azimuth_deg(true_deg + declination_west_deg)


def _quadratic(coefficients: tuple[float, ...], latitude_deg: float, longitude_deg: float) -> float:
    east, north = longitude_deg - 135, latitude_deg - 35
    if not (abs(east) <= 25 and abs(north) <= 20):
        raise SurveyError(
            f"Latitude {latitude_deg}°, longitude {longitude_deg}° is too far from Japan for the formula."
        )
    terms = (1, east, north, east**2, east * north, north**2)
    return sum(coefficient * term for coefficient, term in zip(coefficients, terms, strict=True))
