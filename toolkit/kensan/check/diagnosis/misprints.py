"""The slip of pen, type or reading that turns one text into another."""

import re
import unicodedata
from dataclasses import dataclass

POINT_LOST = "point lost"
POINT_MISPLACED = "point misplaced"
SIGN_LOST = "sign lost"
WRONG_SIGN = "wrong sign"
DIGIT_DROPPED = "digit dropped"
DIGIT_DOUBLED = "digit doubled"
DIGIT_ADDED = "digit added"

_NEGATIVE = re.compile(r"^\W*?[-−–—‐‑]|\dn$|[\u0304\u0305]")
_QUADRANT = re.compile(r"(?<![A-Za-z])[NSEW]{1,2}(?![A-Za-z])")
_CHINESE_DIGITS = str.maketrans("〇○零一二三四五六七八九", "000123456789")


@dataclass(frozen=True)
class _Figures:
    digits: str
    places: int | None  # digits after the point; None without one
    negative: bool
    letters: str  # a bearing's quadrant

    @classmethod
    def of(cls, text: str) -> "_Figures":
        text = unicodedata.normalize("NFKC", text).translate(_CHINESE_DIGITS).strip()
        point = re.search(r"[.·・‧](?=\s?\d)", text) or re.search(r",(?=\d+$)(?!\d{3}$)|(?<=^0),", text)
        return cls(
            "".join(re.findall(r"\d", text)),
            None if point is None else len(re.findall(r"\d", text[point.end() :])),
            _NEGATIVE.search(text) is not None,
            "".join(_QUADRANT.findall(text)),
        )


def likely_cause(printed: str, computed: str) -> str:
    """Name the one slip that gives `printed` where `computed` is right, or return "" if none does.

    `3 for 8` means that 3 is printed and 8 is right.
    """
    wrong, right = _Figures.of(printed), _Figures.of(computed)
    if not wrong.digits or not right.digits:
        return ""
    same_digits = wrong.digits.lstrip("0") == right.digits.lstrip("0")
    same_places = (wrong.places or 0) == (right.places or 0)
    if wrong.negative != right.negative:
        if not (same_digits and same_places):
            return ""
        return SIGN_LOST if right.negative else WRONG_SIGN
    if wrong.letters != right.letters:
        return (
            f"{wrong.letters} for {right.letters}" if same_digits and wrong.letters and right.letters else ""
        )
    if same_digits and same_places:
        return ""
    if same_digits and wrong.places is None:
        return POINT_LOST
    if same_digits:
        return POINT_MISPLACED
    if len(wrong.digits) != len(right.digits):
        return _lengthened_or_shortened(wrong.digits, right.digits)
    return _substituted(wrong.digits, right.digits) if same_places else ""


def _substituted(wrong: str, right: str) -> str:
    places = [place for place in range(len(wrong)) if wrong[place] != right[place]]
    changes = [f"{wrong[place]} for {right[place]}" for place in places]
    if len(places) == 1:
        return changes[0]
    if len(places) != 2:
        return ""
    first, second = places
    if (wrong[first], wrong[second]) == (right[second], right[first]):
        return "digits swapped"
    if changes[0] == changes[1]:
        return f"{changes[0]}, twice"
    # Any small error changes two digits side by side, so only two that stand apart say anything.
    return " and ".join(changes) if second - first > 1 and len(wrong) >= 5 else ""


def _lengthened_or_shortened(wrong: str, right: str) -> str:
    if any(right[:place] + right[place + 1 :] == wrong for place in range(len(right))):
        return DIGIT_DROPPED
    for place, digit in enumerate(wrong):
        if wrong[:place] + wrong[place + 1 :] == right:
            return DIGIT_DOUBLED if wrong[place + 1 : place + 2] == digit else DIGIT_ADDED
    return ""
