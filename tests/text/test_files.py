import pytest
import sympy as sp
from claims import x

from sympy_sonc import InvalidInputError, parse, read_file

x0, x1 = sp.symbols("x0 x1")
F = sp.Rational(3, 2) + x0**4 * x1**2 - sp.Rational(1, 4000) * x0 * x1
FORMULA = "1.5 + 1*x0^4*x1^2 - 2.5e-4*x0^1*x1^1"
TABLE = "0,0,1.5\n4,2,1\n1,1,-2.5e-4\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize(
    "text",
    [
        FORMULA,
        "\r\n" + FORMULA.replace(" - ", "\r\n\r\n - ") + "\r\n",
        "Polynôme de test, 2024-01-02\n\n" + FORMULA,
        "Example\n" + FORMULA,
        TABLE,
        TABLE.replace("\n", "\r\n,,\r\n"),
        TABLE.replace("\n", ",\r"),
        "x0,x1,coefficient\n" + TABLE,
        "Größe 12\n\npower 1,power 2,value\n" + TABLE,
        "sep=;\n" + TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", "\t"),
        TABLE.replace(",", "  "),
        '"0","0","1,5"\n4, 2, 1\n1,1,"-0,00025"',
        TABLE.replace("4,2", "4.0,2.0"),
        "coef,x0,x1\n1.5,0,0\n1,4,2\n-2.5e-4,1,1",
        f"```csv\n{TABLE}```\n",
        f"```\n{FORMULA}\n```",
        "Table 2: a test, with x0 and x1\n" + FORMULA,
        "| x0 | x1 | coef |\n|---|---:|:---|\n| 0 | 0 | 1.5 |\n| 4 | 2 | 1 |\n| 1 | 1 | -2.5e-4 |",
        "x0,x1,c,notes\n0,0,1.5,\n4,2,1,2024\n1,1,-2.5e-4,\n",
        'x0,x1,c,checked by\n0,0,1.5,Ann\n4,2,1\n1,1,-2.5e-4,"Bo, if x < 1."\n',
        "term;x0;x1;c\nconstant;0;0;1,5\nouter;4;2;1\ninner;1;1;-0,00025",
        "0,0,1.5,constant\n4,2,1\n1,1,-2.5e-4,inner term [sic]",
        ",x0,x1,c\n0,0,0,1.5\n1,4,2,1\n2,1,1,-1/4000",
    ],
    ids=repr,
)
def test_files_as_people_save_them(tmp_path, text, encoding):
    path = tmp_path / "f.txt"
    path.write_bytes(text.encode(encoding))
    assert read_file(path) == F


@pytest.mark.parametrize(
    "data, message",
    [
        (b"", "empty"),
        (b"0,0,\n4,2,\n", "coefficients may be missing"),
        (b"x,y\n4,2\n2,4\n", "coefficient"),
        (b"0,0,1.5\n4,2\n1,1,2\n", "line 2 .* has 2 values"),
        (b"0,0,1.5\n4,,1\n1,1,2\n", "line 2 .* empty"),
        (b"O,0,1.5\n4,2,1\n1,1,2\n", "line 1 .* not a number"),
        (b"0,0,1.5\n4,2,1\nTotal,6,2.5\n", "line 3 .* not a number"),
        (b'0,0,"1,500"\n4,2,1\n', "thousands"),
        (b"0;0;1.234\n4;2;1,5\n", "thousands"),
        (b"0,1,2,3\n4,2,2,1\n", "header of column numbers"),
        (b'0,"1,250.5"\n2,"1.250,5"\n', "line 1 .* thousands"),
        (b'0,"1,250.5"\n2,"1,5"\n', "line 2 .* thousands"),
        (b"x,y,coefficient\n", "line 1 .* header, but no rows"),
        (b"Title\n\nx\ty\tcoef\n", "line 3 .* header, but no rows"),
        (b"| x | y | coef |\n|---|---|---|\n", "line 1 .* header, but no rows"),
        (b"#DIV/0!,0,1.5\n4,2,1\n1,1,2\n", "line 1 .* not a number"),
        (b"about 0,0,1.5\n4,2,1\n1,1,2\n", "line 1 .* not a number"),
        (b"4,2,alpha\n2,4,beta\n", "line 1 .* not a number"),
        (b"x,y,coef\n4,2,alpha\n2,4,beta\n", "line 2 .* not a number"),
        (b"first,second,value\n4,2,pi\n2,4,tau\n", "line 2 .* not a number"),
        (b"first,second,coef\n4,NaN,1\n2,NaN,3\n", "line 2 .* not a number"),
        (b"x,y,coef,notes\n4,2,,lost\n2,4,1,\n", "line 2 .* empty"),
        (b"rate - 5\nx^2 >= 0", "operator is missing"),
        (b"Valid for n = 3\nn^2 >= 9", "operator is missing"),
        (b"Let sides be positive:\na + b > 0", "sides is not a symbol"),
        (b"width height\n+ width", "height"),
        (b"Motzkin\n-3*x^2 + 1", "title or the first term"),
        ("x² + 1".encode("cp1252"), "save it as UTF-8"),
    ],
)
def test_an_unclear_file_is_refused_with_the_cause(tmp_path, data, message):
    path = tmp_path / "f.csv"
    path.write_bytes(data)
    with pytest.raises(InvalidInputError, match=message):
        read_file(path)


@pytest.mark.parametrize(
    "first, second",
    [
        ("1,250.5", "-3,000"),
        ("1.250,5", "-3.000"),
        ("1 250,5", "-3 000"),
        ("1\u202f250.5", "−3000"),
        ("1'250.50", "-3'000"),
        ("１２５０.５", "-3000"),
    ],
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_thousands_separators(tmp_path, first, second, delimiter):
    path = tmp_path / "f.csv"
    path.write_text(f'0{delimiter}"{first}"\n2{delimiter}"{second}"\n', encoding="utf-8")
    assert read_file(path) == sp.Rational(2501, 2) - 3000 * x0**2


@pytest.mark.parametrize(
    "text, same",
    [
        ("alpha - 5 -\nbeta^2 >= 0", "alpha - 5 - beta^2 >= 0"),
        ("rate - cost\n+ 1 >= 0", "rate - cost + 1 >= 0"),
        ("alpha beta\n- 1", "alpha*beta - 1"),
        ("rate\n+ rate^2", "rate + rate^2"),
        ("For positive x:\nx^3 > 0", "x > 0 => x^3 > 0"),
        ("Let x be positive.\nProve that\nx^3 > 0", "x > 0 => x^3 > 0"),
        ("Assume x > 0\nx^3 > 0", "x > 0 => x^3 > 0"),
        ("AM-GM\nx^3 > 0\nwhere x > 0", "x > 0 => x^3 > 0"),
    ],
)
def test_a_first_line_that_can_be_read_is_no_title(tmp_path, text, same):
    path = tmp_path / "f.txt"
    path.write_text(text)
    assert read_file(path, [x]) == parse(same, [x])
