import subprocess
import sys

import pytest
import sympy as sp
from claims import MOTZKIN, x

from sympy_sonc import disable_ask, enable_ask

r, s = sp.symbols("r s", real=True)


@pytest.fixture
def asking():
    enable_ask()
    yield
    disable_ask()


@pytest.mark.parametrize(
    "expr, assumptions, answer",
    [
        (r**2 - r * s + s**2, True, True),
        (r - r**2 - 1, True, False),
        (r**2 - 1, True, None),  # negative somewhere, but not everywhere
        (x**2 - x + 1, True, None),  # x may be complex
        (x**2 - x + 1, sp.Q.real(x), True),
        (x**3 - 3 * x + 2, sp.Q.positive(x), True),
        (r**2 + 1 / r**2 - 2, True, None),  # undefined at 0
        (sp.sin(r) + r**2 - r + 5, True, True),
        (r**2 + 1, True, True),
    ],
    ids=str,
)
def test_ask(asking, expr, assumptions, answer):
    assert sp.ask(sp.Q.nonnegative(expr), assumptions) is answer


@pytest.mark.parametrize(
    "question, answer",
    [
        (sp.Q.positive(r**2 - r + 1), True),
        (sp.Q.positive(r**2 - 2 * r + 1), None),  # it is 0 at one point
        (sp.Q.positive(2 * r - r**2 - 1), False),
        (sp.Q.negative(r - sp.exp(r)), True),
        (sp.Q.nonpositive(2 * r * s - r**2 - s**2), True),
        (sp.Q.nonzero(r**2 - r + 1), True),
        (sp.Q.nonzero(r**2 - 2), None),
        (sp.Q.ge(r**2 + s**2, r * s), True),
        (r**2 + 1 < r, False),
        (sp.Q.ne(r**2 + 1, r), True),
    ],
    ids=str,
)
def test_other_signs_and_relations(asking, question, answer):
    assert sp.ask(question) is answer


def test_ask_is_opt_in(asking):
    question = sp.Q.nonnegative(MOTZKIN.subs({x: r, sp.Symbol("y"): s}))
    assert sp.ask(question) is True
    disable_ask()
    assert sp.ask(question) is None
    script = (
        "import sympy; before = dict(sympy.Q.nonnegative.handler.funcs); import sympy_sonc\n"
        "print(before == sympy.Q.nonnegative.handler.funcs)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"
