"""The order of attempts, and the error for each way of failing."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NoReturn

import sympy as sp
from gmpy2 import mpq

from ..budget import OutOfTime, time_limit
from ..checker.goal import Proof, check
from ..checker.polynomial import Rational
from ..errors import DisprovedError, InvalidInputError, NoCertificateError, UnboundedError
from ..reading.claim import Claim
from ..reading.coercion import abbreviate
from ..reading.witness import Point, curve_of, violation
from ..run import Run
from .bounds import BoundSearch
from .constant import Bound
from .curves import falling_curve, points_along
from .equality import lowest_point
from .ladder import Hint, Undecided
from .points import PointSearch
from .prover import LEAF, Prover

_SECONDS_FOR_BEST_BOUND = 3
_ADVICE = {
    "outside the cone": "it is not a sum of nonnegative circuits, even after the steps tried. It "
    "may still be true: declare the symbols positive if they are, or keep known squares unexpanded",
    "on the boundary": "it is too close to the boundary of the SONC cone to be settled exactly. "
    "If equality is possible, try >= for >; if not, a little more room will do",
    "time limit": "the time limit was reached. Raise time_limit, or pass None",
    "solver failure": "the numerical solvers did not converge. Try another solver or cover",
}


def prove(
    claim: Claim,
    run: Run,
    split_signs: bool,
    multiplier_degree: int,
    certify: Callable[[Bound], Any],
) -> Proof:
    """A proof of the claim. `certify` turns the best bound into the error's certificate."""
    goal, points = claim.goal(), PointSearch(claim)
    prover = Prover(claim, run, split_signs, multiplier_degree)
    prover.before_refining = lambda hint: _refute(points.counterexample(hint, 0))
    best = None
    try:
        _reject_contradiction(claim, points, run)
        if proof := prover.prove(goal, LEAF):
            return proof
        failure = prover.first_failure or Undecided("outside the cone")
        _refute(points.counterexample(failure.hint, 4))
        if goal.strict and (weak := prover.deepen(replace(goal, strict=False), 1)):
            lowest = lowest_point(points, sp.S.Zero, weak)
            if lowest and (value := violation(claim, lowest[0])) is not None:
                _refute((lowest[0], value))
        if proof := prover.deepen(goal, 1):
            return proof
        if paths := falling_curve(points, failure.hint):
            _refute(points.first_violation(points_along(paths)))
        _refute(points.counterexample(failure.hint, 24))
        best = _best_bound(claim, run, with_constraints=False)
        if proof := prover.deepen(goal):
            return proof
        reason, best = failure.reason, _best_bound(claim, run, with_constraints=True) or best
    except OutOfTime:
        reason = "time limit"
    _give_up("the claim is undecided", reason, best and certify(best))


def lower_bound(
    claim: Claim, run: Run, split_signs: bool, multiplier_degree: int, tolerance: Rational
) -> Bound:
    prover = Prover(claim, run, split_signs, multiplier_degree)
    points = PointSearch(claim)
    try:
        _reject_contradiction(claim, points, run)
        try:
            return BoundSearch(claim, prover, tolerance).best()
        except Undecided as failure:
            _reject_unbounded(claim, points, failure.hint)
            reason = failure.reason
    except OutOfTime:
        reason = "time limit"
    _give_up("no lower bound was found", reason, None)


def _best_bound(claim: Claim, run: Run, with_constraints: bool) -> Bound | None:
    """A consolation for an undecided claim, so not worth much time."""
    with suppress(Undecided, OutOfTime), time_limit(_SECONDS_FOR_BEST_BOUND):
        return BoundSearch(claim, Prover(claim, run), mpq(1, 10**7)).best(with_constraints)
    return None


def _refute(found: tuple[Point, sp.Expr] | None) -> None:
    if found is not None:
        point, value = found
        where = f" at {_show(point)}" if point else ""
        raise DisprovedError(
            f"the claim is false: the difference of its sides is {abbreviate(value)}{where}",
            point,
            value,
        )


def _reject_unbounded(claim: Claim, points: PointSearch, hint: Hint) -> None:
    if paths := falling_curve(points, hint):
        taken = {str(symbol) for symbol in claim.reader.symbols}
        t = sp.Symbol("t", positive=True) if "t" not in taken else sp.Dummy("t", positive=True)
        curve = curve_of(claim, paths, t)
        raise UnboundedError(
            f"there is no lower bound: the value tends to -oo along {_show(curve)} as {t} grows",
            curve,
            t,
        )


def _reject_contradiction(claim: Claim, points: PointSearch, run: Run) -> None:
    """The domain is empty if 0 > 0 can be proved on it."""
    if claim.given and claim.goal().facts and not points.has_feasible_sample():
        absurd = replace(claim.goal(), polynomial={}, strict=True, denominators=())
        if proof := Prover(claim, run).deepen(absurd, 1):
            check(absurd, proof)
            raise InvalidInputError(
                "the constraints are contradictory: no point satisfies them and the symbols' "
                "assumptions, so every claim holds there vacuously",
                tuple(c.as_relational() for c in claim.given),
            )


def _give_up(summary: str, reason: str, certificate: Any) -> NoReturn:
    best = (
        "" if certificate is None else f". The best bound proved is {abbreviate(certificate.bound)}"
    )
    raise NoCertificateError(f"{summary}, because {_ADVICE[reason]}{best}", reason, certificate)


def _show(point: Point) -> str:
    return abbreviate(", ".join(f"{x} = {abbreviate(value)}" for x, value in point.items()), 400)
