"""Re-check an exactave certificate, with the standard library alone (docs/certificates.md)."""

from typing import Any

from .candidate import check_candidate
from .matrix import check_facts
from .newton import check_run
from .problem import Problem
from .reading import Rejected, fields, require
from .solutions import check_solution_set

__all__ = ["Rejected", "check"]

KINDS = {"solve": check_solution_set, "gnm": check_run, "certify": check_candidate,
         "matrix": check_facts}


def check(problem: Any, certificate: Any) -> str:
    """Return the statement that the certificate proves about the problem, or raise Rejected.

    Each is a parsed JSON document. Floats are refused: pass decimals as strings.
    """
    problem = problem if isinstance(problem, Problem) else Problem(problem)
    name, version, kind, form, n, body = fields(certificate, "format version kind form n body")
    require(name == "exactave-certificate", "this is not an exactave certificate")
    require(type(version) is int and version == 1, "unknown format version; this checker reads 1")
    require(type(n) is int and (form, n) == (problem.form, problem.n),
            "the certificate is for a problem of another form or size")
    require(isinstance(kind, str) and kind in KINDS, "unknown kind of certificate")
    require(problem.has_rhs or kind == "matrix", "the problem has no right-hand side")
    return f"for this problem ({form}, n = {n}), {KINDS[kind](problem, body)}"
