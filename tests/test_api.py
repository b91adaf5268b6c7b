import dataclasses
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
import sympy
from sympy import Matrix, Rational

import exactave
from exactave import InputError, certify, classify, gnm, load, solve, verify

ROWS = [[1.5, -1.25], [0, 1.5]]


@pytest.mark.parametrize(
    "A",
    [
        ROWS,
        Matrix(ROWS),
        sympy.SparseMatrix(ROWS),
        sympy.ImmutableMatrix(ROWS).applyfunc(Rational),
        np.array(ROWS),
        np.array(ROWS, dtype=np.float32),
        list(np.array(ROWS)),
        scipy.sparse.csr_matrix(ROWS),
        scipy.sparse.coo_array(([1, 0.5, -1.25, 1.5], ([0, 0, 0, 1], [0, 0, 1, 1]))),
        ((Fraction(3, 2), Decimal("-1.25")), (np.int8(0), "3/2")),
        "[1.5 -1.25; 0 1.5]",
    ],
)
@pytest.mark.parametrize("b", [[4, 16], Matrix([4, 16]), np.array([[4, 16]], dtype=np.uint8)])
def test_every_kind_of_input(A, b):
    assert solve(A, b).x == Matrix([88, 32])


def test_floats_are_shortest_decimals_unless_binary_is_asked_for():
    assert solve([[2]], [0.1]).x == solve([[2]], Matrix([0.1])).x == Matrix([Rational(1, 10)])
    assert solve([[2]], np.array([1e23])).x == Matrix([10**23])
    assert solve([[2]], [0.1], floats="binary").x == Matrix([Rational(0.1)])
    assert solve([[2]], np.array([2**64 - 1], dtype=np.uint64)).x == Matrix([2**64 - 1])


@pytest.mark.parametrize(
    "entry",
    [
        "__import__('os')",
        sympy.sqrt(2),
        sympy.Symbol("a"),
        sympy.nan,
        1j,
        float("inf"),
        None,
        True,
        Decimal("NaN"),
        "1_000",
        "²",
    ],
)
def test_anything_else_is_refused(entry):
    with pytest.raises(InputError, match="A: row 1"):
        solve([[entry]], [1])


def results():
    return [
        solve("ex3"),
        solve([[1]], [0]),
        gnm("ex3"),
        classify("ex3"),
        certify("ex3", [0, 0]),
        verify("ex3"),
    ]


def test_results_are_frozen_and_have_a_field_for_each_json_key():
    for result in results():
        assert all(
            hasattr(result, key)
            for key in result.to_json().keys() - {"form", "n", "version", "sha256"}
        )
        with pytest.raises(dataclasses.FrozenInstanceError):
            result.x = None


def test_results_print_and_render():
    for result in results():
        latex = result._repr_latex_()
        assert "object at" not in repr(result) and latex[0] == latex[-1] == "$"
        assert latex.count("{") == latex.count("}")
    assert r"-\frac{56}{25}" in solve("ex3")._repr_latex_() and "-56/25" in str(solve("ex3"))


def test_a_loaded_problem_takes_another_right_hand_side():
    assert solve(load("ex2"), [2, 8]).x == Matrix([44, 16])


def test_the_public_names():
    assert all(getattr(exactave, name) for name in exactave.__all__)
    assert all(callable(getattr(exactave.checker, name)) for name in exactave.checker.__all__)
