import random
from fractions import Fraction
from itertools import combinations, product

import mpmath
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from problems import tridiagonal
from sympy import Matrix, Rational, sqrt, sympify

from exactave import checker, classify, solve


@st.composite
def matrices(draw, off=(-2, 2), diagonal=(-2, 3)):
    n = draw(st.integers(1, 4))
    return [[draw(st.integers(*(diagonal if i == j else off))) for j in range(n)] for i in range(n)]


@pytest.mark.parametrize(
    "name, first, null_space, relation, digits",
    [
        ("ex2", True, [], "=", "1"),
        ("ex3", True, [], ">", "~1.60947570825"),
        ("ex4", False, [["1", "1"]], "=", "1"),
        ("ex5", False, [["2", "1"]], ">", "~1.17082039325"),
    ],
)
def test_the_papers_matrices(cli, name, first, null_space, relation, digits):
    found = cli("classify", name, "--json").json
    assert (found["m_matrix"], found["singular_m_matrix"]) == (first, not first)
    assert (found["left_null_space"], found["inverse_norm_vs_one"]) == (null_space, relation)
    assert found["inverse_norm"] == digits


def test_the_closed_form():
    assert (sympify(classify("ex3").inverse_norm_closed_form) - (2 + 2 * sqrt(2)) / 3).expand() == 0


def test_a_positive_null_vector_is_not_the_second_assumption():
    result = classify([[2, 0], [-1, 1]])
    assert result.left_null_space == [Matrix([1, 1])] and result.singular_m_matrix is False
    assert result.evidence["singular_m_matrix"]["d"] == Matrix([1, 0])


@given(matrices(off=(-1, 0), diagonal=(0, 3)))
def test_both_assumptions_agree_with_their_definitions(M):
    n, basis = len(M), Matrix(M).T.nullspace()
    assert checker.is_m_matrix(M) == oracles.is_m_matrix(M)
    # A larger D only helps, so tiny multiples of each unit vector stand for all D.
    shifts = [[-Fraction(i == k, 10**9) for i in range(n)] for k in range(n)]
    second = (
        len(basis) == 1
        and all(v > 0 for v in basis[0])
        and all(oracles.is_m_matrix(oracles.minus_diagonal(M, d)) for d in shifts)
    )
    assert checker.is_irreducible_singular_m_matrix(M) == second
    found = checker.left_null_space(M)
    assert len(found) == len(basis) and all((v.T * Matrix(M)).is_zero_matrix for v in found)


@given(matrices(), st.sampled_from([1, Rational(1, 2), Rational(1, 3), 2]))
def test_norm_and_radius_agree_with_real_roots(A, bound):
    def relation(matrix, level):
        largest = matrix.charpoly().real_roots()[-1]
        return "=" if largest == level else "<" if largest < level else ">"

    inverse = Matrix(A).inv() if Matrix(A).det() else None
    assert checker.compare_inverse_norm(A, bound) == (
        inverse and relation(inverse * inverse.T, bound**2)
    )
    assert checker.compare_rho_abs_inverse(A, bound) == (
        inverse and relation(inverse.applyfunc(abs), bound)
    )


def test_differences_far_below_float_precision_are_seen():
    tiny = Fraction(1, 10**40)
    assert [
        checker.compare_inverse_norm([[1.5, -1.25], [0, 1.5]], 1 + k * tiny) for k in (-1, 0, 1)
    ] == [">", "=", "<"]
    assert [checker.is_m_matrix([[1, -1], [-1, 1 + k * tiny]]) for k in (0, 1)] == [False, True]


@pytest.mark.parametrize("n", [12, 45])
def test_printed_digits_agree_with_high_precision(n):
    A = np.random.default_rng(n).integers(-9, 10, (n, n))
    result = classify(A)
    with mpmath.workdps(30):
        norm = 1 / min(mpmath.svd_r(mpmath.matrix(A.tolist()), compute_uv=False))
        assert float(result.inverse_norm[1:]) == float(mpmath.nstr(norm, 12 if n < 30 else 6))
    radius = max(abs(np.linalg.eigvals(abs(np.linalg.inv(A)))))
    assert float(result.rho_abs_inverse[1:]) == pytest.approx(radius, rel=1e-5)


def test_a_large_sparse_matrix_gets_a_witness_and_the_known_norm():
    n = 400
    result = classify({"A": tridiagonal(n, -2, 7, -2)})
    assert result.m_matrix and "u" in result.evidence["m_matrix"]
    assert result.inverse_norm_vs == {"1": "<", "1/3": "<", "1/4": ">"}
    assert result.inverse_norm == f"~{1 / (7 - 4 * np.cos(np.pi / (n + 1))):.4f}"


def test_a_large_nonsymmetric_sparse_norm():
    A = tridiagonal(250, 5, 2, -3)
    dense = np.diag([2] * 250) + np.diag([5] * 249, -1) + np.diag([-3] * 249, 1)
    norm = np.linalg.norm(np.linalg.inv(dense + 0.0), 2)
    assert [checker.compare_inverse_norm(A, norm * k) for k in (0.999, 1.001)] == [">", "<"]


@given(matrices(diagonal=(0, 3)))
def test_p_matrix_agrees_with_all_minors(M):
    n, result = len(M), classify(M=M, every_b=True)
    subsets = [list(s) for k in range(1, n + 1) for s in combinations(range(n), k)]
    assert result.unique_for_every_b == all(Matrix(M)[s, s].det() > 0 for s in subsets)
    if not result.unique_for_every_b:
        q, *solutions = result.evidence["unique_for_every_b"].values()
        assert solutions[0] != solutions[1]
        for z in solutions:
            w = Matrix(M) * z + q
            assert min(*z, *w) >= 0 == z.dot(w)


@given(matrices())
def test_unique_for_every_b_agrees_with_all_determinants(A):
    signs = {
        oracles.sign(int(Matrix(oracles.minus_diagonal(A, d)).det()))
        for d in product((1, -1), repeat=len(A))
    }
    result = classify(A)
    assert result.unique_for_every_b == (signs in ({1}, {-1}))
    assert result.unique_for_every_b or not (
        result.dominant or result.definite or result.contraction
    )


def test_a_p_matrix_that_no_sufficient_condition_covers():
    M = Matrix.diag(*[Matrix([[1, 5, 0], [0, 1, 5], [5, 0, 1]])] * 4)
    assert classify(M=M).unique_for_every_b is None
    assert classify(M=M, every_b=True).unique_for_every_b is True
    M[11, 9] = -5  # only minors that hold the whole last block are now negative
    assert classify(M=M, every_b=True).unique_for_every_b is False


def test_every_b_respects_the_time_limit(cli, write):
    M = Matrix.diag(*[Matrix([[1, 5, 0], [0, 1, 5], [5, 0, 1]])] * 15)
    path = write("p.json", {"M": [list(map(int, row)) for row in M.tolist()]})
    done = cli("classify", path, "--every-b", "--time-limit", 0.5, "--json")
    assert (done.code, done.json["unique_for_every_b"]) == (3, None)


def test_the_assumptions_follow_the_equivalent_equation():
    assert classify([[2]], B=[[5]], form="Ax-B|x|=b").m_matrix is False
    assert classify([[1]], form="max(0,x)+Ax=b").m_matrix is True
    assert classify([[2, 0], [0, 2]], B=[[0, 1], [1, 0]], form="Ax-B|x|=b").m_matrix is None


def test_what_classify_says_follows_is_what_solve_finds():
    rng, words = (
        random.Random(0),
        {"unique": "exactly one", "none": "no solution", "infinite": "ray"},
    )
    for form in ["Ax-|x|=b", "Ax+|x|=b"] * 15:
        b = [rng.randint(-1, 1), rng.randint(-2, 2)]
        result = classify([[3, -1], [-4, 3]], b, form=form)
        said = result.consequences[-1]
        assert result.v_dot_b == 2 * b[0] + b[1]
        assert words[solve([[3, -1], [-4, 3]], b, form=form).status] in said
