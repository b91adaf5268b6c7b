"""The grammar of a step. Its text is parsed here, and never handed to eval or sympify."""

import re
from typing import NamedTuple

from ...errors import InputError, quoted
from ...exact.numbers import Exact, parse_number, plain_characters
from ...safety import limits

MAX_SYMBOLS = 400
NUMERAL, NAME, CALL, OPERATOR = "numeral", "name", "call", "operator"

_TOKEN = re.compile(
    r"(?:[0-9]+(?:\.(?![*/^])[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[^\W\d]\w*|\.[*/^]|\*\*|\S"
)
_SPELLINGS = {"**": "^", "·": "*", "×": "*", "’": "'"}
_HINTS = {
    "|": "write |v| as abs(v)",
    "\\": "write X\\v as solve(X, v)",
    "@": "write a product with *",
    "[": "brackets are round, and single entries cannot be picked",
    "{": "brackets are round",
    ";": "give each assignment as a step of its own",
    "=": "give each assignment as a step of its own",
}


class Syntax(NamedTuple):
    sort: str
    text: str  # the numeral, the name, the function or the operator
    column: int  # from 1
    arguments: tuple["Syntax", ...] = ()

    def literal(self) -> Exact | None:
        """Its value, if it is a numeral or the negative of one."""
        if (self.text, len(self.arguments)) == ("-", 1):
            value = self.arguments[0].literal()
            return None if value is None else -value
        return parse_number(self.text) if self.sort == NUMERAL else None


def mistake(column: int, cause: object) -> InputError:
    return InputError(f"column {column}: {cause}")


def parse_expression(text: str) -> Syntax:
    return _Parser(text).whole()


def parse_assignment(text: str) -> tuple[str, Syntax]:
    parser = _Parser(text)
    name, column = parser.take()
    if not name.isidentifier() or parser.take()[0] != "=":
        raise mistake(column, 'a step assigns to one name, as in "x = solve(A, abs(x) + b)"')
    return name, parser.whole()


class _Parser:
    """As in MATLAB, ^ binds tighter than a sign, and a sign tighter than * and /."""

    def __init__(self, text: str) -> None:
        self._tokens = []
        for match in _TOKEN.finditer(plain_characters(text)):
            self._tokens.append((_SPELLINGS.get(match[0], match[0]), match.start() + 1))
            if len(self._tokens) > MAX_SYMBOLS:
                raise InputError(f"it is over the limit of {MAX_SYMBOLS} symbols")
        self._tokens = [("", len(text) + 1), *reversed(self._tokens)]

    def take(self) -> tuple[str, int]:
        return self._tokens.pop() if len(self._tokens) > 1 else self._tokens[0]

    @property
    def _next(self) -> str:
        return self._tokens[-1][0]

    def whole(self) -> Syntax:
        tree = self._sum(0)
        self._close("", "an operator or the end")
        return tree

    def _close(self, token: str, expected: str) -> None:
        found, column = self.take()
        if found != token:
            begins_factor = found == "(" or found[:1].isalnum()
            raise _unexpected(found, column, expected, "a product needs *" if begins_factor else "")

    def _sum(self, depth: int) -> Syntax:
        tree = self._product(depth)
        while self._next in ("+", "-"):
            tree = Syntax(OPERATOR, *self.take(), (tree, self._product(depth)))
        return tree

    def _product(self, depth: int) -> Syntax:
        tree = self._signed(depth)
        while self._next in ("*", "/", ".*", "./"):
            tree = Syntax(OPERATOR, *self.take(), (tree, self._signed(depth)))
        return tree

    def _signed(self, depth: int) -> Syntax:
        if depth > limits.MAX_NESTING:
            raise mistake(self._tokens[-1][1], limits.too_deep())
        if self._next in ("+", "-"):
            sign, operand = self.take(), self._signed(depth + 1)
            return operand if sign[0] == "+" else Syntax(OPERATOR, *sign, (operand,))
        tree = self._atom(depth + 1)
        while self._next == "'":
            tree = Syntax(CALL, "transpose", self.take()[1], (tree,))
        if self._next in ("^", ".^"):
            return Syntax(OPERATOR, *self.take(), (tree, self._signed(depth + 1)))
        return tree

    def _atom(self, depth: int) -> Syntax:
        token, column = self.take()
        if token == "(":
            tree = self._sum(depth)
            self._close(")", f"')' for the '(' in column {column}")
            return tree
        if token.isidentifier() and self._next == "(":
            self.take()
            arguments = [self._sum(depth)]
            while self._next == ",":
                self.take()
                arguments.append(self._sum(depth))
            self._close(")", f"')' to close {token}")
            return Syntax(CALL, token, column, tuple(arguments))
        if token.isidentifier():
            return Syntax(NAME, token, column)
        if not re.match(r"\.?[0-9]", token):
            raise _unexpected(token, column, "a number, a name or '('")
        try:
            parse_number(token)
        except InputError as error:
            raise mistake(column, error) from None
        return Syntax(NUMERAL, token, column)


def _unexpected(token: str, column: int, expected: str, hint: str = "") -> InputError:
    cause = f"expected {expected}, found {quoted(token) if token else 'the end'}"
    hint = _HINTS.get(token, hint)
    return mistake(column, f"{cause}; {hint}" if hint else cause)
