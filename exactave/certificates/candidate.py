"""Certificates of kind `certify`."""

from ..exact.numbers import exact_text
from ..forms.problem import Problem
from ..solver.candidate import Judgement
from .envelope import Json, envelope
from .solution_set import solution_set_body


def for_judgement(problem: Problem, judgement: Judgement) -> Json | None:
    answer, x, error = judgement.answer, judgement.x, judgement.error
    if answer.status == "undecided":
        return None
    verdict = "accepted" if judgement.accepted else "measured"
    if judgement.accepted is False and answer.status in ("none", "unique", "finite"):
        verdict = "rejected"
    return envelope(
        problem,
        "certify",
        {
            "candidate": judgement.candidate.texts(),
            "tolerance": exact_text(judgement.tolerance),
            "residual": exact_text(judgement.residual),
            "verdict": verdict,
            "x": None if x is None else x.texts(),
            "error": None if error is None else exact_text(error),
            "solve": solution_set_body(problem, answer),
        },
    )
