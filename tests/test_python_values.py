"""Each Python value is read in its own type."""

import flint
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from samples import EXPECTED, A, B

from exactave import InputError, load, solve

LONG = 2**53 + 1


def matrix(value):
    return load(A=value).to_json()["A"]


def test_columns_keep_their_own_types():
    assert matrix(pd.DataFrame({"a": [LONG, 1], "b": [0.5, 2]}))[0] == [str(LONG), "1/2"]
    assert matrix(pd.DataFrame({"a": [2**64 - 1, 1], "b": [-1, 2]}))[0] == [str(2**64 - 1), "-1"]
    single = pd.Series([0.1, 2], dtype="float32")
    for dtype in "float32", "Float32", "category", pd.SparseDtype("float32"):
        frame = pd.DataFrame({"a": single.astype(dtype), "b": pd.array([LONG, 1], dtype="Int64")})
        assert matrix(frame)[0] == ["1/10", str(LONG)], dtype
        assert load(A=A, b=frame["a"]).to_json()["b"] == ["1/10", "2"]
        assert matrix([frame["a"], frame["b"]])[0] == ["1/10", "2"]
    records = np.array([(0.1, LONG), (2, 1)], dtype=[("a", "f4"), ("b", "i8")])
    assert matrix(records)[0] == ["1/10", str(LONG)]
    assert matrix([np.float32([0.1, 2]), [LONG, 0.5]]) == [["1/10", "2"], [str(LONG), "1/2"]]


def test_print_options_change_nothing():
    with np.printoptions(legacy="1.13"):
        for value in np.array([[1.0000000000001]]), [[np.float64(1.0000000000001), 0], [0, 1]]:
            assert matrix(value)[0][0] == "10000000000001/10000000000000"
        assert matrix(np.float32([[1.0000001]])) == [["10000001/10000000"]]


@pytest.mark.parametrize(
    "A, b",
    [
        (pd.DataFrame(A, columns=["x2", "x1"], index=["x1", "x2"]), B),
        (pd.DataFrame(A, columns=["u", "v"], index=["v", "u"]), B),
        (pd.DataFrame(A)[[1, 0]], B),
        (A, pd.Series(B).sort_values()),
        (pd.DataFrame(A, index=["u", "v"]), pd.Series(B, index=["v", "u"])),
        ([pd.Series(A[0], index=["u", "v"]), pd.Series(A[1], index=["v", "u"])], B),
    ],
)
def test_labels_that_tell_another_order_are_refused(A, b):
    with pytest.raises(InputError, match="out of order"):
        load(A=A, b=b)


def test_labels_are_named_and_positions_are_not():
    labelled = load(A=pd.DataFrame(A, index=["u", "v"], columns=["u", "v"]), b=pd.Series(B))
    assert labelled.to_json() == EXPECTED and "'u | v'" in labelled.notes[0]
    assert not load(A=pd.DataFrame([[1, 2], [3, 4]])).notes


@pytest.mark.parametrize(
    "value, cause",
    [
        (pd.DataFrame({"a": pd.array([1, None], dtype="Int64"), "b": [1, 2]}), "row 2, column 1"),
        (np.ma.array(A, mask=[[0, 1], [0, 0]]), "masked"),
        (list(np.ma.array(A, mask=[[0, 1], [0, 0]])), "row 1, column 2"),
        ([[np.timedelta64(1, "s")]], "not a number"),
        (pd.DataFrame({"A (x10^-3)": [1]}), "scale factor"),
    ],
)
def test_refusals(value, cause):
    with pytest.raises(InputError, match=cause):
        load(A=value)


def test_other_libraries():
    assert matrix([[flint.fmpq(1, 3), flint.fmpz(2)], [0, 1]])[0] == ["1/3", "2"]
    assert matrix(flint.fmpq_mat([[flint.fmpq(1, 3)]])) == [["1/3"]]
    for kind in scipy.sparse.dok_array, scipy.sparse.dok_matrix, scipy.sparse.lil_array:
        assert load(kind(A), b=B).to_json() == EXPECTED
        assert solve(kind(A), kind(B[None, :])).to_json()["x"] == ["-320/181", "-146/181"]
