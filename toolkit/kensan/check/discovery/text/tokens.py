"""A line of text as figures, names, operators, words and breaks."""

import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from kensan.check.discovery.text import markup
from kensan.check.discovery.text.phrases import with_signs
from kensan.check.discovery.text.terms import Figure
from kensan.document import Line
from kensan.notation import DecimalMark, Notation, plain_text, try_parse

# In some books `95° - 01' - 17''` is one angle; in the rest it is two subtractions.
_DASHED_ANGLE = re.compile(r"(?:°|circ\}?)\s*-\s*\d+'\s*-\s*\d+''")
_GREEK = re.compile("@([A-Za-z]+)")
_FEWEST_DASHED = 2
LONGEST_FIGURE = 60

_DECIMALS = r"(?:[.,]\d+)?"
_MINUTES = rf"\d{{1,2}}{_DECIMALS} *'(?!')(?: ?\.\d+)?"
_SECONDS = rf"\d{{1,4}}{_DECIMALS} *(?:''(?!')|\")(?: ?\.\d+|,\d+)?"
_NUMBER = (
    r"(?:[5-9]|10)\.\d{4,} ?- ?10(?![\d.])"
    r"|(?:\d{1,3}(?:,\d{3})+(?!\d)|\d{1,3}(?: \d{3})+(?=\.\d)|\d+\u0304?|(?<![\w.])(?=\.\d))"
    r"(?:\.\d{3,5}(?: \d{2,5}(?![\d°']|[.,]\d))+|\.\d+|(?<!,\d{3}),\d+)?"
)
_CIRCULAR = {
    **{
        "sin": "sin",
        "sine": "sin",
        "cos": "cos",
        "cosin": "cos",
        "cosine": "cos",
        "sec": "sec",
        "secant": "sec",
    },
    **{"tan": "tan", "tang": "tan", "tangent": "tan", "tg": "tan", "cot": "cot", "cotan": "cot"},
    **{"cotang": "cot", "cotangent": "cot", "ctg": "cot", "csc": "csc", "cosec": "csc", "cosecant": "csc"},
}
_FUNCTIONS = _CIRCULAR | {"log": "log", "logarithm": "log", "lg": "log", "ln": "ln", "antilog": "antilog"}
_FUNCTIONS |= {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "square root": "sqrt", "√": "sqrt"}
_OPERATORS = {"×": "*", "*": "*", "·": "*", "÷": "/", "plus": "+", "minus": "-", "times": "*"}
_OPERATORS |= {"multiplied by": "*", "divided by": "/", "added to": "+", "[": "(", "]": ")"}
_LETTERS = "@[A-Za-z]+ ?|[A-Z]{1,4}(?![a-z])|[a-zα-ωΑ-Ω](?![a-z])"
_MEASURES = (
    "[mckd]?m|[mk]?g|ft|feet|foot|inches|inch|yards|yds|miles|lbs|grains|metres|meters|fathoms|links|%"
)


def _either(words: Sequence[str]) -> str:
    return "|".join(sorted(words, key=len, reverse=True))


def _pattern(dashed: bool) -> re.Pattern[str]:
    between = "[ ,-]*" if dashed else "[ ,]*"
    degrees = rf"\d{{1,3}}{_DECIMALS} *°(?: ?\.\d+)?"
    minutes = rf"{_MINUTES}(?:{between}{_SECONDS})?"
    angle = rf"{degrees}(?:{between}{minutes})?|{minutes}|{_SECONDS}"
    measure = rf"\^\{{ *(?:{_MEASURES}) *\}}|\^? *(?:{_MEASURES})(?![A-Za-z_^])"
    spelled = _either([*filter(str.islower, _OPERATORS)])
    kinds = {
        "figure": rf"(?P<digits>{angle}|{_NUMBER})(?: *(?:{measure}))?",
        "sign": r"[-+] ?\)",
        "tabular": rf"L\.? *(?=(?i:{_either([*_CIRCULAR])})\b)",
        "function": rf"(?i:(?:the )?(?:{_either([*_FUNCTIONS])}))(?![A-Za-z])\.?(?: of\b)?|√",
        "equals": r"::|=|≈",
        "gives": r"(?:(?:is |are )?equals?(?: to)?|is|gives?|makes?|will be|will give)\b",
        "operator": rf"[-+×*·÷/:^±(){{}}\[\]{markup.FRACTION}]|(?:{spelled})\b",
        "name": rf"π|(?:@Delta +|Δ ?)?(?:{_LETTERS})(?:_\{{[^{{}}]*\}}|_\w|')*",
        "word": r"[A-Za-z]+|[^\W\dA-Za-z_]+",
        "mark": r"[^ ]",
    }
    return re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in kinds.items()))


_PATTERNS = {dashed: _pattern(dashed) for dashed in (False, True)}


class Token(NamedTuple):
    kind: str
    text: str
    figure: Figure | None = None


class Tokeniser:
    def __init__(self, lines: Sequence[Line], decimal: DecimalMark = "") -> None:
        self._decimal_commas = decimal == ","
        dashed = sum(bool(_DASHED_ANGLE.search(line.text)) for line in lines) >= _FEWEST_DASHED
        self._pattern = _PATTERNS[dashed]
        self._order = count()

    def tokens(self, line: Line, position: int) -> Iterator[Token]:
        for match in self._pattern.finditer(with_signs(markup.plain_mathematics(line.text))):
            kind, text = match.lastgroup or "mark", match[0]
            if kind == "figure":
                yield self._figure(match, line, position)
            elif kind == "function":
                name = text.lower().removeprefix("the ").removesuffix(" of").rstrip(".")
                yield Token(kind, _FUNCTIONS[name])
            elif kind == "name":
                yield Token(kind, _name(text))
            else:
                yield Token(kind, _OPERATORS.get(text, text))

    def _figure(self, match: re.Match[str], line: Line, position: int) -> Token:
        text = " ".join(match["digits"].split())
        if len(text) > LONGEST_FIGURE:
            return Token("overlong", "?")
        notation = Notation(decimal="," if self._decimal_commas and "." not in text else "")
        printed = try_parse(text, notation)
        if printed is None:
            return Token("mark", "?")
        measure = match[0][len(match["digits"]) :].strip(" ^{}")
        return Token("figure", text, Figure(printed, line, position, next(self._order), measure))


def _name(text: str) -> str:
    if text == "π":
        return "pi"
    # A side is the same from either end.
    return (
        "".join(sorted(text))
        if re.fullmatch("[A-Z]{2}", text)
        else re.sub("[{} ]", "", _GREEK.sub(_letter, text))
    )


def _letter(name: re.Match[str]) -> str:
    return plain_text("\\" + name[1])
