"""Any text gives a result or the package's own error, and a result has the value that was meant."""

import random
from contextlib import suppress

import pytest
import sympy as sp
from evaluation import Undefined, close, seeds, value
from odd_trees import Drawer

from sympy_sonc import InvalidInputError, parse, read_file
from sympy_sonc.checker.translation.coercion import as_expression

STARTS = [
    "1.5 + 1*x0^4*x1^2 - 2.5e-4*x0^1*x1^1",
    "0,0,1.5\n4,2,1\n1,1,-2.5e-4\n",
    "x,y,c\n1,2,3\n0,0,1\n",
    r"\frac{a}{b} + \sqrt[3]{x^{10}} \geq \left| y \right|",
    "Sqrt[a b] <= Max[a, b] && a > 0",
    "x.^2 >= floor(x), 0 < x <= 1 or not y = 2",
    "[[x, 1], [1, y]]",
    "Piecewise((x, x > 0), (0, True))",
    r"Let $a, b$ be positive reals with $ab = 1$. Prove that $\log_2 a \le |2|b| - 1|$. (3)",
    r"\sum_{k=1}^n a_k^2 \ge \binom{n}{2} a_{n+1} + n! \quad \forall n \in [1, \infty)",
    "Sum(x[k], (k, 1, n)) ≥ √x₁ + eˣ for all integers m, n > 0",
    "x;y;coef;notes\n1;2;1.250,5;first\n0;0;1\n",
    "2",
]
PIECES = [*'xy0129+-*/^()|,;.e \n\t"²√≥=#\0é[]{}<>!&_\\$%', "**", "pi", "99", "1e5", "^-", "=>"]
PIECES += ["sqrt(", "exp(", "abs(", "sin ", "log(", "Mod(", "floor(", " and ", " or "]
PIECES += [r"\frac", r"\cdot", r"\sum", r"\left|", " for ", " in ", " real ", *":'₁ⁿℝ∀"]


@pytest.mark.parametrize("batch", seeds(1))
def test_fuzzed_text_raises_only_our_error(batch, tmp_path_factory):
    draw, path, outcomes = random.Random(batch), tmp_path_factory.mktemp("text") / "f", set()
    for _ in range(1000):
        text = list(draw.choice(STARTS))
        for _ in range(draw.randint(1, 5)):
            at = draw.randint(0, len(text))
            text[at : at + draw.randint(0, 2)] = [draw.choice(PIECES)]
        path.write_bytes("".join(text).encode())
        try:
            outcomes.add(isinstance(read_file(path), sp.Basic | tuple))
        except InvalidInputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def written(expr, write):
    try:
        return write(expr)
    except NotImplementedError, TypeError:  # SymPy cannot say everything in Mathematica's words
        return str(expr)


@pytest.mark.parametrize("batch", seeds(1))
def test_a_printed_expression_parses_to_the_same_values(batch):
    compared = 0
    for seed in range(100 * batch, 100 * batch + 100):
        drawer = Drawer(f"text {seed}", assumptions=["real", "positive"])
        drawer.evaluate = True
        expr = as_expression(drawer.tree(3))
        if expr.has(sp.UnevaluatedExpr, sp.GoldenRatio, sp.E):  # their names are not read so
            continue
        for write in (str, sp.latex, sp.mathematica_code):
            with suppress(InvalidInputError, Undefined):
                text, point = written(expr, write), drawer.point()
                parsed = parse(text, drawer.symbols)
                if parsed.free_symbols <= expr.free_symbols:
                    assert close(value(parsed, point), value(expr, point)), text
                    compared += 1
    assert compared > 100
