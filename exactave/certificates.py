"""Evidence, written in the format that proofs_check reads (docs/certificates.md)."""

from typing import Any, TypeAlias

import numpy as np

from .conditions import regularity
from .conditions.assumptions import Assumptions
from .conditions.norm import InverseNorm
from .conditions.regularity import Regular, Witness
from .exact.int_matrix import IntMatrix
from .exact.integers import Ints
from .exact.numbers import Exact, exact_text
from .exact.vector import Vector
from .forms.problem import Problem
from .iterations.newton import Run
from .linalg.definite import Squares
from .solver.answer import Answer, Chained, Face, Step
from .solver.candidate import Judgement

Json: TypeAlias = dict[str, Any]

FORMAT_VERSION = 1


def _envelope(problem: Problem, kind: str, body: Json) -> Json:
    return {
        "format": "exactave-certificate",
        "version": FORMAT_VERSION,
        "kind": kind,
        "form": problem.form,
        "n": problem.n,
        "body": body,
    }


def _texts(values: Ints) -> list[str]:
    return Vector(values).texts()


def _witness(witness: Witness) -> Json:
    if isinstance(witness, IntMatrix):
        return {"inverse": [_texts(row) for row in witness.dense()]}
    if not isinstance(witness, Squares):
        return {"weights": _texts(witness)}
    squares = []
    if (rows := witness.rows) is not None and witness.factors:
        cuts = rows.row_starts[1:]
        squares = [
            {"factor": exact_text(factor), "columns": cols.tolist(), "values": _texts(values)}
            for factor, cols, values in zip(
                witness.factors, np.split(rows.cols, cuts), np.split(rows.values, cuts)
            )
        ]
    return {
        "scale": exact_text(witness.scale),
        "squares": squares,
        "weights": _texts(witness.weights),
    }


def for_answer(problem: Problem, answer: Answer) -> Json | None:
    """None if nothing was proved."""
    return (
        None
        if answer.status == "undecided"
        else _envelope(problem, "solve", _solution_set(problem, answer))
    )


def _solution_set(problem: Problem, answer: Answer) -> Json:
    points, pieces = answer.points, answer.pieces
    proof: Json | None = None
    if answer.proof is None:
        points = list({tuple(face.point.texts()): face.point for face in answer.faces}.values())
        pieces = []
    elif isinstance(answer.proof, Regular):
        proof = {"regular": _witness(answer.proof.witness)}
    elif isinstance(answer.proof, Chained):
        proof = {"chained": _texts(answer.proof.weights)}
    else:
        isolated = [_rank(problem, face) for face in answer.faces if not face.directions]
        proof = {"tree": _tree(answer, answer.proof), "isolated": isolated}
    return {
        "status": answer.status,
        "solutions": [problem.to_user(x).texts() for x in points],
        "pieces": [
            {
                **piece_json(problem, face),
                "inner": problem.to_user(face.inner).texts(),
                "free": list(face.directions),
                "rank": _rank(problem, face),
            }
            for face in pieces
        ],
        "proof": proof,
    }


def piece_json(problem: Problem, face: Face) -> Json:
    return {
        "point": problem.to_user(face.point).texts(),
        "directions": [problem.to_user(d, face.signs).texts() for d in face.directions.values()],
        "inequalities": [
            {"coefficients": list(map(exact_text, coefficients)), "at_least": exact_text(least)}
            for coefficients, least in face.inequalities()
        ],
    }


def _rank(problem: Problem, face: Face) -> Json:
    columns = np.setdiff1d(np.flatnonzero(face.signs), list(face.directions))
    return _witness(regularity.independence_witness(problem.system.matrix(face.signs), columns))


def _tree(answer: Answer, steps: list[Step]) -> list[Json]:
    points, pieces = [face for face in answer.faces if not face.directions], answer.pieces
    homes = {
        face.key: {rule: k}
        for rule, faces in (("solution", points), ("piece", pieces))
        for k, face in enumerate(faces)
    }

    def step_json(rule: str, value: int | Ints | Face) -> Json:
        if not isinstance(value, Face):
            return {rule: value if isinstance(value, int) else _texts(value)}
        if value.key not in homes:
            homes[value.key] = {"piece": next(k for k, p in enumerate(pieces) if p.contains(value))}
        return dict(homes[value.key])

    return [step_json(*step) for step in steps]


def for_run(problem: Problem, run: Run) -> Json:
    system, patterns = problem.system, run.patterns()
    assumption = null_vector = None
    if run.outcome == "singular":
        vector = regularity.null_vector(system.matrix(patterns[-1]))
        assert vector is not None
        null_vector = _texts(vector)
    if run.outcome == "solved" and problem.has_standard_form:
        paper = Assumptions(system)
        if paper.cover(patterns[0]):
            assumption = assumption_fact(paper, singular=paper.singular_m_matrix)
    return _envelope(
        problem,
        "gnm",
        {
            "x0": run.x0.texts(),
            "iterates": [x.texts() for x in run.iterates],
            "nonsingular": [
                _witness(regularity.nonsingular_witness(system.matrix(signs)))
                for signs in patterns[:-1]
            ],
            "outcome": run.outcome,
            "null_vector": null_vector,
            "assumption": assumption,
        },
    )


def for_judgement(problem: Problem, judgement: Judgement) -> Json | None:
    answer, x, error = judgement.answer, judgement.x, judgement.error
    if answer.status == "undecided":
        return None
    verdict = "accepted" if judgement.accepted else "measured"
    if judgement.accepted is False and answer.status in ("none", "unique", "finite"):
        verdict = "rejected"
    return _envelope(
        problem,
        "certify",
        {
            "candidate": judgement.candidate.texts(),
            "tolerance": exact_text(judgement.tolerance),
            "residual": exact_text(judgement.residual),
            "verdict": verdict,
            "x": None if x is None else x.texts(),
            "error": None if error is None else exact_text(error),
            "solve": _solution_set(problem, answer),
        },
    )


def for_facts(problem: Problem, facts: list[Json]) -> Json:
    return _envelope(problem, "matrix", {"facts": facts})


def assumption_fact(paper: Assumptions, singular: bool) -> Json:
    """That (b) holds, if `singular`; otherwise that (a) holds, or that it does not."""
    name = "singular_m_matrix" if singular else "m_matrix" if paper.m_matrix else "not_m_matrix"
    return {"fact": name, "weights": _texts(paper.weights)}


def norm_facts(norm: InverseNorm, bound: Exact) -> list[Json]:
    """How the norm compares with a positive bound. Equality takes two facts."""
    found, facts = norm.evidence(bound), []
    common, weak = {"fact": "inverse_norm", "bound": exact_text(bound)}, "=" * (found.sign == 0)
    if found.squares is not None:
        facts.append(
            {
                **common,
                "relation": "<" + weak,
                "route": found.route,
                "witness": _witness(found.squares),
            }
        )
    if found.vector is not None:
        nonsingular = _witness(regularity.nonsingular_witness(norm.whole))
        facts.append(
            {
                **common,
                "relation": ">" + weak,
                "route": "vector",
                "witness": {"vector": _texts(found.vector), "nonsingular": nonsingular},
            }
        )
    return facts
