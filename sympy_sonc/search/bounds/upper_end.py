"""The upper end of a minimum: the lowest point so far, checked, and what it suggests is exact."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import mpmath
import numpy as np
import sympy as sp
from gmpy2 import mpq

from ...base.trees import difference
from ...checker.polynomials.polynomial import Rational
from ...checker.terms import equal
from ...checker.translation.coercion import to_mpq, to_sympy
from ...checker.verdicts import Reached, SolvedEquations, value_reached
from ...claims.claim import Claim
from ...claims.exact_points import Point, points_with, value_in_domain
from ...claims.numbers import enclose, sign_of
from ...claims.points.falling_curves import point_below
from ...claims.points.minimiser import Minimiser
from ...claims.points.point_search import Found, PointSearch
from ...claims.points.polishing import DIGITS, exact_minimisers, polished
from ...claims.points.program import program_of
from ...claims.points.recognition import recognised
from ...claims.points.witnesses import Witness
from ...errors import InvalidCertificateError, InvalidInputError
from ...numerics.arrays import DOUBLE, Array
from ...numerics.short_numbers import decimal_between, length, recognise

_MOST_BITS_BY_CHANCE = 24  # in the value at a rounded point that is taken for the minimum
_MOST_BITS_IN_A_VALUE = 300
_MOST_NODES_IN_A_SHORT_VALUE = 25
_MOST_EQUATIONS_SOLVED_EXACTLY = 2
_FADED = mpq(1, 10**12)
_RADIUS = mpq(1, 2**100)  # of the box in which a solution is shown to exist


class Upper(NamedTuple):
    value: sp.Expr
    point: Point
    is_exact: bool = True  # if not, a point very near this one has a value that is no higher


class UpperEnd:
    def __init__(self, claim: Claim, tolerance: Rational) -> None:
        self._claim, self._tolerance, self.points = claim, tolerance, PointSearch(claim)
        sequent = claim.parts[-1].sequent
        left, right = sequent.conclusion.args
        program = program_of(left - right, sequent.context)
        self.minimiser = None if program is None else Minimiser(program, float(tolerance))
        self.best: Upper | None = None
        self.likely: sp.Expr | None = None  # a value that is attained, and may be the minimum
        self.infimum: sp.Expr | None = None  # a guess, for one that is not attained
        self._witness: Witness | None = None  # the last that was checked
        self._minimum: Array | None = None  # near the best point, in the landscape's coordinates
        self._is_recognised = False

    def allowance(self) -> Rational:
        size = 1 if self.best is None else abs(rational_near(self.best.value))
        return self._tolerance * max(1, size)

    def offer(self, found: Found | None, prefer: bool = False) -> bool:
        return found is not None and self._offer(Upper(found.value, found.point), prefer)

    def _offer(self, upper: Upper, prefer: bool = False) -> bool:
        """An exact minimiser is preferred to a point whose value only ties with it."""
        order = -1 if self.best is None else sign_of(difference(upper.value, self.best.value))
        if is_better := order == -1 or (prefer and order == 0):
            self.best, self._is_recognised = upper, False
            is_short = _is_short(upper.value, _MOST_BITS_BY_CHANCE)
            is_likely = is_short and not _has_faded(rational_near(upper.value))
            self.likely = upper.value if is_likely else None
        return is_better

    def check_the_witness(self) -> None:
        """Local searches go on in floats and rationals. This takes their result to the checker."""
        witness = None if self.minimiser is None else self.minimiser.witness
        if witness is None or witness is self._witness:
            return
        upper = self._at(witness) or self._near(witness)
        self._witness = witness
        if upper is not None and self._offer(upper):
            self._minimum = None

    def _at(self, witness: Witness) -> Upper | None:
        if witness.system and len(witness.system.gaps) > _MOST_EQUATIONS_SOLVED_EXACTLY:
            return None
        for point in self.points.points_of(witness):
            value = value_in_domain(self._claim, point)
            if value is not None and rational_near(value) <= witness.value + self._slack(witness):
                return Upper(value, point)
        return None

    def _slack(self, witness: Witness) -> Rational:
        return self._tolerance * max(1, abs(witness.value)) / 50

    def _near(self, witness: Witness) -> Upper | None:
        if (system := witness.system) is None or self.minimiser is None:
            return None
        box = {x: (witness.point[x] - _RADIUS, witness.point[x] + _RADIUS) for x in system.unknowns}
        stated = {
            h.args[0] - h.args[1]: h for h in self.minimiser.program.hypotheses if h.head == "=="
        }
        equations = [stated.get(gap, equal(gap, 0)) for gap in system.gaps]
        values = {x: to_sympy(value) for x, value in witness.point.items()}
        for point in points_with(self._claim, values):
            with suppress(InvalidCertificateError, InvalidInputError):
                translation = self._claim.translation
                sides = tuple((x, *ends) for x, ends in box.items())
                high = witness.value + self._slack(witness) / 2
                value = decimal_between(high, high + self._slack(witness))
                solved = SolvedEquations(tuple(equations), sides, system.inverse)
                value_reached(translation, Reached(to_sympy(value), point, solved))
                return Upper(to_sympy(value), point, is_exact=False)
        return None

    def look_at_all_scales(self, starts: int) -> None:
        """By the search on the claim's polynomial, which takes logarithms where it is steep."""
        if self.offer(self.points.lowest(starts=starts, slack=float(self._tolerance) / 20)):
            self._minimum = next(iter(self.points.lowest_minima(starts)), None)

    def recognise(self) -> None:
        """Look for the exact minimum near the best point, or else for an infimum just below it."""
        minimum = None if self._is_recognised else self._local_minimum()
        if minimum is not None:
            with DOUBLE.active():
                least = float(self.points.landscape.value(minimum[None])[0])
            is_known = self.likely is not None and self.likely < least + 1e-12 * max(1, abs(least))
            if not is_known and not self._polish(minimum):
                self.infimum = _simple_number_near(least, self._claim)
                self.approach(self.infimum)
        elif not self._is_recognised and self._witness and _has_faded(self._witness.value):
            self.infimum = sp.S.Zero  # so far out that floats have no coordinates for it
            self.approach(self.infimum)
        self._is_recognised = True

    def approach(self, level: sp.Expr | None) -> None:
        """An infimum that is not attained needs a point whose value is very near it."""
        if level is not None:
            # The level is a guess in floats, which a long polynomial can put above the best point.
            levels = [level] if self.best is None else [level, self.best.value]
            highest = min(map(rational_near, levels)) + self.allowance() / 2
            found = point_below(self.points, self._local_minimum(), highest)
            if found is not None and self.likely is None and rational_near(found.value) <= highest:
                self.best = None  # the new point is simpler, and near enough
            self.offer(found)
            self._is_recognised = True

    def _local_minimum(self) -> Array | None:
        if self._minimum is not None or not (self.minimiser and self.minimiser.low):
            return self._minimum
        near = dict(zip(self.minimiser.program.variables, map(sp.Float, self.minimiser.low.point)))
        landscape = self.points.landscape
        [point] = landscape.complete([[*map(float, landscape.coordinates(near))]])
        return point if np.isfinite(point).all() else None

    def _polish(self, minimum: Array) -> bool:
        """Offer the local minimum to many digits. Say whether it could be made exact."""
        points, landscape = self.points, self.points.landscape
        for values in exact_minimisers(landscape, minimum):
            for point, value in points.in_domain(values):
                value = _tidied(value)
                if self.offer(Found(point, value), prefer=True):
                    self.likely = value if _is_short(value, _MOST_BITS_IN_A_VALUE) else None
                return True
        digits = max(DIGITS, int(length(self._tolerance) / 3) + 10)
        if self._tolerance < 1e-11 and (fine := polished(landscape, minimum, digits)):
            values = [sp.S.One] * landscape.goal.size
            for i, x in fine.coordinates.items():
                values[i] = sp.Rational(int(x * 10**digits), 10**digits)
            self.offer(next(points.in_domain(values), None))
        return False


def rational_near(number: sp.Expr) -> Rational:
    return to_mpq(number) if number.is_Rational else enclose(number, 4000)[0]


def _simple_number_near(value: float, claim: Claim) -> sp.Expr | None:
    """A short rational, or such a multiple of a constant that the claim has."""
    if abs(value) < 1e-7:
        return sp.S.Zero
    for unit in (sp.S.One, *map(claim.spelling.expr, claim.survey.constants)):
        if (ratio := recognise(value / float(unit), 1e-6, 8)) is not None:
            return to_sympy(ratio) * unit
    return None


def _has_faded(value: Rational) -> bool:
    """A function such as exp(-x) has short values that are all but 0, and are no minimum."""
    return bool(0 < abs(value) < _FADED)


def _is_short(number: sp.Expr, most_bits: int) -> bool:
    """Whether a person would write it down, which a value at a rounded point is not."""
    nodes = list(sp.preorder_traversal(number))
    bits = sum(node.p.bit_length() + node.q.bit_length() for node in nodes if node.is_Rational)
    is_plain = not any(isinstance(node, sp.CRootOf) for node in nodes)
    return is_plain and len(nodes) <= _MOST_NODES_IN_A_SHORT_VALUE and bits <= most_bits


def _tidied(value: sp.Expr) -> sp.Expr:
    """The same algebraic number as a person would write it."""
    context = mpmath.mp.clone()
    context.dps = DIGITS + 10
    with suppress(InvalidInputError):
        near = rational_near(value)
        plain = recognised(context.mpf(int(near.numerator)) / int(near.denominator), DIGITS)
        if plain is not None and sign_of(difference(plain, value)) == 0:
            return plain
    return value
