"""Points where a polynomial is negative. They are sought in logarithms, so at any degree."""

import itertools
from collections.abc import Iterator, Sequence

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from ..base.budget import tick
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.enclosed_constants import coefficient_ranges
from ..checker.polynomials.goal import Goal
from ..checker.polynomials.orthants import reflect
from ..checker.polynomials.polynomial import Polynomial, Rational
from ..errors import InvalidInputError
from ..numerics.arrays import DOUBLE, Arithmetic, Array
from ..numerics.short_numbers import simplest_near
from .descent import lowest_ratio, opposing_signs
from .polynomial_values import Hint

TOLERANCES = (1, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-5, 1e-7, 1e-10)  # ever finer roundings


def negative_points(
    f: Polynomial, goal: Goal, hint: Hint, starts: int
) -> Iterator[tuple[Rational, ...]]:
    """Yield rational points where f is negative, each orthant at the precision it needs."""
    if not f or not goal.signs:
        return
    random, size = np.random.default_rng(0), goal.size
    heavy = sorted(f, key=lambda e: -hint.get(e, -np.inf))
    fine = Arithmetic(20 + max(map(poly.bits, f.values())) // 3)
    guesses = [(opposing_signs(goal, [(e, f[e]) for e in heavy]), _fitted(f, hint))]
    for k in range(starts):
        shuffled = [heavy[i] for i in random.permutation(len(heavy))]
        guesses.append(
            (
                opposing_signs(goal, [(e, f[e]) for e in shuffled]),
                _fitted(f, {}) + random.normal(size=size) * k / 3,
            )
        )
    for k, (signs, start) in enumerate(guesses):
        g = reflect(f, tuple(i for i in range(size) if signs[i] < 0))
        with DOUBLE.active():
            logs, ratio = lowest_ratio(g, start, DOUBLE)
        with fine.active():
            if abs(ratio) < 1e-8 and k < 3:
                logs, ratio = lowest_ratio(g, fine.array(start if k == 0 else logs), fine)
            found = _simplest_negative(g, logs, goal) if ratio < 0 else None
        if found:
            yield tuple(sign * x for sign, x in zip(signs, found))


def _fitted(f: Polynomial, hint: Hint) -> Array:
    """log x at which the terms have the hinted sizes, or else are as equal as possible."""
    hint = {e: float(size) for e, size in hint.items() if e in f}
    sizes = hint if len(set(hint.values())) > 1 else dict.fromkeys(f, 0.0)
    targets = np.array(list(sizes.values()))
    weights = np.exp((targets - targets.max()) / 2) + 1e-4
    design = np.array([(1, *e) for e in sizes], dtype=float) * weights[:, None]
    targets = (targets - DOUBLE.logs(abs(f[e]) for e in sizes)) * weights
    return np.linalg.lstsq(design, targets, rcond=None)[0][1:]


def _simplest_negative(f: Polynomial, logs: Array, goal: Goal) -> tuple[Rational, ...] | None:
    def is_negative(point: Sequence[Rational]) -> bool:
        tick()
        values = [mpfr(x) for x in point]
        terms = [c * np.prod([x**a for x, a in zip(values, e) if a]) for e, c in f.items()]
        return bool(
            sum(terms) < -sum(map(abs, terms)) * gmpy2.exp2(16 - gmpy2.get_context().precision)
        )

    point = [gmpy2.exp(mpfr(x)) for x in logs]
    if max(abs(gmpy2.get_exp(x)) for x in point) > 10_000:
        return None
    finer = (mpq(1, 10**k) for k in range(12, gmpy2.get_context().precision // 3, 4))
    for tolerance in itertools.chain(TOLERANCES, finer):
        rounded = [simplest_near(x, tolerance) for x in point]
        if is_negative(rounded):
            for i, sign in enumerate(goal.signs):
                for simpler in [mpq(1)] if sign == "positive" else [mpq(0), mpq(1)]:
                    if is_negative(trial := [*rounded[:i], simpler, *rounded[i + 1 :]]):
                        rounded = trial
                        break
            return tuple(rounded)
    return None


def signed_numerator(goal: Goal) -> Polynomial:
    """A polynomial with the sign of the goal's quotient, and close rationals for constants."""
    odd = [f for f, power in goal.denominators if power % 2 and not goal.plainly_nonnegative(f)]
    try:
        ranges = coefficient_ranges(goal, poly.multiply(goal.polynomial, *odd))
    except InvalidInputError:  # too large to multiply out, so it points nowhere
        return {}
    return {e: (low + high) / 2 for e, (low, high) in ranges.items() if low * high > 0}
