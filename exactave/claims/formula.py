"""Formulas in claims files: a small grammar, parsed here and never handed to eval or sympify.

A value stays an exact rational for as long as it can, and becomes an enclosure after that.
"""

import math
import operator
import re
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from ..errors import InputError, quoted, unknown
from ..exact.numbers import Exact, absolute, parse_number, plain_characters
from ..linalg import balls
from ..safety import limits

Tree: TypeAlias = Exact | str | tuple[Any, ...]  # a number, a name, or (operation, *arguments)

FUNCTIONS = {"exp": 1, "log": 1, "sqrt": 1, "sin": 1, "cos": 1, "abs": 1, "floor": 1, "mod": 2}
CONSTANTS = ("pi", "e")
_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[A-Za-z_]\w*|\*\*|\S", re.ASCII)
_MAX_TOKENS = 400
_MAX_BITS = 4 * limits.MAX_DIGITS
_RATIONAL_POINTS = {("exp", 0): 1, ("log", 1): 0, ("sin", 0): 0, ("cos", 0): 1}
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}


class Formula:
    def __init__(self, text: str, variables: Collection[str]) -> None:
        self.text = text
        self._names = (*variables, *CONSTANTS)
        self._tokens = ["", *reversed(_TOKEN.findall(plain_characters(text).replace("**", "^")))]
        if len(self._tokens) > _MAX_TOKENS:
            raise InputError(f"the formula is over the limit of {_MAX_TOKENS} symbols")
        self.tree = self._sum(0)
        self._expect("")

    def _expect(self, token: str) -> None:
        if (found := self._tokens.pop()) != token:
            raise InputError(
                f"formula {quoted(self.text)}: expected "
                f"{repr(token) if token else 'an operator or the end'}, found "
                f"{quoted(found) if found else 'the end'}"
            )

    def _sum(self, depth: int) -> Tree:
        tree = self._product(depth)
        while self._tokens[-1] in ("+", "-"):
            tree = (self._tokens.pop(), tree, self._product(depth))
        return tree

    def _product(self, depth: int) -> Tree:
        tree = self._signed(depth)
        while self._tokens[-1] in ("*", "/"):
            tree = (self._tokens.pop(), tree, self._signed(depth))
        return tree

    def _signed(self, depth: int) -> Tree:
        if depth > limits.MAX_NESTING:
            raise limits.too_deep()
        if self._tokens[-1] in ("+", "-"):
            return (self._tokens.pop(), 0, self._signed(depth + 1))
        base = self._atom(depth + 1)
        return (
            (self._tokens.pop(), base, self._signed(depth + 1)) if self._tokens[-1] == "^" else base
        )

    def _atom(self, depth: int) -> Tree:
        token = self._tokens.pop()
        if token in FUNCTIONS:
            arguments = []
            for opener in "(,"[: FUNCTIONS[token]]:
                self._expect(opener)
                arguments.append(self._sum(depth))
            self._expect(")")
            return (token, *arguments)
        if token == "(":
            tree = self._sum(depth)
            self._expect(")")
            return tree
        if token.isidentifier():
            if token not in self._names:
                raise unknown("name", token, (*self._names, *FUNCTIONS))
            return token
        if not re.match(r"\.?\d", token):
            raise InputError(
                f"formula {quoted(self.text)}: expected a number or a name, found "
                f"{quoted(token) if token else 'the end'}"
            )
        return parse_number(token)

    def value(self, variables: Mapping[str, Exact]) -> Exact | balls.Ball:
        return _evaluate(self.tree, variables)

    def rational(self, variables: Mapping[str, Exact]) -> Exact:
        value = self.value(variables)
        if not is_exact(value):
            raise InputError(f"{quoted(self.text)} must be rational; only `planted` may be not")
        return value

    def is_identically_zero(self, variables: Mapping[str, Exact]) -> bool:
        """Enclosures never prove a zero; sympy's rewriting knows some, such as sin(pi)."""
        return bool(_symbolic(self.tree, variables) == 0)


def is_exact(value: Any) -> bool:
    return type(value) in (int, Fraction)


def _evaluate(tree: Tree, variables: Mapping[str, Exact]) -> Any:
    if isinstance(tree, str):
        if tree in CONSTANTS:
            return balls.pi() if tree == "pi" else balls.ball(1).exp()
        return variables[tree]
    if not isinstance(tree, tuple):
        return tree
    name, arguments = tree[0], [_evaluate(part, variables) for part in tree[1:]]
    if all(map(is_exact, arguments)) and (value := _exactly(name, *arguments)) is not None:
        return value
    if name in ("floor", "mod"):
        raise InputError(f"{name} takes rational arguments only")
    if name == "/" and is_exact(arguments[1]) and arguments[1] == 0:
        raise InputError("the formula divides by zero")
    first, *rest = map(balls.ball, arguments)
    if name in _ARITHMETIC:
        return _ARITHMETIC[name](first, *rest)
    if (name == "log" and first <= 0) or (name == "sqrt" and first < 0):
        raise InputError(f"the argument of {name} is outside its domain")
    return abs(first) if name == "abs" else getattr(first, name)()


def _exactly(name: str, a: Exact, b: Exact = 0) -> Exact | None:
    if (name in ("/", "mod") and b == 0) or (name == "^" and a == 0 and b < 0):
        raise InputError("the formula divides by zero")
    if name == "^":
        if b.denominator != 1:
            return None
        size = max(abs(a.numerator), a.denominator).bit_length() - 1
        if size * abs(b.numerator) > _MAX_BITS:
            raise InputError(f"a power is over the limit of {limits.MAX_DIGITS:,} digits")
        return a**b.numerator if b >= 0 else Fraction(a) ** b.numerator
    if name in _ARITHMETIC:
        return Fraction(a, b) if name == "/" else _ARITHMETIC[name](a, b)
    if name == "sqrt" and a >= 0:
        root = Fraction(math.isqrt(a.numerator), math.isqrt(a.denominator))
        return root if root * root == a else None
    if name in ("abs", "floor", "mod"):
        return absolute(a) if name == "abs" else math.floor(a) if name == "floor" else a % b
    return _RATIONAL_POINTS.get((name, a.numerator)) if a.denominator == 1 else None


def _symbolic(tree: Tree, variables: Mapping[str, Exact]) -> Any:
    import sympy

    value = _evaluate(tree, variables)
    if is_exact(value):
        return sympy.Rational(value.numerator, value.denominator)
    if not isinstance(tree, tuple):
        return sympy.pi if tree == "pi" else sympy.E
    name, arguments = tree[0], [_symbolic(part, variables) for part in tree[1:]]
    return (_ARITHMETIC.get(name) or getattr(sympy, "Abs" if name == "abs" else name))(*arguments)
