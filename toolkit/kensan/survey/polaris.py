"""True north from Polaris, at transit or at elongation. Times are hours of local mean time."""

import datetime
import math
from typing import NamedTuple

from kensan.survey._checks import require_within_right_angle
from kensan.survey.angles import wrap_azimuth_deg
from kensan.survey.errors import SurveyError

SIDEREAL_DAY_H = 24 / 1.00273790935

_EPOCH = datetime.date(2000, 1, 1)
_SIDEREAL_TIME_AT_EPOCH_H = 6.664519646  # at Greenwich midnight


class Elongation(NamedTuple):
    """The star is furthest east `from_transit_h` before upper transit, and furthest west as long after."""

    hour_angle_deg: float
    from_transit_h: float
    east_azimuth_deg: float
    west_azimuth_deg: float


def upper_transit_h(date: datetime.date, right_ascension_h: float, longitude_deg: float) -> float:
    """Return the time of a star's first upper transit on a date. East longitudes are positive."""
    days = date.toordinal() - _EPOCH.toordinal() - longitude_deg / 360
    at_midnight_h = _SIDEREAL_TIME_AT_EPOCH_H + days * 24 * (24 / SIDEREAL_DAY_H - 1)
    return (right_ascension_h - at_midnight_h) % 24 * SIDEREAL_DAY_H / 24


def later_transit_h(transit_h: float, days: int) -> float:
    """Carry a tabulated transit to the first one of another date: about 3 min 56 s earlier each day.

    Polaris's own drift, which reaches some 40 s in a month, is left out.
    """
    return (transit_h - 24 * days) % SIDEREAL_DAY_H


def lower_transit_h(upper_h: float) -> float:
    """Return the time of a lower transit on the same date as an upper one."""
    half_day_h = SIDEREAL_DAY_H / 2
    return upper_h - half_day_h if upper_h >= half_day_h else upper_h + half_day_h


def elongation(latitude_deg: float, declination_deg: float) -> Elongation:
    """Return when and where a northern star stands furthest from the meridian."""
    require_within_right_angle(latitude_deg=latitude_deg, declination_deg=declination_deg)
    if not 0 <= latitude_deg < declination_deg:
        raise SurveyError(
            f"A star at declination {declination_deg}° has no elongation at latitude {latitude_deg}°: "
            "it must pass between the zenith and the north pole."
        )
    latitude, declination = math.radians(latitude_deg), math.radians(declination_deg)
    hour_angle_deg = math.degrees(math.acos(math.tan(latitude) / math.tan(declination)))
    east_deg = math.degrees(math.asin(math.cos(declination) / math.cos(latitude)))
    return Elongation(
        hour_angle_deg, hour_angle_deg / 360 * SIDEREAL_DAY_H, east_deg, wrap_azimuth_deg(-east_deg)
    )


def star_azimuth_deg(latitude_deg: float, declination_deg: float, hour_angle_deg: float) -> float:
    """Return a star's azimuth at any hour angle, counted westwards from upper transit."""
    require_within_right_angle(latitude_deg=latitude_deg, declination_deg=declination_deg)
    latitude, declination, hour = map(math.radians, (latitude_deg, declination_deg, hour_angle_deg))
    north = math.cos(latitude) * math.tan(declination) - math.sin(latitude) * math.cos(hour)
    return wrap_azimuth_deg(math.degrees(math.atan2(-math.sin(hour), north)))
