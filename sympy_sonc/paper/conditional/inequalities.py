"""From a solution of the relaxation to exact multipliers and binomial squares.

The weights of each centre's AM-GM inequality are made exact first. The bound is stationary in them,
so their errors hardly matter. The positive terms are then shared out again, to full precision,
until each centre is paid for with a small reserve. That reserve pays for rounding the squares.
"""

from collections import defaultdict
from operator import add, sub
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from ...base.budget import tick
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.binomials import Squares
from ...checker.polynomials.compact import Compact
from ...checker.polynomials.constraints import Constraints
from ...checker.polynomials.polynomial import Exponent, Polynomial, Rational
from ...checker.proof import Proof
from ...numerics.arrays import DOUBLE, Array
from ...numerics.sparse_kernel import nonnegative_kernel_vector
from ..rounding.many_circuits import compact_blocks, rounding_loss
from ..solvers.circuit_program import Circuit, CircuitProgram, CircuitSolution
from .signomial import Relaxed, SignomialProgram

_NEGLIGIBLE = 1e-3  # a weight, as a share of the loss that is allowed
_NOISE = 100  # times that: the most that the solver is taken to leave on a row that is not used
_LEAST_SHARE_KEPT = 1e-5  # of a centre's mass
_MOST_STEPS = 40
_MOST_BITS = 6_000_000  # in all the weights. There is a square for every ten or so

Multipliers = dict[tuple[int, int], Rational]  # by the centre's row, and by constraint


class Remainder(NamedTuple):
    """What two steps leave of the polynomial. Only its term at the origin may be negative."""

    multipliers: Multipliers
    steps: tuple[Constraints, Compact]
    terms: Polynomial

    def proof(self, origin: Exponent, level: Rational) -> Proof:
        proof = Proof(Squares((), poly.add(self.terms, {origin: -level})))
        multiples, squares = self.steps
        proof = Proof(squares, (proof,)) if squares.blocks else proof
        return Proof(multiples, (proof,)) if multiples.terms else proof


class Inequalities:
    """One weighted AM-GM inequality for each centre that needs one, with exact weights.

    Over a row of `shares`, the positive terms sum to 1. The inequality then says that these terms
    pay for `exp(gain) * prod((supply/share)**share)` times the centre's monomial.
    """

    def __init__(
        self, program: SignomialProgram, found: Relaxed, allowance: float, is_short: bool
    ) -> None:
        """Short weights make few squares, and leave out the solver's noise, but may lose more."""
        self.program, self.log_unit, size = program, found.log_unit, len(program.terms)
        least = _NEGLIGIBLE * allowance / np.exp(found.log_unit)
        self.spare = least / size / 100  # which each positive term keeps back
        exact = {
            j: _exact_weights(program, centre, found.weights[j], least, is_short)
            for j, centre in enumerate(program.centres.tolist())
        }
        exact = {j: weights for j, weights in exact.items() if weights or j}
        self.centres, self.weights = program.centres[list(exact)], list(exact.values())
        self.shares = np.zeros((len(exact), len(program.owners)))
        for shares, weights in zip(self.shares, self.weights):
            total = sum(w for row, w in weights.items() if row < size) or sum(weights.values())
            shares[list(weights)] = [w / total for w in weights.values()]
        self.loads = np.zeros((len(exact), len(program.constraints)))
        np.add.at(self.loads.T, program.owners[size:], self.shares[:, size:].T)
        own = self.shares[:, size:]
        parts = np.log(self.loads[:, program.owners[size:]] / own) + program.logs[size:]
        self.gains = np.where(own > 0, own * parts, 0).sum(axis=1)
        # The size of each centre's term at the minimum. It stays as it is for the origin.
        self.log_masses = np.log(found.weights[list(exact), :size].sum(axis=1) + self.spare)

    def rough_multipliers(self) -> Multipliers:
        log_paid = np.where(
            self.centres, self.program.logs[self.centres], self.log_masses + self.log_unit
        )
        return {
            (int(self.centres[j]), int(k)): _exp(log_paid[j] + np.log(self.loads[j, k]))
            for j, k in zip(*(self.loads > _LEAST_SHARE_KEPT).nonzero())
        }

    def rounded(self) -> Remainder | None:
        depths = [sum(weights.values()).bit_length() for weights in self.weights]
        if not all(depths) or sum(d * len(w) for d, w in zip(depths, self.weights)) > _MOST_BITS:
            return None
        losses = np.array([*map(rounding_loss, depths)])
        for reserves in (losses, 30 * losses):
            log_supplies = self._shared_out(reserves * (1 + self.loads.sum(axis=1)))
            if log_supplies is not None and (found := self._lifted(log_supplies, reserves)):
                return found
        return None

    def _shared_out(self, reserves: Array) -> Array | None:
        """The logarithm of what each centre takes of each positive term, by Newton's method.

        Each term is shared in proportion to mass times share. The equations for the masses are
        concave, with an M-matrix for a Jacobian, so the method converges if there is a solution.
        """
        program, size = self.program, len(self.program.terms)
        shares, masses = self.shares[:, :size], self.log_masses.copy()
        free, log_c = self.centres > 0, program.logs[:size] - self.log_unit
        wanted = log_c[self.centres] + reserves - self.gains
        for _ in range(_MOST_STEPS):
            tick()
            draws = shares * np.exp(masses)[:, None]
            totals = draws.sum(axis=0) + self.spare
            log_moments, parts = np.log(totals) - log_c, draws / totals
            log_moments[0] = parts[:, 0] = 0  # the origin gives what is asked, at the bound's cost
            misfit = (wanted + shares @ log_moments - masses)[free]
            if (abs(misfit) <= reserves[free] / 10).all():
                return np.log(draws) - log_moments + self.log_unit
            jacobian = np.eye(free.sum()) - shares[free] @ parts[free].T
            step = np.linalg.lstsq(jacobian, misfit, rcond=None)[0]
            masses[free] += step / max(1, abs(step).max() / 5)
            if not masses.max() < 100:
                break
        return None

    def _lifted(self, log_supplies: Array, reserves: Array) -> Remainder | None:
        program = self.program
        multipliers: Multipliers = {}
        outer: list[Exponent] = []
        circuits, demands, heights = [], [], []
        for j, centre in enumerate(self.centres.tolist()):
            tick()
            weights, supplies, own = self._circuit(j, log_supplies[j])
            total = sum(weights.values())
            shares = np.array([w / total for w in weights.values()])
            levels = np.log(shares) - [*supplies.values()]
            demand = sum(own.values()) - program.coefficients[centre]
            if not centre:  # it takes all that the inequality gives
                demand = _exp(-shares @ levels - reserves[j])
            places = tuple(range(len(outer), len(outer) + len(weights)))
            circuits.append(Circuit(j, places, tuple(weights.values())))
            outer += weights
            demands.append(demand)
            heights += levels.tolist()
            multipliers |= own
        inner = [program.terms[centre] for centre in self.centres]
        solution = CircuitSolution(
            circuits, np.ones(len(circuits)), np.array(heights), 0, 0, DOUBLE
        )
        lifted = (
            compact_blocks(CircuitProgram(outer, [], inner, demands), solution)
            if inner
            else ([], [])
        )
        if lifted is None:
            return None
        blocks, taken = lifted
        multiples = as_step(program, multipliers)
        [goal] = multiples.reduce(program.goal)
        left = defaultdict(mpq, goal.polynomial)
        for e, amount in (*zip(outer, taken), *zip(inner, (-d for d in demands))):
            left[e] -= amount
        if any(c < 0 and e != program.terms[0] for e, c in left.items()):
            return None
        return Remainder(multipliers, (multiples, Compact(tuple(blocks))), left)

    def _circuit(
        self, j: int, log_supplies: Array
    ) -> tuple[dict[Exponent, int], dict[Exponent, float], Multipliers]:
        """The weight of each point, the logarithm of its coefficient, and the multipliers."""
        program, centre, size = self.program, int(self.centres[j]), len(log_supplies)
        log_paid = program.logs[centre]
        if not centre:
            shares = self.shares[j, :size]
            log_paid = self.gains[j] + np.nansum(shares * (log_supplies - np.log(shares)))
        used = np.flatnonzero(self.loads[j]).tolist()
        multipliers = {k: _short(log_paid + np.log(self.loads[j, k])) for k in used}
        logs = dict(zip(used, DOUBLE.logs(multipliers.values())))
        monomials = {k: _quotient(program, centre, k) for k in used}
        weights: dict[Exponent, int] = {}
        supplies: dict[Exponent, float] = {}
        for row, weight in self.weights[j].items():
            e = program.row_terms[row]
            if row < size:
                supply = log_supplies[row]
            else:
                k = int(program.owners[row])
                e, supply = (
                    tuple(map(add, e, monomials[k], strict=True)),
                    logs[k] + program.logs[row],
                )
            if e in weights:  # two rows at one point are one term
                weight, supply = weight + weights[e], np.logaddexp(supply, supplies[e])
            weights[e], supplies[e] = weight, supply
        return weights, supplies, {(centre, k): m for k, m in multipliers.items()}


def as_step(program: SignomialProgram, multipliers: Multipliers) -> Constraints:
    """Subtract each multiplier times its centre's monomial times `1 - g`."""
    by_constraint: dict[int, Polynomial] = defaultdict(dict)
    for (centre, k), m in multipliers.items():
        by_constraint[k][_quotient(program, centre, k)] = m / program.constraints[k].scale
    terms = sorted(by_constraint.items())
    return Constraints(tuple((m, (program.constraints[k].fact,)) for k, m in terms))


def _quotient(program: SignomialProgram, centre: int, k: int) -> Exponent:
    return tuple(map(sub, program.terms[centre], program.constraints[k].divisor, strict=True))


def _exact_weights(
    program: SignomialProgram, own_row: int, rough: Array, least: float, is_short: bool
) -> dict[int, int]:
    """By row. The solvers leave some weight on every row, so the least are dropped."""
    centre, size = program.exponents[own_row], len(program.terms)
    mass = rough[:size].sum() or rough.sum()
    noise = least * (_NOISE if is_short else 1)
    if not mass > (0 if own_row else noise):
        return {}
    rows = np.flatnonzero(rough > min(noise, _LEAST_SHARE_KEPT * mass)).tolist()
    unit = min(least, _LEAST_SHARE_KEPT * mass)
    if is_short and rows:  # an error of e in a weight w loses about e**2/w
        unit = max(unit, min(np.sqrt(least / (1 / rough[rows]).sum()), rough[rows].min() / 16))
    columns = [program.exponents[row] for row in rows]
    for k, (row, e) in enumerate(zip(rows, columns)):
        if row < size and centre:
            columns[k] = {i: a for i in e | centre if (a := e.get(i, 0) - centre.get(i, 0))}
    guess = [int(w) for w in np.rint(rough[rows] / unit)]
    return {rows[k]: w for k, w in nonnegative_kernel_vector(columns, guess).items()}


def _exp(logarithm: float) -> Rational:
    return mpq(gmpy2.exp(mpfr(logarithm)))


def _short(logarithm: float) -> Rational:
    """A decimal of eight digits. The bound is stationary in the multipliers too."""
    unit = mpq(10) ** int(logarithm // np.log(10) - 7)
    return round(_exp(logarithm) / unit) * unit
