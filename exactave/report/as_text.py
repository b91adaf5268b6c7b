"""Results for a terminal."""

import textwrap
from collections.abc import Sequence

from ..conditions.classification import Classification
from ..exact import display
from ..exact.numbers import absolute, decimal_text
from ..exact.rational_matrix import RationalMatrix
from ..forms.problem import Problem
from ..iterations.newton import AllStarts, Run
from ..solver.answer import Answer, Face, Inequality
from ..solver.candidate import Judgement

YES_NO = {True: "yes", False: "no", None: "?"}
_MAX_LISTED = 20
_TITLES = {
    "z_matrix": "A is a Z-matrix",
    "m_matrix": "(a) A - I is a nonsingular M-matrix",
    "singular_m_matrix": "(b) A - I is an irreducible singular M-matrix",
    "dominant": "every P + QD is dominant under the same weights",
    "definite": "PPᵀ - QQᵀ is positive definite",
    "contraction": "ρ(|P⁻¹Q|) < 1",
    "unique_for_every_b": "exactly one solution for every b",
}
_PLAIN_TITLES = {
    "dominant": "every A - D is an H-matrix",
    "definite": "‖A⁻¹‖₂ < 1",
    "contraction": "ρ(|A⁻¹|) < 1",
}
_LCP_TITLES = {
    "z_matrix": "M is a Z-matrix",
    "dominant": "M is an H-matrix with positive diagonal",
    "definite": "M + Mᵀ is positive definite",
    "contraction": "ρ(|(M + I)⁻¹(M - I)|) < 1",
    "unique_for_every_b": "M is a P-matrix (one solution for every q)",
}


def table(rows: Sequence[Sequence[str]], widths: Sequence[int]) -> list[str]:
    """Aligned columns; a cell longer than its column's width is wrapped."""
    wrapped = [
        [
            textwrap.wrap(cell, width, break_long_words=False, break_on_hyphens=False) or [""]
            for cell, width in zip(row, widths)
        ]
        for row in rows
    ]
    sizes = [max(len(line) for row in wrapped for line in row[k]) for k in range(len(widths))]
    return [
        "\n".join(
            "  ".join(
                (cell[i] if i < len(cell) else "").ljust(size) for cell, size in zip(row, sizes)
            ).rstrip()
            for i in range(max(map(len, row)))
        )
        for row in wrapped
    ]


def finish(lines: list[str], notes: Sequence[str]) -> str:
    lines += [f"Note: {display.printable(note)}." for note in notes]
    if any(display.CUT in line for line in lines):
        lines.append(
            f"Values are abridged at {display.CUT}; --json (or .to_json()) gives them whole."
        )
    return "\n".join(lines)


def unknown_name(problem: Problem) -> str:
    return "z" if problem.is_lcp else "x"


def answer(problem: Problem, found: Answer) -> str:
    count = display.counted(len(found.faces), "solution")
    meaning = {
        "none": "no solution",
        "unique": "exactly one solution",
        "finite": f"exactly {count}",
        "infinite": f"a union of {display.counted(len(found.faces), 'piece')}",
        "exists": "infinitely many solutions" if found.pieces else f"at least {count}",
        "undecided": "nothing was proved",
    }[found.status]
    lines = [f"{found.status}: {meaning}", found.reason]
    for face in found.faces[:_MAX_LISTED]:
        lines += _face(problem, face)
    if len(found.faces) > _MAX_LISTED:
        lines.append(f"  {display.CUT} and {len(found.faces) - _MAX_LISTED:,} more")
    return finish(lines, problem.notes)


def _face(problem: Problem, face: Face) -> list[str]:
    point = display.vector(problem.to_user(face.point), decimals=not face.directions)
    if not face.directions:
        return [f"  {unknown_name(problem)} = {point}"]
    steps = "".join(
        f" + {name}·{display.vector(problem.to_user(d, face.signs), decimals=False)}"
        for name, d in zip(parameter_names(face), face.directions.values())
    )
    return [f"  {unknown_name(problem)} = {point}{steps}", f"      for {bounds(face)}"]


def parameter_names(face: Face) -> list[str]:
    count = len(face.directions)
    return ["t"] if count == 1 else [f"t{k + 1}" for k in range(count)]


def bounds(face: Face) -> str:
    return ", ".join(_inequality(bound, parameter_names(face)) for bound in face.inequalities())


def _inequality(inequality: Inequality, names: list[str]) -> str:
    coefficients, least = inequality
    side = 1 if next(c for c in coefficients if c) > 0 else -1
    terms = [
        ("+ " if side * c > 0 else "- ")
        + (name if abs(c) == 1 else f"{display.fraction(absolute(c))}·{name}")
        for c, name in zip(coefficients, names)
        if c
    ]
    return f"{' '.join(terms)[2:]} {'≥' if side > 0 else '≤'} {display.fraction(side * least)}"


def run(problem: Problem, result: Run, starts: AllStarts | None = None) -> str:
    lines = []
    if starts is not None:
        ends = ", ".join(f"{count:,} {outcome}" for outcome, count in starts.outcomes.items())
        lines.append(f"All {3**problem.n:,} starting sign patterns: {ends}. The worst start:")
    rows = [["k", "signs", "residual (max norm)", "iterate"]]
    rows += [
        [str(step), display.signs(x), decimal_text(residual.max_norm(), 8), display.vector(x)]
        for step, (x, residual) in enumerate(
            zip([result.x0, *result.iterates], result.residuals(problem.system))
        )
    ]
    lines += table(rows, (6, 60, 24, 100))
    if problem.is_lcp:
        lines.append("The iterates are those of (M + I)x + (M - I)|x| = -q, and z = |x| + x.")
    return finish([*lines, ending(problem, result)], problem.notes)


def ending(problem: Problem, result: Run) -> str:
    k = len(result.iterates)
    if result.outcome == "solved":
        return (
            f"solved in {display.counted(k, 'iteration')}: {unknown_name(problem)} = "
            f"{display.vector(problem.to_user(result.last))}"
        )
    if result.outcome == "singular":
        return (
            f"singular: step {k + 1} cannot be taken, because the matrix for the sign pattern "
            f"{display.signs(result.last)} is singular"
        )
    if result.cycle_start is not None:
        loop = [result.x0, *result.iterates][result.cycle_start :]
        return (
            f"cycle of length {k - result.cycle_start}: iterate {k} has the signs of iterate "
            f"{result.cycle_start}: {' → '.join(map(display.signs, loop))}"
        )
    return f"limit: not solved after {display.counted(k, 'iteration')}; {result.stopped_by}"


def condition_titles(problem: Problem) -> dict[str, str]:
    return _TITLES | (_LCP_TITLES if problem.is_lcp else _PLAIN_TITLES if problem.is_plain else {})


def classification(result: Classification) -> str:
    problem, titles = result.problem, condition_titles(result.problem)
    lines = [f"{problem.form}, n = {problem.n:,}"]
    if not (problem.is_plain or problem.is_lcp):
        lines.append("P and Q are those of the equation written as Px + Q|x| = b.")
        if "m_matrix" in result.findings:
            lines.append(f"In (a), (b), v and vᵀb, A and b stand for {problem.renaming}.")
    for key, finding in result.findings.items():
        lines += [f"{YES_NO[finding.holds]:4} {titles[key]}", f"       {finding.reason}"]
        lines += [
            f"       {name} = "
            + (
                display.matrix(value)
                if isinstance(value, RationalMatrix)
                else display.vector(value, decimals=False)
            )
            for name, value in finding.evidence.items()
        ]
    if values := quantities(result):
        lines += ["", *values]
    return finish([*lines, "", *result.consequences], problem.notes)


def quantities(result: Classification) -> list[str]:
    lines = []
    if (basis := result.left_null_space) is not None:
        shown = [display.vector(v) for v in basis[:4]] + [display.CUT] * (len(basis) > 4)
        lines.append(f"N(Aᵀ - I) = span of {', '.join(shown)}" if basis else "N(Aᵀ - I) = {0}")
    if result.v_dot_b is not None:
        lines.append(f"vᵀb = {display.number(result.v_dot_b)}")
    if None in result.inverse_norm_vs.values():
        lines.append("A is singular, so ‖A⁻¹‖₂ and ρ(|A⁻¹|) do not exist.")
    elif result.inverse_norm_vs:
        values = dict.fromkeys([result.inverse_norm_closed_form, result.inverse_norm])
        lines += ["‖A⁻¹‖₂" + "".join(_equals(value) for value in values if value)] * any(values)
        lines.append(
            "‖A⁻¹‖₂ "
            + ", ".join(
                f"{relation} {bound}" if len(relation or "") == 1 else f"undecided against {bound}"
                for bound, relation in result.inverse_norm_vs.items()
            )
        )
    if result.rho_abs_inverse is not None:
        lines.append(f"ρ(|A⁻¹|){_equals(result.rho_abs_inverse)}")
    return lines


def _equals(value: str) -> str:
    return f" ≈ {value[1:]}" if value[0] == "~" else f" = {value}"


def headline(result: Judgement) -> str:
    verdict = {True: "accepted", False: "rejected", None: "undecided"}[result.accepted]
    return f"{verdict}: {result.reason}"


def judgement(problem: Problem, result: Judgement) -> str:
    rows = [["residual", f"{decimal_text(result.residual, 6)} (max norm)"]]
    if result.x is not None and result.error is not None:
        digits = "all" if result.correct_digits is None else str(result.correct_digits)
        rows += [
            ["solution", f"{unknown_name(problem)} = {display.vector(result.x)}"],
            ["error", display.number(result.error)],
            ["correct digits", digits],
            [
                "unique",
                {True: "yes, proved", False: "no, there are other solutions", None: "not decided"}[
                    result.unique
                ],
            ],
        ]
    rows.append(["tolerance", f"{decimal_text(result.tolerance)}, relative to max(1, ‖x‖∞)"])
    lines = [headline(result), *("  " + line for line in table(rows, (16, 10**6)))]
    return finish(lines, problem.notes)
