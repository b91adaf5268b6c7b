import json
import pickle
import tarfile
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
from samples import COORDINATE, EXPECTED, MATRICES, SICONOS, WHOLE, A, B, mat, saved

from exactave import InputError, load, solve

TEXTS = {name: text for name, text in (WHOLE | MATRICES).items() if isinstance(text, str)}
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text + "\n\n").encode(),
    "unicode minus": lambda text: text.replace("-3", "−3").encode(),
}


def read(path):
    return load(path, b=None if path.name in WHOLE else "[-2; -3]")


@pytest.mark.parametrize("name", WHOLE | MATRICES)
def test_every_format_gives_the_same_problem_and_answer(write, name):
    problem = read(write(name, (WHOLE | MATRICES)[name]))
    assert problem.to_json() == EXPECTED
    assert solve(problem).to_json()["x"] == ["-320/181", "-146/181"]


@pytest.mark.parametrize("saving", SAVINGS)
def test_text_as_people_save_it(write, saving):
    for name, text in TEXTS.items():
        assert read(write(name, SAVINGS[saving](text))).to_json() == EXPECTED, name


def test_a_matlab_block_comment_is_not_read(write):
    assert load(write("p.m", "A = [2];\n%{\nb = [1];\n%}\n")).to_json() == {"A": [["2"]]}


def test_siconos_is_column_major(write):
    assert load(write("p.dat", SICONOS)).to_json() == {
        "M": [["2", "1"], ["-1", "3"]],
        "q": ["-5", "-6"],
    }


@pytest.mark.parametrize(
    "header, body, expected",
    [
        ("array real symmetric", "2 2\n1\n2\n3", [[1, 2], [2, 3]]),
        ("array unsigned-integer general", "1 1\n18446744073709551615", [[2**64 - 1]]),
        ("array integer skew-symmetric", "2 2\n5", [[0, -5], [5, 0]]),
        ("coordinate pattern symmetric", "2 2 1\n2 1", [[0, 1], [1, 0]]),
        (
            "coordinate real general",
            "1 1 1\n1 1 0.10000000000000000000001",
            [[Fraction("0.10000000000000000000001")]],
        ),
    ],
)
def test_matrix_market_kinds(write, header, body, expected):
    path = write("A.mtx", f"%%MatrixMarket matrix {header}\n{body}\n")
    assert load(path).to_json()["A"] == [list(map(str, row)) for row in expected]


def test_variables_are_found_by_name(write):
    path = write("w.mat", mat({"K": A, "f": B, "g": B}))
    assert load(A=f"{path}:K", b=f"{path}:f").to_json() == EXPECTED
    with pytest.raises(InputError, match="'K', 'f', 'g'.*FILE:NAME"):
        load(path)
    assert load(write("f.mat", mat({"A": A, "b": B, "form": "Ax+|x|=b"}))).form == "Ax+|x|=b"
    with pytest.raises(InputError, match="sign of B"):
        load(write("g.mat", mat({"A": A, "b": B, "B": A})))


@pytest.mark.parametrize("compressed", [False, True])
def test_a_field_of_a_struct(write, compressed):
    fields = {"title": "t", "A": scipy.sparse.csc_array(A), "aux": {"b": B}, "none": []}
    path = write("s.mat", mat({"Problem": fields}, do_compression=compressed))
    problem = load(A=f"{path}:Problem.A", b=f"{path}:Problem.aux.b")
    assert problem.to_json() == EXPECTED and "not used: 'title', 'none'" in problem.notes[-1]
    with pytest.raises(InputError, match="struct .of title, A, aux.*FILE:NAME.FIELD"):
        load(path)
    with pytest.raises(InputError, match="no field is named 'K'"):
        load(A=f"{path}:Problem.K")
    assert load(A=f"{write('o.txt', WHOLE['octave.mat'])}:s.A").to_json() == {"A": [["7"]]}


def archive(mode):
    def save(file):
        with tarfile.open(fileobj=file, mode=mode) as tar:
            tar.addfile(tarfile.TarInfo("A.mtx"))

    return saved(save)


OTHER_KINDS = [
    ("A.tar.gz", archive("w:gz"), "tar archive"),
    ("A.tar.bz2", archive("w:bz2"), "bzip2"),
    ("A.xz", archive("w:xz"), "xz file"),
    ("A.pkl", pickle.dumps([[1]]), "pickle"),
    ("A.pdf", "%PDF-1.4\n1 0 obj\n2\n", "PDF"),
    ("A.txt", "<html>\n<td>1</td>\n1 2\n3", "HTML"),
    ("A", "Title KEY\n 5 1 1 3 0\nRUA  2 2 3 0\n(16I5)\n1 3 4\n", "Harwell-Boeing"),
    ("A", "NAME test\nROWS\n N cost\nCOLUMNS\n x cost 1\n", "MPS"),
    ("A.yaml", "n: 2\nA:\n  - 1 2\n  - 3 4\nb: 1\n", "YAML"),
    ("A.txt", "1 2\nand then some 3\n4 5\n", "not a table of numbers: line 2"),
    ("A.txt", "1\n2 3 4\n5 6\n", "neither a table nor"),
    ("p.dat", "1\n1\n1\n1\n1\n1\n1\n1\n1\n2\n1\n0 1\n0\n0\n2.0\n-5.0\n", "block storage"),
    ("p.txt", "2\n1\n0\n2\n2\n2 2\n1 0\n0 1\n-1 1\n0.1\n", "friction"),
    ("p.txt", "1\n1\n1\n1\n0 1 2\n0 1\n0\n2\n2\n2 2\n1 0\n0 1\n1 1\n", "mixed LCP"),
    ("p.dat", "1\n6\n6\n4\n2\n2\n5 6\n5 6\n3\n", "kind of Siconos file"),
]


@pytest.mark.parametrize("name, content, kind", OTHER_KINDS, ids=[row[2] for row in OTHER_KINDS])
def test_a_file_of_another_kind_is_told_so(write, name, content, kind):
    with pytest.raises(InputError, match=kind) as refusal:
        load(write(name, content))
    assert "ragged" not in str(refusal.value)


def test_other_public_siconos_files_are_refused_by_name(shared):
    kinds = {"RCD_mlcp": "mixed LCP", "lcp_deudeu_block": "block storage", "FC2D*": "friction"}
    for pattern, kind in kinds.items():
        with pytest.raises(InputError, match=kind):
            load(next((shared / "real").glob(f"{pattern}.dat")))


def test_the_reading_of_floats_is_reported_only_where_it_matters(write):
    path = write("A.npy", MATRICES["A.npy"])
    assert "shortest" in load(path).notes[0] and not load(A=[[1.5]]).notes
    assert load(path, floats="binary").to_json()["A"][1][0] == str(Fraction(0.1))
    assert load(write("p.json", WHOLE["p.json"]), floats="binary").to_json() == EXPECTED


class Trap:
    def __reduce__(self):
        return pytest.fail, ("the file was unpickled",)


BAD = [
    ("p.json", '{"A": [[1, 2], [3]], "b": [1, 2]}', "A: ragged matrix: row 2"),
    ("p.json", '{"A": [[1, 2]], "b": [1]}', "not square"),
    ("p.json", '{"A": [[1]], "b": [1, 2]}', "b: wrong length"),
    ("p.json", '{"A": [[1, 2], [3, NaN]], "b": [1, 2]}', "row 2, column 2: 'NaN'"),
    ("p.json", '{"A": [["1/0"]], "b": [1]}', "division by zero"),
    ("p.json", '{"A": [[true]], "b": [1]}', "not a number"),
    ("p.json", '{"A": [["sqrt(2)"]], "b": [1]}', "not a number"),
    ("p.json", '{"A": [], "b": []}', "empty"),
    ("p.json", '{"A": [[1]]}', "b is missing"),
    ("p.json", '{"A": [[1]], "b": [1], "x_0": [1]}', "did you mean 'x0'"),
    ("p.json", '{"A": [[1]], "b": [1], "b": [2]}', "duplicate key 'b'"),
    ("p.json", '{"A": [[1]], "B": [[1]], "b": [1]}', "sign of B"),
    ("p.json", '{"A": [[1]], "q": [1]}', "LCP"),
    ("p.json", '{"A": {"shape": [1, 1], "entries": [[0, 0, 1], [0, 0, 1]]}}', "duplicate entry"),
    ("p.json", '{"A": {"shape": [1, 1], "entries": [[-1, 0, 1]]}}', "outside"),
    ("p.json", '{"A": [[1]', "line 1, column"),
    ("p.json", "", "empty"),
    ("p.toml", "A = [[inf]]\nb = [1]", "not a finite"),
    ("p.toml", "A = [[1]]\nA = [[2]]", "duplicate key"),
    ("p.m", "A = 2 * [1 2; 3 4];", "unexpected"),
    ("p.m", "A = [1 - 2; 3 4];", "ragged"),
    ("p.m", "A = [[1; 2], [3; 4]];", "one row"),
    ("A.tex", r"\frac12 \begin{pmatrix} 1 \end{pmatrix}", "unexpected"),
    ("A.tex", r"-\begin{pmatrix} 1 \end{pmatrix}", "unexpected"),
    ("A.tex", r"\begin{pmatrix} 1 \end{pmatrix}^{-1}", "unexpected"),
    ("A.tex", r"\begin{vmatrix} 1 \end{vmatrix}", "not understood"),
    ("A.tex", r"\begin{pmatrix} 1\frac12 \end{pmatrix}", "not a number"),
    ("A.tex", r"\begin{pmatrix} 1 & \cdots \\ & 1 \end{pmatrix}", "row 1, column 2"),
    ("p.tex", r"A = (2), b = (1\frac12)", "not a number"),
    ("p.tex", r"A = (2), b = (\frac{1}{2}3)", "not a number"),
    ("A.tsv", "1000 *\n1\t2\n3\t4", "scale factor"),
    ("A.mtx", COORDINATE.replace("2 2 4", "2 2 5"), "promises 5"),
    ("A.mtx", COORDINATE.replace("general", "symmetric"), "duplicate entry"),
    ("A.mtx", COORDINATE.replace("real", "complex"), "complex"),
    ("A.mtx", COORDINATE.replace("1 1 1.5", "0 1 1.5"), "line 4: the index"),
    ("p.dat", SICONOS.replace("2\n0", "2\n1", 1), "dense"),
    ("p.dat", SICONOS.replace("1 3", "1 3 4"), "promises 6"),
    ("p.mat", b"MATLAB 7.3 MAT-file" + bytes(600), "-v7"),
    ("p.mat", mat({"A": A * 1j, "b": B}), "complex"),
    ("A.npy", saved(lambda file: np.save(file, np.array([Trap()]))), "pickled"),
    ("p.npz", saved(lambda file: np.savez(file, A=np.array([Trap()]))), "pickled"),
    ("A.npy", pickle.dumps(Trap()), "not a .npy"),
    ("A.npy", saved(lambda file: np.save(file, A * np.nan)), "not a finite"),
]


@pytest.mark.parametrize("name, content, cause", BAD, ids=[f"{row[0]}: {row[2]}" for row in BAD])
def test_bad_input_gets_one_line_with_the_place_and_cause(cli, write, name, content, cause):
    done = cli("solve", write(name, content).name)
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)
    assert done.err.startswith(f"error: {name}: ") and cause in done.err


def test_public_files(shared):
    for path in (shared / "formats").glob("*.mtx"):
        if path.stem == "matrix_array_integer_general":
            with pytest.raises(InputError, match="not square: it is 3×2"):
                load(path)
            continue
        found = [[float(Fraction(a)) for a in row] for row in load(path).to_json()["A"]]
        reference = scipy.io.mmread(path.with_stem(path.stem.removesuffix("_freeformat")))
        assert found == scipy.sparse.coo_array(reference).toarray().tolist(), path.name
    for name, case in ("lcp_CPS_2", "siconos_cps_2"), ("lcp_ortiz", "siconos_ortiz"):
        document = json.loads((shared / "cases" / f"{case}.json").read_text())
        assert load(shared / "formats" / f"{name}.dat").to_json() == load(document).to_json()
