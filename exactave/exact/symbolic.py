"""The way out to sympy. It is slow to import and to fill, so it is used only at the API's edge."""

from typing import Any

from .numbers import Exact
from .rational_matrix import RationalMatrix
from .vector import Vector


def to_sympy(value: Vector | RationalMatrix | Exact) -> Any:
    """A Rational, or a Matrix; a vector becomes a column."""
    from sympy import QQ, ZZ, Matrix, Rational
    from sympy.polys.matrices import DomainMatrix

    if isinstance(value, Vector):
        shape, below = (len(value), 1), value.denominator
        domain = ZZ if below == 1 else QQ
        rows = {
            i: {0: ZZ(a) if below == 1 else QQ(a, below)}
            for i, a in enumerate(value.numerators.tolist())
            if a
        }
        return DomainMatrix(rows, shape, domain).to_Matrix()
    if isinstance(value, RationalMatrix):
        return Matrix.hstack(*map(to_sympy, value.row_vectors())).T
    return Rational(value.numerator, value.denominator)
