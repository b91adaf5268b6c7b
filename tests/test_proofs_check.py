"""A corrupted certificate may be accepted only if what it then states is still true."""

import copy
import json
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import oracles
import problems
import pytest
import z3
from sympy import Matrix, Rational

from exactave import certify, gnm, solve, verify
from proofs_check import Rejected, check

FROZEN = json.loads((Path(__file__).parent / "data" / "certificates_v1.json").read_text())


def is_true(problem, certificate):
    """Decides the certificate's statement with no help from its proof."""
    kind, body = certificate["kind"], certificate["body"]
    if kind == "solve":
        return solution_set_is_true(problem, body)
    if kind == "certify":
        return judgement_is_true(problem, body)
    A = [oracles.fractions(row) for row in problem["A"]]
    if kind == "matrix":
        return all(fact_is_true(A, fact) for fact in body["facts"])
    outcome, iterates = oracles.plain_gnm(
        A, oracles.fractions(problem["b"]), oracles.fractions(body["x0"])
    )
    stated = list(map(oracles.fractions, body["iterates"]))
    if body["outcome"] == "limit":
        return stated == iterates[: len(stated)] and (outcome, stated) != ("solved", iterates)
    return (body["outcome"], stated) == (outcome, iterates) and (
        body["assumption"] is None or fact_is_true(A, body["assumption"])
    )


def solution_set_is_true(problem, body):
    x, equation = oracles.z3_model(problem)
    if body["status"] == "exists":
        return all(
            oracles.is_satisfiable(equation, *(a == oracles.real(b) for a, b in zip(x, point)))
            for point in body["solutions"]
        )
    points = [{"point": p, "directions": [], "inequalities": []} for p in body["solutions"]]
    parts = [oracles.membership(x, piece) for piece in points + body["pieces"]]
    count = "infinite" if body["pieces"] else ["none", "unique", "finite"][min(len(points), 2)]
    return count == body["status"] and not oracles.is_satisfiable(equation != z3.Or(parts))


def judgement_is_true(problem, body):
    candidate = oracles.fractions(body["candidate"])

    def error(x):
        return max(abs(a - b) for a, b in zip(oracles.fractions(x), candidate))

    close = any(
        error(x) <= Fraction(body["tolerance"]) * max(1, *map(abs, oracles.fractions(x)))
        for x in body["solve"]["solutions"]
    )
    return (
        solution_set_is_true(problem, body["solve"])
        and body["verdict"] in ("accepted" if close else "rejected", "measured")
        and (body["x"] is None or error(body["x"]) == Fraction(body["error"]))
    )


def fact_is_true(A, fact):
    shifted = oracles.minus_diagonal(A, [1] * len(A))
    if fact["fact"] == "singular_m_matrix":
        nudged = oracles.minus_diagonal(shifted, [Fraction(-1, 10**9)] + [0] * (len(A) - 1))
        return Matrix(shifted).det() == 0 and oracles.is_m_matrix(nudged)
    if fact["fact"] != "inverse_norm":
        return oracles.is_m_matrix(shifted) == (fact["fact"] == "m_matrix")
    least = (Matrix(A) * Matrix(A).T).charpoly().real_roots()[0]
    gap = 1 / Rational(fact["bound"]) ** 2 - least
    return least > 0 and bool(
        {"<": gap < 0, "<=": gap <= 0, ">": gap > 0, ">=": gap >= 0}[fact["relation"]]
    )


WORDS = [
    "none",
    "unique",
    "finite",
    "infinite",
    "exists",
    "solved",
    "cycle",
    "singular",
    "limit",
    "accepted",
    "rejected",
    "m_matrix",
    "not_m_matrix",
    "singular_m_matrix",
    "<",
    ">",
    "<=",
    ">=",
]


def variations(value):
    """The value with one thing changed, dropped, truncated or emptied, at any depth."""
    yield from (other for other in (None, [], {}, "", True, 0.5) if other != value)
    if isinstance(value, dict):
        yield {**value, "extra": 1}
        for key in value:
            yield {k: v for k, v in value.items() if k != key}
            yield from ({**value, key: changed} for changed in variations(value[key]))
    elif isinstance(value, list):
        yield from (value[:-1], value + value[:1], value[::-1], ["0"] * len(value))
        for k in range(len(value)):
            yield value[:k] + value[k + 1 :]
            yield from ([*value[:k], changed, *value[k + 1 :]] for changed in variations(value[k]))
    elif isinstance(value, int):
        yield from (value + 1, value - 1, -1, 10**30)
    elif isinstance(value, str) and value.lstrip("-")[:1].isdigit():
        number = Fraction(value)
        yield from map(str, (number + 1, -number, 0, number * 1000, number + Fraction(1, 10**30)))
    elif isinstance(value, str):
        yield from WORDS


def accepts(problem, certificate):
    try:
        return bool(check(problem, certificate))
    except Rejected:
        return False


@pytest.mark.parametrize("name", FROZEN)
def test_version_1_certificates_stay_valid(name):
    assert accepts(*FROZEN[name]) and is_true(*FROZEN[name])


@pytest.mark.parametrize("name", FROZEN)
def test_no_corruption_proves_something_false(name):
    problem, certificate = FROZEN[name]
    changed = [other for other in variations(certificate) if other != certificate]
    accepted = [other for other in changed if accepts(problem, other)]
    assert len(accepted) < len(changed) / 4
    assert all(is_true(problem, other) for other in accepted)


@pytest.mark.parametrize("name", FROZEN)
def test_no_other_problem_is_wrongly_proved(name):
    problem, certificate = FROZEN[name]
    others = [*variations(problem), *(pair[0] for pair in FROZEN.values())]
    assert all(is_true(other, certificate) for other in others if accepts(other, certificate))


def test_no_proof_of_uniqueness_passes_where_there_are_more_solutions():
    rng, tried = random.Random(0), 0
    while tried < 60:
        document = problems.degenerate(rng, largest=2)
        result = solve(document, all=True)
        if result.status not in ("finite", "infinite"):
            continue
        tried, n = tried + 1, result.problem.n
        for _ in range(40):
            w = [rng.randint(-3, 3) for _ in range(n)]
            square = {"factor": rng.randint(-1, 2), "columns": list(range(n)), "values": w}
            for proof in [
                {"chained": w},
                {"regular": {"weights": w}},
                {"regular": {"inverse": [w, [rng.randint(-3, 3)] * n][:n]}},
                {"regular": {"scale": 1, "squares": [square], "weights": [1] * n}},
            ]:
                body = {
                    "status": "unique",
                    "solutions": [result.to_json()["x"]],
                    "pieces": [],
                    "proof": proof,
                }
                assert not accepts(document, {**result.certificate, "body": body})


def test_a_missing_branch_or_solution_is_rejected():
    problem, certificate = FROZEN["finite"]
    for k in range(len(certificate["body"]["proof"]["tree"])):
        cut = copy.deepcopy(certificate)
        del cut["body"]["proof"]["tree"][k]
        assert not accepts(problem, cut)
    cut = copy.deepcopy(certificate)
    body = cut["body"]
    body["solutions"].pop(), body["proof"]["isolated"].pop()
    body["proof"]["tree"] = [
        {"solution": 0} if step == {"solution": len(body["solutions"])} else step
        for step in body["proof"]["tree"]
    ]
    with pytest.raises(Rejected, match="not within"):
        check(problem, cut)


def test_an_infinite_set_cannot_pass_as_finite():
    problem, certificate = copy.deepcopy(FROZEN["segment"])
    body = certificate["body"]
    body.update(status="unique", solutions=[body["pieces"][0]["inner"]], pieces=[])
    body["proof"]["tree"] = [{"solution": 0} if "piece" in s else s for s in body["proof"]["tree"]]
    body["proof"]["isolated"] = [{"inverse": [[1, 0], [0, 1]]}]
    with pytest.raises(Rejected, match="not dominant"):
        check(problem, certificate)


def test_the_replay_needs_the_theorems_hypotheses():
    document = {"A": [[3, -2], [-2, 3]], "b": [1, -1]}  # v.b = 0
    certificate = gnm(document, x0=[1, -1]).certificate
    assert certificate["body"]["assumption"] is None and accepts(document, certificate)
    certificate["body"]["assumption"] = {"fact": "singular_m_matrix", "weights": [1, 1]}
    with pytest.raises(Rejected, match="v.b < 0"):
        check(document, certificate)


def test_verify_confirms_nothing_that_the_checker_rejects(monkeypatch):
    def reject(problem, certificate):
        raise Rejected("forced")

    monkeypatch.setattr("proofs_check.check", reject)
    assert verify("ex4").counts == {"undecided": 7}


def test_the_command_runs_on_the_standard_library_alone(write):
    def run(*paths):
        return subprocess.run(
            [sys.executable, "-S", "-m", "proofs_check", *paths],
            text=True,
            capture_output=True,
            cwd=Path(__file__).parents[1],
        )

    problem = write("p.json", '{"A": [[1.5, -1.25], [0, 15e-1]], "b": [4, 16]}')
    certificate = write("c.json", certify("ex2", [88, 32]).certificate)
    done = run(problem, certificate)
    assert done.returncode == 0 and "exactly one solution: (88, 32)" in done.stdout
    assert run(write("q.json", {"A": [[2, 0], [0, 2]], "b": [4, 16]}), certificate).returncode == 1
    for content in (
        "",
        '{"A": [[1]], "A": [[2]]}',
        '{"A": [[NaN]]}',
        '{"A": [[1e999999999]]}',
        "[" * 10**5,
        '{"A": {"shape": [1000000000, 1000000000], "entries": []}}',
        '{"A": [["1/0"]]}',
    ):
        done = run(write("bad.json", content), certificate)
        assert done.returncode == 2 and "bad.json" in done.stderr and "Traceback" not in done.stderr
    assert run(problem).returncode == run(problem, "missing.json").returncode == 2
