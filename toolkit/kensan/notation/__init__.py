"""Numbers, angles, bearings and logarithms as books print them: parse and format."""

from kensan.notation.columns import Column, parse_column, restore_leading_digits
from kensan.notation.formatting import format_angle, format_bearing, format_log, format_number
from kensan.notation.marks import Marks, mark_doubt, with_points
from kensan.notation.markup import plain_text
from kensan.notation.parsing import parse, try_parse
from kensan.notation.printed import DecimalMark, Notation, NotationError, Printed
from kensan.notation.rounding import Rounding, round_to_units

__all__ = [
    "Column",
    "DecimalMark",
    "Marks",
    "Notation",
    "NotationError",
    "Printed",
    "Rounding",
    "format_angle",
    "format_bearing",
    "format_log",
    "format_number",
    "mark_doubt",
    "parse",
    "parse_column",
    "plain_text",
    "restore_leading_digits",
    "round_to_units",
    "try_parse",
    "with_points",
]
