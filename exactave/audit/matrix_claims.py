"""Claims about the matrix alone."""

from functools import partial
from typing import Any

import numpy as np

from ..certificates.facts import for_facts, norm_facts
from ..claims.statements import Statement, read_statement, read_statements
from ..conditions.assumptions import Assumptions
from ..conditions.findings import ON_STANDARD_FORM, SUFFICIENT
from ..conditions.norm import InverseNorm
from ..conditions.radius import Radius
from ..errors import InputError, Undecided
from ..exact import display, integers
from ..exact.int_matrix import IntMatrix
from ..exact.numbers import decimal_text, exact_text, relation
from ..exact.vector import Vector
from ..linalg import elimination
from ..safety.budget import unless_undecided
from .case import Case
from .outcome import (
    Entries,
    Kind,
    Outcome,
    flag_text,
    read_choice,
    read_entries,
    read_flag,
    read_vectors,
)
from .record import EXACT

_DIGITS_UP_TO = 2000  # for a larger matrix, only the comparisons that were claimed are made
_DIGITS_SECONDS = 10


def _paper(case: Case) -> Assumptions:
    if not case.problem.has_standard_form:
        raise InputError("this claim is about A x - |x| = b, and the example has no such form")
    if case.problem.renaming:
        case.notes.add(f"in the paper's assumptions, A and b stand for {case.problem.renaming}")
    return case.conditions.assumptions


def _assumption_basis(case: Case, key: str) -> str:
    paper = _paper(case)
    singular = key == "singular_m_matrix" and not paper.m_matrix
    if singular and not paper.singular_m_matrix:
        return EXACT
    return case.certified_assumption(singular)


def _condition(key: str, case: Case, stated: bool) -> Outcome:
    basis = _assumption_basis(case, key) if key in ON_STANDARD_FORM else EXACT
    finding = getattr(case.conditions, key)()
    explained = not finding.holds or not stated
    return Outcome(
        finding.holds == stated,
        finding.holds,
        flag_text(finding.holds),
        basis,
        finding.reason if explained else "",
    )


def _exact_vector(stated: Entries) -> Vector:
    if any(entry.relation != "=" for entry in stated):
        raise InputError("a null vector must be stated exactly")
    return Vector.of([entry.value for entry in stated])


def _spans_null_space(paper: Assumptions, vectors: list[Vector]) -> bool:
    if len(vectors) != len(paper.left_null_space) or any(len(v) != paper.system.n for v in vectors):
        return False
    images = [paper.shifted.T @ v.divide_each(paper.row_scale).numerators for v in vectors]
    return not vectors or not (
        any((image != 0).any() for image in images)
        or elimination.null_space(
            IntMatrix.from_dense(np.column_stack([integers.pack(v.numerators) for v in vectors]))
        )
    )


def _null_space_outcome(case: Case, holds: bool) -> Outcome:
    paper = _paper(case)
    basis = _assumption_basis(case, "singular_m_matrix")
    text = display.first_few([display.vector(v) for v in paper.left_null_space[:5]], 4)
    return Outcome(
        holds,
        [v.texts() for v in paper.left_null_space],
        f"span of {text}" if text else "only the zero vector",
        basis,
    )


def _left_null_space(case: Case, stated: tuple[Entries, ...]) -> Outcome:
    return _null_space_outcome(
        case, _spans_null_space(_paper(case), list(map(_exact_vector, stated)))
    )


def _is_v(paper: Assumptions, v: Vector) -> bool:
    return bool((v.numerators > 0).all()) and _spans_null_space(paper, [v])


def _v(case: Case, stated: Entries) -> Outcome:
    outcome = _null_space_outcome(case, _is_v(_paper(case), _exact_vector(stated)))
    return outcome._replace(computed=outcome.computed[0]) if len(outcome.computed) == 1 else outcome


def _v_dot_b(case: Case, stated: list[Statement]) -> Outcome:
    """With the stated v if that is right, since v is fixed only up to scale."""
    paper = _paper(case)
    case.require_rhs()
    if case.is_irrational:
        raise Undecided("b is irrational")
    given = [_exact_vector(case.stated["v"])] if "v" in case.stated else []
    v = next((v for v in [*given, *paper.left_null_space[:1]] if _is_v(paper, v)), None)
    if v is None:
        return Outcome(False, None, "no positive v spans the null space", EXACT)
    value = paper.dot_b(v)
    return Outcome(
        all(s.holds_for(value) for s in stated),
        exact_text(value),
        f"{display.number(value)}, for v = {display.vector(v)}",
        _assumption_basis(case, "singular_m_matrix"),
    )


def _quantity(case: Case, quantity: InverseNorm | Radius, stated: list[Statement]) -> Outcome:
    if not case.problem.formulation.is_equation:
        raise InputError("this claim is about the matrix A, and an LCP has none")
    if not quantity.exists:
        return Outcome(False, None, "A is singular", EXACT)
    holds = all(statement.holds(quantity.compare) for statement in stated)
    text = None
    if case.problem.n < _DIGITS_UP_TO:
        text = unless_undecided(quantity.digits, _DIGITS_SECONDS)
    if text is None:
        text = ", ".join(
            f"{relation(quantity.compare(bound))} {decimal_text(bound, 30)}"
            for statement in stated
            for test in statement.tests
            for bound in dict.fromkeys(test.span)
        )
    return Outcome(holds, text, text if text[0] in "~<=>" else f"exactly {text}", EXACT)


def _inverse_norm(case: Case, stated: list[Statement], name: str = "inverse_norm") -> Outcome:
    norm = case.conditions.norm
    outcome = _quantity(case, norm, stated)
    bounds = sorted({bound for s in stated for test in s.tests for bound in test.span if bound > 0})
    if not (norm.exists and bounds):
        return outcome
    return outcome._replace(
        basis=case.check(
            name,
            lambda: for_facts(
                case.problem,
                [fact for bound in bounds for fact in norm_facts(norm, bound)],
            ),
        )
    )


def _inverse_norm_vs_one(case: Case, stated: str) -> Outcome:
    outcome = _inverse_norm(case, [read_statement(stated + "1")], "inverse_norm_vs_one")
    if outcome.computed is None:
        return outcome
    return outcome._replace(computed=relation(case.conditions.norm.compare(1)))


def _rho_abs_inverse(case: Case, stated: Any) -> Outcome:
    return _quantity(case, case.conditions.radius, stated)


KINDS = {
    **{
        key: Kind(read_flag, partial(_condition, key))
        for key in ("z_matrix", *ON_STANDARD_FORM, *SUFFICIENT, "unique_for_every_b")
    },
    "left_null_space": Kind(read_vectors, _left_null_space),
    "v": Kind(read_entries, _v),
    "v_dot_b": Kind(read_statements, _v_dot_b),
    "inverse_norm": Kind(read_statements, _inverse_norm),
    "inverse_norm_vs_one": Kind(read_choice("<", "=", ">"), _inverse_norm_vs_one),
    "rho_abs_inverse": Kind(read_statements, _rho_abs_inverse),
}
