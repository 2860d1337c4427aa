"""A net or traverse as an SVG plan, north up, that can be inlined in HTML or saved alone."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from kensan.report.plan_labels import place_labels, printable

Point = tuple[float, float]

_WIDTH, _TALLEST, _MARGIN, _HEAD, _FOOT = 760, 620, 70, 76, 78
_LARGEST_ELLIPSE = 34  # pixels, as is every length of the sheet
_MOST_LABELS = 150  # more would hide the lines; each point still names itself on hover


@dataclass(frozen=True)
class _Sheet:
    """Maps (east, north) to pixels at one scale for both."""

    centre: Point
    pixels_per_m: float
    height: int

    @classmethod
    def around(cls, points: Sequence[Point]) -> "_Sheet":
        corners = np.array(points or [(0.0, 0.0)])
        low, high = corners.min(axis=0), corners.max(axis=0)
        across, up = high - low
        scale = 1 / (max(across / (_WIDTH - 2 * _MARGIN), up / _TALLEST) or 1)
        east, north = (low + high) / 2
        return cls((east, north), scale, round(max(up * scale, 60)) + _HEAD + _FOOT)

    def at(self, point: Point) -> Point:
        x = _WIDTH / 2 + (point[0] - self.centre[0]) * self.pixels_per_m
        y = (self.height + _HEAD - _FOOT) / 2 - (point[1] - self.centre[1]) * self.pixels_per_m
        return round(float(x), 1), round(float(y), 1)


def draw_plan(
    points: Mapping[str, Point],
    lines: Sequence[tuple[str, str]],
    *,
    title: str,
    fixed: Collection[str] = (),
    before: Mapping[str, Point] | None = None,
    scaled: bool = True,
    ellipses: Mapping[str, tuple[float, float, float]] | None = None,
    suspect: Sequence[tuple[str, str]] = (),
) -> str:
    """Draw the points, given as (east, north) in metres, and the lines between them.

    `before` holds earlier positions, drawn dashed. `ellipses` are (semi-major m, semi-minor m, azimuth of
    the major axis in degrees), drawn enlarged. `scaled=False` leaves out the north arrow and scale bar.
    """
    before = before or {}
    sheet = _Sheet.around([*points.values(), *before.values()])
    now = {name: sheet.at(point) for name, point in points.items()}
    then = now | {name: sheet.at(point) for name, point in before.items()}
    segments = _segments(now, lines)
    dashed = _segments(then, [line for line in lines if line[0] in before or line[1] in before])
    crowded = len(now) > _MOST_LABELS
    named = [name for name in now if not crowded or name in fixed][:_MOST_LABELS]
    largest = max((major for major, _, _ in (ellipses or {}).values()), default=0.0)
    room = min(_LARGEST_ELLIPSE, 0.2 * _WIDTH / math.sqrt(len(now) or 1))
    enlarged = room / largest if largest > 1e-6 else 0.0
    return _template().render(
        title=title,
        width=_WIDTH,
        height=sheet.height,
        crowded=crowded,
        lines=segments,
        dashed=dashed,
        suspect=_segments(now, suspect),
        earlier=[then[name] for name in before],
        points=[(name, *at, name in fixed) for name, at in now.items()],
        labels=place_labels(now, named, segments + dashed, _WIDTH),
        ellipses=[
            (*now[name], major * enlarged, minor * enlarged, azimuth)
            for name, (major, minor, azimuth) in (ellipses or {}).items()
            if enlarged
        ],
        bar=_bar(sheet.pixels_per_m, 150) if scaled else None,
        ellipse_bar=_bar(enlarged, 60) if enlarged else None,
    )


def _segments(at: Mapping[str, Point], lines: Sequence[tuple[str, str]]) -> list[tuple[float, ...]]:
    once = dict.fromkeys(tuple(sorted(line)) for line in lines)
    return [(*at[start], *at[end]) for start, end in once if start in at and end in at]


def _bar(pixels_per_m: float, longest: float) -> tuple[float, str]:
    """Return the pixels and caption of the longest round length that fits."""
    most_m = longest / pixels_per_m
    power = 10.0 ** math.floor(math.log10(most_m))
    metres = power * next((step for step in (5, 2) if step * power <= most_m), 1)
    size, unit = (1000, "km") if metres >= 1000 else (1, "m") if metres >= 1 else (0.001, "mm")
    return round(metres * pixels_per_m, 1), f"{metres / size:g} {unit}"


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("kensan.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: round(value, 2) if isinstance(value, float) else value,
    )
    environment.filters["printable"] = printable
    return environment.get_template("plan.svg.j2")
