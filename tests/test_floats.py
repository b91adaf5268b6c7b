import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

from exactave import load
from exactave.exact import decimals
from exactave.exact.floats import FloatMatrix, FloatVector, readings_differ

RNG = np.random.default_rng(0)
POWERS = np.concatenate([2.0 ** np.arange(-1074, 1024), 10.0 ** np.arange(-323, 309)])
FAMILIES = {
    "any bits": RNG.integers(0, 0x7FF0 << 48, 5000).view(np.float64),
    "normal": RNG.normal(size=5000),
    "short": RNG.normal(size=2000).round(3),
    "single": RNG.normal(size=5000).astype(np.float32).astype(np.float64),
    "ties": RNG.integers(-(2**53), 2**53, 5000) * 2.0 ** RNG.integers(-6, 12, 5000),
    "powers": np.concatenate([POWERS, np.nextafter(POWERS, 0), -np.nextafter(POWERS, np.inf)]),
    "ends": np.array([0.0, -0.0, 5e-324, 1.7976931348623157e308, 1e23, 2.0**53 + 2]),
}


def values_of(numbers):
    return [
        core * Fraction(2) ** twos * Fraction(5) ** fives
        for core, twos, fives in zip(*(part.tolist() for part in numbers))
    ]


@pytest.mark.parametrize("family", FAMILIES)
def test_floats_mean_what_python_prints_or_stores(family):
    floats = FAMILIES[family]
    printed = list(map(repr, floats.tolist()))
    assert values_of(decimals.shortest(floats)) == list(map(Fraction, printed))
    assert values_of(decimals.of_texts(printed)) == list(map(Fraction, printed))
    assert values_of(decimals.binary_values(floats)) == list(map(Fraction, floats.tolist()))
    for value in floats[:: len(floats) // 100 + 1].tolist():
        differ = Fraction(repr(value)) != Fraction(value)
        assert readings_differ(np.array([0.5] * 20 + [value])) == differ


def test_texts_as_programs_write_them():
    texts = ["-9.999999999999999999e-01", "+1.E+3", "007", "-0.0", "0.00000000000000000000012"]
    assert values_of(decimals.of_texts(texts)) == list(map(Fraction, texts))
    for other in "1/2", "1,2", "", "1e", "1e1000", "٣", "1_0", "9" * 20, "1.2.3", "1\n":
        assert decimals.of_texts(["1.5", other]) is None


@pytest.mark.parametrize("kind", [np.asfortranarray, np.ndarray.tolist, scipy.sparse.csc_array])
@pytest.mark.parametrize("floats, exact", [("decimal", repr), ("binary", float)])
def test_float_data_is_copied_and_converted_only_when_needed(monkeypatch, kind, floats, exact):
    A, b = np.array([[0.1, 0, 3], [0, 0, 0], [1e-30, -2.5, 1e22]]), np.array([0.3, 0, -7])
    rows = [[str(Fraction(exact(a))) for a in row] for row in [*A.tolist(), b.tolist()]]
    with monkeypatch.context() as patch:
        patch.setattr(decimals.Decimals, "over_rows", None)
        problem = load(A=kind(A), b=b, floats=floats)
        assert (problem.n, problem.A.shape, len(problem.b)) == (3, (3, 3), 3)
    assert isinstance(problem.A, FloatMatrix) and isinstance(problem.b, FloatVector)
    A[0, 0] = b[0] = 9
    assert pickle.loads(pickle.dumps(problem)).to_json() == {"A": rows[:3], "b": rows[3]}
    with pytest.raises(ValueError, match="read-only"):
        problem.b.floats[0] = 1


def test_repeated_sparse_entries_are_added_exactly():
    for kind in scipy.sparse.coo_array, scipy.sparse.csr_array:
        places = ([0, 0], [0, 0]) if kind is scipy.sparse.coo_array else None
        matrix = kind(([0.1, 0.2], places) if places else ([0.1, 0.2], [0, 0], [0, 2]))
        assert load(A=matrix).to_json() == {"A": [["3/10"]]}
