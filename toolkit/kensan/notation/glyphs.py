"""The many ways to print a digit, a point, a minus or a prime, folded to one."""

_DIGITS = "0123456789"
_FULL_WIDTH = "０１２３４５６７８９"
_CHINESE = "〇一二三四五六七八九"

_ALIKE = {
    ".": "·・‧˙•⋅∙．･",
    ",": "，٫",
    "-": "−–—‒‐‑―﹣－⁻",
    "+": "＋⁺",
    "'": "′’‘ʹ´`＇",
    '"': "″”“ʺ＂〃",
    "°": "º˚∘",
    "/": "⁄／∕",
    " ": "\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000\t\n",
    "(": "（",
    ")": "）",
    "%": "％",
    "\u0304": "\u0305",
    **{letter: chr(ord(letter) + 0xFEE0) for letter in _DIGITS + "NSEWnm"},
}
# One character for one, so that a span found in folded text holds in the original too.
_FOLD = {ord(glyph): plain for plain, glyphs in _ALIKE.items() for glyph in glyphs}
_FOLD_CHINESE = str.maketrans(_CHINESE + "○零", _DIGITS + "00")


def fold(text: str) -> str:
    return text.translate(_FOLD)


def fold_chinese(text: str) -> str:
    return text.translate(_FOLD_CHINESE)


def is_digit(glyph: str) -> bool:
    return fold_chinese(fold(glyph)) in _DIGITS


def in_script_of(model: str, digits: str) -> str:
    """Write ASCII digits in full width or in Chinese numerals, if `model` uses those."""
    for script in (_FULL_WIDTH, _CHINESE):
        if any(glyph in script for glyph in model):
            return digits.translate(str.maketrans(_DIGITS, script))
    return digits
