"""The public functions (docs/python.md), each beside its result.

Results are frozen. Their sympy Matrices are built when first read, since that can take longer than
solving.
"""

from ..forms.problem import Problem
from .certifying import CertifyResult, certify
from .classifying import ClassifyResult, classify
from .iterating import IterateResult, iterate
from .loading import load
from .newton import GnmResult, gnm
from .solving import Piece, SolveResult, solve
from .verifying import VerifyResult, verify

__all__ = [
    "CertifyResult",
    "ClassifyResult",
    "GnmResult",
    "IterateResult",
    "Piece",
    "Problem",
    "SolveResult",
    "VerifyResult",
    "certify",
    "classify",
    "gnm",
    "iterate",
    "load",
    "solve",
    "verify",
]
