import pytest

from exactave import InputError, load

EXPECTED = [["3/2", "-3"], ["0", "3/2"]]


@pytest.mark.parametrize(
    "text",
    [
        "Example 3\n1.5 -3\n0 1.5",
        "Table 1, part 2\n\n# note\n1.5,-3,\n0,1.5,\n",
        "a;b\n1,5;-3\n0;1,5;",
        ",0,1\n0,1.5,-3\n1,0,1.5",
        '"","V1","V2"\n"1",1.5,-3\n"2",0,1.5',
        "V1 V2\n1 1.5 -3\n2 0 1.5",
        "id,a,b\n1,1.5,-3\n2,0,1.5",
        "r1\t1,5\t-3\nr2\t0\t1,5",
        '"1,5",-3\n0,"1,5"',
        "1,5 -3\n0 1,5",
        "sep=|\n1.5|-3\n0|1.5",
        "1.5 -3;\n0 1.5;",
        "a,b,note\n1.5,-3,ok\n0,1.5,ok",
        "3/2, -3\n0, 3/2\nSource: us",
        "Größe;é\n1.5;–3\n0;1.5".encode("cp1252"),
        "матрица\n1.5,-3\n0,1.5".encode("cp1251"),
    ],
)
def test_layouts(write, text):
    assert load(write("A.csv", text)).to_json()["A"] == EXPECTED


@pytest.mark.parametrize(
    "text, flag, option",
    [
        ("0,1\n1.5,-3\n0,1.5", "--header", {"header": True}),
        ("1,1.5,-3\n2,0,1.5", "--index-column", {"index_column": True}),
        ("a,b,c\n1,1.5,-3\n2,0,1.5", "--index-column", {"index_column": True}),
        ("1,500;-3\n0;1,500", "--decimal comma", {"decimal": "comma"}),
        ("1.500;-3\n0;1.500", "--decimal point", {"decimal": "point"}),
    ],
)
def test_an_ambiguous_table_names_the_flag_that_settles_it(write, text, flag, option):
    with pytest.raises(InputError, match=flag):
        load(write("A.csv", text))
    assert load(write("A.csv", text), **option).to_json()["A"] == EXPECTED


@pytest.mark.parametrize(
    "text, cause",
    [
        ("1,,2\n3,4,5\n6,7,8", "line 1, column 2: empty cell"),
        ("1,2\n3", "ragged"),
        ("1,2\n3,", "ragged"),
        (",1\n1,5", "empty cell"),
        ("l,2\n3,4", "'l' is not a number"),
        ("NaN,NaN\n1,2\n3,4", "NaN"),
        ("#DIV/0!,1\n2,3", "#DIV/0!"),
        ("1,5;2\n3;4.5", "one mark"),
        ("x2,x1\n1,2\n3,4", "out of order"),
        ("a,b", "no numbers"),
    ],
)
def test_refusals(write, text, cause):
    with pytest.raises(InputError, match=cause):
        load(write("A.csv", text))


@pytest.mark.parametrize(
    "text",
    [
        "4.5,16",
        "4.5\n16",
        "b\n4.5\n16",
        "b,4.5,16",
        ",0\n0,4.5\n1,16",
        "4,5;16",
        "4.5;\n16;",
        "[4.5\n 16. ]",
        "i,b\n1,4.5\n2,16",
    ],
)
def test_b_as_a_row_or_a_column(write, text):
    assert load(A=[[1, 0], [0, 1]], b=write("b.csv", text)).to_json()["b"] == ["9/2", "16"]


def test_a_column_of_decimal_commas_needs_the_matrix_or_a_flag_to_settle_it(write):
    b, german = write("b.csv", "4,5\n16,5\n"), write("A.csv", "1,5;0\n0;1\n")
    with pytest.raises(InputError, match="--decimal comma"):
        load(A=[[1, 0], [0, 1]], b=b)
    assert load(A=german, b=b).to_json()["b"] == ["9/2", "33/2"]
    assert load(A=[[1, 0], [0, 1]], b=b, decimal="comma").to_json()["b"] == ["9/2", "33/2"]
    with pytest.raises(InputError, match="--index-column"):
        load(A=german, b=write("b.csv", "0,4\n1,16\n"))
