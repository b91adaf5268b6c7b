"""What a paper says about one number: "3/2", "~1.6095", "<= 3"."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..errors import InputError
from ..exact.numbers import Exact, exact_text, parse_number, plain_characters, sign, split_decimal
from ..readers.values import Reading, read_number

Compare = Callable[[Exact], int]  # the sign of the true value minus a rational

_ALLOWED_SIGNS = {"=": (0,), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
_SPELLINGS = {"≈": "~", "≤": "<=", "≥": ">=", "==": "=", "": "="}


@dataclass(frozen=True)
class Statement:
    text: str  # as typed
    relation: str
    value: Exact
    half_unit: Exact = 0  # for "~": half of the last digit's place

    @property
    def tests(self) -> list[tuple[Exact, tuple[int, ...]]]:
        if self.relation == "~":  # a tie may be rounded either way
            return [(self.value - self.half_unit, (0, 1)), (self.value + self.half_unit, (-1, 0))]
        return [(self.value, _ALLOWED_SIGNS[self.relation])]

    def holds(self, compare: Compare) -> bool:
        return all(compare(bound) in signs for bound, signs in self.tests)

    def holds_for(self, value: Exact) -> bool:
        return self.holds(lambda bound: sign(value - bound))

    def json(self) -> str:
        return exact_text(self.value) if self.relation == "=" else self.text


def read_statement(value: Any) -> Statement:
    if not isinstance(value, str):
        number = read_number(value, Reading())
        return Statement(exact_text(number), "=", number)
    text = plain_characters(value).strip()
    match = re.fullmatch(r"(<=|>=|==|[<>=~≈≤≥]|)\s*(.*)", text, re.DOTALL)
    assert match is not None
    relation = _SPELLINGS.get(match[1], match[1])
    if relation != "~":
        return Statement(text, relation, parse_number(match[2]))
    unit = Fraction(10) ** split_decimal(match[2])[1]
    return Statement(text, "~", parse_number(match[2]), unit / 2)


def read_statements(value: Any) -> list[Statement]:
    if value == []:
        raise InputError("the list of statements is empty")
    return list(map(read_statement, value if isinstance(value, list) else [value]))
