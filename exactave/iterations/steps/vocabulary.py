"""The names and functions that each form of problem gives to a method's steps."""

from ...forms.absolute import MINUS_B, MIRRORED, PLUS_B, STANDARD
from ...forms.maximum import MAXIMUM
from ...forms.problem import Problem
from .terms import MATRIX, VECTOR

EQUATIONS, LCPS, BOUNDED_LCPS = FAMILIES = ("equations", "LCPs", "bounded LCPs")
DEFINED = ("residual", "term", "slope", "project")

# Every equation is A x - term(x) = b, and slope(v) is the generalized Jacobian of term at v.
_TERMS_AND_SLOPES = {
    STANDARD.name: ("abs(v)", "diag(sign(v))"),
    MIRRORED.name: ("-abs(v)", "diag(-sign(v))"),
    MINUS_B.name: ("B*abs(v)", "B*diag(sign(v))"),
    PLUS_B.name: ("-(B*abs(v))", "B*diag(-sign(v))"),
    MAXIMUM.name: ("-max(v, 0)", "diag(-(1 + sign(v))/2)"),
}


def family_of(problem: Problem) -> str:
    if problem.formulation.is_equation:
        return EQUATIONS
    return BOUNDED_LCPS if problem.has_bounds else LCPS


def own_names(problem: Problem) -> dict[str, str]:
    """The problem's parts, with their kinds. A method cannot hide them."""
    form = problem.formulation
    names = {form.matrix_key: MATRIX, form.rhs_key: VECTOR}
    return names if problem.B is None else {**names, "B": MATRIX}


def definitions(problem: Problem) -> dict[str, str]:
    """Functions of a vector v, in the language itself. With bounds, `project` is an operation."""
    if problem.has_bounds:
        return {"residual": "v - project(v - (M*v + q))"}
    if not problem.formulation.is_equation:
        return {"residual": "min(v, M*v + q)", "project": "max(v, 0)"}
    term, slope = _TERMS_AND_SLOPES[problem.form]
    return {"residual": "A*v - term(v) - b", "term": term, "slope": slope}
