"""Plane networks in the XML of GNU Gama's `gama-local`."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from kensan.fieldwork.angles import ARCSEC_PER_CC, DEG_PER_GON
from kensan.fieldwork.gama_xml import Element, read_xml
from kensan.fieldwork.network_input import Axes, NetworkInput
from kensan.survey.angles import wrap_azimuth_deg
from kensan.survey.network import Angle, Azimuth, Coordinate, Direction, Distance, Observation
from kensan.survey.network_observations import points_of

_AXES = ("ne", "sw", "es", "wn", "en", "nw", "se", "ws")
_DEGREES = re.compile(r"([+-]?)(\d+)-(\d+)-(\d+\.?\d*)")
_PLANE = ("direction", "distance", "angle", "azimuth")
_SPATIAL = {"s-distance": "slope distances", "z-angle": "zenith angles", "vec": "coordinate differences"}
_CHILDREN = {
    "gama-local": ("network",),
    "gama-xml": ("network",),
    "network": ("description", "parameters", "points-observations"),
    "points-observations": ("point", "obs", "coordinates", "height-differences", "vectors"),
    "obs": (*_PLANE, "s-distance", "z-angle", "dh", "cov-mat"),
    "coordinates": ("point", "cov-mat"),
    "height-differences": ("dh", "cov-mat"),
    "vectors": ("vec", "cov-mat"),
}

# Until it is added, an observation's sigma is one of the file's units: a mm, a cc or a second of arc.
_Entry = tuple[Element, Observation | None]


def read_gama(path: Path, encoding: str = "") -> NetworkInput:
    root = read_xml(path, encoding)
    if root.tag not in ("gama-local", "gama-xml"):
        raise root.error(f"expected the input of gama-local, which starts <gama-local>, not <{root.tag}>.")
    counts = Counter(element.tag for element in _walk(root))
    if counts["network"] != 1:
        raise root.error(f"expected one <network>, and found {counts['network']}.")
    if spatial := [element for element in _walk(root) if element.tag in _SPATIAL]:
        found = ", ".join(f"{what} ({counts[tag]} <{tag}>)" for tag, what in _SPATIAL.items() if counts[tag])
        raise spatial[0].error(f"not supported: {found}. kensan adjusts plane networks only.")
    if counts["dh"] and not any(counts[tag] for tag in _PLANE):
        raise root.error("not supported: levelling networks (<dh>). kensan adjusts plane networks only.")
    network = _Reader(root.children[0]).read()
    if counts["dh"]:
        network.notes.append(f"Heights are not supported: {counts['dh']} <dh> left out.")
    return network


def _walk(element: Element) -> Iterator[Element]:
    yield element
    for child in element.children:
        if child.tag not in _CHILDREN.get(element.tag, ()):
            raise child.error(f"not supported: <{child.tag}> inside <{element.tag}>.")
        yield from _walk(child)


class _Reader:
    def __init__(self, root: Element) -> None:
        self.root = root
        self.axes = Axes(root.choice("axes-xy", _AXES))
        self.sense = 1 if root.choice("angles", ("left-handed", "right-handed")) == "left-handed" else -1
        self.network = NetworkInput(axes=self.axes)
        self.left_out: dict[str, None] = {}

    def read(self) -> NetworkInput:
        self._read_points()
        for section in self.root.children:
            if section.tag == "parameters":
                self.network.a_priori = section.choice("sigma-act", ("aposteriori", "apriori")) == "apriori"
                if section.get("latitude") or section.get("ellipsoid"):
                    self.network.notes.append(
                        "Reduction to the ellipsoid is not supported, and was not made."
                    )
            for cluster in section.children:
                if cluster.tag == "obs":
                    setup = str(len(self.network.observations))
                    members = [each for each in cluster.children if each.tag != "cov-mat"]
                    self._add(
                        section, cluster, [(each, self._sight(each, cluster, setup)) for each in members]
                    )
                elif cluster.tag == "coordinates":
                    self._add(section, cluster, list(self._control(cluster)))
        if self.left_out:
            names = ", ".join(self.left_out)
            self.network.notes.append(
                f"Observations to {names} were left out: no <point> gives them fix or adj."
            )
        return self.network

    def _read_points(self) -> None:
        """A point may be given in several tags, and `fix` overrides `adj`."""
        coordinates: dict[str, tuple[float, float]] = {}
        fixing: dict[str, Element] = {}
        roles: dict[str, str] = {}
        for point in (element for element in _walk(self.root) if element.tag == "point"):
            name = point.need("id")
            if point.get("x") or point.get("y"):
                x, y = (point.number(point.need(axis)) for axis in "xy")
                coordinates[name] = self.axes.to_east_north(x, y)
            for role in ("fix", "adj"):
                if not re.fullmatch("(xy|XY)?[zZ]?", point.get(role)):
                    raise point.error(f'not supported: {role}="{point.get(role)}". Give x and y together.')
            if "xy" in point.get("fix").lower():
                fixing[name] = point
            elif "xy" in point.get("adj").lower():
                roles[name] = point.get("adj")
        for name, point in fixing.items():
            if name not in coordinates:
                raise point.error(f"the fixed point {name} has no x and y.")
        free = [name for name in roles if name not in fixing]
        self.active = {*fixing, *free}
        self.network.fixed = {name: coordinates[name] for name in fixing}
        self.network.approximate = {name: coordinates[name] for name in free if name in coordinates}
        self.network.anchors = [name for name in free if "XY" in roles[name]]
        self.network.to_adjust = free

    def _sight(self, element: Element, cluster: Element, setup: str) -> Observation | None:
        if element.tag == "dh":
            return None
        station, text = element.need("from", cluster.get("from")), element.need("val")
        if element.tag == "distance":
            return Distance(station, element.need("to"), element.number(text), 0.001)
        if parts := _DEGREES.fullmatch(text):
            degrees, minutes, seconds = map(float, parts.groups()[1:])
            if minutes >= 60 or seconds > 60:
                raise element.error(f"the minutes and seconds of {text!r} must be under 60.")
            angle, unit = (degrees + minutes / 60 + seconds / 3600) * (-1 if parts[1] == "-" else 1), 1.0
        else:
            angle, unit = element.number(text) * DEG_PER_GON, ARCSEC_PER_CC
        angle = wrap_azimuth_deg(self.sense * angle)
        if element.tag == "angle":  # older files name its arms `to` and `rs`
            back, fore = element.need("bs", element.get("to")), element.need("fs", element.get("rs"))
            return Angle(station, back, fore, angle, unit)
        if element.tag == "azimuth":
            return Azimuth(station, element.need("to"), angle, unit)
        return Direction(station, element.need("to"), angle, unit, setup)

    def _control(self, cluster: Element) -> Iterator[_Entry]:
        for point in (each for each in cluster.children if each.tag == "point"):
            for axis, letter in zip("xy", self.axes.letters, strict=True):
                if point.get(axis):
                    value = point.number(point.get(axis)) * (1 if letter in "en" else -1)
                    yield (
                        point,
                        Coordinate(point.need("id"), "east" if letter in "ew" else "north", value, 0.001),
                    )
            if point.get("z"):
                yield point, None

    def _add(self, section: Element, cluster: Element, entries: list[_Entry]) -> None:
        matrix = next((each for each in cluster.children if each.tag == "cov-mat"), None)
        covariances = _covariances(matrix, len(entries)) if matrix else {}
        kept: dict[int, tuple[int, float]] = {}  # by row: its number in the network, and its signed sigma
        for row, (element, observation) in enumerate(entries):
            if observation is None:
                continue
            if idle := [name for name in points_of(observation) if name not in self.active]:
                self.left_out |= dict.fromkeys(idle)
                continue
            sigma = math.sqrt(covariances[row, row]) if matrix else _stdev(element, section, observation)
            kept[row] = len(self.network.observations), sigma * self._sign(observation)
            self.network.lines.append(element.line)
            self.network.observations.append(
                replace(observation, sigma_m=observation.sigma_m * sigma)
                if isinstance(observation, Distance | Coordinate)
                else replace(observation, sigma_arcsec=observation.sigma_arcsec * sigma)
            )
        for (row, column), covariance in covariances.items():
            if covariance and row != column and row in kept and column in kept:
                (one, one_sigma), (other, other_sigma) = kept[row], kept[column]
                self.network.correlations[one, other] = covariance / (one_sigma * other_sigma)

    def _sign(self, observation: Observation) -> int:
        """Return -1 if the observation changed sign on the way in, as its covariances must too."""
        if isinstance(observation, Coordinate):
            return 1 if observation.axis[0] in self.axes.letters else -1
        return 1 if isinstance(observation, Distance) else self.sense


def _stdev(element: Element, section: Element, observation: Observation) -> float:
    if element.get("stdev"):
        return element.number(element.get("stdev"))
    if isinstance(observation, Coordinate):
        raise element.error("<coordinates> needs a <cov-mat>.")
    terms = [section.number(term) for term in section.get(f"{element.tag}-stdev").split()]
    if not terms:
        raise element.error(f"<{element.tag}> has no stdev, and <{section.tag}> no {element.tag}-stdev.")
    if not isinstance(observation, Distance):
        return terms[0]
    constant, factor, power = [*terms, *(0.0, 0.0, 1.0)[len(terms) :]][:3]
    if not 0 <= power <= 10:
        raise section.error("the third term of distance-stdev is a power, and must be from 0 to 10.")
    return constant + factor * min(abs(observation.distance_m) / 1000, 1e9) ** power


def _covariances(matrix: Element, size: int) -> dict[tuple[int, int], float]:
    """Read the upper band, which is written row by row."""
    dim, band = (int(matrix.number(matrix.need(name))) for name in ("dim", "band"))
    if dim != size:
        raise matrix.error(f"<cov-mat> has dim {dim}, but there are {size} observations.")
    values = [matrix.number(text) for text in "".join(matrix.text).split()]
    places = [(row, column) for row in range(dim) for column in range(row, min(row + max(band, 0) + 1, dim))]
    if len(values) != len(places):
        raise matrix.error(f"<cov-mat> should hold {len(places)} numbers, but holds {len(values)}.")
    covariances = dict(zip(places, values, strict=True))
    if any(covariances[row, row] <= 0 for row in range(dim)):
        raise matrix.error("the variances in <cov-mat> must be greater than zero.")
    return covariances
