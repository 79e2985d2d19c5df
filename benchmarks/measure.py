"""One measurement in each fresh process, so that peak memory and caches are its own."""

import logging
import math
import multiprocessing
import os
import resource
import signal
import sys
import time
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

import sympy as sp

import sympy_sonc as sonc
from sympy_sonc import examples

STAGES = ("read", "cover", "solve", "round", "check")


def isolated(function, *args):
    """The function's result, or {} if its process was stopped."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["measure", "numpy", "cvxopt", "sympy_sonc.search.prover"])
    with ProcessPoolExecutor(1, context) as pool:
        try:
            return pool.submit(function, *args).result()
        except BrokenProcessPool:
            return {}


def ours(source, with_gap=True):
    name, expr = load(source)
    row = {"name": name, "terms": len(expr.args), "variables": len(expr.free_symbols)}
    sonc.sonc_lower_bound(examples.sign_gap)  # loads the solvers
    try:
        seconds, (certificate, stages) = fastest(lambda: with_stages(expr))
    except sonc.SoncError as error:
        return row | {"error": type(error).__name__}
    row |= {
        "seconds": seconds,
        **stages,
        "megabytes": peak_megabytes(),
        "solver": certificate.solver,
    }
    row |= {"bound": float(certificate.bound), "squares": len(certificate.squares)}
    best = certificate.best_point() if with_gap else None
    return row | ({"gap": float(best.relative_gap)} if best else {})


def paper(source):
    """With the paper's cover and mediated sets, and the same solver and rounding."""
    expr, start = load(source)[1], time.perf_counter()
    try:
        certificate = sonc.sonc_lower_bound(
            expr, cover="paper", mediated="paper", solver="circuit", time_limit=20
        )
    except sonc.SoncError:
        return {}
    seconds = time.perf_counter() - start
    bound = float(max(certificate.bound, -(10**300)))
    return {
        "paper_seconds": seconds,
        "paper_bound": bound,
        "paper_squares": len(certificate.squares),
    }


def sageopt(source, form, seconds):
    import numpy as np

    warnings.simplefilter("ignore")
    import sageopt as peer

    def bound(expr):
        terms = sp.sring(expr, domain=sp.QQ)[1]
        arrays = np.array(list(terms), dtype=float), np.array([*map(float, terms.values())])
        return lambda: peer.poly_relaxation(peer.Polynomial(*arrays), form=form).solve(
            solver="ECOS", verbose=False
        )

    bound(examples.sign_gap)()
    solve = bound(load(source)[1])
    signal.setitimer(signal.ITIMER_REAL, seconds + 2)  # ends this process
    seconds, (status, value) = fastest(solve)
    signal.setitimer(signal.ITIMER_REAL, 0)
    if status != "solved" or not math.isfinite(value):
        return {}
    return {
        "peer_seconds": seconds,
        "peer_form": form,
        "peer_bound": value,
        "peer_megabytes": peak_megabytes(),
    }


def fastest(call):
    """The best of up to three runs; a second of measuring is enough."""
    runs = []
    while len(runs) < 3 and sum(seconds for seconds, _ in runs) < 1:
        start = time.perf_counter()
        result = call()
        runs.append((time.perf_counter() - start, result))
    return min(runs, key=lambda run: run[0])


def with_stages(expr):
    stages, logger, handler = (
        Counter(dict.fromkeys(STAGES, 0)),
        logging.getLogger("sympy_sonc"),
        logging.Handler(),
    )
    handler.emit = lambda record: stages.update(
        {record.stage: record.seconds} if hasattr(record, "stage") else {}
    )
    logger.setLevel(logging.DEBUG)
    logger.addHandler(handler)
    try:
        return sonc.sonc_lower_bound(expr), stages
    finally:
        logger.removeHandler(handler)


def load(source):
    if isinstance(source, Path):
        return source.name, sonc.read_file(source)
    family, *arguments = source
    return "_".join(map(str, source[:-1])), getattr(examples, family)(*arguments)


def peak_megabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
