"""Whether a phrase is words or figures, and its figures tidied."""

import re

from kensan.scan.engine import Reading, Recognition

_SURE = 0.9
_LOOSE = re.compile(r"(?<=[.,(+-]) +| +(?=[.,)°′″ ])|^[ ,°′″]+|[ .,-]+$")
_WORD = re.compile(r"[^\W\d]{2,}")


def is_words(words: Reading) -> bool:
    letters = [
        odds[sign]
        for odds, sign in zip(words.characters, words.chosen, strict=True)
        if sign.isalpha() and sign not in "OoIl"
    ]
    if not letters:
        return False
    digits = sum(character.isdigit() for character in words.text)
    spelled = bool(_WORD.search(words.text)) and (digits < 3 or max(letters) > _SURE)
    return spelled or words.confidence > _SURE


def as_figures(read: Recognition) -> Reading:
    """Reading only figures drops a letter silently, so a cell that loses one is doubtful."""
    figures = tidy(read.figures)
    lost = sum(map(str.isalnum, read.words.text)) > sum(map(str.isalnum, figures.text))
    return figures.disputed() if lost else figures


def tidy(figures: Reading) -> Reading:
    """Close up around signs, and drop specks before the first figure and stops after the last."""
    for loose in reversed(list(_LOOSE.finditer("".join(figures.chosen)))):
        figures = figures.spliced(*loose.span())
    return figures
