"""The words "for all" and "there exists", in text and on the command line."""

import json

import pytest
import sympy as sp
from sympy import And, Eq, Implies

from sympy_sonc import Exists, ForAll, InvalidInputError, parse
from sympy_sonc.cli import main

a, c, d, n, x, y = sp.symbols("a c d n x y")


@pytest.mark.parametrize(
    "text, expected",
    [
        ("there exists x such that x^2 = 2", Exists(x, Eq(x**2, 2))),
        ("There is a such that a > x", Exists(a, a > x)),
        ("there is a positive x with x < a", Exists(x, And(x > 0, x < a))),
        ("there are x, y > 0 with x y > 2", Exists([x, y], And(x > 0, y > 0, x * y > 2))),
        (r"\exists x \in [0, 1]: x > a", Exists(x, And(x >= 0, x <= 1, x > a))),
        ("there exists an integer n, n > x", Exists(n, And(sp.Q.integer(n), n > x))),
        ("x^2 = a for some x > 0", Exists(x, And(x > 0, Eq(x**2, a)))),
        ("there is c such that for all x, x^2 >= c", Exists(c, ForAll(x, x**2 >= c))),
        ("∃c ∀x > 0: x > c", Exists(c, ForAll(x, Implies(x > 0, x > c)))),
        ("for all a > 0 there is d such that d < a", Implies(a > 0, Exists(d, d < a))),
        (
            "(for all x with x > 1, x > a) => a <= 1",
            Implies(ForAll(x, Implies(x > 1, x > a)), a <= 1),
        ),
        ("not there exists x: x^2 < a", sp.Not(Exists(x, x**2 < a))),
    ],
)
def test_a_quantifier_is_read_and_read_back(text, expected):
    assert parse(text) == expected
    assert "Q." in str(expected) or parse(str(expected)) == expected


@pytest.mark.parametrize(
    "text, message",
    [
        ("there is c such that x^2 >= c for all x", "unclear how far"),
        ("there is c such that c > x if c > 0", "unclear how far"),
        ("there exists x", "such that"),
        ("there exists x + 1 such that x > 0", "name the symbols"),
        ("Exists(x + 1, x > 0)", "binds a symbol"),
        ("∃x: " * 300 + "x > 0", "nested"),
    ],
    ids=lambda v: v[:30],
)
def test_an_unclear_quantifier_is_refused(text, message):
    with pytest.raises(InvalidInputError, match=message):
        parse(text)


def test_the_command_answers_both_questions(capsys):
    claim = "there exists x such that x^2 + p x + q = 0"
    assert main(["condition", claim, "--for", "p,q", "--solve-for", "q", "--format", "json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["formula"], len(answer["certificates"])) == ("q <= p**2/4", 2)
    assert main(["minimize", "a x + b/x", "--over", "x", "--all-positive"]) == 0
    assert "2*sqrt(a)*sqrt(b)" in capsys.readouterr().out
    assert main(["condition", claim, "--for", "x"]) == 2
    assert main(["prove", claim]) == 1
    assert main(["condition", "exp(x) + sin(x) >= a x", "--for", "a"]) == 3
