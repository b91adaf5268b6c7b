"""The grammar of formulas. Text is parsed here, and never handed to eval or sympify."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from ..errors import InputError, quoted
from ..exact.numbers import Exact, parse_number, plain_characters
from ..safety import limits

Tree: TypeAlias = Exact | str | tuple[Any, ...]  # a number, a name, or (operation, *arguments)

MAX_SYMBOLS = 400
COMPARISONS = ("==", "!=", "<=", ">=", "<", ">")
_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[A-Za-z_]\w*|[=!<>]=|\S", re.ASCII)
_SPELLINGS = {"**": "^", "·": "*", "×": "*", "π": " pi ", "≤": "<=", "≥": ">=", "≠": "!="}


class Parser:
    """Recursive descent. `functions` gives the numbers of arguments that each may take."""

    def __init__(self, text: str, functions: Mapping[str, tuple[int, ...]]) -> None:
        self.text, self.functions = text, functions
        plain = plain_characters(text)
        for spelling, symbol in _SPELLINGS.items():
            plain = plain.replace(spelling, symbol)
        self.tokens = ["", *reversed(_TOKEN.findall(plain))]
        if len(self.tokens) > MAX_SYMBOLS:
            raise InputError(f"the formula is over the limit of {MAX_SYMBOLS} symbols")

    def parse(self) -> Tree:
        tree = self.sum(0)
        self.expect("")
        return tree

    @property
    def listed(self) -> list[str]:
        """The functions to name in a message."""
        return list(self.functions)

    @property
    def ahead(self) -> str:
        return self.tokens[-1]

    def expect(self, token: str) -> None:
        if (found := self.tokens.pop()) != token:
            raise self.unexpected(repr(token) if token else "an operator or the end", found)

    def unexpected(self, wanted: str, found: str) -> InputError:
        return InputError(
            f"formula {quoted(self.text)}: expected {wanted}, found "
            f"{quoted(found) if found else 'the end'}"
        )

    def bracketed(self, depth: int) -> Tree:
        """What stands between brackets or commas. Only there is a comparison allowed."""
        tree = self.sum(depth)
        if self.ahead in COMPARISONS:
            return (self.tokens.pop(), tree, self.sum(depth))
        return tree

    def sum(self, depth: int) -> Tree:
        tree = self.product(depth)
        while self.ahead in ("+", "-"):
            tree = (self.tokens.pop(), tree, self.product(depth))
        return tree

    def product(self, depth: int) -> Tree:
        tree = self.signed(depth)
        while self.ahead in ("*", "/"):
            tree = (self.tokens.pop(), tree, self.signed(depth))
        return tree

    def signed(self, depth: int) -> Tree:
        if depth > limits.MAX_NESTING:
            raise limits.too_deep()
        if self.ahead in ("+", "-"):
            return ("*", -1 if self.tokens.pop() == "-" else 1, self.signed(depth + 1))
        return self.power(depth + 1)

    def power(self, depth: int) -> Tree:
        base = self.atom(depth)
        return (self.tokens.pop(), base, self.signed(depth)) if self.ahead == "^" else base

    def atom(self, depth: int) -> Tree:
        token = self.tokens.pop()
        if token == "(":
            tree = self.bracketed(depth)
            self.expect(")")
            return tree
        if token.isidentifier():
            return self.named(token, depth)
        if not re.match(r"\.?\d", token):
            raise self.unexpected("a number or a name", token)
        return parse_number(token)

    def named(self, name: str, depth: int) -> Tree:
        if self.ahead != "(":
            return name
        if name not in self.functions:
            raise InputError(
                f"unknown name {quoted(name)} before a bracket; the functions are "
                f"{', '.join(self.listed)}"
            )
        self.expect("(")
        arguments = [self.bracketed(depth)]
        while self.ahead == ",":
            self.expect(",")
            arguments.append(self.bracketed(depth))
        self.expect(")")
        if len(arguments) not in self.functions[name]:
            counts = " or ".join(map(str, self.functions[name]))
            raise InputError(
                f"formula {quoted(self.text)}: the number of arguments of {name} must be {counts}"
            )
        return (name, *arguments)


def nodes(tree: Tree) -> Iterator[Tree]:
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        if isinstance(node, tuple):
            pending += node[1:]


def names_in(tree: Tree) -> set[str]:
    return {node for node in nodes(tree) if isinstance(node, str)}
