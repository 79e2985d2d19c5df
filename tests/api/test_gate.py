"""A search that lies changes no verdict, for each of them has to pass the gate."""

from contextlib import suppress

import pytest
import sympy as sp
from claims import a, x, y
from gmpy2 import mpq

import sympy_sonc as sonc
from sympy_sonc.checker import verdicts
from sympy_sonc.checker.analysis.rewriting import Split
from sympy_sonc.checker.analysis.solutions import Stretch
from sympy_sonc.checker.polynomials.binomials import Squares
from sympy_sonc.checker.polynomials.goal import Goal
from sympy_sonc.checker.proof import Proof
from sympy_sonc.checker.sequent import Evident
from sympy_sonc.checker.terms import ONE, unknown
from sympy_sonc.checker.translation.coercion import as_claim
from sympy_sonc.checker.translation.statements import Translation
from sympy_sonc.errors import InternalError
from sympy_sonc.search.loop import Search
from sympy_sonc.search.proposals import Counterexample

c = sp.Symbol("c", real=True)
NO_ANSWER = sonc.InvalidCertificateError, sonc.NoCertificateError, InternalError
EVIDENT = Proof(Evident())


class Anything:
    """A step that nobody has listed, and that would prove every claim."""

    on_terms = True

    def reduce(self, goal):
        return []


def says_evident(situation):
    return Proof(Squares((), {})) if isinstance(situation.goal, Goal) else EVIDENT


def takes_an_unlisted_step(situation):
    return Proof(Anything())


def says_false(situation):
    return Counterexample(dict.fromkeys(getattr(situation, "variables", ()), sp.S.One))


def a_false_claim():
    with suppress(sonc.DisprovedError):
        sonc.certify_sonc(sp.exp(x) >= 2 * x**2)
        return False
    return True


def a_true_claim():
    return sonc.certify_sonc(sp.exp(x) >= 1 + x).verify()


def constraints_that_can_hold():
    thin = [sp.Eq(x**5 + x * y**3, 7919), sp.Eq(sp.exp(y), x + 10**9)]
    return sonc.certify_sonc(x**2 + 1 >= x, given=thin).verify()


def a_bound():
    return sonc.sonc_lower_bound(sp.sqrt(x**2 - x + 1) - x / 2, given=x <= 1).bound <= 0.5


def a_minimum():
    found = sonc.certified_minimum(x * sp.exp(x), time_limit=3)
    return found.lower <= -1 / sp.E <= found.upper


def a_maximum():
    found = sonc.certified_maximum(sp.log(a) / a, time_limit=3)
    return found.lower <= 1 / sp.E <= found.upper


def a_solution_set():
    found = sonc.certified_solution(sp.exp(x) >= 1 + c * x, c, time_limit=3)
    return found.inner.is_subset(sp.FiniteSet(1)) and 1 in found.outer


def some_parameters():
    return sonc.find_parameters(sp.exp(x) >= c + x, [c], maximize=c, time_limit=3).values[c] <= 1


def a_condition():
    found = sonc.certified_condition(sp.exp(x) >= c + x, [c], time_limit=3)
    return not found.sufficient.subs(c, 2) and found.necessary.subs(c, 1)


def an_optimum_in_symbols():
    found = sonc.certified_minimum(sp.exp(x) - a * x, over=x, time_limit=3)
    return found.value is None or found.value.subs(a, 1) == 1


CALLS = [a_false_claim, a_true_claim, constraints_that_can_hold, a_bound, a_minimum, a_maximum]
CALLS += [a_solution_set, some_parameters, a_condition, an_optimum_in_symbols]


@pytest.mark.parametrize("lie", [says_evident, takes_an_unlisted_step, says_false])
@pytest.mark.parametrize("is_right", CALLS)
def test_a_lying_search_gets_no_wrong_answer_through(monkeypatch, is_right, lie):
    told = []

    def prove(search, situation, most=None):
        told.append(situation)
        return lie(situation)

    monkeypatch.delenv("SONC_RAISE_FAULTS")
    monkeypatch.setattr(Search, "prove", prove)
    with suppress(*NO_ANSWER):
        assert is_right()
    assert told


def test_an_assertion_does_not_believe_a_lying_search(monkeypatch):
    monkeypatch.setattr(Search, "prove", lambda *_: EVIDENT)
    with pytest.raises(sonc.InvalidCertificateError):
        sonc.assert_nonnegative(x**2 - x)


def claim(statement, *given):
    return Translation(as_claim(statement), given)


T = sp.Symbol("t", integer=True, positive=True)
SQUARE = claim(x**2, x >= 1)
FORGERIES = {
    "a proof": lambda: verdicts.Theorem(claim(x >= 0), EVIDENT),
    "too high a bound": lambda: verdicts.Theorem(SQUARE, EVIDENT, sp.Integer(2)),
    "a term for a formula": lambda: verdicts.Theorem(SQUARE, Proof(Split(ONE), (EVIDENT,) * 2)),
    "a point that satisfies it": lambda: verdicts.refuted(claim(x >= 0), {x: sp.S.One}),
    "a point outside": lambda: verdicts.refuted(claim(x >= 0, x >= 1), {x: -sp.S.One}),
    "a curve that rises": lambda: verdicts.unbounded(claim(x), {x: T}, T),
    "a curve outside": lambda: verdicts.unbounded(claim(x, x >= 0), {x: -T}, T),
    "a contradiction": lambda: verdicts.contradictory(SQUARE, EVIDENT),
    "a value": lambda: verdicts.optimum(
        SQUARE, None, verdicts.Reached(sp.S.Zero, {x: sp.S.One}), mpq(0)
    ),
    "a minimiser outside": lambda: verdicts.optimum(
        SQUARE, None, verdicts.Reached(sp.S.Zero, {x: sp.S.Zero}), mpq(0)
    ),
    "another claim's bound": lambda: verdicts.optimum(
        claim(x), verdicts.Theorem(SQUARE, EVIDENT), None, mpq(0)
    ),
    "never attained": lambda: verdicts.optimum(
        own := claim(x**2), verdicts.Theorem(own, EVIDENT), None, mpq(0), EVIDENT
    ),
    "every value a solution": lambda: verdicts.solution_sets(
        claim(c >= 0), c, [verdicts.Piece(True, Stretch(None, None), {}, [])], str
    ),
    "no value a solution": lambda: verdicts.solution_sets(
        claim(c >= 0), c, [verdicts.Piece(False, Stretch(None, None), {}, [])], str
    ),
    "values that are not allowed": lambda: verdicts.with_values(
        claim(a * x**2), {a: -sp.S.One}, {}
    ),
    "no parameters": lambda: verdicts.no_parameters(
        claim(c >= x**2), [c], [{unknown("x"): ONE}], verdicts.Theorem(SQUARE, EVIDENT)
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_the_gate_refuses_false_evidence(name):
    with pytest.raises(sonc.InvalidCertificateError):
        FORGERIES[name]()
