"""Claims about the solution set."""

from collections.abc import Callable
from typing import Any

from ..claims.statements import Statement
from ..conditions import regularity
from ..errors import Undecided
from ..exact import display
from ..exact.numbers import Exact, absolute, decimal_text, sign
from ..exact.vector import Vector
from ..iterations.planted import PRECISIONS
from ..solver.answer import FOUND_ONE, Answer, single
from ..solver.candidate import nearest_on
from .case import Case
from .outcome import (
    Entries,
    Kind,
    Outcome,
    count_holds,
    flag_text,
    read_choice,
    read_count,
    read_entries,
    read_flag,
)
from .record import EXACT, INTERVAL

_WORDS = {
    "none": "no solution",
    "unique": "exactly one solution",
    "infinite": "infinitely many solutions",
    "exists": "at least one solution",
}


def matches(stated: Entries, x: Vector) -> bool:
    return len(stated) == len(x) and all(s.holds_for(v) for s, v in zip(stated, x.entries()))


def _planted_is_unique(case: Case) -> str:
    """The basis, for an irrational x*: it is a solution by construction."""
    if case.problem.has_standard_form and case.conditions.assumptions.m_matrix:
        return case.certified_assumption(singular=False)
    if regularity.prove_regular(case.problem.system) is None:
        raise Undecided("b is irrational, and no condition on the matrix proves uniqueness")
    return EXACT


def _solution_set(case: Case) -> tuple[str, int | None, str, str]:
    """The status, the count (None if infinite), a description, and the basis."""
    if case.is_irrational:
        return "unique", 1, _WORDS["unique"], _planted_is_unique(case)
    answer = case.answer()
    if answer.proof is None:
        raise Undecided(answer.stopped_by)
    text = _WORDS.get(answer.status, f"exactly {len(answer.faces):,} solutions")
    return answer.status, None if answer.pieces else len(answer.faces), text, case.certified(answer)


def _unique(case: Case, stated: bool) -> Outcome:
    if (
        not case.is_irrational
        and (answer := case.answer()).proof is None
        and len(answer.points) > 1
    ):
        return Outcome(
            not stated, False, "false: there are several", case.certified(answer, "several")
        )
    status, _, text, basis = _solution_set(case)
    unique = status == "unique"
    return Outcome(unique == stated, unique, "true" if unique else f"false: {text}", basis)


def _status(case: Case, stated: str) -> Outcome:
    status, _, text, basis = _solution_set(case)
    return Outcome(status == stated, status, text, basis)


def _solution_count(case: Case, stated: Any) -> Outcome:
    _, count, text, basis = _solution_set(case)
    if count is None:
        holds = stated == "infinite" or (
            isinstance(stated, list) and all(s.holds(lambda _: 1) for s in stated)
        )
        return Outcome(holds, "infinite", text, basis)
    return Outcome(stated != "infinite" and count_holds(stated, count), count, text, basis)


def _solvable(expected: bool) -> Callable[[Case, bool], Outcome]:
    def judge(case: Case, stated: bool) -> Outcome:
        if case.is_irrational:
            return Outcome(
                stated == expected, expected, f"{flag_text(expected)}: x* is planted", EXACT
            )
        answer = case.answer(find_all=False)
        if answer.status == "undecided":
            raise Undecided(answer.stopped_by)
        computed = (answer.x is not None) == expected
        found = (
            "no solution"
            if answer.x is None
            else (f"{display.vector(case.problem.to_user(answer.x))} is a solution")
        )
        return Outcome(
            computed == stated, computed, f"{flag_text(computed)}: {found}", case.certified(answer)
        )

    return judge


def _solution(case: Case, stated: Entries) -> Outcome:
    """The stated vector is a solution; with "~", some solution rounds to it."""
    case.require_rhs()
    if case.is_irrational:
        return _irrational_solution(case, stated)
    problem, typed = case.problem, Vector.of([entry.value for entry in stated])
    if matches(stated, typed) and len(typed) == problem.n and problem.user_residual(typed) == 0:
        found = Answer(FOUND_ONE, single(problem.from_user(typed)))
        return Outcome(
            True, typed.texts(), display.vector(typed), case.certified(found, "solution")
        )
    is_exact = all(entry.relation == "=" for entry in stated)
    answer = case.answer(find_all=False)
    if not (is_exact or (answer.x and matches(stated, problem.to_user(answer.x)))):
        answer = case.answer()
    known = [problem.to_user(face.point) for face in answer.faces]
    if not is_exact and len(typed) == problem.n:
        known += [nearest_on(problem, piece, typed) for piece in answer.pieces]
    x = next((x for x in known if matches(stated, x)), None)
    holds = x is not None
    if not (holds or is_exact or len(typed) != problem.n) and (
        answer.proof is None or (answer.pieces and not _is_cube(stated))
    ):
        raise Undecided(
            answer.stopped_by
            or "the solution set is infinite, and the entries are not all rounded to the same place"
        )
    x = x or next(iter(known), None)
    basis = EXACT if answer.proof is None or answer.pieces else case.certified(answer)
    if x is None:
        return Outcome(False, None, _WORDS.get(answer.status, "it is not a solution"), basis)
    others = "" if holds or answer.status == "unique" else "one of the solutions is shown"
    return Outcome(holds, x.texts(), display.vector(x), basis, others)


def _is_cube(stated: Entries) -> bool:
    """Then the nearest point in the max norm rounds to the stated vector, if any point does."""
    return len({(entry.relation, entry.half_unit) for entry in stated}) == 1 and (
        stated[0].relation == "~"
    )


def _irrational_solution(case: Case, stated: Entries) -> Outcome:
    assert case.planted is not None
    middle, radius = case.planted.enclosure(PRECISIONS[1])

    def holds(statement: Statement, value: Exact) -> bool:
        def compare(bound: Exact) -> int:
            if absolute(value - bound) <= radius:
                raise Undecided("an entry of x* is too close to its bound for enclosures to tell")
            return sign(value - bound)

        return statement.holds(compare)

    agrees = len(stated) == len(middle) and all(map(holds, stated, middle.entries()))
    if not agrees:
        _planted_is_unique(case)
    shown = [
        display.CUT if i is None else decimal_text(middle[i], 8, cut=True)
        for i in display.shown_indices(len(middle))
    ]
    return Outcome(agrees, "planted", f"x* ≈ ({', '.join(shown)})", INTERVAL)


KINDS = {
    "solution": Kind(read_entries, _solution),
    "unique": Kind(read_flag, _unique),
    "solvable": Kind(read_flag, _solvable(True)),
    "no_solution": Kind(read_flag, _solvable(False)),
    "solution_count": Kind(lambda v: v if v == "infinite" else read_count(v), _solution_count),
    "status": Kind(read_choice("none", "unique", "finite", "infinite"), _status),
}
