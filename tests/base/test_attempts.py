"""A fault in the search costs one attempt. The faults here are put in on purpose."""

import logging
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
from claims import x, y
from gmpy2 import mpfr
from goals import on_polynomials

from sympy_sonc import (
    DisprovedError,
    NoCertificateError,
    certified_minimum,
    certify_sonc,
    sonc_lower_bound,
)
from sympy_sonc.base.attempts import SearchFault
from sympy_sonc.checker.polynomials import polynomial as poly
from sympy_sonc.checker.polynomials.algebra import Sum
from sympy_sonc.checker.polynomials.binomials import Squares
from sympy_sonc.checker.proof import Proof
from sympy_sonc.search.proposals import Reduction

CLAIM = x**2 + y**2 >= 2 * x * y


def crashing(situation):
    yield 1 / 0


def proving_wrongly(situation):
    yield Proof(Squares((), {}))


def leaking_a_float(situation):
    half = poly.scale(situation.goal.polynomial, mpfr(0.5))
    yield Reduction((Sum((half, half)),))


def broken(*arguments, **options):
    raise IndexError


FAULTY = [crashing, proving_wrongly, leaking_a_float]


@pytest.fixture
def as_for_a_user(monkeypatch):
    monkeypatch.delenv("SONC_RAISE_FAULTS")


@pytest.mark.parametrize("rule", FAULTY)
def test_in_the_tests_a_fault_is_an_error(monkeypatch, rule):
    on_polynomials(monkeypatch, rule, keeping=True)
    with pytest.raises(SearchFault, match=rule.__name__):
        certify_sonc(CLAIM)


@pytest.mark.parametrize("rule", FAULTY)
def test_the_other_rules_go_on(monkeypatch, caplog, as_for_a_user, rule):
    on_polynomials(monkeypatch, rule, keeping=True)
    assert certify_sonc(CLAIM).as_expr() == (x - y) ** 2
    [record] = [r for r in caplog.records if r.levelno == logging.WARNING]
    assert rule.__name__ in record.getMessage() and record.exc_info
    with pytest.raises(DisprovedError):
        certify_sonc(x**2 >= x)


def test_an_undecided_claim_names_the_faults_of_its_own_call(monkeypatch, as_for_a_user):
    on_polynomials(monkeypatch, crashing)
    with pytest.raises(NoCertificateError, match="ZeroDivisionError in the rule crashing"):
        certify_sonc(CLAIM)
    on_polynomials(monkeypatch)
    with pytest.raises(NoCertificateError) as raised:
        certify_sonc(CLAIM)
    assert "failed" not in str(raised.value)


def test_a_proof_needs_no_search_for_points(monkeypatch, as_for_a_user):
    monkeypatch.setattr("sympy_sonc.points.finder.program_of", broken)
    certificate = certify_sonc(x**2 + y**2 + 1 >= x * y + x + y, given=x**2 >= 1)
    assert certificate.verify() and certificate.best_point() is None
    assert "No point of equality was found" in str(certificate.explain())
    with pytest.raises(NoCertificateError, match="IndexError in the search for a counterexample"):
        certify_sonc(x**2 >= x, cone="sonc")


def test_a_bound_needs_only_one_of_its_methods(monkeypatch, as_for_a_user):
    monkeypatch.setattr("sympy_sonc.questions.optima.circuit_bound.plain_bound", broken)
    assert sonc_lower_bound(x**2, given=x >= 2).bound == 4
    with pytest.raises(NoCertificateError, match="IndexError in the bound by circuits"):
        sonc_lower_bound(x**2 - 2 * x)


def test_an_optimum_keeps_the_end_that_can_be_found(monkeypatch, as_for_a_user):
    monkeypatch.setattr("sympy_sonc.points.finder.PointFinder.lowest", broken)
    assert certified_minimum(x**2 - 2 * x).lower == -1


def test_threads_leave_the_filters_of_warnings_alone():
    functions = [(x - k) ** 4 + (x * y - 3) ** 2 for k in range(1, 5)]
    certified_minimum(functions[0])  # imports may add filters of their own
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert [found.lower for found in pool.map(certified_minimum, functions)] == [0] * 4
    assert warnings.filters == before
