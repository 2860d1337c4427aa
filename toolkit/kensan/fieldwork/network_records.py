"""A network from a sheet with a row to each point or observation."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from kensan.errors import InputError, KensanError, suggestion
from kensan.fieldwork.angles import ARCSEC_PER_CC, AngleUnit, read_angle_deg, read_azimuth_deg
from kensan.fieldwork.network_input import NetworkInput
from kensan.notation import Notation, parse
from kensan.read import ReadOptions, decimal_mark_of, read_records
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
    "fixed": ("fix", "status", "held", "control"),
    "setup": ("set", "round", "group", "対回"),
    "distance": (*_KINDS["distance"], "distance m"),
    **{kind: (*_KINDS[kind], f"{kind} deg", f"{kind} dms") for kind in _ANGULAR},
    **{f"{kind} gon": _in_unit((kind,), "gon") for kind in _ANGULAR},
}

_METRES = {"": 1.0, "m": 1.0, "mm": 0.001, "cm": 0.01, "km": 1000.0}
_SECONDS = {"": 1.0, '"': 1.0, "″": 1.0, "''": 1.0, "”": 1.0, "s": 1.0, "sec": 1.0, "arcsec": 1.0}
_SECONDS |= {"'": 60.0, "′": 60.0, "cc": ARCSEC_PER_CC, "mgon": 10 * ARCSEC_PER_CC}
_WITH_UNIT = re.compile(r"(.*\d\.?)\s*(\D*)")
_LARGEST = 10**9
_HALF_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0xA0: 0x20, 0x3000: 0x20}
_BLANKS = ("-", "–", "—")
_YES = {"yes", "y", "true", "1", "x", "xy", "fixed", *_KINDS["fixed"]}
_NO = {"no", "n", "false", "0", *_KINDS["point"]}
_NO_X_AND_Y = "Head coordinates east and north, since x is north in some countries and east in others."

_Row = Mapping[str, str]


def read_network_records(path: Path, angles: AngleUnit, options: ReadOptions) -> NetworkInput:
    records = read_records(path, _COLUMNS, (), options)
    if not {"station", "from"} & set(records.attrs["found"]):
        headings = "kind, station, backsight, target, value, sigma, east, north"
        raise InputError(path, f"no column named 'station'. Head the columns {headings}.")
    rows = [_plain(cells) for cells in records.to_dict("records")]
    network = NetworkInput(notes=list(records.attrs["notes"]))
    if "fixed" in records.attrs["found"]:  # then a blank in that column means no
        rows = [
            {**row, "fixed": row["fixed"] or "no"} if row["east"] and row["kind"] != "fixed" else row
            for row in rows
        ]
    reader = _Reader(network, _length_notation(records, rows, network.notes), angles)
    unweighted = 0
    for line, row in zip(records.index.tolist(), rows, strict=True):
        try:
            observations = reader.read_row(row)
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
    """Move each heading's unit into its cell, and settle what `kind` and `from` mean."""
    # Full-width letters and digits are folded, but not the primes and raised marks of an angle.
    row = {name: text.translate(_HALF_WIDTH).strip() for name, text in cells.items()}
    row = {name: "" if text in _BLANKS else unicodedata.normalize("NFC", text) for name, text in row.items()}
    for heading in _COLUMNS:
        name, _, unit = heading.partition(" ")
        if unit and (text := row[heading]):
            row[name] = f"{text} {unit}" if text[-1].isdigit() else text
    if row["from"] and row["station"]:
        row["backsight"] = row["backsight"] or row["from"]
    row["station"] = row["station"] or row["from"]
    row["kind"] = _KIND_OF.get(" ".join(re.split(r"[\s_]+", row["kind"].casefold().rstrip("."))), row["kind"])
    return row


def _length_notation(records: pd.DataFrame, rows: Sequence[_Row], notes: list[str]) -> Notation:
    """Settle for the whole file what `468,716` means."""
    lengths = [row[name] for row in rows for name in ("east", "north", "distance")]
    lengths += [row["value"] for row in rows if row["kind"] == "distance"]
    others = [row[name] for row in rows for name in ("value", "sigma", *_ANGULAR)]
    mark, doubt = decimal_mark_of(records, lengths, others, guess=",")
    notes += [doubt] if doubt else []
    return Notation("number", mark)


@dataclass(frozen=True)
class _Reader:
    network: NetworkInput
    lengths: Notation
    angles: AngleUnit

    def read_row(self, row: _Row) -> list[Observation]:
        kind = row["kind"]
        if kind and kind not in _KINDS:
            raise KensanError(f"{kind!r} is no kind of row. {suggestion(kind.casefold(), _KINDS)}")
        values = {name: row[name] for name in ("distance", *_ANGULAR) if row[name]}
        if kind in ("distance", *_ANGULAR):
            values[kind] = values.get(kind) or _need(row, "value")
        elif row["value"]:
            raise KensanError("a row with a value needs its kind: angle, direction, distance or azimuth.")
        if kind in ("fixed", "point") or row["east"] or row["north"]:
            self._add_point(row)
        elif not values and any(row.values()):
            raise KensanError(f"this row holds neither coordinates nor an observation. {_NO_X_AND_Y}")
        if len(values) > 1 and "distance" in values and row["sigma"]:
            raise KensanError("one sigma cannot serve an angle and a distance. Give each its own row.")
        return [self._observation(name, text, row) for name, text in values.items()]

    def _add_point(self, row: _Row) -> None:
        name, network, is_fixed = _need(row, "station"), self.network, _is_fixed(row)
        if not is_fixed:
            network.to_adjust.append(name)
            if not (row["east"] or row["north"]):
                return
        east, north = (_quantity(_need(row, axis), _METRES, self.lengths) for axis in ("east", "north"))
        own, other = (network.fixed, network.approximate)[:: 1 if is_fixed else -1]
        if name in other or own.setdefault(name, (east, north)) != (east, north):
            raise KensanError(f"point {name} is given twice, differently.")

    def _observation(self, kind: str, text: str, row: _Row) -> Observation:
        station, target, sigma = _need(row, "station"), _need(row, "target"), row["sigma"]
        if kind == "distance":
            length = _quantity(text, _METRES, self.lengths)
            return Distance(station, target, length, _sigma_m(sigma, length) if sigma else Distance.sigma_m)
        seconds = _quantity(sigma, _SECONDS) if sigma else Angle.sigma_arcsec
        if kind == "azimuth":
            return Azimuth(station, target, read_azimuth_deg(text, self.angles), seconds)
        if kind == "angle":
            return Angle(station, _need(row, "backsight"), target, read_angle_deg(text, self.angles), seconds)
        return Direction(station, target, read_angle_deg(text, self.angles), seconds, row["setup"])


def _is_fixed(row: _Row) -> bool:
    word = row["fixed"].casefold()
    if word and word not in _YES | _NO:
        raise KensanError(f"write yes or no under fixed, not {row['fixed']!r}.")
    return word in _YES if word else row["kind"] != "point"


def _need(row: _Row, column: str) -> str:
    if not row[column]:
        raise KensanError(f"{column} is missing. {_NO_X_AND_Y if column in ('east', 'north') else ''}")
    return row[column]


def _sigma_m(text: str, length_m: float) -> float:
    """Read `0.005`, `5 mm` or `3 mm + 2 ppm`."""
    terms = re.split(r"(?<![eE])\+", text.lstrip("+"))
    sigma = sum(_quantity(term, _METRES | {"ppm": length_m * 1e-6}) for term in terms)
    if sigma >= 1 and text[-1].isdigit():
        raise KensanError(f"a distance's sigma of {text} needs its unit: write {text} mm or {text} m.")
    return sigma


def _quantity(text: str, units: Mapping[str, float], notation: Notation | None = None) -> float:
    found = _WITH_UNIT.fullmatch(text.strip().lstrip("±"))
    figures, unit = (found[1], found[2].casefold()) if found else (text, "")
    if unit not in units:
        raise KensanError(f"cannot use {unit!r} as the unit of {text!r}.")
    # With no notation it is a sigma, which never reaches a thousand.
    value = parse(figures, notation or Notation("number", "," if "," in figures else "")).value
    if abs(value) > _LARGEST:
        raise KensanError(f"{text!r} is too large for a survey.")
    return float(value) * units[unit]
