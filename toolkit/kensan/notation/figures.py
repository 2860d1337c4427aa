"""Reading unsigned figures: decimals, sexagesimals, fractions and Chinese numerals.

Each reader takes the text as printed and gives None when it is not of its kind.
"""

import re
import unicodedata
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from kensan.notation.forms import Digits, Form, Ratio, Vulgar
from kensan.notation.glyphs import fold, fold_chinese
from kensan.notation.printed import Kind, Notation


class Figures(NamedTuple):
    kind: Kind
    value: Fraction
    unit: Fraction
    form: Form
    after: str = ""  # a closing mark, such as the '' of 31.7''


_DECIMAL = re.compile(r"(?:[0-9]|[.,] ?[0-9])(?:[0-9]| [0-9]| ?[.,] ?[0-9])*")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[ ,.] ?[0-9]{3})+")
_ONE_COMMA_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}, ?[0-9]{3}")
_INDIAN_OR_MYRIADS = re.compile(r"[0-9]{1,2}(?:,[0-9]{2})+,[0-9]{3}|[0-9]{1,4}(?:,[0-9]{4}){2,}")


def _only_digits(folded: str) -> str:
    return re.sub("[^0-9]", "", folded)


def decimal_mark(folded: str) -> str:
    """Tell the decimal mark from the figures alone; `1,234` is taken as thousands."""
    if "," not in folded:
        return "," if folded.count(".") > 1 and _THOUSANDS.fullmatch(folded) else "."
    if "." in folded:
        return "." if folded.count(".") == 1 and folded.find(".") > folded.find(",") else ","
    return "." if folded.count(",") > 1 or _ONE_COMMA_THOUSANDS.fullmatch(folded) else ","


def read_decimal(text: str, notation: Notation) -> Figures | None:
    folded = fold(text)
    if not _DECIMAL.fullmatch(folded):
        return None
    implied = notation.implied_places
    mark = notation.decimal or ("." if implied is not None else decimal_mark(folded))
    point = re.search(rf" ?{re.escape(mark)} ?", folded)
    start, end = point.span() if point else (len(text), len(text))
    whole, decimals = folded[:start], folded[end:]
    if mark in decimals or not re.fullmatch("[0-9]*(?:[ ,][0-9]+)*", decimals):
        return None
    # "9697 1713" is two numbers unless the caller knows better.
    any_groups = implied is not None or (notation.kind == "number" and not re.search("[.,]", whole))
    grouped = _THOUSANDS.fullmatch(whole) or _INDIAN_OR_MYRIADS.fullmatch(whole)
    if whole and not (whole.isdigit() or grouped or any_groups):
        return None
    whole, decimals = _only_digits(whole), _only_digits(decimals)
    unit = Fraction(10) ** -(len(decimals) if point else implied or 0)
    padded = whole.startswith("0") or (not point and len(whole) == implied)
    width = len(whole) if padded or not whole else 1
    form = Digits((text[:start],), (text[start:end],), text[end:], unit, width)
    return Figures("number", int(whole + decimals) * unit, unit, form)


_RANKS = {"°": 0, "度": 0, "h": 0, "時": 0, "时": 0, "'": 1, "分": 1, "m": 1}
_RANKS |= {"''": 2, '"': 2, "秒": 2, "s": 2, "'''": 3, "‴": 3, "\"'": 3}
_MARK = "|".join(map(re.escape, sorted(_RANKS, key=len, reverse=True)))
_BETWEEN = re.compile(rf" *({_MARK})? *[-,;:]? *")
_POINT = re.compile(rf" *({_MARK})? ?[.,] ?({_MARK})?")
_CLOSING = re.compile(rf" *({_MARK})?")
_DOTTED = re.compile(r"[0-9]{1,3}(?:\. ?[0-9]{1,2}){2,}")  # 4.34.43, as old books part the places
_DIGITS = re.compile("[0-9]+")
_FIRST = re.compile(r"[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]+")


def _split_decimals(folded: str, spans: list[tuple[int, int]], notation: Notation) -> int:
    """Return how many of the digit runs come before the decimals."""
    for index, ((_, end), (start, stop)) in enumerate(pairwise(spans), 1):
        gap = folded[end:start]
        is_point = _POINT.fullmatch(gap) and ("." in gap or gap[-1] != " ")
        if is_point and ("." in gap or (notation.kind != "sexagesimal" and ";" not in folded)):
            return index
        # In 5° 14'62 the prime stands over the point; in 5° 14'32 it could as well part the seconds.
        over_the_point = gap in ("''", '"') or (
            gap == "'" and (stop - start > 2 or int(folded[start:stop]) > 59)
        )
        if over_the_point and stop == len(folded):
            return index
    return len(spans)


def read_sexagesimal(text: str, notation: Notation) -> Figures | None:
    """Read degrees, minutes and seconds, or hours, or any number of places in base sixty."""
    folded = fold(text)
    if notation.kind in ("angle", "sexagesimal") and _DOTTED.fullmatch(folded):
        folded = folded.replace(".", " ")
    first = (_DIGITS if notation.decimal == "," else _FIRST).match(folded)
    if not first:
        return None
    spans = [first.span(), *(run.span() for run in _DIGITS.finditer(folded, first.end()))]
    count = _split_decimals(folded, spans, notation)
    end = spans[-1][1]
    starts = [start for start, _ in spans[1 : count + 1]] + [end]
    mark_spans = [(spans[i][1], starts[i]) for i in range(count)]
    marks = [folded[start:stop] for start, stop in mark_spans]
    decimals = folded[starts[count - 1] : end]
    closing = _CLOSING.fullmatch(folded, end)
    between = [_BETWEEN.fullmatch(mark) for mark in marks[:-1]]
    last = _POINT.fullmatch(marks[-1]) or _CLOSING.fullmatch(marks[-1])
    if not (closing and last and all(between) and re.fullmatch("[0-9 ]*", decimals)):
        return None
    signs = [match[1] for match in between if match] + [next(filter(None, last.groups()), closing[1])]
    # The first mark sets the scale; a later one is often misprinted, as 47' for 47''.
    marked = next((i for i, sign in enumerate(signs) if sign), None)
    rank = 0 if marked is None else max(_RANKS[signs[marked]] - marked, 0)
    if count == 2 and signs[0] == "°" and _RANKS.get(signs[1]) == 2:
        return None
    groups = [_only_digits(folded[start:stop]) for start, stop in spans[:count]]
    stated = notation.kind in ("angle", "bearing", "sexagesimal")
    if marked is None and not stated and not _plainly_sexagesimal(groups, marks):
        return None
    if signs[0] in ("m", "s", "分", "秒") and count == 1 and not stated:
        return None
    if any(len(group) > 2 or (int(group) > 60 and marked is None and not stated) for group in groups[1:]):
        return None
    step = Fraction(1, 60 ** (rank + count - 1))
    unit = step / 10 ** len(_only_digits(decimals))
    value = sum(int(group) * 60**i for i, group in enumerate(reversed(groups))) * step
    form = Digits(
        tuple(text[start:stop] for start, stop in spans[:count]),
        tuple(text[start:stop] for start, stop in mark_spans),
        text[starts[count - 1] : end],
        unit,
        len(groups[0]) if groups[0].startswith("0") else 1,
    )
    is_angle = notation.kind != "sexagesimal" and not re.search("[hms時时;:]", folded)
    kind: Kind = "angle" if is_angle or notation.kind == "angle" else "sexagesimal"
    return Figures(kind, value + int(_only_digits(decimals) or 0) * unit, unit, form, text[end:])


def _plainly_sexagesimal(groups: list[str], marks: list[str]) -> bool:
    """`66 44 31.7` and `0;31,25` are; `66 44` and the date `1938-03-05` are not."""
    if len(groups) > 1 and marks[0].strip() == ";":
        return True
    return len(groups) == 3 and len(groups[0]) <= 3 and "," not in marks[0]


_FRACTION = re.compile(r"(?:([0-9]+)[ -]+)??([0-9][0-9.,]*)( ?/ ?| ?: ?)([0-9][0-9., ]*)")
_FRACTION_GLYPH = re.compile("[¼-¾⅐-⅞]")
_COARSEST_RATIO = 128  # up to here 1/n is a measure, such as 1/64 inch, and not a ratio


def read_fraction(text: str, notation: Notation) -> Figures | None:
    text = _FRACTION_GLYPH.sub(lambda glyph: " " + unicodedata.normalize("NFKC", glyph[0]), text).strip()
    match = _FRACTION.fullmatch(fold(text))
    if not match:
        return None
    whole, top, slash, bottom = (text[slice(*match.span(i))] for i in range(1, 5))
    plain = Notation(decimal=notation.decimal)
    above, below = read_decimal(top, plain), read_decimal(bottom, plain)
    if not (above and below and below.value):
        return None
    assert isinstance(above.form, Digits) and isinstance(below.form, Digits)
    if not whole and fold(top) == "1" and below.value > _COARSEST_RATIO:
        unit = below.unit / below.value**2
        return Figures("number", 1 / below.value, unit, Ratio(top + slash, below.form))
    if ":" in slash:
        return None
    form = Vulgar(above.form, slash, bottom, below.value, mixed=bool(whole))
    return Figures("number", int(whole or 0) + above.value / below.value, above.unit / below.value, form)


_MEASURE = "分畫|分劃|公尺|公里|公分|公釐|米突|[米尺寸丈里間町步秒點点.]"
_POSITIONAL = re.compile(rf"([0-9]+)(?:({_MEASURE})([0-9]*))?")
_SPOKEN = re.compile(rf"(?:([0-9]?)千)?0?(?:([0-9]?)百)?0?(?:([0-9]?)十)?([0-9]?)({_MEASURE})?")


def read_chinese(text: str, notation: Notation) -> Figures | None:
    """Read `二九公尺六` as 29.6, where the unit stands for the point, and `三百六十` as 360."""
    folded = fold_chinese(fold(text))
    if match := _POSITIONAL.fullmatch(folded):
        whole, point, decimals = (text[slice(*match.span(i))] for i in range(1, 4))
        unit = Fraction(1, 10 ** len(decimals))
        form = Digits((whole,), (point,), decimals, unit, 1)
        return Figures("number", int(match[1] + (match[3] or "")) * unit, unit, form)
    if re.search("[十百千]", folded) and (match := _SPOKEN.fullmatch(folded)):
        tens = sum(int(match[i] or 1) * 10 ** (4 - i) for i in (1, 2, 3) if match[i] is not None)
        form = Digits(("一",), (match[5] or "",), "", Fraction(1), 1)
        return Figures("number", Fraction(tens + int(match[4] or 0)), Fraction(1), form)
    return None


def scaled(figures: Figures, factor: Fraction) -> Figures:
    """Return decimal figures as they read before a power of ten."""
    assert isinstance(figures.form, Digits)
    unit = figures.unit * factor
    return figures._replace(value=figures.value * factor, unit=unit, form=replace(figures.form, unit=unit))
