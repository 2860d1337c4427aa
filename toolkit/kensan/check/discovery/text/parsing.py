"""Tokens to terms. Printed mathematics has no fixed grammar, so whatever is in doubt is refused."""

from collections.abc import Sequence
from functools import reduce

from kensan.check.discovery.text.markup import FRACTION
from kensan.check.discovery.text.terms import CIRCULAR, Figure, Operation, Symbol, Term, apply
from kensan.check.discovery.text.tokens import Token
from kensan.limits import EQUATION_LENGTH, FORMULA_DEPTH
from kensan.notation import try_parse

_END = Token("end", "")
_CLOSING = {"(": ")", "{": "}"}


class _RefusedError(Exception):
    pass


class UnreadError(Exception):
    """A side that may well be arithmetic, and why it was not read."""


def parse_side(tokens: Sequence[Token]) -> Term | None:
    """Return one side of an equation, or None if it is not wholly an expression."""
    if len(tokens) == 1:
        return tokens[0].figure or (Symbol(tokens[0].text) if tokens[0].kind == "name" else None)
    if len(tokens) > EQUATION_LENGTH.value:
        raise UnreadError(EQUATION_LENGTH.refusal(len(tokens)))
    parser = _Parser(tokens)
    try:
        term = parser.ratio()
    except _RefusedError:
        return None
    return term if parser.ahead is _END else None


class _Parser:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens, self._at, self._depth = list(tokens), 0, 0
        self._deepest = FORMULA_DEPTH.value

    @property
    def ahead(self) -> Token:
        return self._tokens[self._at] if self._at < len(self._tokens) else _END

    def _take(self, *texts: str) -> str:
        token = self.ahead
        if token.kind == "operator" and token.text in texts:
            self._at += 1
            return token.text
        return ""

    def ratio(self) -> Term:
        term = self._sum()
        return apply("/", term, self._sum()) if self._take(":") else term

    def _sum(self) -> Term:
        term = self._product()
        while sign := self._take("+", "-"):
            term = apply(sign, term, self._product())
        return term

    def _product(self) -> Term:
        term = self._signed()
        while True:
            if sign := self._take("*", "/"):
                term = apply(sign, term, self._signed())
            elif self.ahead.text == FRACTION and isinstance(term, Figure):
                term = self._mixed(term)
            elif self.ahead.kind in ("name", "function", "tabular") or self.ahead.text in ("(", FRACTION):
                term = apply("*", term, self._power())
            elif self.ahead.text == "{" and self._tokens[self._at + 1 : self._at + 2] != []:
                signed = self._tokens[self._at + 1].text in ("+", "-")
                term = apply("+" if signed else "*", term, self._power())
            else:
                return term

    def _mixed(self, whole: Figure) -> Term:
        part = self._power()
        if whole.unit != 1 or whole.value < 0:
            raise _RefusedError
        return apply("+", whole, part)

    def _signed(self) -> Term:
        sign = self._take("+", "-", "±")
        term = self._power()
        if sign == "±":
            return term
        if sign and isinstance(term, Figure):
            printed = try_parse(sign + term.printed.text)
            if printed and printed.value == (-1 if sign == "-" else 1) * term.printed.value:
                term.printed = printed
                return term
        return apply("-", 0.0, term) if sign == "-" else term

    def _power(self) -> Term:
        term = self._atom()
        return apply("^", term, self._exponent()) if self._take("^") else term

    def _exponent(self) -> Term:
        """A tower is worked from the top, as 2^3^2 is 2^9."""
        tower = [self._argument()]
        while self._take("^"):
            tower.append(self._argument())
        levels = [
            term.value if isinstance(term, Figure) and term.unit == 1 and abs(term.value) < 10 else term
            for term in reversed(tower)
        ]
        return reduce(lambda exponent, base: apply("^", base, exponent), levels)

    def _argument(self) -> Term:
        """A group in braces, or as LaTeX has it one digit: `\\frac12`."""
        token = self.ahead
        if token.figure and token.text.isdigit() and len(token.text) > 1:
            raise UnreadError("an exponent or numerator of several digits needs braces, as in 2^{10}")
        return self._atom()

    def _atom(self) -> Term:
        token = self.ahead
        self._at += 1
        if self._depth > self._deepest:
            raise UnreadError(FORMULA_DEPTH.refusal())
        self._depth += 1
        term = self._opened_by(token)
        self._depth -= 1
        return term

    def _opened_by(self, token: Token) -> Term:
        if token.figure:
            return token.figure
        if token.kind == "name":
            return Symbol(token.text)
        if token.kind == "tabular":
            return apply("+", apply("log", self._atom()), 10.0)
        if token.kind == "function":
            return self._function(token.text)
        if token.text == FRACTION and self.ahead.figure and len(digits := self.ahead.text) == 2:
            self._at += 1
            return apply("/", float(digits[0]), float(digits[1])) if digits.isdigit() else Symbol("?")
        if token.text == FRACTION:
            return apply("/", self._argument(), self._argument())
        if token.kind == "operator" and token.text in _CLOSING:
            term = self.ratio()
            if self._take(_CLOSING[token.text]):
                return term
        raise _RefusedError

    def _function(self, name: str) -> Term:
        if name == "sqrt" and self.ahead.text == "(" and self._tokens[self._at + 3 : self._at + 4]:
            degree, closing, group = self._tokens[self._at + 1 : self._at + 4]
            if degree.figure and (closing.text, group.text) == (")", "{"):
                self._at += 3
                return apply("^", self._atom(), apply("/", 1.0, degree.figure.value))
        power = self._exponent() if self._take("^") else 1.0
        if power == -1.0 and name in ("log", "sin", "cos", "tan"):
            name, power = "antilog" if name == "log" else "a" + name, 1.0
        bracketed = self.ahead.text in _CLOSING or name == "sqrt"
        self._depth -= bracketed  # a function and its bracket are one level
        argument = self._atom() if bracketed else self._signed()
        self._depth += bracketed
        if not bracketed and self.ahead.kind == "name" and not isinstance(argument, Symbol):
            argument = apply("*", argument, self._power())  # sin 2A, tan ½c
        if isinstance(argument, Figure):
            argument.context = name
        term = Operation(name, (argument,))
        return term if power == 1.0 else apply("^", term, power)


def is_log_of_circular(term: Term) -> bool:
    if not (isinstance(term, Operation) and term.name == "log"):
        return False
    return isinstance(inner := term.operands[0], Operation) and inner.name in CIRCULAR
