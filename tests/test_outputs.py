"""No input is overwritten, and nothing is written through a link that the user did not name."""

import os
import sys
from pathlib import Path

import pytest

from exactave import InputError, verify

PROBLEM = '{"A": [[3]], "b": [2]}'
MATRIX = r"\begin{pmatrix} 3 \end{pmatrix}"


def claims(matrix, size=""):
    return f'[[example]]\nid = "e"\n{size}\nA = {matrix}\nb = [2]\nclaims = {{ unique = true }}\n'


def refused_before_any_work(done):
    return (done.code, done.out) == (2, "")


@pytest.mark.parametrize(
    "matrix, size",
    [
        ('{ file = "A1.tex" }', ""),
        ('{ file = "./A1.tex:A" }', ""),
        ('{ file = "A{n}.tex" }', "n = 1"),
        ('{ sum = [{ kron = [{ file = "A1.tex" }, [[1]]] }] }', ""),
    ],
)
def test_a_report_does_not_replace_a_file_that_the_claims_name(cli, write, matrix, size):
    path = write("A1.tex", f"A = {MATRIX}")
    write("c.toml", claims(matrix, size))
    assert cli("verify", "c.toml").code == 0
    assert refused_before_any_work(cli("verify", "c.toml", "--report", path))
    with pytest.raises(InputError, match="an input"):
        verify("c.toml").write_report("A1.tex")
    assert path.read_text() == f"A = {MATRIX}"


def test_certificates_do_not_replace_a_file_that_the_claims_name(cli, write):
    path = write("e.solve.problem.json", PROBLEM)
    write("c.toml", claims(f'{{ file = "{path.name}" }}'))
    assert refused_before_any_work(cli("verify", "c.toml", "--certificates", "."))
    with pytest.raises(InputError, match="an input"):
        verify("c.toml").write_certificates(".")
    assert path.read_text() == PROBLEM and len(os.listdir()) == 2


def test_certificates_may_share_a_folder_with_inputs_and_replace_their_own(cli, write):
    write("e.problem.json", PROBLEM)
    write("c.toml", claims('{ file = "e.problem.json" }'))
    assert [cli("verify", "c.toml", "--certificates", ".").code for _ in range(2)] == [0, 0]


@pytest.mark.parametrize("exists", [True, False])
@pytest.mark.parametrize(
    "link, arguments",
    [
        ("ex2.gnm.certificate.json", ["verify", "ex2", "--certificates", "out"]),
        ("ex2.solve.problem.json", ["verify", "ex2", "--certificates", "out"]),
        ("c.problem.json", ["solve", "ex2", "--certificate", "out/c.json"]),
    ],
)
def test_nothing_is_written_through_a_link(cli, write, link, arguments, exists):
    outside = write("outside", "kept") if exists else Path("outside").absolute()
    os.mkdir("out")
    Path("out", link).symlink_to(outside)
    done = cli(*arguments)
    assert refused_before_any_work(done) and "link" in done.err and os.listdir("out") == [link]
    assert outside.read_text() == "kept" if exists else not outside.exists()


def test_a_link_that_the_user_names_is_followed_unless_it_leads_to_an_input(cli, write):
    problem, other = write("p.json", PROBLEM), write("other.json", "")
    Path("to_other").symlink_to(other)
    Path("to_input").symlink_to(problem)
    assert cli("convert", problem, "-o", "to_other").code == 0 and '"A"' in other.read_text()
    assert refused_before_any_work(cli("convert", problem, "-o", "to_input"))


@pytest.mark.parametrize(
    "name, text, arguments",
    [
        ("s.json", PROBLEM, ["solve", "-", "--certificate", "s.json"]),
        ("s.problem.json", PROBLEM, ["gnm", "-", "--certificate", "s.json"]),
        ("s.json", PROBLEM, ["convert", "-", "-o", "s.json"]),
        ("x.txt", "88 32", ["certify", "ex2", "--x", "-", "--certificate", "x.txt"]),
        ("c.md", claims("[[3]]"), ["verify", "-", "--report", "c.md"]),
    ],
)
def test_standard_input_is_an_input(cli, write, monkeypatch, name, text, arguments):
    with write(name, text).open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        done = cli(*arguments)
    assert refused_before_any_work(done) and "an input" in done.err
    assert Path(name).read_text() == text


def test_a_folder_that_cannot_be_made_is_refused_first(cli, write):
    write("file", "")
    assert refused_before_any_work(cli("verify", "ex2", "--certificates", "file/out"))
