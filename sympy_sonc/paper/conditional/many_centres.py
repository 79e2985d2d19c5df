"""The relaxation, solved by a primal-dual interior-point method in logarithms.

Clarabel loses digits as the centres grow in number, and at some fifty it finds none. In logarithms,
with u = log v, each centre b has a small program of its own in y = (level, log p):

    maximise  t = (1, b).y   with slacks   s_a = u_a - (1, a).y >= 0   and   s_g = -log g(p) >= 0.

The multipliers w of the slacks are its weights, and its *mass* is its coefficient times exp(t). The
centres are tied together by one equation for each positive term: sum(mass * w_a) = c_a exp(u_a).
The origin's mass is an unknown, the multiplier of t >= 0. Each equation is relative to its own
term, and a Newton step takes one small system for each centre, and one for u.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ...base.budget import tick
from ...numerics.arrays import Array
from .signomial import Relaxed, SignomialProgram

_MOST_ENTRIES = 12_000_000  # centres times rows times variables
_MOST_STEPS = 150
_MOST_IDLE_STEPS = 40
_FIRST_SLACK = 0.3
_LONGEST_STEP = 5
_PULL_TO_THE_START = 1e-2  # times mu. It keeps a point finite where the domain is not bounded
_DAMPING = 0.2


class _Unknowns(NamedTuple):
    """An iterate or a direction. The last four stay positive."""

    u: Array
    y: Array
    s: Array
    w: Array
    origin_slack: Any
    origin_mass: Any


def by_newton_steps(program: SignomialProgram, accuracy: float) -> Iterator[Relaxed]:
    """The iterates from some digits short of `accuracy` on. None if the value is infinite."""
    entries = len(program.centres) * len(program.owners) * program.goal.size
    if len(program.relaxed) or not program.constraints or entries > _MOST_ENTRIES:
        return
    path, least, stalled = _CentralPath(program), np.inf, 0
    with suppress(np.linalg.LinAlgError):
        for _ in range(_MOST_STEPS):
            tick()
            error = path.measure()
            least, stalled = (error, 0) if error < 0.9 * least else (least, stalled + 1)
            if not np.isfinite(error) or stalled > _MOST_IDLE_STEPS:
                return
            if error < 1e4 * accuracy:
                yield path.solution(error)
            path.step()


class _CentralPath:
    def __init__(self, program: SignomialProgram) -> None:
        self.program, size = program, len(program.terms)
        table = np.column_stack([program.owners < 0, program.matrix.toarray()])
        self.outer, self.owners = np.flatnonzero(program.is_outer), program.owners[size:]
        self.a, self.b, self.g = table[self.outer], table[program.centres], table[size:]
        self.starts = np.flatnonzero(np.diff(self.owners, prepend=-1))
        self.curved = np.bincount(self.owners) > 1
        self.live = program.pairs()[:, [*self.outer, *(size + self.starts)]]
        self.count, self.is_point = len(self.outer), np.arange(table.shape[1]) > 0
        slopes = np.vstack([self.a, self.g[self.starts]])
        self.slopes = np.tile(slopes, (len(self.b), 1, 1))  # of minus the slacks, by y
        point, ones = np.array([-_FIRST_SLACK, *program.typical_point()]), np.ones(self.live.shape)
        u, self.start = self.a @ point + _FIRST_SLACK, point
        mass = np.exp(program.logs[self.outer] + u)[self.count > 1 :].sum()
        y = np.tile(point, (len(self.b), 1))
        self.x = _Unknowns(u, y, _FIRST_SLACK * ones, ones / self.count, 1, mass)

    def measure(self) -> float:
        """Find the residuals, and return about the error that they make, over the total mass."""
        (u, y, s, w, _, origin_mass), logs, count = self.x, self.program.logs, self.count
        terms = y @ self.g.T + logs[len(self.program.terms) :]
        log_g = np.logaddexp.reduceat(terms, self.starts, axis=1)
        self.parts = np.exp(terms - log_g[:, self.owners])
        for k in np.flatnonzero(self.curved):
            self.slopes[:, count + k] = self.parts[:, self.owners == k] @ self.g[self.owners == k]
        self.t, w = (y * self.b).sum(axis=1), w * self.live
        self.masses = np.exp(logs[self.program.centres] + self.t)
        self.masses[0] = origin_mass
        self.total, gaps = self.masses.sum(), (w * s).sum(axis=1)
        self.own_mu = gaps / self.live.sum(axis=1)
        self.mu = self.masses @ self.own_mu / self.total
        # An equation is two constraints with nothing between them, so all are widened by mu.
        self.primal = np.hstack([u - y @ self.a.T, self.own_mu[:, None] - log_g]) - s
        self.dual = self.b - (w[:, None] @ self.slopes)[:, 0]
        self.dual -= _PULL_TO_THE_START * self.own_mu[:, None] * (y - self.start) * self.is_point
        # A small extra draw on every term keeps its moment away from 0.
        self.draws = self.masses @ w[:, :count] + self.mu * self.total / count / 100
        self.imbalance = np.log(self.draws) - logs[self.outer] - u
        errors = abs(self.primal * w).sum(axis=1) + abs(self.dual).sum(axis=1)
        self.misfit = self.masses @ errors + abs(self.imbalance[1:]) @ self.draws[1:]
        self.gap = self.masses @ gaps + origin_mass * abs(self.t[0])
        return (self.gap + self.misfit) / self.total

    def solution(self, error: float) -> Relaxed:
        program, count, size = self.program, self.count, len(self.program.terms)
        log_moments, w = np.zeros(size), self.x.w * self.live * self.masses[:, None] / self.total
        log_moments[program.centres], log_moments[self.outer] = self.t, self.x.u
        weights = np.zeros((len(w), len(program.owners)))
        weights[:, self.outer] = w[:, :count]
        weights[:, size:] = w[:, count + self.owners] * self.parts
        value = program.signs @ np.exp(program.logs[:size] + log_moments)
        scaled = error * self.total, np.log(self.total), weights
        return Relaxed(value, *scaled, self.x.y[:, 1:], log_moments, np.zeros(0), "circuit")

    def step(self) -> None:
        """Mehrotra's predictor and corrector. The correction is clipped, or the steps can cycle."""
        direction = self._linearise()
        change = direction(np.zeros(1), 0)
        reach = min(self._room(change), 1)
        mu = self.mu * max((1 - reach) ** 2, 0.01, min(self.misfit / self.gap / 10, 0.9))
        # A light centre matters less to the value, so its barrier may be stronger.
        products = mu / (self.masses[:, None] / self.masses.mean() + mu * self.live.shape[1])
        corrected = products - reach * change.s * change.w
        corrected = np.clip(corrected, products / 2, products + 2 * self.own_mu[:, None])
        change = direction(corrected, mu * self.total)
        # A point that is far out may be on its way to infinity, and need not hold up the others.
        far = 1 + abs(self.x.y - self.start).max(axis=1, keepdims=True) / _LONGEST_STEP
        longest = max(abs(change.u).max(), abs(change.y / far).max())
        length = min(1, 0.95 * self._room(change), _LONGEST_STEP / longest)
        self.x = _Unknowns(*(now + length * move for now, move in zip(self.x, change)))

    def _room(self, change: _Unknowns) -> float:
        """The length of step at which a slack or a multiplier reaches 0."""
        return 1 / max(1e-9, *(np.max(-move / now) for now, move in zip(self.x[2:], change[2:])))

    def _linearise(self) -> Callable[[Array, float], _Unknowns]:
        """The Newton direction, as a function of the products that it aims at."""
        _, _, s, w, origin_slack, origin_mass = self.x
        count, slopes, w = self.count, self.slopes, w * self.live
        stiffness, bent = w / s, w * np.concatenate([np.zeros(count), self.curved])
        hessian = (slopes.transpose(0, 2, 1) * (stiffness - bent)[:, None]) @ slopes
        rows = self.curved[self.owners]
        curvature = (w[:, count + self.owners] * self.parts)[:, None, rows]
        hessian += (self.g[rows].T * curvature) @ self.g[rows]
        damping = _PULL_TO_THE_START * self.own_mu + _DAMPING * abs(self.dual).max(axis=1)
        identity = np.eye(len(self.is_point))
        hessian += hessian * 1e-15 * identity + damping[:, None, None] * identity * self.is_point
        coupling = self.a.T * stiffness[:, None, :count]
        y_by_u, shares = np.linalg.solve(hessian, coupling), self.masses[:, None] / self.draws
        # At a centre's optimum, t moves with u by its weights. The exact slope would let the system
        # become singular on the way there.
        log_mass_by_u, draws = w[:, :count].copy(), shares * w[:, :count]
        log_mass_by_u[0] = -(self.b[0] @ y_by_u[0]) / origin_slack
        system = np.diag(1 + (shares * stiffness[:, :count]).sum(axis=0)) - draws.T @ log_mass_by_u
        system -= (coupling * shares[:, None]).reshape(-1, count).T @ y_by_u.reshape(-1, count)

        def direction(products: Array, origin_product: float) -> _Unknowns:
            pull = products / s * self.live - w
            force = pull - stiffness * self.primal
            residual = self.dual - (force[:, None] @ slopes)[:, 0]
            dy = np.linalg.solve(hessian, residual[:, :, None])[:, :, 0]
            growth = (self.b * dy).sum(axis=1)
            growth[0] = (origin_product / origin_mass - self.t[0] - growth[0]) / origin_slack
            moved = force[:, :count] + stiffness[:, :count] * (dy @ self.a.T)
            right, du = self.imbalance + (shares * moved).sum(axis=0) + growth @ draws, 0 * draws[0]
            du[1:] = np.linalg.solve(system[1:, 1:], right[1:])
            dy += y_by_u @ du
            ds = self.primal - (slopes @ dy[:, :, None])[:, :, 0]
            ds[:, :count] += du
            slack = self.t[0] + self.b[0] @ dy[0] - origin_slack
            mass = (origin_product - origin_mass * slack) / origin_slack - origin_mass
            return _Unknowns(du, dy, ds * self.live, pull - stiffness * ds, slack, mass)

        return direction
