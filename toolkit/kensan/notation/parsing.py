"""Reading one printed value: its sign, its figures, and what stands round them."""

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from kensan.notation.figures import (
    Figures,
    read_chinese,
    read_decimal,
    read_fraction,
    read_sexagesimal,
    scaled,
)
from kensan.notation.forms import Barred, Bearing, Digits, Signed
from kensan.notation.glyphs import fold
from kensan.notation.markup import BAR, plain_text
from kensan.notation.printed import Notation, NotationError, Printed

_AUTO = Notation()
_LONGEST = 200  # characters: past any printed number, and short of what Python refuses to convert
_HIGHEST_POWER = 99  # with the longest figures, a value and its unit still fit a float

# A unit printed over the first figure of a column is transcribed like a fraction: m/0.2.
_OPENING = re.compile(r"(?:[(\[*＊※†‡±£$¥ ]|[mck]?m/(?=[0-9]+\.))*")
_SIGN = re.compile(r"(?:--?|\+)? *")
# Leader dots, footnote marks and closing brackets.
_TRAILING = re.compile(r"(?:[)\].,;…*＊※†‡§¶ᵃᵇᶜᵈᵉ⁰¹²³⁴-⁹ ]|\([a-z]\)|\[[0-9a-z]\])*$")
_UNIT = re.compile(
    r"(?: ?(?:[mckd]?m|[mk]?g|ft|in|yds?|lbs?|oz|mi|sec|min|[%‰]|[^\W\da-zA-Z¼-¾⅐-⅞]{1,3})"
    r"| [A-Za-z]{1,12}|(?<=[°'\"])[A-Z]|[A-Za-z]{3,12}|In|Ft)$"
)
_LOG_ENDING = re.compile(r"( ?- ?[12]0)?( ?\(?n\)?)?$")
_POWER = re.compile(r"(?:[eE]| ?[×x] ?10(?=[-+⁰¹²³⁴-⁹]))([-+]?[0-9⁰¹²³⁴-⁹]{1,3})$")
_BEARING = re.compile(r"([NS]\.? ?(?:[EW]\.?)? *)([0-9].*?)( *[EW]\.?)?")

_Reader = Callable[[str, Notation], Figures | None]
_READERS: dict[str, tuple[_Reader, ...]] = {
    "auto": (read_decimal, read_sexagesimal, read_fraction, read_chinese),
    "number": (read_decimal, read_fraction, read_chinese),
    "angle": (read_sexagesimal, read_decimal, read_fraction),
    "sexagesimal": (read_sexagesimal,),
    "log+10": (read_decimal,),
    "barred": (read_decimal,),
}
_EXAMPLES = {
    "angle": "an angle. Write it like 47 12 30.5",
    "bearing": "a bearing. Write it like N 46° 12' 40\" E",
    "sexagesimal": "a sexagesimal number. Write it like 0;31,25",
}


def _read_figures(text: str, notation: Notation) -> Figures | None:
    for reader in _READERS[notation.kind]:
        if figures := reader(text, notation):
            return figures
    return None


def _read_bearing(text: str, shown: str) -> Printed | None:
    match = _BEARING.fullmatch(fold(shown))
    if not match:
        return None
    letters = match[1] + (match[3] or "")
    figures = read_sexagesimal(shown[slice(*match.span(2))], Notation("angle"))
    if not figures or len(re.findall("[EW]", letters)) != 1:
        return None
    assert isinstance(figures.form, Digits)
    from_north = 180 - figures.value if "S" in letters else figures.value
    azimuth = -from_north % 360 if "W" in letters else from_north
    form = Bearing(figures.form, shown[: match.end(1)], figures.after + shown[match.end(2) :])
    return Printed(text, "bearing", azimuth, figures.unit, form)


def _read_barred(text: str, before: str, body: str, after: str, notation: Notation) -> Printed | None:
    unbarred = "".join(glyph for glyph in body if fold(glyph) != BAR)
    figures = read_decimal(unbarred, notation)
    if not figures:
        return None
    assert isinstance(figures.form, Digits)
    characteristic, mantissa = divmod(figures.value, 1)
    form = Barred(figures.form, before, BAR if unbarred != body else "", after)
    return Printed(text, "barred", mantissa - characteristic, figures.unit, form)


def _read_body(body: str, notation: Notation) -> tuple[Figures, int] | None:
    """Return the figures, with any ending in their `after`, and the tens to take off a logarithm."""
    folded = fold(body)
    ending = _LOG_ENDING.search(folded)
    if ending and ending[0] and re.search("[.,]", folded):
        figures = read_decimal(body[: ending.start()], notation)
        if figures:
            return figures._replace(after=body[ending.start() :]), int((ending[1] or "00")[-2:])
    if figures := _read_figures(body, notation):
        return figures, 0
    if (power := _POWER.search(folded)) and (figures := read_decimal(body[: power.start()], notation)):
        tens = int(unicodedata.normalize("NFKC", power[1]))
        if abs(tens) > _HIGHEST_POWER:
            return None
        return scaled(figures, Fraction(10) ** tens)._replace(after=body[power.start() :]), 0
    if (unit := _UNIT.search(folded)) and (figures := _read_figures(body[: unit.start()], notation)):
        return figures._replace(after=figures.after + body[unit.start() :]), 0
    return None


def _end_of(pattern: re.Pattern[str], folded: str, start: int) -> int:
    match = pattern.match(folded, start)
    return match.end() if match else start


@lru_cache(maxsize=1 << 16)
def try_parse(text: str, notation: Notation = _AUTO) -> Printed | None:
    """Read a printed value, or give None."""
    if len(text) > _LONGEST:
        return None
    shown = plain_text(text).strip()
    if notation.kind in ("auto", "bearing", "angle") and (bearing := _read_bearing(text, shown)):
        return bearing
    if notation.kind == "bearing":
        return None
    folded = fold(shown)
    sign_start = _end_of(_OPENING, folded, 0)
    start = _end_of(_SIGN, folded, sign_start)
    trailing = _TRAILING.search(folded, start)
    end = trailing.start() if trailing and not _POWER.search(folded) else len(folded)
    if folded[:end].endswith("(n"):
        end += 1
    before, sign, body, after = shown[:sign_start], shown[sign_start:start], shown[start:end], shown[end:]
    if BAR in folded or notation.kind == "barred":
        # A sign before a barred logarithm is that of its number, like a trailing n.
        figures_text = body.removesuffix("n")
        return _read_barred(text, before + sign, figures_text, body[len(figures_text) :] + after, notation)
    read = _read_body(body, notation)
    if not read:
        return None
    figures, offset = read
    offset = offset or (10 if notation.kind == "log+10" else 0)
    value = -figures.value if fold(sign).startswith("-") else figures.value
    form = Signed(figures.form, figures.unit, before, sign, figures.after + after, offset)
    kind = "log+10" if offset else "angle" if notation.kind == "angle" else figures.kind
    return Printed(text, kind, value - offset, figures.unit, form)


def parse(text: str, notation: Notation = _AUTO) -> Printed:
    """Read a printed value, keeping its text and its precision."""
    printed = try_parse(text, notation)
    if printed is None:
        shown = text if len(text) <= 60 else text[:57] + "..."
        raise NotationError(f"cannot read {shown!r} as {_EXAMPLES.get(notation.kind, 'a number')}.")
    return printed
