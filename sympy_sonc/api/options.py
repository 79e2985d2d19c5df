"""Checking the options of a call, and running it under them."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from numbers import Integral, Real
from typing import Any

import sympy as sp

from ..base.attempts import noting_faults
from ..base.budget import OutOfTime, time_limit
from ..base.messages import abbreviate
from ..base.settings import Run
from ..base.trees import default_switches
from ..checker.polynomials.polynomial import Rational
from ..checker.translation.coercion import as_expression, to_mpq
from ..errors import InvalidInputError, NoCertificateError

_CHOICES = {
    "solver": ("auto", "socp", "circuit"),
    "cover": ("optimal", "paper"),
    "mediated": ("small", "paper"),
    "form": ("abs", "real"),
    "cone": ("auto", "sonc"),
}
_LONGEST_TIME_LIMIT = 10**12


@contextmanager
def running(limit: float | None, progress: bool, **settings: Any) -> Iterator[Run]:
    import numpy as np

    for name, choices in _CHOICES.items():
        if name in settings and not (isinstance(settings[name], str) and settings[name] in choices):
            raise InvalidInputError(f"{name} must be one of {choices}, not {settings[name]!r}")
    degree = settings.get("multiplier_degree", 0)
    if not isinstance(degree, Integral) or int(degree) < 0:
        raise InvalidInputError(
            f"multiplier_degree must be an integer of at least 0, not {degree!r}"
        )
    with (
        default_switches(),
        np.errstate(all="ignore"),
        noting_faults(),
        time_limit(seconds_of(limit)),
        _progress_bar(progress) as on_round,
    ):
        yield Run(on_round=on_round, **settings)


@contextmanager
def checking_within(limit: float | None) -> Iterator[None]:
    try:
        with default_switches(), time_limit(seconds_of(limit)):
            yield
    except OutOfTime:
        raise NoCertificateError(
            "the input is undecided, because the time limit was reached while reading it",
            "time limit",
        ) from None


def seconds_of(limit: Any) -> float:
    if limit is None:
        return math.inf
    if not (isinstance(limit, Real) and limit == limit and not limit < 0):
        raise InvalidInputError(
            f"time_limit must be a number of seconds or None, not {abbreviate(limit)}"
        )
    return float(limit) if limit < _LONGEST_TIME_LIMIT else math.inf


def as_tolerance(tolerance: Any) -> Rational:
    exact = as_expression(tolerance) if isinstance(tolerance, Real | sp.Expr) else sp.nan
    if not (exact.is_Rational and sp.Rational(1, 10**1000) <= exact < 1):
        raise InvalidInputError(
            f"tolerance must be at least 1e-1000 and below 1, not {tolerance!r}"
        )
    return to_mpq(exact)


@contextmanager
def _progress_bar(shown: bool) -> Iterator[Callable[[str], None]]:
    if not shown:
        yield lambda status: None
        return
    # Without ipywidgets, tqdm.auto would warn in a notebook that it falls back to text.
    tqdm = import_module("tqdm.auto" if find_spec("ipywidgets") else "tqdm").tqdm
    with tqdm(desc="SONC", bar_format="{desc}: round {n} [{elapsed}{postfix}]") as bar:

        def on_round(status: str) -> None:
            """A bound, once there is one, says more than any other report."""
            if status.startswith("bound") or not str(bar.postfix).startswith("bound"):
                bar.set_postfix_str(status, refresh=status.startswith("bounds"))
            bar.update()

        yield on_round
