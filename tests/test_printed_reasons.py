"""Every sentence of `classify` is read back, and tested on the user's own data in sympy.

A sentence that no pattern here knows fails the test.
"""

import random
import re
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from claiming import judged, one
from problems import FORMS
from scipy.optimize import linprog
from sympy import Matrix, Rational, diag, eye, zeros

from exactave import classify, gnm, solve


def singular_z_matrix(rng, n):
    """Irreducible, with a positive left null vector."""
    K = Matrix(n, n, lambda i, j: -rng.choice([0, 0, 1, 2]) - (j == (i + 1) % n))
    v = [rng.randint(1, 3) for _ in range(n)]
    for j in range(n):
        K[j, j] = Rational(-sum(v[i] * K[i, j] for i in range(n) if i != j), v[j])
    return K


def sample(rng, form, n):
    """Often the paper's A - I is a Z-matrix at, above or below singularity."""
    K = singular_z_matrix(rng, n) + rng.choice([0, 0, 0, 1, 4, Rational(-1, 2)]) * eye(n)
    if rng.random() < 0.4 and n < 10:
        off = rng.choice([(-1, 0, 0), (-2, -1, 0, 1)])
        K = Matrix(n, n, lambda i, j: rng.randint(-2, 5) if i == j else rng.choice(off))
    b = Matrix([rng.randint(-1, 1) * rng.randint(0, 1) for _ in range(n)])
    if form == "LCP":
        return {"M": K, "q": b}
    if "B" not in form:
        return {"form": form, "A": K / 2 if "max" in form else K + eye(n), "b": b}
    sizes = diag(*(Rational(rng.randint(1, 4), 3) for _ in range(n)))
    B = rng.choice([1, -1]) * sizes
    if rng.random() < 0.4 and n < 10:
        B = Matrix(n, n, lambda i, j: Rational(rng.randint(-2, 2), 2))
    return {"form": form, "A": sizes * (K + eye(n)), "B": B, "b": b}


class Data:
    """The symbols that sentences use, from the definitions in the manual."""

    def __init__(self, given):
        self.given, self.form = given, given.get("form", "LCP")
        self.A, self.b = given.get("A", given.get("M")), given.get("b", given.get("q"))
        A, n = self.A, self.A.rows
        self.n, B = n, given.get("B", eye(n))
        self.P, self.Q = A, -B if "x-" in self.form else B
        self.prime, self.b_factor = A, eye(n)
        if self.form == "LCP":
            self.P, self.Q = A + eye(n), A - eye(n)
        elif "max" in self.form:
            self.P, self.Q = A + eye(n) / 2, eye(n) / 2
            self.prime, self.b_factor = eye(n) + 2 * A, 2 * eye(n)
        elif B.is_diagonal() and B.det():
            self.b_factor = abs(B).inv()
            self.prime = self.b_factor * A

    def named(self, name):
        A, P, Q, unit = self.A, self.P, self.Q, eye(self.n)
        return {
            "A": A,
            "M": A,
            "P": P,
            "M + I": A + unit,
            "M + Mᵀ": A + A.T,
            "A - I": A - unit,
            "A′ - I": self.prime - unit,
            "AAᵀ - I": A * A.T - unit,
            "PPᵀ - QQᵀ": P * P.T - Q * Q.T,
        }[name]

    def family(self, name):
        """Enough of the matrices: each column is at one of its two ends."""
        if name == "M":
            return [self.A]
        assert name == ("A - D" if self.form in ("Ax-|x|=b", "Ax+|x|=b") else "P + QD")
        return [self.P + self.Q, self.P - self.Q]

    def is_solution(self, x, b):
        if self.form != "LCP":
            return self.P * x + self.Q * abs(x) == b
        w = self.A * x + b
        return min(*x, *w) >= 0 == x.dot(w)

    def is_regular(self):
        patterns = product((1, -1), repeat=self.n)
        signs = {np.sign(det(self.P + self.Q * diag(*d))) for d in patterns}
        return signs in ({1}, {-1})

    def solved(self, b):
        return solve(**self.given | {"q" if self.form == "LCP" else "b": b}, all=True)


def det(matrix):
    return matrix.to_DM().to_field().det()


def against_zero(value):
    return "<" if value < 0 else ">" if value > 0 else "="


def is_z(K):
    return all(K[i, j] <= 0 for i in range(K.rows) for j in range(K.rows) if i != j)


def is_m(K):
    return is_z(K) and all(det(K[:k, :k]) > 0 for k in range(1, K.rows + 1))


def is_irreducible(K):
    steps = np.array(K.tolist()) != 0
    return bool(np.linalg.matrix_power(steps + np.eye(K.rows), K.rows).all())


def minors(K):
    subsets = (list(s) for k in range(K.rows) for s in combinations(range(K.rows), k + 1))
    return (det(K[s, s]) for s in subsets)


def least_eigenvalue_sign(S):
    """For a real spectrum, by Descartes' rule."""
    signed = [c * (-1) ** k for k, c in enumerate(S.charpoly().all_coeffs())]
    return -1 if min(signed) < 0 else 1 if signed[-1] > 0 else 0


def dominance_margins(matrices):
    return [
        [abs(K[i, j]) * (1 if i == j else -1) for i in range(K.rows)]
        for K in matrices
        for j in range(K.rows)
    ]


def has_no_weights(matrices):
    rows = np.array(dominance_margins(matrices), float)
    return linprog(np.zeros(rows.shape[1]), -rows, -np.ones(len(rows))).status == 2


def radius_against_one(d, name):
    N = abs(d.A.inv() if name == "A⁻¹" else d.P.inv() * d.Q)
    if is_m(eye(d.n) - N):
        return "below"
    return "exactly" if is_m((1 + Rational(1, 10**30)) * eye(d.n) - N) else "above"


def has_unsolvable_b(d, v, prime, relation):
    factor = d.b_factor if prime else eye(d.n)
    b = Matrix([1 if relation == ">" else -1] * d.n)
    return (v.dot(factor * b) > 0) == (relation == ">") and d.solved(b).status == "none"


K = r"(A′? - I)"
EACH_D = r"(?:, for diagonal D with \|D\| ≤ I)?"
REASONS = {
    "no entry off the diagonal is positive": lambda d, e: is_z(d.A),
    r"(?:not a Z-matrix: )?entry \((\d+), (\d+)\) is positive": lambda d, e, i, j: (
        i != j and d.A[int(i) - 1, int(j) - 1] > 0
    ),
    rf"{K} is singular|(A|P|M \+ I) is singular": lambda d, e, k, m: det(d.named(k or m)) == 0,
    rf"{K} is nonsingular": lambda d, e, k: det(d.named(k)) != 0,
    rf"the inverse of {K} (is nonnegative|has a negative entry)": lambda d, e, k, what: (
        e["inverse"] * d.named(k) == eye(d.n) and (min(e["inverse"]) < 0) == ("entry" in what)
    ),
    rf"u > 0 has uᵀ\({K}\) > 0, so the inverse is nonnegative": lambda d, e, k: (
        min(*e["u"], *e["u"].T * d.named(k)) > 0 and is_m(d.named(k))
    ),
    rf"u ≥ 0 is not zero and has uᵀ\({K}\) ≤ 0": lambda d, e, k: (
        min(e["u"]) >= 0 < max(e["u"]) and max(e["u"].T * d.named(k)) <= 0
    ),
    rf"{K} is an irreducible Z-matrix, and vᵀ\(\1\) = 0 with v > 0": lambda d, e, k: (
        is_z(d.named(k))
        and is_irreducible(d.named(k))
        and min(e["v"]) > 0
        and e["v"].T * d.named(k) == zeros(1, d.n)
    ),
    rf"{K} is reducible, and \1 \+ diag\(d\) is not a nonsingular M-matrix": lambda d, e, k: (
        not is_irreducible(d.named(k))
        and min(e["d"]) >= 0 < max(e["d"])
        and not is_m(d.named(k) + diag(*e["d"]))
    ),
    rf"{K} has a negative eigenvalue: u ≥ 0 has uᵀ\(\1\) ≤ 0, not all 0": lambda d, e, k: (
        np.linalg.eigvals(np.array(d.named(k), float)).real.min() < -1e-9
        and min(e["u"]) >= 0 >= max(e["u"].T * d.named(k))
        and min(e["u"].T * d.named(k)) < 0
    ),
    r"diagonal entry (\d+) of M is not positive": lambda d, e, k: d.A.diagonal()[int(k) - 1] <= 0,
    rf"diagonal entry (\d+) of (.*) can be zero{EACH_D}": lambda d, e, k, name: (
        np.prod([end.diagonal()[int(k) - 1] for end in d.family(name)]) <= 0
    ),
    rf"weights w on the rows make every column of (.*) strictly dominant{EACH_D}": (
        lambda d, e, name: min(Matrix(dominance_margins(d.family(name))) * abs(e["w"])) > 0
    ),
    rf"no weights on the rows make every column of (.*) strictly dominant{EACH_D}": (
        lambda d, e, name: has_no_weights(d.family(name))
    ),
    "(.*) is (?:positive definite|a sum of squares plus a dominant remainder)": lambda d, e, S: (
        least_eigenvalue_sign(d.named(S)) == 1
    ),
    "(.*) is semidefinite and singular": lambda d, e, S: least_eigenvalue_sign(d.named(S)) == 0,
    "(.*) is not semidefinite": lambda d, e, S: least_eigenvalue_sign(d.named(S)) == -1,
    r"yᵀ\((.*)\)y ([<=]) 0": lambda d, e, S, relation: (
        any(e["y"]) and against_zero(e["y"].dot(d.named(S) * e["y"])) == relation
    ),
    r"ρ\(\|(.*)\|\) is (\w+) 1": lambda d, e, name, word: radius_against_one(d, name) == word,
    r"a sufficient condition holds \(\w+\)": lambda d, e: d.n > 5 or d.is_regular(),
    "every principal minor of M is positive": lambda d, e: min(minors(d.A)) > 0,
    r"det\(.*\) has one strict sign for all diagonal D of ±1": lambda d, e: d.is_regular(),
    r"this (\w) has the two solutions (\w1) and (\w2)": lambda d, e, b, x, y: (
        e[x] != e[y] and d.is_solution(e[x], e[b]) and d.is_solution(e[y], e[b])
    ),
    "a b with vᵀb(′?) ([<>]) 0 has no solution": lambda d, e, *how: has_unsolvable_b(
        d, e["v"], *how
    ),
    r"not tried, as it may take 2\^n steps; --every-b asks for it": lambda d, e: d.n > 10,
}


def starts(d, but=None):
    rng = random.Random(d.n)
    patterns = [[1] * d.n, [-1] * d.n, *(rng.choices((-1, 0, 1), k=d.n) for _ in range(2))]
    return [x0 for x0 in patterns if set(x0) != {{"positive": 1, "negative": -1}.get(but)}]


def newton_ends(d, most, but=None):
    runs = (gnm(**d.given, x0=x0) for x0 in starts(d, but))
    return all(run.outcome == "solved" and run.iterations <= int(most) for run in runs)


def case_holds(d, result, prime, relation, status):
    value = result.left_null_space[0].dot(d.b_factor * d.b if prime else d.b)
    return (value, against_zero(value), d.solved(d.b).status) == (result.v_dot_b, relation, status)


HERE = "Here vᵀb(′?) ([<=>]) 0: "
BOUND = r"in at most 2n \+ 2 = (\d+) iterations"
CONSEQUENCES = {
    r"There is exactly one solution for every \w, and GNM never meets a singular matrix": (
        lambda d, r: d.solved(d.b).status == "unique" and (d.n > 5 or d.is_regular())
    ),
    r"Some \w has more than one solution; .*": lambda d, r: not d.is_regular(),
    f"GNM reaches the solution from any start {BOUND}": lambda d, r, most: newton_ends(d, most),
    rf"{HERE}there is exactly one solution, and GNM reaches it {BOUND} from any start that is "
    r"not all (\w+)": lambda d, r, prime, relation, *run: (
        case_holds(d, r, prime, relation, "unique") and newton_ends(d, *run)
    ),
    f"{HERE}the solutions form a ray": lambda d, r, *case: case_holds(d, r, *case, "infinite"),
    f"{HERE}there is no solution": lambda d, r, *case: case_holds(d, r, *case, "none"),
    "‖A⁻¹‖₂ < 1/3, so GNM converges from any start": lambda d, r: (
        least_eigenvalue_sign(d.A * d.A.T - 9 * eye(d.n)) == 1 and newton_ends(d, 99)
    ),
    "None of the conditions proved here guarantees that GNM terminates": lambda d, r: (
        not r.m_matrix
    ),
}


def read_back(table, sentence, *arguments):
    """The pattern that the sentence has, once it is found true."""
    for pattern, is_true in table.items():
        if match := re.fullmatch(pattern, sentence):
            assert is_true(*arguments, *match.groups()), (sentence, arguments[0].given)
            return pattern
    raise AssertionError(f"no test for: {sentence}")


def check_values(d, result):
    text = repr(result)
    if result.left_null_space is not None:
        shifted = d.named(re.search(r"N\((A′?)ᵀ - I\)", text)[1] + " - I")
        assert len(result.left_null_space) == d.n - shifted.to_DM().to_field().rank()
        assert all(v.T * shifted == zeros(1, d.n) for v in result.left_null_space)
    if result.inverse_norm:
        inverse = np.linalg.inv(np.array(d.A, float))
        norm, radius = np.linalg.norm(inverse, 2), abs(np.linalg.eigvals(abs(inverse))).max()
        assert float(result.inverse_norm.lstrip("~")) == pytest.approx(norm, rel=1e-10)
        assert float(result.rho_abs_inverse.lstrip("~")) == pytest.approx(radius, rel=1e-4)
    assert ("′" in text) <= ("where A′ and b′ are" in text.split("\nyes")[0].split("\nno")[0])


def test_every_sentence_of_classify_is_true_of_the_users_data():
    rng, seen = random.Random(1), set()
    fixed = [{"M": Matrix([[1, 5, 0], [0, 1, 5], [5, 0, 1]]), "q": Matrix([1, 1, -1])}]
    fixed += [
        {"form": "Ax-|x|=b", "A": Matrix(A), "b": Matrix([1, 2])}
        for A in ([[5, 1], [0, 5]], [[1, 1], [-1, 0]], [[0, 5], [Rational(-1, 5), 0]])
    ]
    M = fixed[0]["M"]
    fixed.append({"form": "Ax+B|x|=b", "A": M + eye(3), "B": M - eye(3), "b": Matrix([1, 1, 1])})
    sizes = [1, *[2, 3] * 4, 11, 11]
    for given in [*fixed, *(sample(rng, form, n) for form in FORMS for n in sizes)]:
        d, result = Data(given), classify(**given)
        for key, reason in result.reasons.items():
            sentence, _, definition = reason.partition(", where A′ and b′ are ")
            assert ("′" in sentence) == bool(definition)
            seen.add(read_back(REASONS, sentence, d, result.evidence.get(key, {})))
        seen |= {
            read_back(CONSEQUENCES, s.removesuffix("."), d, result) for s in result.consequences
        }
        check_values(d, result)
    assert {*REASONS, *CONSEQUENCES} - seen == set()


def test_the_mirrored_form_has_no_solution_on_the_other_side():
    A = [[2 * (i == j) - (j == (i + 1) % 11) for j in range(11)] for i in range(11)]
    reasons = [
        classify(A, form=form).reasons["unique_for_every_b"] for form in ("Ax-|x|=b", "Ax+|x|=b")
    ]
    assert reasons == [f"a b with vᵀb {relation} 0 has no solution" for relation in "><"]


def test_weights_are_found_where_the_two_ends_of_a_column_differ():
    plus = Matrix([[10, 0, 9], [9, 10, 0], [0, 9, 10]])
    result = classify(plus + plus.T, B=plus - plus.T, form="Ax+B|x|=b")
    assert result.dominant and result.unique_for_every_b


def test_asking_for_every_b_loses_no_answer():
    n = 80  # its margin of dominance, 2^-80, is beyond floats
    M = [
        [-Fraction(j > i, 2 ** abs(j - i + 1)) + Fraction(i == j, 2) for j in range(n)]
        for i in range(n)
    ]
    result = classify(M=M, every_b=True)
    assert result.dominant is True and result.unique_for_every_b is True

    hard = diag(*[Matrix([[1, 5, 0], [0, 1, 5], [5, 0, 1]])] * 15)
    given = {"A": hard + eye(45), "B": hard - eye(45), "form": "Ax+B|x|=b"}
    plain, more = classify(**given), classify(**given, every_b=True, time_limit=2)
    assert more.undecided == ("unique_for_every_b",)
    assert (more.inverse_norm, more.rho_abs_inverse) == (plain.inverse_norm, plain.rho_abs_inverse)
    assert plain.inverse_norm is not None


@pytest.mark.parametrize(
    "M, bounds, unique",
    [
        ([[2, 1], [1, 2]], {"upper": 1}, True),
        ([[1, 2], [2, 1]], {"upper": 1}, False),
        ([[1, 2], [2, 1]], {"lower": None, "upper": None}, False),
        ([[1, 2], [2, 1]], {"lower": [None, None]}, None),  # a linear system, with one solution
        ([[2, 1], [1, 2]], {"lower": [0, -1], "upper": [None, 1], "findex": [-1, 0]}, None),
    ],
)
def test_under_bounds_the_conditions_are_about_m(M, bounds, unique):
    result, plain = classify(M=M, **bounds), classify(M=M)
    assert (result.dominant, result.definite) == (plain.dominant, plain.definite)
    assert result.unique_for_every_b is unique
    assert any("exactly one" in said for said in result.consequences) == (unique is True)
    if y := result.evidence.get("unique_for_every_b", {}).get("y"):
        assert max(y.multiply_elementwise(Matrix(M) * y)) <= 0 and any(y)


def test_verify_gives_the_reasons_of_classify_with_their_witnesses(tmp_path):
    rng = random.Random(2)
    for form in FORMS * 2:
        given = sample(rng, form, 3)
        result = classify(**given)
        example = {k: v if isinstance(v, str) else v.tolist() for k, v in given.items()}
        claims = judged(tmp_path, example, {k: not getattr(result, k) for k in result.reasons})
        for key, claim in claims.items():
            assert claim.verdict == "refuted" and claim.reason.startswith(result.reasons[key])
            for name, witness in result.evidence.get(key, {}).items():
                shown = claim.reason.split(f"; {name} = ")[1]
                assert re.findall(r"-?[\d/]+", shown)[: len(witness)] == list(map(str, witness))


def test_a_refuted_solution_shows_the_nearest_and_its_distance(tmp_path):
    rng, shown = random.Random(3), 0
    for form in FORMS * 4:
        given = sample(rng, form, 2)
        d, example = (
            Data(given),
            {k: v if isinstance(v, str) else v.tolist() for k, v in given.items()},
        )
        target = Matrix([Rational(rng.randint(-300, 300), 100) for _ in range(2)])
        claim = one(tmp_path, example, "solution", [f"~{float(t):.2f}" for t in target])
        answer = d.solved(d.b)
        if claim.computed is None:
            assert (answer.status, claim.computed_text) == ("none", "no solution")
        elif claim.verdict == "refuted":
            shown += 1
            x = Matrix(list(map(Rational, claim.computed)))
            distance = max(abs(x - target))
            assert d.is_solution(x, d.b)
            assert all(distance <= max(abs(other - target)) for other in answer.solutions or [])
            figures = [*re.findall(r"-?[\d.]+…?", claim.computed_text), claim.reason.split()[2]]
            for figure, value in zip(figures, [*x, distance], strict=True):
                cut = abs(value - Rational(figure.rstrip("…")))
                assert 0 < cut < abs(value) / 1000 if figure.endswith("…") else cut == 0
    assert shown > 10
