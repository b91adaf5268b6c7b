"""The float-guided paths against the exact ones."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Matrix

from exactave.exact import integers
from exactave.exact.int_matrix import IntMatrix
from exactave.exact.vector import Vector
from exactave.linalg import definite, elimination, refinement, simplex, systems
from exactave.linalg.product import product


def matrix_of(rows):
    return IntMatrix.from_dense(integers.pack(np.array(rows, dtype=object)))


def random_system(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.choice([1, 7, 40, 230]))
    array = (rng.integers(-99, 99, (n, n)) * (rng.random((n, n)) < min(1, 4 / n))).astype(object)
    array += np.diag(rng.integers(1, 300, n)).astype(object)
    array *= np.array(
        [1 + 10 ** int(k) for k in rng.choice([0, 0, 12, 30][: seed % 5 + 1], n)], dtype=object
    )[:, None]
    size = 10 ** int(rng.choice([0, 25, 400]))
    return matrix_of(array), Vector(
        integers.pack(rng.integers(-99, 99, n).astype(object) * size + 1), 7
    )


@pytest.mark.parametrize("seed", range(25))
def test_refinement_agrees_with_flint(seed):
    matrix, rhs = random_system(seed)
    assert refinement.solve(matrix, rhs) == elimination.solve(matrix, rhs)


def test_entries_with_different_denominators_are_all_recovered():
    diagonal = np.arange(1, 3001)
    x = refinement.solve(IntMatrix.diagonal_of(diagonal % 211 + 1), Vector(integers.ones(3000)))
    assert x.times_each(diagonal % 211 + 1) == Vector(integers.ones(3000))


def test_the_exact_path_takes_over_where_floats_fail():
    n = 160
    array = np.eye(n, dtype=np.int64)
    array[:2, :2] = [[2**58, 2**58 + 1], [2**58 - 1, 2**58]]  # determinant 1
    matrix, rhs = matrix_of(array), Vector(np.arange(n))
    assert refinement.solve(matrix, rhs) is None
    assert systems.solve(matrix, rhs) == elimination.solve(matrix, rhs)


@given(
    st.lists(
        st.integers(-(2**64), 2**64) | st.sampled_from([2**62 - 1, 2**31, -(2**63)]),
        min_size=6,
        max_size=6,
    )
)
def test_arithmetic_never_overflows(values):
    a, b, c, d, x, y = values
    matrix = matrix_of([[a, b], [c, d]])
    assert (matrix @ integers.pack([x, y])).tolist() == [a * x + b * y, c * x + d * y]
    assert (matrix + matrix.T + matrix).dense().tolist() == [[3 * a, 2 * b + c], [2 * c + b, 3 * d]]
    shifted = matrix + IntMatrix.identity(2, x) + IntMatrix.identity(2, x)
    assert shifted.diagonal().tolist() == [a + 2 * x, d + 2 * x]


def test_the_sparse_product_agrees_with_the_dense_one():
    rng = np.random.default_rng(0)
    array = (rng.integers(-99, 99, (250, 250)) * (rng.random((250, 250)) < 0.01)).astype(object)
    left, right = matrix_of(array * 10**25), matrix_of(array.T * (2**40 + 1))
    assert not left.is_dense and product(left, right) == elimination.dense_product(left, right)


@pytest.mark.parametrize("seed", range(30))
def test_definiteness_by_floats_and_by_elimination(seed):
    rng = np.random.default_rng(seed)
    root = rng.integers(-2, 3, (10, int(rng.choice([7, 10, 14]))))
    array = root @ root.T - (seed % 3 == 0) * np.eye(10, dtype=int)
    least = Matrix(array).charpoly().real_roots()[0]
    for result in (
        definite.definiteness(matrix_of(array)),
        definite.by_elimination(matrix_of(array)),
    ):
        assert result.sign == int(bool(least > 0)) - int(bool(least < 0))
        if result.vector is not None:
            y = Matrix(result.vector.tolist())
            assert np.sign(int((y.T * Matrix(array) * y)[0])) == result.sign


@given(st.lists(st.lists(st.integers(-2, 2), min_size=5, max_size=5), min_size=1, max_size=4))
def test_the_simplex_method_proves_its_answer(rows):
    table = np.array(rows)
    columns, rhs = table[:, :-1], table[:, -1]
    result = simplex.point_or_farkas(IntMatrix.from_dense(columns), rhs)
    if isinstance(result, Vector):
        assert min(result.numerators) >= 0
        assert (columns @ result.numerators == rhs * result.denominator).all()
    else:
        assert max(result @ columns) <= 0 < result @ rhs


@pytest.mark.parametrize("seed", range(6))
def test_slack_variables_are_found_by_substitution(seed):
    rng = np.random.default_rng(seed)
    array = rng.integers(-9, 10, (90, 90))
    columns, rows = rng.permutation(90)[: 18 * seed or 90], rng.permutation(90)
    array[:, columns] = 0
    array[rows[columns], columns] = rng.choice([-7, -1, 2, 10**15], len(columns))
    rhs = Vector(rng.integers(-99, 99, 90), 3)
    assert systems.solve(matrix_of(array), rhs) == elimination.solve(matrix_of(array), rhs)
    array[:, columns[0]] = array[:, columns[1]]
    assert systems.solve(matrix_of(array), rhs) is None
