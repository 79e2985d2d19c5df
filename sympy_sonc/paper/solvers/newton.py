"""An interior-point method on the circuits themselves, in logarithms.

With u = log y and v = log t, circuit k of the inner term b has a slack s_k = lambda_k . u - v_b
and a share p_k. It draws p_k d_b t_b lambda_ka from the outer term a. The optimum solves

    log(draw on a) = log(c_a) + u_a + load,     sum of p_k over b = 1,     p_k s_k = mu -> 0.

Each equation is relative to its own term, so scaling does not matter, and small terms come out
as accurately as large ones. Eliminating p, s and v leaves one dense row for each outer term.
"""

import copy
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from ...base.budget import tick
from ...numerics.arrays import Arithmetic, Array
from .circuit_program import (
    Circuit,
    CircuitProgram,
    CircuitSolution,
    SolverFailure,
    groups,
    weight_matrix,
)

_LONGEST_STEP = 30
_NEGLIGIBLE = 0.3  # times mu, in a large Jacobian


def solve(
    program: CircuitProgram,
    circuits: list[Circuit],
    heights: Array,
    distance: Any,
    accuracy: Any,
    arithmetic: Arithmetic,
) -> CircuitSolution:
    """Solve to `accuracy`, from `heights` that are thought to be `distance` off in value."""
    log_c, log_d = program.logs(arithmetic)
    matrix = weight_matrix(circuits, len(log_c), arithmetic)
    path = _Path(log_c, log_d, matrix, *groups(circuits), program.anchored, arithmetic)
    path.start(arithmetic.array(heights), arithmetic.number(max(distance, accuracy)))
    with suppress(np.linalg.LinAlgError):
        path.approach()
    end = path.follow(accuracy, lambda: path.error)
    # p divides the draw. A dearer circuit pays for less of its term with the same draw.
    shares = end.p * arithmetic.exp(-np.minimum(end.s, 200))
    shares /= np.add.reduceat(shares, path.starts)[path.group]
    return CircuitSolution(circuits, shares, end.u, end.value, end.error, arithmetic)


def balance(program: CircuitProgram, solution: CircuitSolution, reserve: Any) -> CircuitSolution:
    """Keep the shares, and move the heights until each outer term has `reserve` of itself left."""
    arithmetic, circuits = solution.arithmetic, solution.circuits
    log_c, log_d = program.logs(arithmetic)
    log_c = log_c.copy()
    log_c[1 if program.anchored else 0 :] -= reserve
    log_d = log_d[groups(circuits)[0]] + arithmetic.log(solution.shares)
    matrix, each = weight_matrix(circuits, len(log_c), arithmetic), np.arange(len(circuits))
    path = _Path(log_c, log_d, matrix, each, each, program.anchored, arithmetic)
    path.start(solution.heights, reserve)
    end = path.follow(reserve, lambda: 6 * path.imbalance)
    return CircuitSolution(circuits, solution.shares, end.u, end.value, end.error, arithmetic)


class _Path:
    """The iterates along the central path, whose parameter is mu."""

    def __init__(
        self,
        log_c: Array,
        log_d: Array,
        matrix: Array,
        group: Array,
        starts: Array,
        anchored: bool,
        arithmetic: Arithmetic,
    ) -> None:
        self.log_c, self.log_d, self.matrix = log_c, log_d, matrix
        self.group, self.starts = group, starts
        self.anchored, self.arithmetic = anchored, arithmetic
        self.budgeted = slice(1 if anchored else 0, None)  # an anchored constant has no budget
        self.sizes = np.bincount(group)
        self.contested = self.sizes[group] > 1
        self.transposed = matrix.T if isinstance(matrix, np.ndarray) else matrix.T.tocsr()
        self.first_pairs = np.cumsum(self.sizes[group]) - self.sizes[group]
        first = np.arange(len(group)).repeat(self.sizes[group])
        self.pairs = first, starts[group[first]] + np.arange(len(first)) - self.first_pairs[first]

    def start(self, heights: Array, mu: Any, load: Any = 0) -> None:
        self.u = heights - heights[0] if self.anchored else heights
        self.load, self.mu = self.arithmetic.number(load), mu
        levels = self.matrix @ self.u
        self.v = np.minimum.reduceat(levels, self.starts)
        gaps = levels - self.v[self.group]
        self.p, self.s = self.arithmetic.array(gaps == 0), gaps + self.arithmetic.accuracy
        self._measure()
        products = drop = self._products(mu)
        for _ in range(6 if self.contested.any() else 1):
            p = products[self.group] / (gaps + drop[self.group])
            total = self._sum(p)
            drop = drop + products * total * (total - 1) / self._sum(p * p)
        self.v, self.s, self.p = self.v - drop, gaps + drop[self.group], p / total[self.group]

    def approach(self) -> None:
        """Far from the path, recentre the shares at each step, so that none can cut it short."""
        self._measure()
        for _ in range(30 if self.contested.any() else 0):
            if not self.imbalance > 0.3:
                return
            tick()
            u, load, misfit = self.u, self.load, self._misfit()
            du, change, *_ = self._linearise()(0 * self.p, 0 * self.mu)
            for halvings in range(8):
                step = min(1, _LONGEST_STEP / max(abs(du).max(), 1)) / 2**halvings
                self.start(u + step * du, self.mu, load + step * change)
                self._measure()
                if self._misfit() < misfit * (1 - step / 4):
                    break
            else:
                self.start(u, self.mu, load)
                return

    def _misfit(self) -> Any:
        return (self.residual[self.budgeted] ** 2).sum()

    def follow(self, accuracy: Any, error: Callable[[], Any]) -> _Path:
        """The first iterate that is accurate enough or, if progress stops, the best."""
        best, least, stalled, noise = self, np.inf, 0, 1e4 * self.arithmetic.accuracy
        for _ in range(150 + 3 * self.arithmetic.digits):
            tick()
            self._measure()
            if not self.error < np.inf:
                break
            stalled = 0 if error() < 0.9 * least else stalled + 1
            if error() < least:
                best, least = copy.copy(self), error()
            if least <= 3 * accuracy or stalled > (3 if least < noise else 40):
                break
            try:
                self._step(accuracy)
            except np.linalg.LinAlgError:
                break
        if not least <= max(3 * accuracy, 1e-4):
            raise SolverFailure("Newton's method did not converge")
        return best

    def _sum(self, x: Array) -> Array:
        return np.add.reduceat(x, self.starts)

    def _products(self, mu: Any) -> Array:
        """The target of p*s: mu over the term's weight, as a barrier has it, but below 1/2."""
        products = mu / (len(self.p) * self.weight + 2 * mu * self.sizes)
        return np.maximum(products * (self.sizes > 1), self.arithmetic.accuracy / 100)

    def _measure(self) -> None:
        arithmetic = self.arithmetic
        # v lies below the circuits by the barrier's margin. Sizes taken from v itself would shrink
        # with mu and feed back on it, so they come from the mean level of the stiff circuits.
        log_mass = self.log_d + self.v + 1 / self._sum(self.p / self.s)
        top = log_mass.max()
        mass = arithmetic.exp(log_mass - top)
        self.mass = mass[self.group]
        draw = self.transposed @ (self.mass * self.p)
        self.reference = arithmetic.exp(self.log_c[0] - top) if self.anchored else draw.sum()
        # A small extra draw on every term keeps y away from 0.
        self.extra = self.mu / (1 + self.mu) * self.reference / len(draw)
        whole = self.reference + draw[0] if self.anchored else self.reference
        self.draw, self.weight = draw + self.extra, mass / whole
        self.residual = arithmetic.log(self.draw) + top - self.log_c - self.u - self.load
        self.value = self.residual[0] + self.log_c[0] if self.anchored else self.load
        misfit = abs(self.residual[self.budgeted])
        self.imbalance = misfit.max(initial=0)
        self.error = self.mu + self.weight @ self._sum(self.p * self.s)
        self.error += (misfit * self.draw[self.budgeted]).sum() / whole
        self.error += self.imbalance if self.imbalance > 0.1 else 0

    def _step(self, accuracy: Any) -> None:
        direction, p, s, mu = self._linearise(), self.p, self.s, self.mu
        correction = 0 * mu
        if mu > 1.1 * accuracy:
            *_, ds, dp = direction(-p * self.contested, 0 * mu - 1)
            reach = min(self._room(ds, dp), 1)
            floor = max(accuracy, mu * min(mu**0.5, 0.01), mu * min(self.imbalance / 3, 1))
            mu, correction = max(mu * (1 - reach) ** 2, floor), reach**2 * dp * ds
        pull = ((self._products(mu)[self.group] - correction) / s - p) * self.contested
        fall = self.arithmetic.log(mu / self.mu)
        du, load, dv, ds, dp = direction(pull, fall)
        step = min((1 - min(mu / self.mu, 0.2) / 2) * self._room(ds, dp), 1)
        step = min(step, max(_LONGEST_STEP, 2 * self.imbalance) / max(abs(du).max(), 1))
        self.u, self.v, self.load = self.u + step * du, self.v + step * dv, self.load + step * load
        self.s, self.p = np.where(self.contested, s + step * ds, s), p + step * dp
        self.p /= self._sum(self.p)[self.group]  # rounding errors in dp are large near the end
        self.mu = self.mu * self.arithmetic.exp(step * fall)

    def _room(self, ds: Array, dp: Array) -> Any:
        """The step at which a slack or a share reaches 0."""
        fastest = np.maximum(-ds / self.s, -dp / self.p)[self.contested].max(initial=0)
        return 1 / fastest if fastest > 0 else np.inf

    def _jacobian(self, stiffness: Array, total: Array) -> Array:
        """Of the draws by the heights. Each pair of circuits of one inner term has a part in it."""
        first, second = self.pairs
        parts = stiffness / total[self.group]
        moving = np.where(first != second, stiffness[first] * parts[second], 0 * self.mu)
        # What a circuit loses is the sum of what its rivals gain, so that nothing cancels.
        moving[first == second] = -np.add.reduceat(moving, self.first_pairs)
        weights = self.mass[first] * (self.p[first] * parts[second] + moving)
        if isinstance(self.matrix, np.ndarray):
            rows = np.add.reduceat(self.matrix[second] * weights[:, None], self.first_pairs)
            return self.transposed @ rows
        kept = abs(weights) > self.mass[first] * min(self.mu, 0.01) * _NEGLIGIBLE
        shape = (len(self.p),) * 2
        coupling = type(self.matrix)((weights[kept], (first[kept], second[kept])), shape=shape)
        return (self.transposed @ (coupling @ self.matrix)).toarray()

    def _linearise(self) -> Callable[[Array, Any], tuple[Array, Any, Array, Array, Array]]:
        """The Newton direction, as a function of the pull on p and the fall in log(mu)."""
        matrix, group, p, mass = self.matrix, self.group, self.p, self.mass
        stiffness = p / self.s
        total = self._sum(stiffness)
        jacobian = self._jacobian(stiffness, total)
        spill = 0 if self.anchored else self.extra / self.reference
        system = -(jacobian + spill * jacobian.sum(axis=0)) / self.draw[:, None]
        system.flat[:: len(system) + 1] += 1
        # One height stays fixed, and its column goes to the load or to the constant's residual.
        fixed = 0 if self.anchored else int(self.draw.argmax())
        system[:, fixed] = self.arithmetic.number(0 if self.anchored else 1)
        system[fixed, fixed] = self.arithmetic.number(1)
        solve = self.arithmetic.solver(system)

        def direction(pull: Array, fall: Any) -> tuple[Array, Any, Array, Array, Array]:
            shift = self._sum(pull) / total
            change = self.transposed @ (mass * (pull - stiffness * shift[group]))
            du = solve(
                self.residual
                + (change + spill * change.sum() + self.extra * fall / (1 + self.mu)) / self.draw
            )
            load, du[fixed] = 0 * fall if self.anchored else du[fixed], 0 * fall
            levels = matrix @ du
            dv = self._sum(stiffness * levels) / total - shift
            ds = levels - dv[group]
            return du, load, dv, ds, (pull - stiffness * ds) * self.contested

        return direction
