"""A picture of an expression on its domain, with its bound or its optimum."""

from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from gmpy2 import mpq
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm

from ..api.certificate import Certificate
from ..api.certify import certify_sonc
from ..api.optimum import Optimum, certified_minimum
from ..base.messages import abbreviate
from ..base.trees import default_switches
from ..checker.context import Context as TermContext
from ..checker.terms import ZERO, all_of
from ..checker.translation.coercion import to_mpq
from ..errors import InvalidInputError
from ..numerics.arrays import DOUBLE, Array
from ..points.term_values import FloatValues
from ..questions.user_points import UserPoint
from ..symbolic.numbers import enclose
from ..symbolic.spelling import natural_order
from ..symbolic.structure import is_an_equation
from ..symbolic.values import NoValue, evaluated_at
from .style import COLOURS, INNER, OUTER, add_legend, plain, set_title

_POINTS_ALONG_AN_AXIS = 401
_FEWEST_INTEGERS = 5  # on either side of 0
_LARGEST = 1e150  # matplotlib squares what it draws


@default_switches()
def plot_bound(
    certificate: Any,
    ax: Axes | None = None,
    limits: tuple[float, float] | None = None,
) -> Axes:
    """The expression, with the bound of a certificate or an optimum, and the best point found.

    One variable gives a graph and two give contours. With three, the third is fixed at the best
    point. An equality is drawn as a curve. `limits` is the range of each variable.

    An inequality is first proved, and an expression is first minimised.
    """
    if isinstance(certificate, sp.Expr | sp.Poly):
        certificate = certified_minimum(certificate)
    elif not isinstance(certificate, Certificate | Optimum):
        certificate = certify_sonc(certificate)
    picture = _Picture(certificate, limits)
    ax = ax or plt.subplots(layout="constrained")[1]
    if len(picture.grid) == 1:
        picture.graph(ax)
    else:
        picture.contours(ax)
    ax.set_xlabel(plain(picture.names[0]))
    set_title(ax, *picture.title)
    add_legend(ax, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2)
    return ax


class _Picture:
    """The values of the user's own expression, which for a maximum is minus the claim's."""

    def __init__(self, result: Certificate | Optimum, limits: tuple[float, float] | None) -> None:
        certificate, point, words = _unpacked(result)
        self.side = -1 if isinstance(result, Optimum) and result._is_maximum else 1
        claim, program = certificate._translation, certificate._tightness.finder.program
        free = (
            sorted(program.variables, key=lambda x: natural_order(claim.entries[x].expr))
            if program
            else []
        )
        if program is None or not 1 <= len(free) <= 3:
            raise InvalidInputError(f"a picture needs one to three variables, not {len(free)}")
        self.names, self._hypotheses = [claim.entries[x].expr for x in free], program.hypotheses
        centre = np.array(
            [_as_float(_value_at(point, name)) if point else 1 for name in self.names]
        )
        self.bound = self.side * _as_float(certificate.bound)
        reach = 1.6 * max(abs(centre).max(), 1)
        if any(name.is_integer for name in self.names):
            reach = max(reach, _FEWEST_INTEGERS)
        signs = [TermContext(program.hypotheses).signs(x) for x in free[:2]]
        spans = [limits or (-reach * (-1 in own), reach * (1 in own)) for own in signs]
        self.grid = np.meshgrid(*(_along(name, *span) for name, span in zip(self.names, spans)))
        self.is_discrete = any(name.is_integer for name in self.names[:2])
        points = np.tile(centre, (self.grid[0].size, 1))
        points[:, :2] = np.column_stack([axis.ravel() for axis in self.grid])
        self._floats = FloatValues(dict(zip(free, points.T)))
        with DOUBLE.active():
            self.values = self._where_allowed(self.side * self._floats.of(program.objective))
            best = self.side * FloatValues(dict(zip(free, centre))).of(program.objective)
        if point:  # in floats, a value of 0 could come out a little below its proved bound
            with suppress(NoValue):
                best = self.side * _as_float(evaluated_at(certificate.expr, point))
        self.mark = (*centre[:2], best)[:2] if point else None
        about = "" if float(f"{best:.6g}") == best else "about "
        self.mark_label = f"best point, with the value {about}{best or 0:.6g}"
        is_attained = isinstance(result, Optimum) and result.value is not None
        number = _written(self.side * certificate.bound, 0 if is_attained else -self.side)
        self.title = [abbreviate(self.side * certificate.expr, 96), f"{words} {number}"]
        if len(free) == 3:
            self.title.append(f"(drawn at {self.names[2]} = {centre[2]:.4g})")

    def graph(self, ax: Axes) -> None:
        style: dict[str, Any] = {"color": OUTER["color"], "label": "expression"}
        if self.is_discrete:
            style |= {"marker": "o", "linestyle": ""}
        elif any(map(is_an_equation, self._hypotheses)):
            style |= {"linestyle": ":", "label": "expression, without the equation"}
        ax.plot(self.grid[0], self.values, **style)
        ax.axhline(self.bound, color=COLOURS[0], linestyle="--", label="proved bound")
        span = max(np.nanquantile(self.side * (self.values - self.bound), 0.7), 1e-9)
        span = max(span, 1e-9 * abs(self.bound))
        ax.set_ylim(*sorted(self.bound + self.side * span * k for k in (-0.15, 1.6)))
        self._mark(ax)

    def contours(self, ax: Axes) -> None:
        values = self.side * self.values
        lowest, top = np.nanmin(values), np.nanquantile(values, 0.7)
        span = max(top - lowest, 1e-9, 1e-6 * abs(lowest))
        # Close to an optimum inside the domain, the values change slowly.
        steps = np.linspace(0, 1, 13) ** (
            1 if any(ZERO not in h.args for h in self._hypotheses) else 2.5
        )
        levels = np.sort(self.side * (lowest + span * steps))
        style: dict[str, Any] = {"cmap": "Blues_r", "extend": "max"}
        if self.side < 0:
            style = {"cmap": "Blues", "extend": "min"}
        norm = BoundaryNorm(levels, 256, extend=style["extend"])
        if self.is_discrete:  # between the integers, the claim says nothing
            filled: Any = ax.pcolormesh(*self.grid, self.values, norm=norm, cmap=style["cmap"])
        else:
            filled = ax.contourf(*self.grid, self.values, levels=levels, norm=norm, **style)
        ax.figure.colorbar(filled, ax=ax, format="%.3g", label="value")
        curves = [h.args[0] - h.args[1] for h in self._hypotheses if is_an_equation(h)]
        for gap in curves:
            with DOUBLE.active():
                excess = self._where_allowed(self._floats.of(gap))
            if np.nanmin(excess) < 0 < np.nanmax(excess):
                ax.contour(*self.grid, excess, levels=[0], colors=COLOURS[1], linewidths=2.5)
        if curves:
            ax.plot([], [], color=COLOURS[1], linewidth=2.5, label="domain")
        ax.set_ylabel(plain(self.names[1]))
        ax.set_box_aspect(1)
        self._mark(ax)

    def _mark(self, ax: Axes) -> None:
        if self.mark is not None:
            ax.plot(*self.mark, label=self.mark_label, clip_on=False, **INNER)

    def _where_allowed(self, values: Array) -> Array:
        """NaN outside the inequalities. An equality has no area, so it is passed over here."""
        conditions = all_of(*(h for h in self._hypotheses if not is_an_equation(h)))
        inside = self._floats.of(conditions) & (abs(values) < _LARGEST)
        if not inside.any():
            raise InvalidInputError(
                "there is nothing to draw: within these limits the domain has no area, or the "
                f"values are beyond {_LARGEST:g}"
            )
        return np.where(inside, values, np.nan).reshape(self.grid[0].shape)


def _along(variable: sp.Expr, start: float, end: float) -> Array:
    points = np.linspace(start, end, _POINTS_ALONG_AN_AXIS)
    return np.unique(points.round()) if variable.is_integer else points


def _unpacked(result: Certificate | Optimum) -> tuple[Certificate, UserPoint | None, str]:
    if isinstance(result, Optimum) and result.certificate is not None:
        words = "is at most" if result._is_maximum else "is at least"
        if result.value is not None:  # otherwise the bound may never be reached
            words = "has the maximum" if result._is_maximum else "has the minimum"
        return result.certificate, result.point, words
    if not isinstance(result, Certificate) or not result._translation.is_inequality:
        raise InvalidInputError(
            "there is nothing to draw: pass an inequality, its certificate, or an optimum with one",
            result,
        )
    best = result.best_point()
    return result, best and best.point, "is at least"


def _written(number: sp.Expr, side: int) -> str:
    """In six digits. A bound is rounded to the `side` on which it stays true."""
    ends = (to_mpq(number),) * 2 if number.is_Rational else enclose(number)
    end = ends[side > 0]
    context = Context(6, {-1: ROUND_FLOOR, 0: ROUND_HALF_EVEN, 1: ROUND_CEILING}[side])
    rounded = context.divide(int(end.numerator), int(end.denominator))
    is_exact = ends[0] == ends[1] == mpq(*rounded.as_integer_ratio())
    return f"{'' if side or is_exact else 'about '}{float(rounded):.6g}"


def _value_at(point: UserPoint, variable: sp.Expr) -> sp.Expr:
    try:
        return evaluated_at(variable, point)
    except NoValue:
        return sp.S.One


def _as_float(number: sp.Expr) -> float:
    value = number.evalf(20)
    if abs(value) > _LARGEST:
        raise InvalidInputError(
            f"{value.evalf(3)} is too large to draw; scale the expression or its variables", number
        )
    return float(value)
