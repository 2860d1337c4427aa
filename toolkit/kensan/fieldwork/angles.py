"""One angle of a field book, in degrees. Unlike a printed value, an impossible one is refused."""

import re
from typing import Literal

from kensan.notation import Notation, NotationError, parse
from kensan.survey.bearings import Bearing, Quadrant, to_azimuth_deg

AngleUnit = Literal["degrees", "gon", "packed"]

DEG_PER_GON = 0.9
ARCSEC_PER_CC = 0.324

_GON = re.compile(r"(.*\d) ?(?:g|gon|grads?)")
_PACKED = re.compile(r"([-+]?\d+)(?:[.,](\d*))?")
_FIELD = re.compile(r"(\d+)(?:[.,]\d+)?")
_STRAY_WORD = re.compile(r"[a-z]", re.IGNORECASE)
_UNIT_WORD = re.compile(r"deg(?:rees)?|min|sec|(?<=\d)[dms]")
_BEARING = re.compile(r"([NS])\.? ?(?:([EW])\.? *(\d.*)|(\d.*?) *([EW])\.?)", re.IGNORECASE | re.ASCII)
_QUADRANTS: dict[str, Quadrant] = {"NE": "NE", "SE": "SE", "SW": "SW", "NW": "NW"}
_CARDINAL_DEG = {"n": 0, "north": 0, "e": 90, "east": 90, "s": 180, "south": 180, "w": 270, "west": 270}
_SIDE = re.compile(r"^(?:[RL](?:t|ight|eft)?|[左右]) ?| ?(?:[RL](?:t|ight|eft)?|[左右])$", re.IGNORECASE)


def read_angle_deg(text: str, unit: AngleUnit) -> float:
    figures = text
    if marked := _GON.fullmatch(text):
        figures, unit = marked[1], "gon"
    if unit == "packed" and (packed := _PACKED.fullmatch(text)):
        digits = (packed[2] or "").ljust(5, "0")
        figures = f"{packed[1]}°{digits[:2]}′{digits[2:4]}.{digits[4:]}″"
    # The parser would pass over a letter as a unit, but here it may be half of a bearing.
    if _STRAY_WORD.search(_UNIT_WORD.sub("", figures)):
        raise NotationError(f"cannot read {text!r}. Write 47 12 30.5, or in a bearing column N 47 12 30.5 E.")
    # No angle reaches a thousand, so a lone comma in one is a decimal point.
    has_comma = re.fullmatch(r"[^.,]*\d,\d[^.,]*", figures)
    value = parse(figures, Notation("number" if unit == "gon" else "angle", "," if has_comma else "")).value
    if abs(value) > (400 if unit == "gon" else 360):
        advice = "" if unit == "gon" else " For gon, use --angles gon."
        raise NotationError(f"{text!r} is more than a full circle.{advice}")
    if any(int(field) >= 60 for field in _FIELD.findall(figures)[1:3]):
        raise NotationError(f"{text!r} has 60 or more minutes or seconds.")
    return float(value) * (DEG_PER_GON if unit == "gon" else 1)


def read_azimuth_deg(text: str, unit: AngleUnit) -> float:
    """Read an azimuth, a bearing such as `N 46 12 E` or `SW 32°50′`, or a cardinal direction."""
    if (word := text.lower().removeprefix("due ")) in _CARDINAL_DEG:
        return _CARDINAL_DEG[word]
    if not (match := _BEARING.fullmatch(text)):
        return read_angle_deg(text, unit)
    angle_deg = read_angle_deg(match[3] or match[4], unit)
    if angle_deg > 90:
        raise NotationError(f"{text!r} is more than 90° from the meridian.")
    return to_azimuth_deg(Bearing(_QUADRANTS[(match[1] + (match[2] or match[5])).upper()], angle_deg))


def read_deflection_deg(text: str, unit: AngleUnit) -> float:
    """Read a deflection that is signed, or marked R or L."""
    side = _SIDE.search(text)
    size_deg = read_angle_deg(_SIDE.sub("", text, count=1), unit)
    return -abs(size_deg) if side and side[0].strip()[0] in "Ll左" else size_deg
