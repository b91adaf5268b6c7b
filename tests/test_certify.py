import random
from fractions import Fraction

import numpy as np
import oracles
import problems
import pytest
import z3
from sympy import Matrix, Rational

import proofs_check
from exactave import InputError, certify, load, solve


def test_a_float_solvers_answer_is_one_assertion():
    A, b = np.array([[1.5, -3], [0, 1.5]]), np.array([-2.0, -3.0])
    assert certify(A, b, np.linalg.solve(A + np.eye(2), b))
    assert not certify(A, b, np.linalg.solve(A - np.eye(2), b))


def test_error_digits_and_uniqueness():
    result = certify(load("ex3"), ["-2.2400001", "-1.2"])
    assert result.x == Matrix([Rational(-56, 25), Rational(-6, 5)]) and result.unique
    assert (result.error, result.residual) == (Rational(1, 10**7), Rational(25, 10**8))
    assert result.correct_digits == 7


def test_the_tolerance_is_compared_exactly():
    edge = Fraction(88) + Fraction(88, 10**6)
    assert certify("ex2", [edge, 32]) and not certify("ex2", [edge + Fraction(1, 10**40), 32])
    assert certify("ex2", [88, 32], tolerance=0)
    with pytest.raises(InputError, match="negative"):
        certify("ex2", [88, 32], tolerance=-1)


@pytest.mark.parametrize("noise", [1e-17, -1e-17])
def test_true_zeros_are_recovered(noise):
    assert certify([[3, -1], [-1, 3]], [2, -1], [1.0, noise]).x == Matrix([1, 0])
    # Here the orthant that the noise points into may be singular.
    assert certify([[1, 1], [1, 3]], [1, 2], [noise, 1.0]).x == Matrix([0, 1])


def test_a_tiny_residual_without_a_solution_is_rejected(cli):
    done = cli(
        "certify", "--A", "[1]", "--b", "1e-12", "--x", "5", "--json", "--certificate", "c.json"
    )
    assert (done.code, done.json["accepted"], done.json["x"]) == (1, False, None)
    assert "no solution at all" in done.json["reason"]


def test_a_tiny_residual_far_from_the_solution_is_rejected():
    result = certify([["1.000000000001"]], ["1e-12"], [2])
    assert not result and result.decided and result.error == 1 and "far" in result.reason


def test_the_nearest_point_of_a_ray():
    result = certify([[3, -2], [-2, 3]], [0, 0], ["7.0000002", "7"])
    assert result and result.unique is False and result.error == Rational(1, 10**7)


def test_other_solutions_are_reported_although_the_set_is_too_large_to_list():
    result = certify(np.zeros((30, 30)), -np.ones(30), np.ones(30), time_limit=1)
    assert result and result.unique is False
    assert proofs_check.check(result.problem.to_json(), result.certificate)


def test_verdicts_agree_with_z3():
    verdicts = set()
    for seed in range(80):
        rng = random.Random(seed)
        document = problems.degenerate(rng, largest=3)
        first = solve(document)
        near = oracles.fractions(first.x or [0] * first.problem.n)
        candidate = [v + Fraction(rng.randint(-9, 9), rng.choice([10, 10**9])) for v in near]
        result = certify(document, x=candidate)
        x, equation = oracles.z3_model(document)
        allowed = [1, *x, *(-v for v in x)]
        close = z3.Or(
            [
                z3.And(
                    [
                        side * 10**6 * (v - oracles.real(c)) <= size
                        for v, c in zip(x, candidate)
                        for side in (1, -1)
                    ]
                )
                for size in allowed
            ]
        )
        assert result.decided and result.accepted == oracles.is_satisfiable(equation, close)
        assert proofs_check.check(document, result.certificate)
        verdicts.add(result.accepted)
    assert verdicts == {True, False}


def test_the_nearest_point_of_a_line_of_free_variables():
    problem = load(M=[[1, "-1/3"], [-3, 1]], q=[0, 0], lower=[None, None])
    result = certify(problem, ["-2", "-6.000004"])
    assert result and result.unique is False and result.error == Rational(1, 10**6)
    assert proofs_check.check(problem.to_json(), result.certificate)


def test_the_nearest_point_of_a_piece_with_fractional_friction():
    problem = load(M=[[0, 0], [0, 0]], q=[0, 1], lower=[0, "-1/3"], upper=[None, 1], findex=[-1, 0])
    result = certify(problem, ["6", "-2.000004"])  # the solutions are (t, -t/3)
    assert result and result.error == Rational(3, 10**6)
