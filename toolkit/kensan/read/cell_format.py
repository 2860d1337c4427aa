"""A workbook cell as its number format shows it: the stored 0.5 may have been printed 0.500."""

import datetime as dt
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|[Ee][+-]0+|[Hh]+|[Mm]+|[Ss]+(?:\.0+)?|.')
_PLACEHOLDERS = ("0", "#", "?")
_MOST_PLACEHOLDERS = 80
_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)


def shown(value: object, number_format: str) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(Decimal(f"{value:.15g}" if isinstance(value, float) else value), number_format)
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        return _clock(value, _sections(number_format)[0])
    if isinstance(value, dt.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value).strip()


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[list[str]]:
    """Return the tokens of the format's parts: for positive numbers, negative ones and zero."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _literal(token: str) -> str:
    if len(token) > 1 and token[0] in "_*[":  # padding, colours and locales
        return ""
    return token[1:-1] if token[0] == '"' else token.removeprefix("\\")


def _number(value: Decimal, number_format: str) -> str:
    sections = _sections(number_format)
    tokens, sign = sections[0], "-" if value < 0 else ""
    if not value.is_finite():
        return str(value)
    if value < 0 and len(sections) > 1 and any(token in _PLACEHOLDERS for token in sections[1]):
        tokens = sections[1]
        # Colour or brackets may be all that marks a negative, so the sign is written out.
        sign = "" if any(set(_literal(token)) & set("-−SW") for token in tokens) else "-"
        tokens = [token for token in tokens if _literal(token) not in ("(", ")", "△", "▲")]
    value = abs(value)
    if not 0 < sum(token in _PLACEHOLDERS for token in tokens) <= _MOST_PLACEHOLDERS:
        plain = f"{value:f}"
        return sign + (
            "".join(plain if t == "General" else _literal(t) for t in tokens)
            if "General" in tokens
            else plain
        )
    if "/" in tokens:
        return sign + _fraction(value, "".join(tokens).rpartition("/")[2].strip())
    return sign + _digits(value * 100 if "%" in tokens else value, tokens).strip()


def _fraction(value: Decimal, below: str) -> str:
    whole, part = divmod(Fraction(value), 1)
    fixed = int(below) if below.isdecimal() else 0
    denominator = fixed or part.limit_denominator(10 ** max(1, len(below)) - 1).denominator
    carry, numerator = divmod(round(part * denominator), denominator)
    return f"{whole + carry or ''} {numerator}/{denominator}".strip() if numerator else str(whole + carry)


def _digits(value: Decimal, tokens: list[str]) -> str:
    point = tokens.index(".") if "." in tokens else len(tokens)
    left, right = tokens[:point], tokens[point + 1 :]
    places = [token for token in right if token in _PLACEHOLDERS]
    power = next((token for token in tokens if token[:2].upper() in ("E+", "E-")), "")
    exponent = Context(len(places) + 1, ROUND_HALF_UP).plus(value).adjusted() if power and value else 0
    rounded = _WIDE.quantize(value.scaleb(-exponent), Decimal(1).scaleb(-len(places)))
    whole, _, decimals = f"{rounded:f}".partition(".")
    whole = whole.lstrip("0").zfill(left.count("0"))
    decimals = decimals.rstrip("0").ljust(places.count("0"), "0")
    if "," in left and whole:
        whole = f"{int(whole):,}"
    before = _fill([token for token in reversed(left) if token != ","], whole[::-1])
    text = "".join(reversed(before)) + ("." if decimals else "") + "".join(_fill(right, decimals))
    text = text if whole or decimals else "0"
    return text.replace(power, f"E{exponent:+0{len(power) - 1}d}") if power else text


def _fill(tokens: list[str], digits: str) -> list[str]:
    """Put digits in the placeholders, working away from the point; the last takes all that remain."""
    remaining = sum(token in _PLACEHOLDERS for token in tokens)
    pieces = [] if remaining else list(digits)
    for token in tokens:
        if token in _PLACEHOLDERS:
            remaining -= 1
            count = 1 if remaining else len(digits)
            pieces.extend(digits[:count])
            digits = digits[count:]
        else:
            pieces.append(_literal(token))
    return pieces


def _clock(value: dt.timedelta, tokens: list[str]) -> str:
    """Show a time. Surveyors keep angles this way, under formats such as [h]°mm'ss."""
    units = [
        token.strip("[]").lower() if re.fullmatch(r"(?i)\[?[hms]+[\].0]*", token) else "" for token in tokens
    ]
    if not any(units) or "/" in tokens:
        return _clock(value, ["h", ":", "mm", ":", "ss"])
    places = max(unit.count("0") for unit in units)
    rest = _WIDE.quantize(Decimal(str(abs(value.total_seconds()))), Decimal(1).scaleb(-places))
    pieces = ["-" if value < dt.timedelta(0) else ""]
    for token, unit in zip(tokens, units, strict=True):
        if not unit:
            pieces.append(_literal(token))
        elif unit[0] == "s":
            pieces.append(f"{rest:0{len(unit)}.{places}f}")
        else:
            count, rest = divmod(rest, 3600 if unit[0] == "h" else 60)
            pieces.append(f"{int(count):0{len(unit)}d}")
    return "".join(pieces).strip()
