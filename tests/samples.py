"""One problem, saved in every format. It is not symmetric, so a transposed read would show."""

import gzip
import io

import numpy as np
import openpyxl
import scipy.io
import scipy.sparse

A, B = np.array([[1.5, -3], [0.1, 2.5]]), np.array([-2.0, -3.0])
EXPECTED = {"A": [["3/2", "-3"], ["1/10", "5/2"]], "b": ["-2", "-3"]}


def saved(save):
    buffer = io.BytesIO()
    save(buffer)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def mat(variables, **options):
    return saved(lambda file: scipy.io.savemat(file, variables, **options))


OCTAVE = """# Created by Octave
# name: s
# type: scalar struct
# ndims: 2
 1 1
# length: 1
# name: A
# type: scalar
7

# name: A
# type: matrix
# rows: 2
# columns: 2
 1.5 -3
 0.10000000000000001 2.5

# name: b
# type: int32 matrix
# ndims: 2
 2 1
 -2
 -3
"""
COORDINATE = (
    "%%MatrixMarket matrix coordinate real general\n% note\n2 2 4\n1 1 1.5\n1 2 -3\n"
    "2 1 1e-1\n2 2 2.5\n"
)

WHOLE = {
    "p.json": '{"A": [[1.5, -3], [0.1, "5/2"]], "b": [-2, -3]}',
    "sparse.json": '{"A": {"shape": [2, 2], "entries": [[1, 1, 2.5], [0, 0, 1.5], [0, 1, -3], '
    '[1, 0, 0.1]]}, "b": [[-2], [-3]]}',
    "p.toml": 'A = [[1.5, -3], [0.1, "5/2"]]\nb = [-2, -3]\n',
    "p.m": "% data\nA = [1.5 -3\n 0.1, ...\n 2.5];\nb = [-2 -3]';\n",
    "p.tex": r"$$ A = \left( \begin{array}{cc} \frac{3}{2} &-3 \\ 10^{-1} & \tfrac52 \\"
    r" \end{array} \right) \quad \text{and} \quad b = (-2, -3)^\top. $$",
    "octave.mat": OCTAVE,
    "v4.mat": mat({"A": A, "b": B}, format="4"),
    "v5.mat": mat({"b": B, "note": "text", "A": A}),
    "v7.mat": mat({"A": scipy.sparse.csc_array(A), "b": B, "s": {"A": 1}}, do_compression=True),
    "p.npz": saved(lambda file: np.savez_compressed(file, A=A, b=B)),
    "p.xlsx": workbook(Notes=[["read me"]], A=[["c1", "c2"], *A.tolist()], b=[[-2], ["-3"]]),
}
MATRICES = {
    "A.csv": "1.5,-3\n0.1,2.5\n",
    "A.tsv": "1.5\t-3\n0.1\t2.5\n",
    "A.txt": "  1.5D+00  -3\n  1d-1  2.5\n",
    "list.txt": "[[1.5, -3],\n [0.1, '5/2']]",
    "A.tex": r"\begin{bmatrix} 1.5 & -\frac{6}{2} \\[2pt] 0.1 & 25\times 10^{-1} \end{bmatrix}",
    "A.mtx": COORDINATE,
    "A.mtx.gz": gzip.compress(COORDINATE.encode(), mtime=0),
    "array.mtx": "%%MatrixMarket matrix array real general\n2 2\n1.5\n0.1\n-3\n2.5\n",
    "A.npy": saved(lambda file: np.save(file, np.asfortranarray(A))),
    "single.npy": saved(lambda file: np.save(file, A.astype(">f4"))),
    "csr.npz": saved(lambda file: scipy.sparse.save_npz(file, scipy.sparse.csr_array(A))),
    "coo.npz": saved(lambda file: scipy.sparse.save_npz(file, scipy.sparse.coo_matrix(A), False)),
    "K.mat": mat({"K": A}),
    "A.xlsx": workbook(
        Sheet1=[
            ["Title"],
            [],
            [None, None, "x1", "x2"],
            [None, "r1", *A[0].tolist()],
            [None, "r2", *A[1].tolist()],
        ]
    ),
}
SICONOS = "2\n0\n2\n2\n2\t2\n2 -1\n1 3\n-5 -6\n\nfree text 7\n"
PRINTED = {
    "matlab.txt": ">> A\n\nA =\n\n   1.0e-03 *\n\n  Column 1\n\n 1500.0\n  100.0\n\n"
    "  Column 2\n\n -3000.0\n  2500.0\n",
    "octave.txt": "A =\n\n   1.5000  -3.0000\n   0.1000   2.5000\n",
    "sparse.txt": "A =\n\n   (1,1)   1.5000\n   (2,1)   0.1000\n   (1,2)  -3\n   (2,2)   2.5\n",
    "pandas.txt": "     0    1\n0  1.5 -3.0\n1  0.1  2.5\n",
    "r.txt": "     [,1] [,2]\n[1,]  1.5 -3.0\n[2,]  0.1  2.5\n",
    "numpy.txt": "array([[ 1.5, -3. ],\n       [ 0.1,  2.5]], dtype=float32)",
}
