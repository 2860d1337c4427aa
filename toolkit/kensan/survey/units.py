"""Japanese measures as the law of 1891 fixed them (33 shaku to 10 m), and paces."""

from fractions import Fraction

from kensan.errors import suggestion
from kensan.survey._checks import require_positive
from kensan.survey.errors import SurveyError

_SHAKU_M = Fraction(10, 33)
_KEN_M = 6 * _SHAKU_M
_RI_M = 12_960 * _SHAKU_M
_LENGTHS_M = {
    "mm": Fraction(1, 1000),
    "cm": Fraction(1, 100),
    "m": Fraction(1),
    "km": Fraction(1000),
    "sun": _SHAKU_M / 10,
    "shaku": _SHAKU_M,
    "ken": _KEN_M,
    "cho": 60 * _KEN_M,
    "ri": _RI_M,
}
_AREAS_M2 = {
    "m2": Fraction(1),
    "ha": Fraction(10**4),
    "km2": Fraction(10**6),
    "tsubo": _KEN_M**2,
    "se": 30 * _KEN_M**2,
    "tan": 300 * _KEN_M**2,
    "chobu": 3000 * _KEN_M**2,
    "ri2": _RI_M**2,
}


def convert_length(length: float, from_unit: str, to_unit: str) -> float:
    """Convert among mm, cm, m, km, sun, shaku, ken, cho and ri."""
    return length * _ratio(_LENGTHS_M, from_unit, to_unit)


def convert_area(area: float, from_unit: str, to_unit: str) -> float:
    """Convert among m2, ha, km2, tsubo, se, tan, chobu and ri2 (the square ri)."""
    return area * _ratio(_AREAS_M2, from_unit, to_unit)


def paced_distance_m(paces: float, paces_per_100_m: float) -> float:
    """Return the distance walked, counting single or double paces alike in both arguments."""
    require_positive(paces_per_100_m=paces_per_100_m)
    return 100 * paces / paces_per_100_m


def _ratio(sizes: dict[str, Fraction], from_unit: str, to_unit: str) -> float:
    for unit in (from_unit, to_unit):
        if unit not in sizes:
            hint = suggestion(unit, sizes) or f"Use one of {', '.join(sizes)}."
            raise SurveyError(f"There is no unit {unit!r}. {hint}")
    return float(sizes[from_unit] / sizes[to_unit])
