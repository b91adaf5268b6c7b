"""Expressions in matrices, as claims name them: rho(|A^-1 B|), ‖inv(A)‖_1, p_matrix(A - I).

They extend the grammar of formulas by what papers print: bars, transposes, and products that have
no sign. A measure's node is one of MEASURES with the matrix as its argument.
"""

import re
from collections.abc import Collection
from typing import Any

from ..errors import InputError, quoted, unknown
from .formula import ARGUMENTS, CONSTANTS, Variables, is_exact, real_value
from .grammar import Parser, Tree, names_in, nodes

MEASURES = ("norm_1", "norm_2", "norm_inf", "norm_fro", "rho", "sigma_min")
NORMS = {
    **dict.fromkeys(("1", "one"), "norm_1"),
    **dict.fromkeys(("2", "two"), "norm_2"),
    **dict.fromkeys(("inf", "infty", "infinity"), "norm_inf"),
    **dict.fromkeys(("f", "fro", "frobenius"), "norm_fro"),
}
_MAX_POWER = 64
_SYNONYMS = {
    "inverse": "inv",
    "spectral_radius": "rho",
    "sigma_max": "norm_2",
    **{f"norm{joint}{p}": norm for p, norm in NORMS.items() for joint in ("", "_")},
}
_FUNCTIONS = {
    **ARGUMENTS,
    **dict.fromkeys((*MEASURES, *_SYNONYMS, "inv", "transpose"), (1,)),
    **dict.fromkeys(("norm", "cond"), (1, 2)),
}
_SPELLINGS = (
    ("⁻¹", "^(-1)"),
    ("⁻ᵀ", "'^(-1)"),
    ("ᵀ", "'"),
    ("ρ", " rho"),
    (r"σ_?\{?(min|max)\}?", r" sigma_\1"),
    (r"\\infty|∞", "inf"),
    ("₁", "_1 "),
    ("₂", "_2 "),
    (r"_\{(\w{1,9})\}", r"_\1 "),
    (r"""(["'])(fro|inf|Inf)\1""", r"\2"),
    (r"\{", "("),
    (r"\}", ")"),
    (r"\^ ?(?:T\b|\(T\))", "'"),
    (r"\^ ?(?:-T\b|\(-T\))", "'^(-1)"),
)


def parse_expression(text: str, classes: Collection[str]) -> Tree:
    """`classes` are further names that take one matrix."""
    functions = _FUNCTIONS | dict.fromkeys(classes, (1,))
    plain = text
    for pattern, symbol in _SPELLINGS:
        plain = re.sub(pattern, symbol, plain)
    try:
        return _MatrixParser(plain.replace("||", "‖"), functions).parse()
    except InputError:  # in |A||B|, two bars are no norm
        return _MatrixParser(plain, functions).parse()


def has_measure(tree: Tree) -> bool:
    return any(isinstance(node, tuple) and node[0] in MEASURES for node in nodes(tree))


class _MatrixParser(Parser):
    closing = ""  # the bar that would end the innermost open bracket

    @property
    def listed(self) -> list[str]:
        return [name for name in self.functions if not name.startswith("norm") or name == "norm"]

    def product(self, depth: int) -> Tree:
        tree, last = self.signed(depth), ""
        while True:
            if self.ahead in ("*", "@", "/", "\\"):
                last, factor = self.tokens.pop(), self.signed(depth)
                left = ("inv", tree) if last == "\\" else tree
                tree = ("/" if last == "/" else "*", left, factor)
            elif self.ahead.isidentifier() or self.ahead in {"(", "|", "‖"} - {self.closing}:
                if last == "/":  # some would read 1/2 A as 1/(2 A)
                    raise self.unexpected("* or brackets after a division", self.ahead)
                tree = ("*", tree, self.power(depth + 1))
            else:
                return tree

    def power(self, depth: int) -> Tree:
        tree = self.atom(depth)
        while self.ahead in ("'", "^"):
            if self.tokens.pop() == "'":
                tree = ("transpose", tree)
            else:
                exponent = self.signed(depth)
                tree = ("inv", tree) if exponent == ("*", -1, 1) else ("^", tree, exponent)
        return tree

    def bracketed(self, depth: int, closing: str = "") -> Tree:
        outer, self.closing = self.closing, closing
        tree = super().bracketed(depth)
        self.closing = outer
        return tree

    def atom(self, depth: int) -> Tree:
        if self.ahead not in ("|", "‖"):
            return super().atom(depth)
        bar = self.tokens.pop()
        inside = self.bracketed(depth, bar)
        self.expect(bar)
        if bar == "|":
            return ("abs", inside)
        if self.ahead.startswith("_") or self.ahead.lower() in NORMS:
            return (_norm(self.tokens.pop().removeprefix("_")), inside)
        return ("norm_2", inside)

    def named(self, name: str, depth: int) -> Tree:
        if name not in self.functions and len(name) == 1:  # as in A(B + I)
            return name
        tree = super().named(name, depth)
        if not isinstance(tree, tuple):
            return tree
        if name in ("norm", "cond"):
            norm, matrix = _norm(tree[2] if len(tree) > 2 else 2), tree[1]
            if name == "norm":
                return (norm, matrix)
            return ("*", (norm, matrix), (norm, ("inv", matrix)))
        return (_SYNONYMS.get(name, name), *tree[1:])


def _norm(which: Tree) -> str:
    name = str(which).lower() if isinstance(which, str) or which in (1, 2) else ""
    if name not in NORMS:
        raise unknown("norm", which, ("1", "2", "inf", "fro"))
    return NORMS[name]


def resolved(tree: Tree, matrices: Collection[str], variables: Variables) -> tuple[Tree, bool]:
    """The tree with its types checked, and whether it is a matrix.

    A part without matrices becomes ("number", value). A matrix is then a name, or one of "+", "@",
    "scale", "power", "inv", "abs" and "transpose".
    """
    names = names_in(tree)
    if strays := sorted(names - {*matrices, *variables, *CONSTANTS}):
        raise InputError(
            f"unknown name {quoted(strays[0])}; the matrices here are {', '.join(matrices)}"
        )
    if not names & set(matrices) and not _has_matrix_step(tree):
        return ("number", real_value(tree, variables)), False
    if not isinstance(tree, tuple):
        return tree, True
    name = tree[0]
    parts, kinds = zip(*(resolved(part, matrices, variables) for part in tree[1:]))
    if name in (*MEASURES, "inv", "transpose"):
        if not kinds[0]:
            raise InputError(f"{name} takes a matrix, not a number")
        return (name, *parts), name not in MEASURES
    if not any(kinds):
        if name == "if":
            raise InputError("if takes no matrices")
        return (name, *parts), False
    return _matrix_step(name, parts, kinds), True


def _has_matrix_step(tree: Tree) -> bool:
    steps = (*MEASURES, "inv", "transpose")
    return any(isinstance(node, tuple) and node[0] in steps for node in nodes(tree))


def _matrix_step(name: str, parts: tuple[Any, ...], are_matrices: tuple[bool, ...]) -> Tree:
    first, last = parts[0], parts[-1]
    if name == "abs":
        return ("abs", first)
    if name in ("+", "-"):
        if not all(are_matrices):
            raise InputError("a number cannot be added to a matrix; write c*I")
        return ("+", first, last if name == "+" else ("scale", ("number", -1), last))
    if name == "*":
        if all(are_matrices):
            return ("@", first, last)
        return ("scale", last, first) if are_matrices[0] else ("scale", first, last)
    if name == "/" and not are_matrices[1]:
        return ("scale", ("/", ("number", 1), last), first)
    if name == "/":
        raise InputError("nothing can be divided by a matrix; write inv(X)")
    if name != "^":
        raise InputError(f"{name} takes numbers, not matrices")
    exponent: Any = last[1] if last[0] == "number" else None
    if not is_exact(exponent) or exponent.denominator != 1 or not 0 < abs(exponent) <= _MAX_POWER:
        raise InputError(f"the power of a matrix must be a whole number from ±1 to ±{_MAX_POWER}")
    return ("power", first if exponent > 0 else ("inv", first), abs(exponent.numerator))
