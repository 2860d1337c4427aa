"""Approximate coordinates, worked outwards from the points that are known."""

import cmath
import math
from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import median

from kensan.survey.network_loci import Arc, Circle, Locus, Ray, best_meetings
from kensan.survey.network_observations import Angle, Azimuth, Coordinate, Direction, Distance, Observation

_Line = tuple[str, str]
_NORTH = 0  # the family of lines whose azimuths are observed
_MOST_TRIALS = 40


class _Sights:
    """Each line's length, and its azimuth within a family of lines that the angles tie together."""

    def __init__(self, observations: Sequence[Observation]) -> None:
        lengths: dict[_Line, list[float]] = defaultdict(list)
        turns: dict[Hashable, list[tuple[Hashable, float]]] = defaultdict(list, {"north": []})
        self.neighbours: dict[str, dict[str, None]] = defaultdict(dict)

        def tie(one: Hashable, other: Hashable, angle_deg: float) -> None:
            turns[one].append((other, math.radians(angle_deg)))
            turns[other].append((one, -math.radians(angle_deg)))

        for each in observations:
            if isinstance(each, Coordinate):
                continue
            line = each.station, each.target
            for end in (each.backsight, each.target) if isinstance(each, Angle) else (each.target,):
                self.neighbours[each.station][end] = self.neighbours[end][each.station] = None
                if not isinstance(each, Distance):
                    tie((each.station, end), (end, each.station), 180)
            if isinstance(each, Angle):
                tie((each.station, each.backsight), line, each.angle_deg)
            elif isinstance(each, Direction):
                tie((each.station, each.setup, "zero"), line, each.angle_deg)
            elif isinstance(each, Azimuth):
                tie("north", line, each.angle_deg)
            else:
                lengths[line].append(each.distance_m)
                lengths[each.target, each.station].append(each.distance_m)
        self.lengths = {line: median(values) for line, values in lengths.items()}
        self.bearings: dict[Hashable, tuple[int, float]] = {}
        self.members: dict[int, dict[str, None]] = defaultdict(dict)
        for family, first in enumerate(turns):
            queue = deque([(first, 0.0)])
            while queue:
                node, azimuth = queue.popleft()
                if node not in self.bearings:
                    self.bearings[node] = family, azimuth
                    queue.extend((other, azimuth + turn) for other, turn in turns[node])
                    if isinstance(node, tuple):
                        self.members[family][node[0]] = None


@dataclass
class _Frame:
    """Points placed in one system of axes, with the azimuth of each family's zero in it."""

    sights: _Sights
    to_scale: bool = True
    placed: dict[str, complex] = field(default_factory=dict)
    zeros: dict[int, float] = field(default_factory=dict)
    twofold: dict[str, list[complex]] = field(default_factory=dict)
    miss: float = 0.0

    def grow(self, points: Mapping[str, complex]) -> "_Frame":
        """Place these points, and then every point that follows from them."""
        self.placed |= points
        waiting = deque(name for point in points for name in self._opened_by(point))
        while waiting:
            name = waiting.popleft()
            meetings = [] if name in self.placed else self._meetings(name)
            if len(meetings) == 1:
                self.miss += meetings[0][0]
                self.placed[name] = meetings[0][1]
                waiting.extend(self._opened_by(name))
            elif meetings:
                self.twofold[name] = [point for _, point in meetings]
        self.twofold = {name: both for name, both in self.twofold.items() if name not in self.placed}
        return self

    def trying(self, name: str, point: complex) -> "_Frame":
        copy = replace(self, placed=dict(self.placed), zeros=dict(self.zeros), twofold=dict(self.twofold))
        copy.miss = 0.0
        return copy.grow({name: point})

    def _opened_by(self, name: str) -> Iterable[str]:
        """Orient the families that a new point allows, and yield the points worth another try."""
        near = self.sights.neighbours[name]
        yield from near
        spans = {end: self.placed[end] - self.placed[name] for end in near if end in self.placed}
        for end in sorted(spans, key=lambda end: -abs(spans[end])):
            family, azimuth = self.sights.bearings.get((name, end), (None, 0.0))
            if family is not None and family not in self.zeros:
                self.zeros[family] = cmath.phase(spans[end]) - azimuth
                yield from self.sights.members[family]

    def _meetings(self, name: str) -> list[tuple[float, complex]]:
        known = {end: self.placed[end] for end in self.sights.neighbours[name] if end in self.placed}
        loci: list[Locus] = []
        unoriented = defaultdict(list)
        for end, point in known.items():
            if self.to_scale and (name, end) in self.sights.lengths:
                loci.append(Circle(point, self.sights.lengths[name, end]))
            family, azimuth = self.sights.bearings.get((end, name), (None, 0.0))
            if family in self.zeros:
                loci.append(Ray(point, cmath.rect(1, azimuth + self.zeros[family])))
            elif family is not None:
                unoriented[family].append((point, azimuth))
        for seen in unoriented.values():
            loci += [Arc(a, b, to_b - to_a) for (a, to_a), (b, to_b) in pairwise(seen) if a != b]
        return best_meetings(loci, list(known.values()))


def approximate_positions(
    observations: Sequence[Observation], known: Mapping[str, complex]
) -> tuple[dict[str, complex], list[str]]:
    """Return the points that can be placed, as north + i·east, and those that fit in two places."""
    frame = _Frame(_Sights(observations), zeros={_NORTH: 0.0}).grow(known)
    while found := _from_own_axes(frame) or _by_trial(frame):
        frame.grow(found)
    return frame.placed, list(frame.twofold)


def _from_own_axes(frame: _Frame) -> dict[str, complex]:
    """Build a part on axes of its own and fit it on, as for a traverse with no sight at either end."""
    sights = frame.sights
    seeds = [(a, b) for a, near in sights.neighbours.items() if a not in frame.placed for b in near]
    tried: list[_Frame] = []
    for line in sorted(seeds, key=lambda line: line not in sights.lengths):
        if line not in sights.bearings or any(set(line) <= part.placed.keys() for part in tried):
            continue
        part = _Frame(sights, to_scale=line in sights.lengths)
        tried.append(part.grow({line[0]: 0j, line[1]: complex(sights.lengths.get(line, 1000.0))}))
        common = [(point, frame.placed[name]) for name, point in part.placed.items() if name in frame.placed]
        if not common:
            continue
        here, there = (sum(side) / len(common) for side in zip(*common, strict=True))
        oriented = [family for family in part.zeros if family in frame.zeros]
        if spread := sum(abs(own - here) ** 2 for own, _ in common):
            turn = sum((true - there) * (own - here).conjugate() for own, true in common) / spread
        elif part.to_scale and oriented:
            turn = cmath.rect(1, frame.zeros[oriented[0]] - part.zeros[oriented[0]])
        else:
            continue
        return {
            name: there + turn * (own - here) for name, own in part.placed.items() if name not in frame.placed
        }
    return {}


def _by_trial(frame: _Frame) -> dict[str, complex]:
    """Settle a point that fits in two places by which of them the later points agree with."""
    for name, both in list(frame.twofold.items())[:_MOST_TRIALS]:
        better, worse = sorted((frame.trying(name, point) for point in both), key=lambda trial: trial.miss)
        clear = worse.miss > 10 * better.miss + 1e-3 * abs(both[0] - both[1])
        if clear and len(better.placed) >= len(worse.placed):
            return {name: better.placed[name]}
    return {}
