"""Data printed to a few decimals: no true claim is refuted, and clear misses are."""

import json
import random
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import oracles
import pytest
from claiming import judged, one, printed
from problems import FORMS

from exactave import InputError


def hidden_data(rng, form, n, decimals):
    """Data that an author might have had. Most entries are almost as far off as they can be."""
    unit, z_like = Fraction(1, 10**decimals), rng.random() < 0.4

    def entry(low, high):
        offset = rng.choice([-0.4999, 0.4999, rng.uniform(-0.49, 0.49)])
        return (round(rng.uniform(low, high) / unit) + Fraction(offset)) * unit

    def matrix(shift):
        return [
            [shift + entry(-1, 1) if i == j else entry(-1, 0 if z_like else 1) for j in range(n)]
            for i in range(n)
        ]

    A, b = matrix(rng.choice([0, 1, 2, 3])), [entry(-1, 1) for _ in range(n)]
    if form == "LCP":
        return {"M": A, "q": b}
    return {"form": form, "A": A, "b": b} | ({"B": matrix(0)} if "B" in form else {})


def as_printed(data, decimals):
    parts = {key: value for key, value in data.items() if key != "form"}
    shown = {
        key: np.vectorize(lambda v: printed(v, decimals))(np.array(part, object)).tolist()
        for key, part in parts.items()
    }
    return data | shown | {"rounded": dict.fromkeys(parts, decimals)}


def ends_of(data):
    """P + Q, P - Q and r."""
    A = np.array(data.get("A") or data["M"], object)
    unit, form = np.eye(len(A), dtype=int).astype(object), data.get("form", "LCP")
    if form == "LCP":
        return A, unit, [-q for q in data["q"]]
    if "max" in form:
        return A + unit, A, data["b"]
    Q = np.array(data.get("B", unit), object) * (-1 if "x-" in form else 1)
    return A + Q, A - Q, data["b"]


def facts_of(data):
    """By brute force. The data are generic, so floats decide the conditions."""
    plus, minus, r = ends_of(data)
    n, solutions, signs = len(r), [], set()
    for pattern in product((True, False), repeat=n):
        matrix = np.where(pattern, plus, minus)
        signs.add(np.sign(np.linalg.det(matrix.astype(float))))
        x = oracles.linear_solve(matrix.tolist(), r)
        if [v > 0 for v in x] == list(pattern):
            solutions.append([max(v, 0) for v in x] if "M" in data else x)
    name, A = ("M", data["M"]) if "M" in data else ("A", data["A"])
    A, plus, minus = (np.array(X, float) for X in (A, plus, minus))
    inverse, off = np.linalg.inv(A), A - np.diag(A.diagonal())

    def radius(X):
        return abs(np.linalg.eigvals(X)).max()

    def is_p(X):
        subsets = (s for k in range(n) for s in combinations(range(n), k + 1))
        return all(np.linalg.det(X[np.ix_(s, s)]) > 0 for s in subsets)

    flags = {
        "unique": len(solutions) == 1,
        "solvable": bool(solutions),
        "unique_for_every_b": len(signs) == 1,
        "definite": np.linalg.eigvalsh(plus @ minus.T + minus @ plus.T).min() > 0,
        "contraction": radius(abs(np.linalg.solve(plus + minus, plus - minus))) < 1,
        "z_matrix": off.max() <= 0,
        "p_matrix": is_p(A),
        "h_matrix": is_p(np.diag(abs(A.diagonal())) - abs(off)),
        f"m_matrix({name})": off.max() <= 0 and is_p(A),
        "positive_definite": np.linalg.eigvalsh(A + A.T).min() > 0,
    }
    if data.get("form") in ("Ax-|x|=b", "Ax+|x|=b"):
        flags["m_matrix"] = off.max() <= 0 and is_p(A - np.eye(n))
        flags["dominant"] = is_p(np.diag(abs(A.diagonal()) - 1) - abs(off))
    values = {
        "inverse_norm": np.linalg.norm(inverse, 2),
        "inverse_norm_1": np.linalg.norm(inverse, 1),
        "inverse_norm_fro": np.linalg.norm(inverse),
        "rho_abs_inverse": radius(abs(inverse)),
        "spectral_radius": radius(A),
        "sigma_min": np.linalg.svd(A)[1][-1],
        f"cond({name})": np.linalg.cond(A),
        "norm(inv(D + 9 I) (L - 2 U) + I, inf)": np.linalg.norm(
            (2 * np.triu(off) - np.tril(off)) / (A.diagonal() + 9)[:, None] + np.eye(n), np.inf
        ),
    }
    return {key: bool(flag) for key, flag in flags.items()}, values, solutions


def true_claims(flags, values, solutions):
    claims = flags | {key: f"~{value:.7e}" for key, value in values.items()}
    vectors = [[f"~{printed(v, 6)}" for v in x] for x in solutions]
    listed = {"solution": vectors[0], "solutions": vectors} if solutions else {}
    return claims | listed | {"solution_count": len(solutions)}


def test_what_holds_for_the_hidden_data_is_never_refuted(tmp_path):
    rng, doubted = random.Random(0), set()
    for form, decimals in product(FORMS, (0, 0, 1)):
        data = hidden_data(rng, form, rng.randint(2, 3), decimals)
        found = judged(tmp_path, as_printed(data, decimals), true_claims(*facts_of(data)))
        for key, claim in found.items():
            assert claim.verdict in ("confirmed", "unverifiable"), (claim, data)
            doubted |= {key} if claim.verdict == "unverifiable" else set()
    assert doubted >= {"solution", "solution_count", "inverse_norm", "p_matrix"}


def test_clear_misses_are_refuted(tmp_path):
    rng = random.Random(1)
    for form in FORMS:
        data = hidden_data(rng, form, rng.randint(2, 4), 5)
        flags, values, solutions = facts_of(data)
        claims = {key: not flag for key, flag in flags.items()}
        claims |= {key: f"~{value * 1.03:.3e}" for key, value in values.items()}
        claims["solution_count"] = len(solutions) + rng.choice([1, -1])
        claims["solution"] = [
            f"~{printed(v * 1.03 + 0.01, 4)}" for v in (solutions or [ends_of(data)[2]])[0]
        ]
        for claim in judged(tmp_path, as_printed(data, 5), claims).values():
            assert (claim.verdict, claim.basis) == ("refuted", "interval arithmetic"), (claim, data)


def test_runs_of_gnm_are_refuted_only_where_all_data_agree(tmp_path):
    rng, refuted = random.Random(2), 0
    for decimals in (0, 1, 5) * 8:
        data = hidden_data(rng, "Ax-|x|=b", 3, decimals)
        outcome, iterates = oracles.plain_gnm(data["A"], data["b"], [1, 1, 1])
        true = {"outcome": outcome, "iterates": [[f"~{printed(v, 6)}" for v in iterates[0]]]}
        if outcome == "solved":
            true |= dict.fromkeys(("iterations", "max_iterations"), len(iterates))
        example = as_printed(data, decimals)
        assert all(claim.verdict != "refuted" for claim in judged(tmp_path, example, true).values())
        if decimals == 5:
            false = {
                "outcome": "singular",
                "iterates": [[f"~{printed(v + 1, 2)}" for v in iterates[0]]],
                "iterations": len(iterates) + 1,
                "max_iterations": len(iterates) - 1,
            }
            found = judged(tmp_path, example | {"stop": {"relative": "1e-6"}}, false)
            refuted += sum(claim.verdict == "refuted" for claim in found.values())
    assert refuted == 32


def test_another_method_on_rounded_data_is_never_refuted(tmp_path):
    example = ONE | {"rounded": 2, "method": "picard", "x0": 0, "stop": {"absolute": "1e-6"}}
    claim = one(tmp_path, example, "iterations", 99)
    assert claim.verdict == "unverifiable" and "only GNM" in claim.reason


ONE = {"A": [["3.00"]], "b": ["2.00"]}  # x = b / (A - 1)
SINGULAR = {"A": [[3, -2], [-2, 3]], "b": ["0.500", "0.001"]}  # v = (1, 1), and v.b > 0
BORDER = SINGULAR | {"b": ["0.500", "-0.499"]}


@pytest.mark.parametrize(
    "example, rounded, key, near, far",
    [
        (ONE, {"b": 2}, "solution", ["1.0025"], ["1.00251"]),
        (ONE, {"A": 2}, "solution", ["400/399"], ["400/399 + 1e-30"]),
        (ONE, 2, "solution", ["<= 399/401"], ["<= 398/401"]),
        (ONE, {"A": 2}, "inverse_norm", "~0.3338", "~0.3340"),
        ({"A": [["1.00"]]}, {"A": 2}, "inverse_norm_vs_one", "<", None),
        ({"A": [["1.01"]]}, {"A": 2}, "inverse_norm_vs_one", None, ">"),
        ({"A": [[1, 1], [1, 1]]}, {"A": 4}, "inverse_norm_inf", "> 1e5", "< 100"),
        ({"A": [[1, 1], [1, 1]]}, {"A": 4}, "inverse_norm", "> 1e5", "< 100"),
        ({"A": [[1, 0], [-1, 1]]}, {"A": 4}, "z_matrix", False, None),
        ({"A": [[2, 1], [0, 2]]}, {"A": 6}, "spectral_radius", "~2.0005", "~2.3"),
        (BORDER, {"b": 3}, "solvable", True, None),
        (SINGULAR, {"b": 3}, "solvable", None, True),
        (SINGULAR, {"A": 3}, "solvable", True, None),
        (SINGULAR, {"b": 3}, "v_dot_b", "0.502", "0.503"),
        (SINGULAR, {"A": 3}, "v_dot_b", "0.502", "<= 0"),
        (SINGULAR, {"A": 3}, "v", [10000, 10001], [100, 101]),
        (SINGULAR, {"A": 3}, "left_null_space", [], [[1, 2]]),
        (SINGULAR, {"A": 3}, "m_matrix", True, None),
        ({"A": [[3, -2], [-2, "3.001"]]}, {"A": 3}, "singular_m_matrix", True, None),
        ({"A": [[3, -2], [-2, "3.01"]]}, {"A": 3}, "singular_m_matrix", None, True),
        ({"A": [[0, 0], [0, 3]], "b": [-1, 0]}, 4, "solution_count", None, 3),  # a zero entry
        ({"A": [[0, 0], [0, 3]], "b": [-1, 0]}, 4, "status", None, "infinite"),
        ({"A": [[0, 0], [0, 0]], "b": [-1, 0]}, 4, "solution_count", 4, 5),
        ({"A": [[3]], "planted": ["1.00"]}, 2, "solution", ["1.004"], ["1.1"]),
        ({"A": [[3]], "planted": "sqrt(2)"}, {"A": 2}, "solution", None, ["~1.5"]),
        ({"n": 60, "A": {"tridiag": [-1, 4, -1]}, "b": 1}, 4, "unique", None, False),
        ({"n": 1500, "M": {"tridiag": [-1, 4, -1]}, "q": -2}, 6, "unique", None, False),
        ({"n": 1500, "M": 2, "q": -2}, 6, "solution", "1.0003", "1.0005"),
        ({"n": 2000, "A": 3, "b": 2}, {"b": 4}, "solution", None, "~1.01"),
    ],
)
def test_the_border_between_unverifiable_and_refuted(tmp_path, example, rounded, key, near, far):
    for stated, verdict in (near, "unverifiable"), (far, "refuted"):
        if stated is not None:
            assert one(tmp_path, example, key, stated).verdict == "refuted"
            claim = one(tmp_path, example | {"rounded": rounded}, key, stated)
            assert claim.verdict == verdict and "round to the" in claim.reason


def test_a_claim_that_no_rounded_part_enters_keeps_its_certificate(tmp_path):
    claim = one(tmp_path, ONE | {"rounded": {"b": 2}}, "inverse_norm", "~0.3334")
    assert (claim.verdict, claim.basis) == ("refuted", "certificate")


def test_only_a_near_miss_on_several_decimals_gets_the_hint(tmp_path):
    example = {"A": [["3.1416"]], "b": ["2.718"]}  # x = 1.26914...
    reasons = [one(tmp_path, example, "solution", [x]).reason for x in ("~1.2692", "~1.28")]
    assert "rounded = { A = 4, b = 3 }" in reasons[0] and "rounded" not in reasons[1]
    assert "rounded" not in one(tmp_path, {"A": [[3.5]], "b": [2.5]}, "solution", [1.001]).reason


@pytest.mark.parametrize(
    "rounded, cause",
    [
        ({"M": 4}, "'M' is not given here; the parts are A, b"),
        ({"A": -1}, "A: expected a number of decimals"),
        ({"A": "4.5"}, "A: expected a number of decimals"),
        (True, "expected a number of decimals"),
        ({}, "empty"),
    ],
)
def test_bad_rounded_is_refused_even_if_every_claim_holds(tmp_path, rounded, cause):
    with pytest.raises(InputError, match=f"rounded: .*{cause}"):
        one(tmp_path, ONE | {"rounded": rounded}, "unique", True)


def test_published_examples(tmp_path, shared):
    more = json.loads((shared / "more_cases.json").read_text())
    examples = {
        10: more["rohn_10_solutions"]["problem"],
        64: more["rohn_64_solutions"]["problem"],
        14: json.loads((shared / "cases" / "rohn_14_solutions.json").read_text()),
    }
    for count, example in examples.items():
        verdicts = [
            one(tmp_path, example | {"rounded": 4}, "solution_count", count + change).verdict
            for change in (-1, 0, 1)
        ]
        assert verdicts == ["refuted", "confirmed", "refuted"]
