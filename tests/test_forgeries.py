"""Certificates forged to get past every check but one."""

import copy

import pytest

from exactave import certify, gnm, solve
from proofs_check import Rejected, check
from proofs_check.algebra import Vector
from proofs_check.kinds.gnm import replay_proof
from proofs_check.problem import Problem

ONE = {"A": [[3]], "b": [2]}  # x = 1
TWO = {"A": [[0]], "b": [-1]}  # x = 1 or -1
HALF_LINE = {"A": [[1, 0], [0, 1]], "B": [[1, 0], [0, 0]], "form": "Ax-B|x|=b", "b": [0, 0]}
QUADRANT = {"A": [[1, 0], [0, 1]], "b": [0, 0]}
LINE = {"A": [[1, 0], [0, 0]], "B": [[0, 0], [0, 0]], "form": "Ax-B|x|=b", "b": [0, 0]}
PLANE = {**LINE, "A": [[0, 0], [0, 0]]}


def edited(result, **changes):
    certificate = copy.deepcopy(result.certificate)
    certificate["body"].update(changes)
    return certificate


def with_piece(document, **changes):
    certificate = edited(solve(document, all=True))
    certificate["body"]["pieces"][0].update(changes)
    return document, certificate


def facts(document, **fact):
    envelope = solve(document).certificate
    return document, {**envelope, "kind": "matrix", "body": {"facts": [fact]}}


def norm_below(**witness):
    return facts(
        ONE,
        fact="inverse_norm",
        relation="<",
        bound="1/10",
        route="gram",
        witness={"scale": 1, "squares": [], "weights": [1], **witness},
    )


def tree(*steps):
    return {"tree": list(steps), "isolated": []}


FORGERIES = {
    "listed twice": lambda: (TWO, edited(solve(TWO), solutions=[["1"], ["2/2"]])),
    "solutions alone": lambda: (TWO, edited(solve(TWO), solutions=[])),
    "unknown kind of step": lambda: (
        QUADRANT,
        edited(
            solve(QUADRANT), status="none", solutions=[], pieces=[], proof=tree({"skip": [0, 0]})
        ),
    ),
    "no direction": lambda: with_piece(
        HALF_LINE, inner=[0, 0], directions=[], free=[], inequalities=[]
    ),
    "outside its piece": lambda: with_piece(HALF_LINE, point=[-1, 0]),
    "leaves its orthant": lambda: with_piece(PLANE, inner=[1, 0], directions=[[1, 1]], free=[0]),
    "not independent": lambda: with_piece(QUADRANT, directions=[[1, 1], [1, 1]]),
    "scale or weight": lambda: norm_below(scale=-1),
    "scale or weight is": lambda: norm_below(weights=[-1]),
    "square is not positive": lambda: norm_below(
        squares=[{"factor": -999, "columns": [0], "values": [1]}]
    ),
    "unknown route": lambda: facts(
        ONE,
        fact="inverse_norm",
        relation="<",
        bound=1,
        route="trust",
        witness={"scale": 1, "squares": [], "weights": [1]},
    ),
    "reducible": lambda: facts(
        {"A": [[2, 0], [-1, 1]], "b": [0, -1]}, fact="singular_m_matrix", weights=[1, 1]
    ),
    "unknown fact": lambda: facts({"A": [[1]], "b": [0]}, fact="other", weights=[1]),
    "do not apply": lambda: facts({**LINE, "A": [[1, 0], [0, 1]]}, fact="m_matrix", weights=[1, 1]),
    "past a solution": lambda: (ONE, edited(gnm(ONE, x0=[5]), x0=[1])),
    "outcome is wrong": lambda: (ONE, edited(gnm(ONE, x0=[5]), null_vector=[1])),
    "must end solved": lambda: (
        ONE,
        edited(
            gnm(ONE, x0=[-1], max_iterations=1), assumption={"fact": "m_matrix", "weights": [1]}
        ),
    ),
    "not one of the assumptions": lambda: (
        TWO,
        edited(gnm(TWO), assumption={"fact": "not_m_matrix", "weights": [1]}),
    ),
    "residual is wrong": lambda: (ONE, edited(certify(ONE, x=[2]), residual=0)),
    "not ruled out": lambda: (
        ONE,
        edited(certify(ONE, x=[1]), verdict="rejected", x=None, error=None),
    ),
    "appears twice": lambda: (
        {**ONE, "A": {"shape": [1, 1], "entries": [[0, 0, 3]] * 2}},
        solve(ONE).certificate,
    ),
    "bad sparse entry": lambda: (
        {**ONE, "A": {"shape": [1, 1], "entries": [7]}},
        solve(ONE).certificate,
    ),
    "empty": lambda: ({"A": [], "b": []}, {**solve(ONE).certificate, "n": 0}),
}


@pytest.mark.parametrize("failure", FORGERIES)
def test_each_check_is_needed(failure):
    with pytest.raises(Rejected, match=failure):
        check(*FORGERIES[failure]())


@pytest.mark.parametrize(
    "values, failure", [([1, 5, 4], "not monotone"), (range(6), "longer than")]
)
def test_the_replay_would_notice_a_counterexample_to_the_theorem(values, failure):
    xs, witness = [Vector((value,), 1) for value in values], {"weights": [1]}
    with pytest.raises(Rejected, match=failure):
        replay_proof(Problem(ONE), {"fact": "m_matrix", **witness}, xs, [witness] * (len(xs) - 1))
