"""How unlikely each way of going wrong is, as a cost in natural logarithms of the odds.

A value is first worked by the author and then set in type or transcribed. Only the order of these costs
matters much: a misprint is commoner than an error of arithmetic, and one wrong digit than several.
"""

import math
import re
from fractions import Fraction
from functools import lru_cache

from kensan.check.diagnosis import likely_cause
from kensan.check.worksheets.model import Step
from kensan.notation import plain_text

LAST_PLACE_UNITS = 2.5
HALF_UNIT = 0.5 + 1e-9

EXTRA_DIGITS_KEPT = 1.5  # the author worked with more digits than are printed
TRUNCATED = 2.0
LAST_PLACE = 3.0
RIGHT_FROM_WRONG = 8.0  # a right value out of wrong inputs
NO_VALUE = 25.0
MISCOPIED = 2.5  # added to an author's error where there was nothing to compute
IN_A_GIVEN = 2.0  # added to a misprint, since nothing but later steps can speak against a given
REPEATED_MISPRINT = 3.0
UNSURE_READING = -3.0

_ONE_DIGIT = re.compile(r"\d for \d")
_LOOK_ALIKE = re.compile(r"3 for 8|8 for 3")
_ONE_STROKE, _LOOK_ALIKE_STROKE, _OTHER_STROKE, _TWO_STROKES = 7.8, 6.0, 9.0, 13.0
_AUTHOR_OVER_PRINTER = 2.7
_ANY_ERROR = 9.0


@lru_cache(maxsize=1 << 16)
def _named_slip(wrong: str, right: str) -> float:
    cause = likely_cause(wrong, right)
    if _ONE_DIGIT.fullmatch(cause):
        return _LOOK_ALIKE_STROKE if _LOOK_ALIKE.fullmatch(cause) else _ONE_STROKE
    if not cause:
        return math.inf
    if cause.endswith("twice") and _LOOK_ALIKE.match(cause):
        return 1.6 * _LOOK_ALIKE_STROKE
    return _TWO_STROKES if " and " in cause or cause.endswith("twice") else _OTHER_STROKE


def _any_error(step: Step, wrong: Fraction, right: Fraction) -> float:
    # Errors are about as often tens as thousands of units, so any one large error is the rarer.
    return _ANY_ERROR + math.log(1 + abs(step.apart(wrong, right)))


def is_one_stroke(step: Step, wrong: Fraction, right: Fraction) -> bool:
    """Tell whether one digit, or two side by side, part the two."""
    if not step.in_sixtieths and len(f"{abs(step.apart(wrong, step.rounded(right))):.0f}".strip("0")) > 2:
        return False
    return _named_slip(step.written(wrong), step.written(right)) <= _OTHER_STROKE


def misprint(step: Step, meant: Fraction) -> float:
    """The cost of the printed text standing for `meant`."""
    assert step.value is not None
    if meant == step.value:
        return 0.0
    moved = meant == step.point_moved(meant, slack=0)
    named = _LOOK_ALIKE_STROKE if moved else _named_slip(step.written(step.value), step.written(meant))
    if step.in_sixtieths:  # written anew, a misprint such as 95' would carry into the degrees
        named = min(named, _named_slip(plain_text(step.text), step.written(meant)))
    cost = min(named, _any_error(step, step.value, meant) + 0.5)
    return cost + (UNSURE_READING if step.doubtful else 0)


def miscalculation(step: Step, got: Fraction, right: Fraction) -> float:
    """The cost of the author getting `got` where the inputs give `right`."""
    named = max(_named_slip(step.written(got), step.written(right)), _ONE_STROKE) + _AUTHOR_OVER_PRINTER
    return min(named, _any_error(step, got, right)) + (MISCOPIED if step.restates else 0)
