"""The result of `certify`, as JSON, as text and for a notebook."""

from ..certificates.envelope import Json
from ..exact import display
from ..exact.numbers import decimal_text
from ..forms.problem import Problem
from ..solver.candidate import Judgement
from .json_values import about, exact
from .notebook import column, math_lines, math_text
from .terminal import finish, table


def as_json(problem: Problem, result: Judgement) -> Json:
    return {
        "accepted": bool(result.accepted),
        "decided": result.accepted is not None,
        "x": exact(result.x),
        "error": exact(result.error),
        "residual": exact(result.residual),
        "correct_digits": result.correct_digits,
        "unique": result.unique,
        "tolerance": exact(result.tolerance),
        "reason": result.reason,
        **about(problem),
    }


def as_text(problem: Problem, result: Judgement) -> str:
    rows = [["residual", f"{decimal_text(result.residual, 6)} (max norm)"]]
    if result.x is not None and result.error is not None:
        digits = "all" if result.correct_digits is None else str(result.correct_digits)
        rows += [
            ["solution", f"{problem.wording.unknown} = {display.vector(result.x)}"],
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


def headline(result: Judgement) -> str:
    verdict = {True: "accepted", False: "rejected", None: "undecided"}[result.accepted]
    return f"{verdict}: {result.reason}"


def as_notebook(problem: Problem, result: Judgement) -> str:
    rows = [[math_text(headline(result))]]
    if result.x is not None and result.error is not None:
        rows.append(
            [
                rf"{problem.wording.unknown} = {column(result.x)},\quad "
                rf"\text{{error}} = {math_text(decimal_text(result.error, 6))}"
            ]
        )
    return math_lines(rows)
