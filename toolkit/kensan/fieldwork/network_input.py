"""A network as a file gives it, turned to east, north and clockwise degrees."""

from dataclasses import dataclass, field

from kensan.survey.network import Observation

_COMPASS = {"e": (1, 0), "n": (0, 1), "w": (-1, 0), "s": (0, -1)}


@dataclass(frozen=True)
class Axes:
    """Where a file's x and y point, as two letters of the compass."""

    letters: str

    def to_east_north(self, x: float, y: float) -> tuple[float, float]:
        (x_east, x_north), (y_east, y_north) = (_COMPASS[letter] for letter in self.letters)
        return x * x_east + y * y_east, x * x_north + y * y_north

    def from_east_north(self, east: float, north: float) -> tuple[float, float]:
        x, y = (east * _COMPASS[letter][0] + north * _COMPASS[letter][1] for letter in self.letters)
        return x, y


@dataclass
class NetworkInput:
    observations: list[Observation] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # of each observation in the file
    fixed: dict[str, tuple[float, float]] = field(default_factory=dict)
    approximate: dict[str, tuple[float, float]] = field(default_factory=dict)
    to_adjust: list[str] = field(default_factory=list)  # as declared, whether observed or not
    anchors: list[str] = field(default_factory=list)
    correlations: dict[tuple[int, int], float] = field(default_factory=dict)
    a_priori: bool = False
    axes: Axes | None = None  # for a file that speaks of x and y
    notes: list[str] = field(default_factory=list)
