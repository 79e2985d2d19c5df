import logging
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest
import sympy as sp
from claims import MOTZKIN, NEEDS_RADICALS, SIGN_GAP, x

import sympy_sonc as sonc


@pytest.fixture
def no_executor():
    return None


@pytest.fixture
def dask_executor():
    from distributed import Client  # slow to import, and only one test needs it

    with Client(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    ) as client:
        yield client.get_executor()


@pytest.fixture(scope="module")
def process_pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("executor", ["no_executor", "process_pool", "dask_executor"])
def test_results_come_in_order_and_an_error_loses_no_other(executor, request):
    inputs = [MOTZKIN, x**3, sp.zeta(x), NEEDS_RADICALS, x**2 - 2 * x]
    pool = request.getfixturevalue(executor)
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


def test_an_input_that_cannot_be_sent_fails_alone(process_pool):
    first, second = sonc.certify_many([lambda: 0, x**2], process_pool)
    assert isinstance(first, Exception) and second.verify()


def test_a_worker_sees_the_claim_that_was_passed(process_pool):
    pole = sp.Gt(sp.Mul(x**4, x**-2, evaluate=False), 0, evaluate=False)
    assert sonc.certify_many([pole], process_pool) == [sonc.certify_sonc(pole)]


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
