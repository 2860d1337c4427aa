"""A network from a sheet with a row to each point or observation."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path

from kensan.errors import InputError, KensanError, suggestion
from kensan.fieldwork.network_input import ARCSEC_PER_CC, DEG_PER_GON, NetworkInput
from kensan.notation import Notation, parse
from kensan.read import read_records
from kensan.survey.network import Angle, Azimuth, Direction, Distance, Observation

_KINDS = {
    "fixed": ("fix", "fixed point", "control", "known", "既知点", "与点"),
    "point": ("approximate", "approx", "free", "new", "unknown", "adj", "adjust", "新点", "求点"),
    "distance": ("dist", "length", "horizontal distance", "hd", "距離"),
    "angle": ("ang", "horizontal angle", "角", "夾角", "水平角"),
    "direction": ("dir", "reading", "hz", "方向"),
    "azimuth": ("az", "azi", "bearing", "方位角", "方向角"),
}
_KIND_OF = {alias: kind for kind, aliases in _KINDS.items() for alias in (kind, *aliases)}
_ANGULAR = ("angle", "direction", "azimuth")
_SIGMA = ("sigma", "sd", "stdev", "std", "std dev", "standard deviation", "standard error", "σ", "標準偏差")
_VALUE = ("value", "val", "observed", "measured", "measurement", "観測値")


def _in_unit(names: tuple[str, ...], unit: str) -> list[str]:
    return [form.format(name, unit) for name in names for form in ("{} {}", "{} ({})", "{} [{}]")]


# A column named `name unit` is `name` with that unit in its heading.
_COLUMNS = {
    "kind": ("type", "record", "observation", "obs", "observation type", "種別", "種類"),
    "station": ("at", "point", "name", "id", "stn", "occupied", "standpoint", "測点", "器械点", "点名"),
    "from": (),  # the station, or an angle's first arm if another column names the station
    "backsight": ("bs", "back", "left", "後視", "後視点"),
    "target": ("to", "foresight", "fs", "fore", "right", "視準点", "前視", "前視点"),
    "value": _VALUE,
    "value gon": _in_unit(_VALUE, "gon"),
    "sigma": _SIGMA,
    "sigma mm": _in_unit(_SIGMA, "mm"),
    "sigma cc": _in_unit(_SIGMA, "cc"),
    "east": ("e", "easting", "east m", "easting m", "東"),
    "north": ("n", "northing", "north m", "northing m", "北"),
    "setup": ("set", "round", "group", "対回"),
    "distance": (*_KINDS["distance"], "distance m"),
    **{kind: (*_KINDS[kind], f"{kind} deg", f"{kind} dms") for kind in _ANGULAR},
    **{f"{kind} gon": _in_unit((kind,), "gon") for kind in _ANGULAR},
}

_METRES = {"": 1.0, "m": 1.0, "mm": 0.001, "cm": 0.01, "km": 1000.0}
_SECONDS = {"": 1.0, '"': 1.0, "′′": 1.0, "''": 1.0, "”": 1.0, "s": 1.0, "sec": 1.0, "arcsec": 1.0}
_SECONDS |= {"'": 60.0, "′": 60.0, "cc": ARCSEC_PER_CC, "mgon": 10 * ARCSEC_PER_CC}
_WITH_UNIT = re.compile(r"(.*\d\.?)\s*(\D*)")

_Row = Mapping[str, str]


def read_network_records(path: Path) -> NetworkInput:
    records = read_records(path, _COLUMNS, ())
    if not {"station", "from"} & set(records.attrs["found"]):
        raise InputError(
            path,
            "no column named 'station'. Head the columns kind, station, backsight, target, value, sigma, east, north.",
        )
    network = NetworkInput(notes=list(records.attrs["notes"]))
    unweighted = 0
    for line, cells in zip(records.index, records.to_dict("records"), strict=True):
        row = _plain(cells)
        try:
            observations = list(_read_row(row, network))
        except KensanError as error:
            raise InputError(path, str(error), f"line {line}") from error
        network.observations += observations
        network.lines += [line] * len(observations)
        unweighted += 0 if row["sigma"] else len(observations)
    if unweighted:
        network.notes.append(
            f"Observations with no sigma ({unweighted}) were given {Angle.sigma_arcsec:g}″ "
            f"or {Distance.sigma_m * 1000:g} mm."
        )
    return network


def _plain(cells: _Row) -> _Row:
    """Move each heading's unit into its cell, and settle what `from` means."""
    row = {name: unicodedata.normalize("NFKC", text).strip() for name, text in cells.items()}
    for heading in _COLUMNS:
        name, _, unit = heading.partition(" ")
        if unit and (text := row[heading]):
            row[name] = f"{text} {unit}" if text[-1].isdigit() else text
    if row["from"] and row["station"]:
        row["backsight"] = row["backsight"] or row["from"]
    row["station"] = row["station"] or row["from"]
    return row


def _read_row(row: _Row, network: NetworkInput) -> Iterator[Observation]:
    word = " ".join(row["kind"].casefold().replace("_", " ").split())
    if word and word not in _KIND_OF:
        raise KensanError(f"{row['kind']!r} is no kind of row. {suggestion(word, _KINDS)}")
    kind = _KIND_OF.get(word, "")
    values = {name: row[name] for name in ("distance", *_ANGULAR) if row[name]}
    if kind in ("distance", *_ANGULAR):
        values[kind] = values.get(kind) or _need(row, "value")
    elif row["value"]:
        raise KensanError("a row with a value needs its kind: angle, direction, distance or azimuth.")
    if kind in ("fixed", "point") or row["east"] or row["north"]:
        _add_point(row, network, is_fixed=kind != "point")
    elif not values and any(row.values()):
        raise KensanError("this row holds neither coordinates nor an observation.")
    if len(values) > 1 and "distance" in values and row["sigma"]:
        raise KensanError("one sigma cannot serve an angle and a distance. Give each its own row.")
    for name, text in values.items():
        yield _observation(name, text, row)


def _need(row: _Row, column: str) -> str:
    if not row[column]:
        advice = " Head coordinates east and north, since x is north in some countries and east in others."
        raise KensanError(f"{column} is missing.{advice if column in ('east', 'north') else ''}")
    return row[column]


def _add_point(row: _Row, network: NetworkInput, *, is_fixed: bool) -> None:
    name = _need(row, "station")
    if not is_fixed:
        network.to_adjust.append(name)
        if not (row["east"] or row["north"]):
            return
    point = _quantity(_need(row, "east"), _METRES), _quantity(_need(row, "north"), _METRES)
    own, other = (network.fixed, network.approximate) if is_fixed else (network.approximate, network.fixed)
    if name in other or own.setdefault(name, point) != point:
        raise KensanError(f"point {name} is given twice, differently.")


def _observation(kind: str, text: str, row: _Row) -> Observation:
    station, target, sigma = _need(row, "station"), _need(row, "target"), row["sigma"]
    if kind == "distance":
        length = _quantity(text, _METRES)
        return Distance(station, target, length, _sigma_m(sigma, length) if sigma else Distance.sigma_m)
    angle, seconds = _degrees(text), _quantity(sigma, _SECONDS) if sigma else Angle.sigma_arcsec
    if kind == "angle":
        return Angle(station, _need(row, "backsight"), target, angle, seconds)
    if kind == "azimuth":
        return Azimuth(station, target, angle, seconds)
    return Direction(station, target, angle, seconds, row["setup"])


def _sigma_m(text: str, length_m: float) -> float:
    """Read `0.005`, `5 mm` or `3 mm + 2 ppm`."""
    sigma = sum(_quantity(term, _METRES | {"ppm": length_m * 1e-6}) for term in text.lstrip("+").split("+"))
    if sigma >= 1 and text[-1].isdigit():
        raise KensanError(f"a distance's sigma of {text} needs its unit: write {text} mm or {text} m.")
    return sigma


def _quantity(text: str, units: Mapping[str, float]) -> float:
    found = _WITH_UNIT.fullmatch(text.strip().lstrip("±"))
    figures, unit = (found[1], found[2].casefold()) if found else (text, "")
    if unit not in units:
        raise KensanError(f"cannot use {unit!r} as the unit of {text!r}.")
    return float(parse(figures, Notation("number")).value) * units[unit]


def _degrees(text: str) -> float:
    if text.casefold().endswith(("gon", "grad")):
        return _quantity(text, {"gon": DEG_PER_GON, "grad": DEG_PER_GON})
    return float(parse(text, Notation("angle")).value)
