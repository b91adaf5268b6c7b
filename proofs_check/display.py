"""How a checked value prints. It is the value that prints, never the text it was read from."""

from fractions import Fraction

from .algebra import Number, Vector

MAX_ENTRIES = 12
MAX_DIGITS = 20


def show_vector(x: Vector, otherwise: str = "(as in the certificate)") -> str:
    """The exact entries, or `otherwise`, which says where to find them, if they are too long."""
    if len(x.top) > MAX_ENTRIES or max(x.bottom, *map(abs, x.top)) > 10**60:
        return otherwise
    return f"({', '.join(str(Fraction(entry, x.bottom)) for entry in x.top)})"


def show_number(value: Number) -> str:
    """The exact value if it is short. Otherwise its first digits, as in 3.333...e-50."""
    if value.denominator == 1 and abs(value.numerator) < 10**12:
        return str(value)
    scientific = _scientific(Fraction(value))
    if max(abs(value.numerator), value.denominator) < 10**MAX_DIGITS:
        return str(value) if "..." in scientific else min(str(value), scientific, key=len)
    return scientific


def _scientific(value: Fraction) -> str:
    """A nonzero value as d.ddd times a power of ten, with ... where further digits are cut."""
    top, bottom = abs(value.numerator), value.denominator
    # Shift the point until more than MAX_DIGITS digits stand before it. The count of bits only
    # estimates how far that is; the exponent is then read from the digits themselves.
    shift = MAX_DIGITS + 5 - (top.bit_length() - bottom.bit_length()) * 301029996 // 10**9
    whole, rest = divmod(top * 10 ** max(shift, 0), bottom * 10 ** max(-shift, 0))
    digits = str(whole)
    exponent = len(digits) - 1 - shift
    digits = digits.rstrip("0") if rest == 0 else digits
    mantissa = f"{digits[0]}.{digits[1:MAX_DIGITS]}".removesuffix(".")
    if len(digits) > MAX_DIGITS:
        mantissa += "..."
    sign = "-" if value < 0 else ""
    return f"{sign}{mantissa}e{exponent}" if exponent else f"{sign}{mantissa}"
