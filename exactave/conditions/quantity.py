"""Nonnegative numbers that can be compared exactly with any rational, and their proven digits."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ..errors import Undecided
from ..exact.numbers import Exact, absolute, decimal_exponent, decimal_text, exact_text, sign
from ..linalg.polynomials import Polynomial

_MAX_FRACTION_LENGTH = 25


class Range(NamedTuple):
    """Limits that a number is proved to lie within. None is no upper limit."""

    low: Exact
    high: Exact | None

    def holds(self, value: Exact) -> bool:
        return self.low <= value and (self.high is None or value <= self.high)

    def compare(self, bound: Exact) -> int:
        if bound < self.low or self.low == self.high:
            return sign(self.low - bound)
        if self.high is not None and bound > self.high:
            return -1
        raise Undecided("the value is too close to the bound for enclosures to tell")

    def text(self) -> str:
        """The limits, rounded outwards at a place that tells them apart."""
        if self.high is None:
            return f"at least {rounded_text(self.low, 4, -1)}"
        if self.low == self.high:
            return decimal_text(self.low)
        size = max(-self.low, self.high)
        digits = min(decimal_exponent(size) - decimal_exponent(self.high - self.low) + 2, 30)
        digits = max(digits, 2)
        return (
            f"between {rounded_text(self.low, digits, -1)} and {rounded_text(self.high, digits, 1)}"
        )

    def figure(self, most: int = 12) -> str:
        """A rounding that every number within the limits has, or else the limits."""
        if self.high is not None and self.low * self.high > 0 and self.low != self.high:
            for digits in range(most, 2, -1):
                unit = Fraction(10) ** (decimal_exponent(self.low) - digits + 1)
                if (count := round(self.low / unit)) == round(self.high / unit):
                    return figure_text(count * unit, digits)
        return self.text()


def rounded_text(value: Exact, digits: int, way: int) -> str:
    """The value rounded down (-1) or up (1) to so many significant digits."""
    if value == 0:
        return "0"
    unit = Fraction(10) ** (decimal_exponent(value) - digits + 1)
    return decimal_text(-way * (-way * value // unit) * unit, digits)


def figure_text(value: Exact, digits: int) -> str:
    """A number that was rounded to so many significant digits, with all of them shown."""
    return "~" + decimal_text(value, digits, cut=True).replace("…", "")


class Quantity(ABC):
    digit_count = 12  # how many digits are worth proving

    @abstractmethod
    def compare(self, bound: Exact) -> int:
        """The sign of the number minus the bound."""

    def estimate(self) -> Fraction | None:
        """A guess, which only saves comparisons."""
        return None

    def annihilator(self) -> Polynomial | None:
        """A polynomial that has the number as a root."""
        return None

    def is_zero(self) -> bool:
        return self.compare(0) == 0

    def digits(self) -> str:
        """The number itself if it has few digits, else "~" and its correct rounding."""
        if self.is_zero():
            return "0"
        value, _ = _rounded(self.compare, self.estimate(), self.digit_count)
        if self.compare(value) == 0:
            return decimal_text(value, self.digit_count)
        return figure_text(value, self.digit_count)

    def enclosure(self) -> Range:
        if self.is_zero():
            return Range(0, 0)
        value, half = _rounded(self.compare, self.estimate(), self.digit_count + 2)
        return Range(value - half, value + half)

    def rational(self) -> Exact | None:
        """The number, if it is found to be a short fraction."""
        low, high = self.enclosure()
        assert high is not None
        guess = Fraction(low + high, 2).limit_denominator(10 ** (self.digit_count // 2))
        return guess if low <= guess <= high and self.compare(guess) == 0 else None


class Rational(Quantity):
    def __init__(self, value: Exact) -> None:
        self.value = value

    def compare(self, bound: Exact) -> int:
        return sign(self.value - bound)

    def estimate(self) -> Fraction:
        return Fraction(self.value)

    def digits(self) -> str:
        """The fraction, if that is short."""
        if len(text := exact_text(self.value)) <= _MAX_FRACTION_LENGTH:
            return text
        size = Rational(absolute(self.value))
        digits = Quantity.digits(size)
        return digits if self.value > 0 else re.sub("^~?", r"\g<0>-", digits)

    def enclosure(self) -> Range:
        return Range(self.value, self.value)

    def rational(self) -> Exact:
        return self.value


class SquareRoot(Quantity):
    def __init__(self, square: Exact) -> None:
        self.square = square

    def compare(self, bound: Exact) -> int:
        return 1 if bound < 0 else sign(self.square - bound**2)

    def estimate(self) -> Fraction:
        top, bottom = self.square.numerator, self.square.denominator
        return Fraction(math.isqrt(top * bottom << 128), bottom << 64)

    def annihilator(self) -> Polynomial:
        return [-self.square.numerator, 0, self.square.denominator]


class Reciprocal(Quantity):
    def __init__(self, positive: Quantity) -> None:
        self.positive, self.digit_count = positive, positive.digit_count

    def compare(self, bound: Exact) -> int:
        return 1 if bound <= 0 else -self.positive.compare(1 / Fraction(bound))

    def estimate(self) -> Fraction | None:
        guess = self.positive.estimate()
        return 1 / guess if guess else None

    def annihilator(self) -> Polynomial | None:
        p = self.positive.annihilator()
        return None if p is None else p[::-1]


def _rounded(
    compare: Callable[[Exact], int], estimate: Fraction | None, digits: int
) -> tuple[Fraction, Fraction]:
    """A positive number's rounding to so many digits, and half a unit in the last place."""
    ten, half = Fraction(10), Fraction(1, 2)
    start = estimate or Fraction(1)
    exponent = _last(lambda e: compare(ten**e) >= 0, decimal_exponent(start))
    unit = ten ** (exponent - digits + 1)
    low, high = 10 ** (digits - 1), 10**digits
    value = unit * _last(
        lambda k: k <= low or (k <= high and compare((k - half) * unit) >= 0),
        min(max(round(start / unit), low), high),
    )
    return value, unit / 2


def _last(holds: Callable[[int], bool], guess: int) -> int:
    """The last integer at which a decreasing predicate holds: gallop from the guess, then halve."""
    upward, step = holds(guess), 1
    direction = 1 if upward else -1
    while holds(guess + direction * step) == upward:
        guess, step = guess + direction * step, 2 * step
    low, high = sorted((guess, guess + direction * step))
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def digits_for(n: int, dense: bool) -> int:
    """Larger matrices get fewer digits, so that float factorizations can prove them."""
    return 12 if n <= 30 else 6 if dense else 4
