"""Certificates of kind `solve`."""

import numpy as np

from ..conditions import regularity
from ..conditions.regularity import Regular
from ..exact.integers import Ints
from ..exact.numbers import exact_text
from ..forms.problem import Problem
from ..solver.answer import Answer, Chained, Face, PMatrix, Step
from .envelope import Json, envelope
from .witnesses import integer_texts, witness_json


def for_answer(problem: Problem, answer: Answer) -> Json | None:
    """None if nothing was proved."""
    return (
        None
        if answer.status == "undecided"
        else envelope(problem, "solve", solution_set_body(problem, answer))
    )


def solution_set_body(problem: Problem, answer: Answer) -> Json:
    points, pieces = answer.points, answer.pieces
    proof: Json | None = None
    if answer.proof is None:
        points = list({tuple(face.point.texts()): face.point for face in answer.faces}.values())
        pieces = []
    elif isinstance(answer.proof, Regular):
        proof = {"regular": witness_json(answer.proof.witness)}
    elif isinstance(answer.proof, PMatrix):
        proof = {"p_matrix": witness_json(answer.proof.regular.witness)}
    elif isinstance(answer.proof, Chained):
        proof = {"chained": integer_texts(answer.proof.weights)}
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
    return witness_json(regularity.independence_witness(problem.system.matrix(face.signs), columns))


def _tree(answer: Answer, steps: list[Step]) -> list[Json]:
    points, pieces = [face for face in answer.faces if not face.directions], answer.pieces
    homes = {
        face.key: {rule: k}
        for rule, faces in (("solution", points), ("piece", pieces))
        for k, face in enumerate(faces)
    }

    def step_json(rule: str, value: int | Ints | Face) -> Json:
        if not isinstance(value, Face):
            return {rule: value if isinstance(value, int) else integer_texts(value)}
        if value.key not in homes:
            homes[value.key] = {"piece": next(k for k, p in enumerate(pieces) if p.contains(value))}
        return dict(homes[value.key])

    return [step_json(*step) for step in steps]
