"""The loop of the search, with rules made up for the purpose."""

import pytest
import sympy as sp
from claims import CIRTOAJE, x
from goals import on_polynomials

from sympy_sonc import NoCertificateError, certify_sonc
from sympy_sonc.checker.polynomials import polynomial as poly
from sympy_sonc.checker.polynomials.algebra import Sum
from sympy_sonc.checker.polynomials.binomials import Squares
from sympy_sonc.checker.proof import Proof
from sympy_sonc.search.proposals import Cost, Reduction

CLAIM = (x + 1) ** 2 - 2 * x  # x**2 + 1, but not so that its sign is evident


def finishing(cost, log):
    def rule(situation):
        yield Cost(cost)
        log.append(cost)
        yield Proof(Squares((), situation.goal.polynomial))

    return rule


def test_cheap_work_comes_first_whatever_its_place_in_the_list(monkeypatch):
    log = []
    on_polynomials(monkeypatch, *(finishing(cost, log) for cost in (900, 20, 10)))
    assert certify_sonc(CLAIM).verify() and log == [20]


def test_steps_that_branch_without_end_leave_time_for_the_others(monkeypatch):
    def wandering(situation):
        for k in (1, 2):
            yield Cost(3)
            part = poly.scale(situation.goal.polynomial, 1 / poly.Rational(k + 1))
            yield Reduction((Sum((part, poly.subtract(situation.goal.polynomial, part))),))

    def only_the_claim(situation):
        yield from finishing(100, log)(situation) if situation.is_main else ()

    log = []
    on_polynomials(monkeypatch, wandering, only_the_claim)
    assert certify_sonc(CLAIM, cone="sonc").steps == () and log == [100]


def test_with_no_rule_the_claim_is_undecided(monkeypatch):
    on_polynomials(monkeypatch)
    with pytest.raises(NoCertificateError):
        certify_sonc(CLAIM, cone="sonc")


def test_the_same_claim_gets_the_same_proof():
    first = certify_sonc(CIRTOAJE)
    sp.core.cache.clear_cache()
    assert certify_sonc(CIRTOAJE, time_limit=None).to_json() == first.to_json()
