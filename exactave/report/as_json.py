"""The JSON output of each command."""

from typing import TYPE_CHECKING, Any

from ..certificates import Json, piece_json
from ..conditions.classification import Classification
from ..exact.numbers import Exact, exact_text
from ..exact.rational_matrix import RationalMatrix
from ..exact.vector import Vector
from ..forms.problem import Problem
from ..iterations.newton import AllStarts, Run
from ..solver.answer import Answer
from ..solver.candidate import Judgement
from ..version import __version__

if TYPE_CHECKING:
    from ..audit.record import Audit

CONDITION_KEYS = (
    "z_matrix",
    "m_matrix",
    "singular_m_matrix",
    "dominant",
    "definite",
    "contraction",
    "unique_for_every_b",
)


def exact(value: Vector | RationalMatrix | Exact | None) -> Any:
    if isinstance(value, RationalMatrix):
        return [row.texts() for row in value.row_vectors()]
    if isinstance(value, Vector):
        return value.texts()
    return None if value is None else exact_text(value)


def _about(problem: Problem) -> Json:
    return {"form": problem.form, "n": problem.n, "notes": list(problem.notes)}


def answer(problem: Problem, found: Answer, find_all: bool) -> Json:
    x = None if found.x is None else problem.to_user(found.x).texts()
    result: Json = {"status": found.status, "x": x}
    if found.pieces and (find_all or found.proof is not None):
        result["pieces"] = [piece_json(problem, face) for face in found.faces]
    if find_all and found.status != "infinite":
        result["solutions"] = [
            x if point is found.x else problem.to_user(point).texts() for point in found.points
        ]
    return result | {"complete": found.proof is not None, "reason": found.reason} | _about(problem)


def singular(result: Run) -> Json | None:
    if result.outcome != "singular":
        return None
    return {"step": len(result.iterates) + 1, "signs": result.last.signs().tolist()}


def cycle(result: Run) -> Json | None:
    if result.cycle_start is None:
        return None
    loop = [signs.tolist() for signs in result.patterns()[result.cycle_start : -1]]
    return {"start": result.cycle_start, "length": len(loop), "signs": loop}


def run(problem: Problem, result: Run, starts: AllStarts | None = None) -> Json:
    return {
        "outcome": result.outcome,
        "iterations": result.iterations,
        "iterates": [problem.to_user(x).texts() for x in result.iterates],
        "x": problem.to_user(result.last).texts() if result.outcome == "solved" else None,
        "x0": result.x0.texts(),
        "signs": [signs.tolist() for signs in result.patterns()],
        "residuals": [exact(r.max_norm()) for r in result.residuals(problem.system)],
        "singular": singular(result),
        "cycle": cycle(result),
        "starts": None if starts is None else starts.outcomes,
        **_about(problem),
    }


def classification(result: Classification) -> Json:
    basis = result.left_null_space
    return {
        **{key: result.holds(key) for key in CONDITION_KEYS},
        "left_null_space": None if basis is None else list(map(exact, basis)),
        "v_dot_b": exact(result.v_dot_b),
        "inverse_norm_vs_one": result.inverse_norm_vs.get("1"),
        "inverse_norm_vs": result.inverse_norm_vs,
        "inverse_norm": result.inverse_norm,
        "inverse_norm_closed_form": result.inverse_norm_closed_form,
        "rho_abs_inverse": result.rho_abs_inverse,
        "reasons": {key: finding.reason for key, finding in result.findings.items()},
        "evidence": {
            key: {name: exact(value) for name, value in finding.evidence.items()}
            for key, finding in result.findings.items()
            if finding.evidence
        },
        "consequences": result.consequences,
        "undecided": result.undecided,
        **_about(result.problem),
    }


def judgement(problem: Problem, result: Judgement) -> Json:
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
        **_about(problem),
    }


def audit(result: "Audit") -> Json:
    keys = ("id", "verdict", "stated", "computed", "basis", "reason")
    return {
        "title": result.title,
        "claims": [{key: getattr(claim, key) for key in keys} for claim in result.claims],
        "counts": result.counts(),
        "version": __version__,
        "sha256": result.inputs,
        "notes": result.notes,
    }
