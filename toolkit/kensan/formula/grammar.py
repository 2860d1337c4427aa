"""From a formula's text to its tree."""

from decimal import Decimal
from fractions import Fraction
from functools import cache

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedInput, UnexpectedToken, v_args

from kensan.formula.tree import Call, FormulaError, Items, Name, Node, Number
from kensan.notation import try_parse

_GRAMMAR = r"""
?start: test
?test: sum | sum COMPARE sum -> binary
?sum: product | sum (PLUS | MINUS) product -> binary
?product: signed | product (TIMES | OVER) signed -> binary
?signed: power | MINUS signed -> negative | PLUS signed -> positive
?power: atom | atom POWER signed -> binary
?atom: NUMBER -> number
     | ANGLE -> angle
     | NAME -> name
     | NAME "(" [test ("," test)*] ")" -> call
     | "[" [test ("," test)*] "]" -> items
     | "(" test ")"

COMPARE: "<=" | ">=" | "==" | "!=" | "<" | ">"
PLUS: "+"
MINUS: "-"
POWER.2: "^" | "**"
TIMES: "*"
OVER: "/"
ANGLE.2: /(\d+(\.\d+)?(°|''|["″'′]) *)+/
NUMBER: /(\d+\.?\d*|\.\d+)([eE][-+]?[0-9]{1,3})?/
NAME: /[^\W\d]\w*/
%ignore /\s+/
"""
# One character for one, so that places hold in the user's text. Names stay as they are written.
_AS_TYPED = str.maketrans("−–－×＊÷／＋＾（）［］，．’”", "---**//+^()[],.'\"")


@v_args(inline=True)
class _ToTree(Transformer[Token, Node]):
    def number(self, token: Token) -> Node:
        return Number(Fraction(Decimal(token)))  # int() refuses thousands of digits

    def angle(self, token: Token) -> Node:
        printed = try_parse(str(token))
        if printed is None:
            raise FormulaError(f"cannot read the angle {str(token)!r}. Write it like 17°30'15\".")
        return Number(printed.value)

    def name(self, token: Token) -> Node:
        return Name(str(token), token.start_pos or 0)

    def binary(self, left: Node, operator: Token, right: Node) -> Node:
        return Call(str(operator).replace("**", "^"), (left, right))

    def negative(self, _: Token, operand: Node) -> Node:
        return Call("-", (Number(Fraction(0)), operand))

    def positive(self, _: Token, operand: Node) -> Node:
        return operand

    def call(self, name: Token, *arguments: Node) -> Node:
        return Call(str(name), arguments)

    def items(self, *items: Node) -> Node:
        return Items(items)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", transformer=_ToTree(), maybe_placeholders=False)


def _explain(text: str, error: UnexpectedInput) -> str:
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        unclosed = text.count("(") > text.count(")") or text.count("[") > text.count("]")
        return "a bracket is never closed." if unclosed else "the formula stops short."
    at = error.pos_in_stream or 0
    found = text[at] if isinstance(error, UnexpectedCharacters) else str(getattr(error, "token", ""))
    advice = ""
    if found == "=":
        advice = " Give only the right-hand side."
    elif found == ",":
        advice = " Write decimals with a point."
    elif found[:1].isalnum() or found == "(":
        advice = " Write * to multiply, and brackets round a function's argument."
    return f"unexpected {found!r} at character {at + 1}.{advice}"


def parse_tree(text: str) -> Node:
    try:
        tree: Node = _parser().parse(text.translate(_AS_TYPED))  # type: ignore[assignment]
    except UnexpectedInput as error:
        raise FormulaError(_explain(text, error)) from None
    return tree
