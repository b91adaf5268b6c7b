"""`lower`, `upper` and `findex` as input."""

import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy
from samples import SICONOS, mat, saved, workbook

from exactave import InputError, load, solve

PLAIN = {"M": [[2, 1], [-1, 3]], "q": [-5, -6]}
LOWER, UPPER = [-np.inf, 0.1], [1, np.inf]
READ = ((None, Fraction(1, 10)), (1, None))
JSON = '{"M": [[2, 1], [-1, 3]], "q": [-5, -6], "lower": [%s, 0.1], "upper": [1, %s]}'
ASSIGNED = "M = [[2, 1], [-1, 3]]\nq = [-5, -6]\nlower = [%s, 0.1]\nupper = [1, %s]"
VARIABLES = PLAIN | {"lower": LOWER, "upper": UPPER}
SPELLINGS = [("null", "None"), ("-inf", "inf"), ("-Infinity", "Inf"), ('"-inf"', '"null"')]


@pytest.mark.parametrize(
    "name, content",
    [
        *(("p.json", JSON % words) for words in SPELLINGS),
        *((name, ASSIGNED % words) for name in ("p.toml", "p.m") for words in SPELLINGS),
        ("p.dat", SICONOS.replace("-6\n", "-6\n-inf 0.1\n1 inf\n")),
        ("p.mat", mat(VARIABLES)),
        ("p.npz", saved(lambda file: np.savez(file, **VARIABLES))),
        ("p.xlsx", workbook(M=PLAIN["M"], q=[[-5, -6]], lower=[["-inf", 0.1]], upper=[[1], ["∞"]])),
    ],
    ids=lambda value: str(value)[-12:],
)
def test_bounds_in_a_problem_file(write, name, content):
    problem = load(write(name, content))
    assert (problem.lower, problem.upper) == READ
    assert load(problem, q=[1, 1]).upper == load(problem.to_json()).upper == READ[1]


def test_bounds_as_a_part(write):
    files = {
        "l.csv": "lower\n-inf\n0.1",
        "l.txt": "None 0.1",
        "l.mtx": "%%MatrixMarket matrix coordinate real general\n2 1 2\n2 1 0.1\n1 1 -inf",
        "l.mat": "# name: l\n# type: matrix\n# rows: 1\n# columns: 2\n-Inf 0.10000000000000001",
        "l.out": "l =\n 1.0e-01 *\n -Inf 1.0000",
    }
    for value in (
        *(write(name, text) for name, text in files.items()),
        *("-inf,0.1", "null, 0.1", "[−∞; 1/10]", r"\begin{pmatrix}-\infty \\ 0.1\end{pmatrix}"),
        *(LOWER, np.float32(LOWER), pd.Series(LOWER), scipy.sparse.csr_array([LOWER])),
        *([None, "0.1"], [Decimal("-inf"), 0.1], sympy.Matrix([-sympy.oo, sympy.Rational(1, 10)])),
    ):
        assert load(**PLAIN, lower=value).lower == READ[0], value


def test_one_value_stands_for_all(write):
    for value in -1, "-1", np.float32(-1), np.array(-1), write("l.csv", "lower\n-1"):
        assert load(**PLAIN, lower=value).lower == (-1, -1)
    assert load(PLAIN | {"lower": None, "findex": None}).lower == (None, None)
    assert load(**PLAIN, lower="-inf", upper=np.inf).lower == (None, None)
    assert load(**PLAIN, lower=0, upper="none", findex=-1).form == "LCP"
    assert load(**PLAIN, upper=[None, 1], findex=np.array([-1.0, 0])).findex == (-1, 0)


@pytest.mark.parametrize(
    "parts, cause",
    [
        ({"lower": [0, np.nan]}, "lower: index 1 .*not a finite number"),
        ({"upper": [1, 2, 3]}, "upper: wrong length"),
        ({"lower": [0, np.inf]}, r"lower\[1\]"),
        ({"lower": [0, 2], "upper": 1}, "cross at index 1"),
        ({"findex": [-1, 2]}, r"findex\[1\] = 2 is out of range"),
        ({"findex": [-1, "inf"]}, "findex: index 1"),
        ({"q": [1, np.inf]}, "not a finite number"),
    ],
)
def test_bad_bounds(parts, cause):
    with pytest.raises(InputError, match=cause):
        load(**PLAIN | parts)


def test_bounds_are_never_dropped(write):
    with pytest.raises(InputError, match="lower belongs to a complementarity problem"):
        load(write("p.mat", mat({"A": [[2]], "b": [1], "lower": [0]})))
    relay = write("p.dat", SICONOS.replace("-6\n", "-6\n-1 -1\n1 1\n"))
    with pytest.raises(InputError, match="may be the problem's lower"):
        load(M=relay, q=relay)
    for after in "-1 -1", "-1 -1\n1 1\n0", "bounds\n-1 -1\n1 1", "-1 -1 lower\n1 1 upper":
        with pytest.raises(InputError, match="promises|not part of the data"):
            load(write("p.dat", SICONOS.replace("-6\n", f"-6\n{after}\n")))


def test_public_relay_files(shared):
    for name, expected in json.loads((shared / "real" / "expected.json").read_text()).items():
        if name.endswith(".dat"):
            assert solve(shared / "real" / name).to_json()["x"] == expected["x"], name
