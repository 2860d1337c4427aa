"""The rows of a traverse file, as numbers."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from kensan.errors import InputError
from kensan.fieldwork.angles import AngleUnit, read_angle_deg, read_azimuth_deg, read_deflection_deg
from kensan.notation import Notation, NotationError, parse
from kensan.read import ReadOptions, decimal_mark_of, read_records
from kensan.survey.bearings import Turned, deflection_deg
from kensan.survey.traverse import Point

_LENGTHS = {
    "distance": "dist, length, len, horizontal distance, horiz dist, hd, 距離, 水平距離, 邊長, 辺長",
    "east": "easting, e, 東距",
    "north": "northing, n, 北距",
    "x": "",
    "y": "",
}
_ANGLES = {
    "azimuth": "az, azi, bearing, brg, wcb, whole circle bearing, quadrant bearing, grid bearing, direction, "
    "方位, 方位角, 方向角, 象限方位角, 位分方位",
    "angle": "observed angle, measured angle, horizontal angle, ha, observed, 観測角, 觀測角, 夾角, 水平角",
    "angle_right": "right angle, angle to the right, angle to right, clockwise angle",
    "angle_left": "left angle, angle to the left, angle to left",
    "interior": "interior angle, internal angle, included angle, int angle, 内角",
    "deflection": "deflection angle, defl, 偏角, 偏倚角",
}
_NAMES = {
    "station": "stn, sta, point, pt, name, id, point id, point name, at, occupied, 測点, 測點, 点名",
    "from": "from station, from point, backsight, bs, start",
    "to": "to station, to point, foresight, fs, end, next",
    "leg": "line, course, side, 測線, 線名",
}
_ANGLE_PARTS = {"quadrant": "位分", "minutes": "min, mins, 分", "seconds": "sec, secs, 秒"}
_LENGTH_UNITS = {"m": "m", "metres": "m", "meters": "m", "ft": "ft", "feet": "ft"}
_ANGLE_UNITS = {"deg": "", "degrees": "", "dms": "", "gon": "gon", "grad": "gon", "g": "gon"}
_TOTAL = re.compile(r"(?:totals?|sum|σ|∑|合?計|差):?")
_BLANK = re.compile(r"[-–—]*|n/a", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]+")
_LOOKS_PACKED = re.compile(r"[-+]?\d+[.,][0-5]\d[0-5]\d")
_LARGEST = 1e9


@dataclass(frozen=True)
class Row:
    """A station, the angle turned at it, and the leg that leaves it."""

    line: int
    station: str
    to: str = ""
    backsight: str = ""
    distance: float | None = None
    azimuth_deg: float | None = None
    deflection_deg: float | None = None
    point: Point | None = None


@dataclass(frozen=True)
class Rows:
    rows: list[Row]
    length_unit: str
    notes: list[str]


def _columns() -> dict[str, list[str]]:
    """Return each column's aliases. One whose heading names a unit is kept apart, as `distance ft`."""
    columns: dict[str, list[str]] = {}
    for group, units in ((_NAMES | _ANGLE_PARTS, {}), (_LENGTHS, _LENGTH_UNITS), (_ANGLES, _ANGLE_UNITS)):
        for name, listed in group.items():
            aliases = [name, *filter(None, listed.split(", "))]
            columns[name] = list(aliases)
            for word, unit in units.items():
                marked = [f"{alias} {mark}" for alias in aliases for mark in (word, f"({word})", f"[{word}]")]
                columns.setdefault(name if unit in ("", "m") else f"{name} {unit}", []).extend(marked)
    return columns


class _Reader:
    def __init__(self, path: Path, records: pd.DataFrame, turned: Turned, angles: AngleUnit) -> None:
        self.path, self.turned, self.angles = path, turned, angles
        self.notes: list[str] = list(records.attrs["notes"])
        found = records.attrs["found"]
        self.units = {name: unit for name, _, unit in (column.partition(" ") for column in found)}
        self.records = {
            line: {
                column.partition(" ")[0]: text.strip()
                for column, text in record.items()
                if not _BLANK.fullmatch(text.strip())
            }
            for line, record in zip(
                records.index.tolist(), records[list(found)].to_dict("records"), strict=True
            )
        }
        self.length_unit = self.units.get("distance", "")
        self.decimal, doubt = decimal_mark_of(
            records, self.texts(_LENGTHS), self.texts(_ANGLES | _ANGLE_PARTS), guess=","
        )
        self.notes += [doubt] if doubt else []

    def texts(self, names: Mapping[str, str]) -> list[str]:
        return [text for record in self.records.values() for name, text in record.items() if name in names]

    def length(self, name: str, text: str) -> float:
        printed = parse(text, Notation("number", self.decimal))
        word = _WORD.search(unicodedata.normalize("NFKC", re.sub(r"[eE][-+]?\d", "", text)))
        if unit := _LENGTH_UNITS.get(word[0].lower(), word[0]) if word else self.units[name]:
            self.length_unit = self.length_unit or (unit if unit in _LENGTH_UNITS else "m")
            if unit != self.length_unit:
                raise NotationError(f"{text!r} is not in {self.length_unit}. Give all lengths in one unit.")
        if abs(printed.value) > _LARGEST:
            raise NotationError(f"{text!r} is too large for a survey.")
        if name == "distance" and printed.value <= 0:
            raise NotationError(f"{text!r} is not above zero.")
        return float(printed.value)

    def value(self, name: str, text: str) -> float:
        if name in _LENGTHS:
            return self.length(name, text)
        unit: AngleUnit = "gon" if self.units[name] else self.angles
        if name == "azimuth":
            return read_azimuth_deg(text, unit)
        if name == "deflection":
            return read_deflection_deg(text, unit)
        sides: dict[str, Turned] = {"angle_right": "right", "angle_left": "left"}
        return deflection_deg(read_angle_deg(text, unit), turned=sides.get(name, self.turned))

    def row(self, line: int, record: dict[str, str]) -> Row:
        if "minutes" in self.units:
            rest = f"°{record.get('minutes', 0)}′{record.get('seconds', 0)}″"
            record = record | {
                name: record[name].rstrip("°") + rest for name in record.keys() & _ANGLES.keys()
            }
        if "quadrant" in record and "azimuth" in record and not _WORD.match(record["azimuth"]):
            record = record | {"azimuth": f"{record['quadrant']} {record['azimuth']}"}
        values = {}
        for name in record.keys() & (_LENGTHS.keys() | _ANGLES.keys()):
            try:
                values[name] = self.value(name, record[name])
            except NotationError as error:
                raise InputError(self.path, str(error), f"line {line}, {name}") from error
        east, north = values.get("east", values.get("x")), values.get("north", values.get("y"))
        if (east is None) != (north is None):
            raise InputError(self.path, "a known point needs both east and north.", f"line {line}")
        ends = _ends(record.get("leg", ""))
        has_station = "station" in self.units
        return Row(
            line,
            record.get("station", "") if has_station else record.get("from", ends[0]),
            record.get("to", "" if has_station else ends[1]),
            record.get("from", "") if has_station else "",
            values.get("distance"),
            values.get("azimuth"),
            next((values[name] for name in _ANGLES if name != "azimuth" and name in values), None),
            None if east is None or north is None else (east, north),
        )


def _ends(leg: str) -> tuple[str, str]:
    """Split the name of a leg, such as `AB`, `1-2` or `P1 to P2`."""
    parts = re.split(r"\s*(?:->|[-–—→~]|\sto\s)\s*|\s+", leg)
    if len(parts) == 1:
        parts = re.findall(r"[^\W\d]\d*['′]?", leg)
    return (parts[0], parts[1]) if len(parts) == 2 else (leg, "")


def read_rows(path: Path, *, turned: Turned | None, angles: AngleUnit, options: ReadOptions) -> Rows:
    """Read every row but totals, and say what had to be assumed."""
    reader = _Reader(path, read_records(path, _columns(), (), options), turned or "right", angles)
    found, notes = reader.units.keys(), reader.notes
    if "distance" not in found or not found & _ANGLES.keys():
        missing = "azimuth, bearing, angle, interior or deflection" if "distance" in found else "distance"
        raise InputError(path, f"no column named {missing}. Example headings: station, azimuth, distance.")
    if "minutes" in found and len(found & _ANGLES.keys()) > 1:
        raise InputError(
            path, "two columns could own the minutes. Write each angle in one cell, as 47 12 30."
        )
    rows = []
    for line, record in reader.records.items():
        if any(_TOTAL.fullmatch(record.get(name, "").casefold()) for name in _NAMES):
            notes.append(f"Line {line} was left out as a total.")
        elif record:
            rows.append(reader.row(line, record))
    if "x" in found and "east" not in found:
        notes.append("x was taken as east and y as north. If not, head the columns north and east.")
    if "interior" in found and turned is None:
        notes.append("The loop was taken to run anticlockwise. If it runs clockwise, use --turned left.")
    texts = reader.texts(_ANGLES)
    if angles == "degrees" and len(texts) > 2 and all(map(_LOOKS_PACKED.fullmatch, texts)):
        notes.append("Angles were read as decimals. If 47.1230 means 47°12′30″, use --angles packed.")
    return Rows(rows, reader.length_unit or "m", notes)
