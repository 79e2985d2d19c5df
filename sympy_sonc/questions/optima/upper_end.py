"""The upper end of a minimum: the lowest point so far, checked, and what it suggests is exact."""

from contextlib import suppress

import sympy as sp
from gmpy2 import mpq

from ...base.trees import difference
from ...checker.polynomials.polynomial import Rational
from ...checker.terms import Term, equal
from ...checker.translation.coercion import to_mpq, to_sympy
from ...checker.translation.statements import Translation
from ...checker.verdicts import Reached, SolvedEquations, value_reached
from ...errors import InvalidInputError
from ...numerics.short_numbers import decimal_between, length
from ...points.falling_curves import curves_towards_an_infimum, points_along
from ...points.finder import PointFinder, exact_points
from ...points.local_search import Low
from ...points.minimiser import Minimiser
from ...points.polishing import DIGITS, polished
from ...points.witnesses import Witness
from ...search.proposals import DOES_NOT_APPLY
from ...search.rules.terms.lowest import simple_constant
from ...symbolic.numbers import enclose, sign_of
from ...symbolic.plain_numbers import written
from ...symbolic.recognition import as_mpf, recognised
from ...symbolic.structure import is_computed, variables_of
from ..user_points import points_with, reached_at

_MOST_BITS_BY_CHANCE = 24  # in the value at a rounded point that is taken for the minimum
_MOST_BITS_IN_A_VALUE = 300
_MOST_NODES_IN_A_SHORT_VALUE = 25
_MOST_EQUATIONS_SOLVED_EXACTLY = 2
_FADED = mpq(1, 10**12)
_RADIUS = mpq(1, 2**100)  # of the box in which a solution is shown to exist


class UpperEnd:
    """The lowest point so far. Each that it keeps has passed the gate."""

    def __init__(self, claim: Translation, finder: PointFinder, tolerance: Rational) -> None:
        self._claim, self._finder, self._tolerance = claim, finder, tolerance
        has_sequences = any(map(is_computed, variables_of(claim.conclusion)))
        program = None if has_sequences else finder.program
        self.minimiser = None if program is None else Minimiser(program, float(tolerance))
        self.best: Reached | None = None
        self.likely: sp.Expr | None = None  # a value that is attained, and may be the minimum
        self.infimum: sp.Expr | None = None  # a guess, for one that is not attained
        self._witness: Witness | None = None  # the last that was checked
        self._minimum: Low | None = None  # near the best point
        self._is_recognised = False

    def allowance(self) -> Rational:
        size = 1 if self.best is None else abs(rational_near(self.best.value))
        return self._tolerance * max(1, size)

    def offer(self, upper: Reached | None, prefer: bool = False) -> bool:
        """Keep the point if it is lower. An exact minimiser is preferred in a tie."""
        if upper is None:
            return False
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
        if self.offer(upper):
            self._minimum = None

    def _at(self, witness: Witness) -> Reached | None:
        if witness.system and len(witness.system.gaps) > _MOST_EQUATIONS_SOLVED_EXACTLY:
            return None
        found = (reached_at(self._claim, values) for values in exact_points(witness))
        highest = witness.value + self._slack(witness)
        return next((own for own in found if own and rational_near(own.value) <= highest), None)

    def _slack(self, witness: Witness) -> Rational:
        return self._tolerance * max(1, abs(witness.value)) / 50

    def _near(self, witness: Witness) -> Reached | None:
        """Show that the equations have a solution very near the point."""
        if (system := witness.system) is None or self.minimiser is None:
            return None
        box = tuple(
            (x, witness.point[x] - _RADIUS, witness.point[x] + _RADIUS) for x in system.unknowns
        )
        stated = {
            h.args[0] - h.args[1]: h for h in self.minimiser.program.hypotheses if h.head == "=="
        }
        equations = tuple(stated.get(gap, equal(gap, 0)) for gap in system.gaps)
        solved = SolvedEquations(equations, box, tuple(map(tuple, system.inverse)))
        slack = self._slack(witness)
        value = to_sympy(decimal_between(witness.value + slack / 1000, witness.value + slack))
        for point in points_with(self._claim, {x: to_sympy(v) for x, v in witness.point.items()}):
            with suppress(*DOES_NOT_APPLY):
                value_reached(self._claim, found := Reached(value, point, solved))
                return found
        return None

    def look_at_simple_points(self, starts: int) -> None:
        """Try a grid of small numbers, and more local searches."""
        lowest = self._finder.lowest(
            starts if self.minimiser else 0, slack=float(self._tolerance) / 20
        )
        if self.offer(next(filter(None, (reached_at(self._claim, own) for own in lowest)), None)):
            self._minimum = next(iter(self._finder.minima(0)), None)

    def recognise(self) -> None:
        """Look for the exact minimum near the best point, or else for an infimum just below it."""
        if self._is_recognised or (low := self._local_minimum()) is None:
            return
        is_known = self.likely is not None and self.likely < low.value + 1e-12 * max(
            1, abs(low.value)
        )
        if not is_known and (not self._polish(low) or self._is_faded()):
            self.infimum = _simple_number_near(low.value, self._claim.conclusion)
            self.approach(self.infimum)
        self._is_recognised = True

    def approach(self, level: sp.Expr | None) -> None:
        """An infimum that is not attained needs a point whose value is very near it."""
        if level is not None:
            # The level is a guess in floats, which a long polynomial can put above the best point.
            levels = [level] if self.best is None else [level, self.best.value]
            highest = min(map(rational_near, levels)) + self.allowance() / 2
            found = self._point_below(highest)
            if found is not None and self.likely is None and rational_near(found.value) <= highest:
                self.best = None  # the new point is simpler, and near enough
            self.offer(found)
            self._is_recognised = True

    def _point_below(self, level: Rational) -> Reached | None:
        low = self._local_minimum()
        curves = curves_towards_an_infimum(self._finder, low and low.point)
        for values in (values for curve in curves for values in points_along(curve)):
            found = reached_at(self._claim, values)
            if found and sign_of(difference(found.value, to_sympy(level))) == -1:
                return found
        return None

    def _is_faded(self) -> bool:
        return self.best is not None and _has_faded(rational_near(self.best.value))

    def _local_minimum(self) -> Low | None:
        return self._minimum or (self.minimiser.low if self.minimiser else None)

    def _polish(self, low: Low) -> bool:
        """Offer the local minimum to many digits. Say whether it could be made exact."""
        for found in filter(
            None, (reached_at(self._claim, v) for v in self._finder.minimisers(low))
        ):
            value = _tidied(found.value)
            if self.offer(found._replace(value=value), prefer=True):
                self.likely = value if _is_short(value, _MOST_BITS_IN_A_VALUE) else None
            return True
        program, digits = self._finder.program, max(DIGITS, int(length(self._tolerance) / 3) + 10)
        if program and self._tolerance < 1e-11 and (fine := polished(program, low.point, digits)):
            values = {
                x: sp.Rational(int(v * 10**digits), 10**digits) for x, v in fine.coordinates.items()
            }
            self.offer(reached_at(self._claim, values))
        return False


def rational_near(number: sp.Expr) -> Rational:
    return to_mpq(number) if number.is_Rational else enclose(number, 4000)[0]


def _simple_number_near(value: float, source: Term) -> sp.Expr | None:
    found = simple_constant(value, source, 1e-6, 8)
    return None if found is None else written(found)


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
    with suppress(InvalidInputError):
        plain = recognised(as_mpf(rational_near(value), DIGITS + 10), DIGITS)
        if plain is not None and sign_of(difference(plain, value)) == 0:
            return plain
    return value
