"""The sympy computations beside the paper, and the working that `verify` shows."""

import random
from pathlib import Path

import pytest
from sympy import Matrix, Rational, eye

from exactave import InputError, textbook, verify

FORMS = ["Ax-|x|=b", "Ax+|x|=b", "Ax-B|x|=b", "Ax+B|x|=b", "max(0,x)+Ax=b", "LCP"]


def test_the_published_values():
    A = Matrix([[Rational(3, 2), -3], [0, Rational(3, 2)]])
    run = textbook.gnm(A, Matrix([-2, -3]), Matrix([1, 1]))
    assert run.outcome == "solved" and len(run.iterates) == 3
    assert list(run.iterates[-1]) == [Rational("-2.24"), Rational("-1.2")]
    assert textbook.is_m_matrix(A - eye(2))
    K = Matrix([[3, -1], [-4, 3]]) - eye(2)
    assert textbook.left_null_space(K) == [Matrix([2, 1])] and not textbook.is_m_matrix(K)


@pytest.mark.parametrize(
    "a, b, most, outcome", [(1, 1, 9, "singular"), (0, 1, 9, "cycle"), (3, -1, 1, "limit")]
)
def test_a_run_that_fails_says_how(a, b, most, outcome):
    assert (
        textbook.gnm(Matrix([a]), Matrix([b]), Matrix([1]), max_iterations=most).outcome == outcome
    )


@pytest.mark.parametrize("matrix", [Matrix([[0.1]]), [["1"]], Matrix([1, 2])])
def test_only_square_rational_matrices_are_taken(matrix):
    with pytest.raises(InputError):
        textbook.is_m_matrix(matrix)


def test_a_single_small_example_shows_its_working_on_one_screen(cli):
    lines = cli("verify", "ex5").out.splitlines()
    assert lines[2:8] == [
        "Ax-|x|=b with A = [3 -1; -4 3], b = (-5, -4)",
        "A - I is singular, and N(Aᵀ - I) is spanned by v = (2, 1), with vᵀb = -14",
        "GNM starts at x⁰ = (1, -1)",
        "D(x⁰) = diag(1, -1), so x¹ = [A - D(x⁰)]⁻¹b = (-6, -7)",
        "D(x¹) = diag(-1, -1), so x² = [A - D(x¹)]⁻¹b = (-2, -3)",
        "Ax² - |x²| - b = (-3, -1) - (2, 3) - (-5, -4) = (0, 0)",
    ]
    assert len(lines) <= 24 and max(map(len, lines)) <= 80


def test_other_targets_show_it_when_asked(cli):
    for arguments, shown in (["remarks"], "[2 12; 0 2]"), (["ex1", "--n", "50"], "exp(6*(i-1)"):
        assert shown not in cli("verify", *arguments).out
        assert shown in cli("verify", *arguments, "--explain").out


@pytest.mark.parametrize("name", ["r.md", "r.tex", "r.html"])
def test_reports_show_it(cli, name):
    cli("verify", "ex3", "--report", name)
    assert "(-40, -6)" in Path(name).read_text(encoding="utf-8")


def test_the_mirrored_form_is_worked_with_its_own_signs(write):
    text = 'id = "e"\nform = "Ax+|x|=b"\nA = [[3]]\nb = [-4]\nclaims = { unique = true }'
    assert verify(write("c.toml", f"[[example]]\n{text}")).working["e"][-2:] == [
        "D(x¹) = diag(-1), so x² = [A + D(x¹)]⁻¹b = (-2)",
        "Ax² + |x²| - b = (-6) + (2) - (-4) = (0)",
    ]


def test_sympy_and_the_fast_code_agree_in_every_form(write):
    rng, text = random.Random(0), ""
    for k in range(90):
        n, form = rng.randint(1, 3), FORMS[k % 6]
        A, B = (
            [
                [rng.randint(0, 3) if i == j else rng.randint(-2, 0) for j in range(n)]
                for i in range(n)
            ]
            for _ in range(2)
        )
        b = [rng.randint(-2, 2) for _ in range(n)]
        data = f"M = {A}\nq = {b}" if form == "LCP" else f'form = "{form}"\nA = {A}\nb = {b}'
        data += f"\nB = {B}" if "B" in form else ""
        text += f'[[example]]\nid = "e{k}"\n{data}\nclaims = {{ z_matrix = true }}\n'
    shown = "\n".join(map("\n".join, verify(write("c.toml", text)).working.values()))
    for ending in (
        "cycles",
        "(x⁰) is singular",
        "= (0, 0)",
        "spanned by",
        "negative entry",
        "gives z",
    ):
        assert ending in shown


@pytest.mark.parametrize(
    "target, name, wrong",
    [
        ("ex3", "is_m_matrix", lambda K: False),
        ("ex5", "left_null_space", lambda K: [Matrix([1, 1])]),
        ("ex5", "D", lambda x: -eye(2)),
    ],
)
def test_a_disagreement_is_a_fault_and_no_verdict(cli, monkeypatch, target, name, wrong):
    monkeypatch.setattr(textbook, name, wrong)
    done = cli("verify", target)
    assert (done.code, done.out) == (70, "") and "disagree" in done.err
