"""Arithmetic that is put in words, rewritten with signs."""

import re

_FIGURE = r"(\d(?:[\d,.]*\d)?|\.\d+)"
_THEN_A_RESULT = r"(?=,? *(?:=|is\b|equals?\b|gives?\b|makes?\b|will be\b))"
_PHRASES = [
    (re.compile(rf"(?i)(?<![\w.,]){pattern.format(_FIGURE)}{_THEN_A_RESULT},?"), signs)
    for pattern, signs in (
        (r"(?:the )?sum of {0} and {0}", r"(\1 + \2)"),
        (r"(?:the )?product of {0} (?:and|by|into) {0}", r"(\1 × \2)"),
        (r"(?:the )?difference (?:of|between) {0} and {0}", r"(\1 - \2)"),
        (r"(?:the )?quotient of {0} by {0}", r"(\1 / \2)"),
        (r"(?:the )?square of {0}", r"(\1^2)"),
        (r"(?:the )?cube of {0}", r"(\1^3)"),
        (r"(?:the )?cube root of {0}", r"√[3]{\1}"),
        (r"multiply {0} by {0}[,;]? and the product", r"(\1 × \2)"),
        (r"divide {0} by {0}[,;]? and the quotient", r"(\1 / \2)"),
        (r"{0} ?(?:%|per ?cent\.?) of {0}", r"(\1 × \2 / 100)"),
    )
]
_ANY = re.compile(r"(?i) of |product|quotient|between")


def with_signs(line: str) -> str:
    """Only a phrase that runs straight on to its result is taken, since more words may qualify it."""
    for pattern, signs in _PHRASES if _ANY.search(line) else ():
        line = pattern.sub(signs, line)
    return line
