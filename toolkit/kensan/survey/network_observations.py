"""What can be observed in a plane network. Angles and directions turn clockwise."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from kensan.survey.errors import SurveyError


@dataclass(frozen=True)
class Distance:
    kind: ClassVar[str] = "distance"
    station: str
    target: str
    distance_m: float
    sigma_m: float = 0.005


@dataclass(frozen=True)
class Angle:
    """Measured at `station`, from `backsight` to `target`."""

    kind: ClassVar[str] = "angle"
    station: str
    backsight: str
    target: str
    angle_deg: float
    sigma_arcsec: float = 5.0


@dataclass(frozen=True)
class Direction:
    """A circle reading. Those with one `station` and `setup` share one unknown zero."""

    kind: ClassVar[str] = "direction"
    station: str
    target: str
    angle_deg: float
    sigma_arcsec: float = 5.0
    setup: str = ""


@dataclass(frozen=True)
class Azimuth:
    kind: ClassVar[str] = "azimuth"
    station: str
    target: str
    angle_deg: float
    sigma_arcsec: float = 5.0


@dataclass(frozen=True)
class Coordinate:
    """One coordinate of a control point that is weighted rather than fixed."""

    kind: ClassVar[str] = "coordinate"
    station: str
    axis: Literal["east", "north"]
    distance_m: float
    sigma_m: float = 0.005


Observation = Distance | Angle | Direction | Azimuth | Coordinate


class NetworkError(SurveyError):
    """A network that cannot be solved. `points` are the ones at fault."""

    def __init__(self, message: str, points: tuple[str, ...] = ()) -> None:
        shown = ", ".join(points[:12]) + (f" and {len(points) - 12:,} more" if len(points) > 12 else "")
        super().__init__(message.replace("{points}", shown))
        self.points = points


def points_of(observation: Observation) -> tuple[str, ...]:
    """Return the station, then the backsight and the target where there are any."""
    if isinstance(observation, Coordinate):
        return (observation.station,)
    if isinstance(observation, Angle):
        return observation.station, observation.backsight, observation.target
    return observation.station, observation.target


def value_and_sigma(observation: Observation) -> tuple[float, float]:
    """Return both in metres, or degrees and seconds of arc."""
    if isinstance(observation, Distance | Coordinate):
        return observation.distance_m, observation.sigma_m
    return observation.angle_deg, observation.sigma_arcsec


def describe(observation: Observation) -> str:
    if isinstance(observation, Coordinate):
        return f"{observation.axis} coordinate of {observation.station}"
    if isinstance(observation, Angle):
        return f"angle at {observation.station} from {observation.backsight} to {observation.target}"
    return f"{observation.kind} from {observation.station} to {observation.target}"


def check_observation(observation: Observation) -> None:
    """Raise NetworkError for an observation that no instrument could have made."""
    names = points_of(observation)
    value, sigma = value_and_sigma(observation)
    if len(set(names)) < len(names):
        fault = "names one point twice"
    elif not abs(value) < 1e12:
        fault = "has no usable value"
    elif isinstance(observation, Distance) and value <= 0:
        fault = "must be greater than zero"
    elif not sigma > 1e-12:
        fault = "needs a standard deviation greater than zero"
    elif sigma > 1e12:
        fault = "has no usable standard deviation"
    else:
        return
    raise NetworkError(f"the {describe(observation)} {fault}.", names)
