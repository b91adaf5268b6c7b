"""Proven decimal digits of a positive number that can be compared exactly with any rational."""

from collections.abc import Callable
from fractions import Fraction

from ..exact.numbers import Exact, decimal_exponent, decimal_text


def proven_digits(compare: Callable[[Exact], int], estimate: Fraction | None, digits: int) -> str:
    """The number itself if it has so few digits, else "~" and its correct rounding.

    `compare(c)` is the sign of number - c. The estimate only saves comparisons.
    """
    ten, half = Fraction(10), Fraction(1, 2)
    start = estimate or Fraction(1)
    exponent = _last(lambda e: compare(ten**e) >= 0, decimal_exponent(start))
    unit = ten ** (exponent - digits + 1)
    low, high = 10 ** (digits - 1), 10**digits
    value = unit * _last(
        lambda k: k <= low or (k <= high and compare((k - half) * unit) >= 0),
        min(max(round(start / unit), low), high),
    )
    if compare(value) == 0:
        return decimal_text(value, digits)
    return "~" + decimal_text(value, digits, cut=True).replace("…", "")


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
