"""One budget covers every stage of a call. The clock here is made up, so no test is timed."""

import itertools
import time

import pytest
import sympy as sp
from claims import CIRTOAJE, MOTZKIN, a, x, y

from sympy_sonc import (
    DisprovedError,
    InvalidInputError,
    NoCertificateError,
    certify_sonc,
    sonc_lower_bound,
)


@pytest.mark.parametrize("ticks", [1, 5, 20, 60, 150])
def test_a_call_stops_in_whatever_stage_its_time_runs_out(monkeypatch, ticks):
    readings = itertools.count()
    monkeypatch.setattr(time, "monotonic", lambda: 0 if next(readings) < ticks else 100)
    with pytest.raises(NoCertificateError) as raised:
        certify_sonc(CIRTOAJE, time_limit=10)
    assert raised.value.reason == "time limit" and next(readings) < ticks + 5


def test_reading_counts_against_the_time_limit():
    with pytest.raises(NoCertificateError, match="time limit"):
        certify_sonc((x + y + 1) ** 200, time_limit=0)


def test_many_moderate_expansions_are_refused_together():
    with pytest.raises(InvalidInputError, match="multiplications in all"):
        sonc_lower_bound(sum((x + y + k) ** 200 for k in range(1, 50)), time_limit=None)


def test_a_float_exponent_is_no_reason_for_a_huge_root():
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(a ** (5 / 7) >= 10)
    assert raised.value.point == {a: 1}


@pytest.mark.parametrize("limit", [10**400, float("inf"), None])
def test_a_huge_time_limit_is_none(limit):
    assert certify_sonc(MOTZKIN, time_limit=limit).verify()


def test_too_many_terms_are_refused_before_they_are_read():
    with pytest.raises(InvalidInputError, match="100,000 terms"):
        certify_sonc(sp.Add._from_args([x] * 100_001))
