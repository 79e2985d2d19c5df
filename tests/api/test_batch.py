import logging
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, nullcontext

import pytest
import sympy as sp
from claims import MOTZKIN, NEEDS_RADICALS, SIGN_GAP, x
from distributed import Client

import sympy_sonc as sonc


@contextmanager
def dask_executor():
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as client:
        yield client.get_executor()


def process_pool():
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("executor", [nullcontext, process_pool, dask_executor])
def test_results_come_in_order_and_an_error_loses_no_other(executor):
    inputs = [MOTZKIN, x**3, sp.zeta(x), NEEDS_RADICALS, x**2 - 2 * x]
    with executor() as pool:
        proofs = sonc.certify_many(iter(inputs), pool, solver="circuit")
        bounds = sonc.lower_bound_many(inputs, pool)
    assert [type(result).__name__ for result in proofs] == [
        "Certificate",
        "DisprovedError",
        "InvalidInputError",
        "Certificate",
        "DisprovedError",
    ]
    assert proofs[3].expr == NEEDS_RADICALS and proofs[1].point == {x: -1}
    assert isinstance(bounds[1], sonc.UnboundedError) and bounds[4].bound == -1


def test_an_input_that_cannot_be_sent_fails_alone():
    with process_pool() as pool:
        first, second = sonc.certify_many([lambda: 0, x**2], pool)
    assert isinstance(first, Exception) and second.verify()


def test_a_worker_sees_the_claim_that_was_passed():
    pole = sp.Gt(sp.Mul(x**4, x**-2, evaluate=False), 0, evaluate=False)
    with process_pool() as pool:
        assert sonc.certify_many([pole], pool) == [sonc.certify_sonc(pole)]


def test_constraints_serve_every_input_and_a_bad_option_raises():
    results = sonc.lower_bound_many([x, 2 * x], given=(g for g in [x >= 1]))
    assert [result.bound for result in results] == [1, 2]
    with pytest.raises(sonc.InvalidInputError, match="solver"):
        sonc.certify_many([x**2], solver="none")


def test_errors_pickle_whole():
    [error] = sonc.certify_many([SIGN_GAP + 3], cone="sonc", split_signs=False, multiplier_degree=0)
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (sonc.NoCertificateError, str(error), vars(error))


def test_progress_shows_the_round_and_the_bound(capsys, caplog):
    with caplog.at_level(logging.DEBUG, "sympy_sonc"):
        sonc.sonc_lower_bound(SIGN_GAP, progress=True)
    bar = capsys.readouterr().err
    assert "round" in bar and "bound -6.9165" in bar
    assert {getattr(r, "stage", "read") for r in caplog.records} == {
        "read",
        "cover",
        "solve",
        "round",
        "check",
    }
