"""A picture of a condition on two parameters, as a region of their plane."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from ..api.condition import Condition
from ..base.messages import abbreviate
from ..base.trees import default_switches
from ..checker.meaning import is_true
from ..checker.terms import RELATIONS, Term, all_of, subterms
from ..checker.translation.expressions import Translator
from ..checker.translation.questions import question_about
from ..errors import InvalidInputError
from ..numerics.arrays import DOUBLE, Array
from ..points.term_values import FloatValues
from .style import COLOURS, plain, set_title

_POINTS = 601
_REACHES = (4, 16, 100, 1_000, 1)  # the first at which the picture is not all one colour
_UNDECIDED = "0.75"

type Limits = Sequence[tuple[float, float]]


@default_switches()
def plot_condition(
    condition: Condition, ax: Axes | None = None, limits: Limits | None = None
) -> Axes:
    """Shade the values of two parameters for which a claim holds, and in grey those undecided.

    The boundary is solid where it belongs to the region, and dashed where it does not. `limits`
    is a pair of ranges, one for each parameter.
    """
    if not isinstance(condition, Condition):
        raise InvalidInputError(
            f"expected a Condition, not {abbreviate(repr(condition))}", condition
        )
    if len(symbols := condition._parameters) != 2:
        raise InvalidInputError(
            f"a region has two parameters, but this has {len(symbols)}", condition
        )
    question = question_about(condition._translation, symbols)
    inner, outer = (
        all_of(question.limits, is_true(Translator().formula(side)))
        for side in (condition.sufficient, condition.necessary)
    )
    with DOUBLE.active():
        for ranges in (
            [_checked(limits)] if limits is not None else [_around(symbols, r) for r in _REACHES]
        ):
            grid = np.meshgrid(*(np.linspace(*pair, _POINTS) for pair in ranges))
            plane = _Plane(question.sought, grid)
            if (plane.of(outer) != plane.of(question.limits)).any() and plane.of(
                outer
            ).mean() > 0.02:
                break
        else:
            grid = (
                grid
                if limits
                else np.meshgrid(*(np.linspace(*p, _POINTS) for p in _around(symbols, _REACHES[0])))
            )
            plane = _Plane(question.sought, grid)
        ax = ax or plt.subplots(layout="constrained")[1]
        shades = np.ma.masked_equal(plane.of(outer).astype(int) + plane.of(inner), 0)
        colours = ListedColormap([_UNDECIDED, COLOURS[0]])
        ax.pcolormesh(*grid, shades, cmap=colours, vmin=1, vmax=2, alpha=0.35, rasterized=True)
        plane.draw_boundary(ax, inner)
    keys = [Patch(color=COLOURS[0], alpha=0.35, label="the claim holds")]
    keys += [Patch(color=_UNDECIDED, alpha=0.35, label="undecided")] * (condition.formula is None)
    ax.legend(handles=keys, loc="upper right", fontsize="small", framealpha=0.9)
    ax.set(xlabel=plain(symbols[0]), ylabel=plain(symbols[1]))
    set_title(ax, abbreviate(condition._translation.statement, 96).replace("\\n", ""))
    return ax


def _checked(limits: Limits) -> Limits:
    try:
        (a, b), (c, d) = ranges = [(float(low), float(high)) for low, high in limits]
        if -np.inf < a < b < np.inf and -np.inf < c < d < np.inf:
            return ranges
    except TypeError, ValueError:
        pass
    raise InvalidInputError(
        f"limits must be two finite ranges, as in [(0, 1), (-2, 2)], not {limits!r}"
    )


def _around(symbols: Sequence[sp.Symbol], reach: float) -> Limits:
    return [(0 if x.is_nonnegative else -reach, 0 if x.is_nonpositive else reach) for x in symbols]


class _Plane:
    """The values of terms on a grid."""

    def __init__(self, unknowns: Sequence[Term], grid: Sequence[Array]) -> None:
        self._grid, self._known = grid, dict(zip(unknowns, grid))

    def of(self, term: Term, assumed: dict[Term, bool] | None = None) -> Array:
        values = FloatValues({**self._known, **(assumed or {})}).of(term)
        return np.broadcast_to(values, self._grid[0].shape)

    def draw_boundary(self, ax: Axes, region: Term) -> None:
        """Draw each curve where the region changes across it, or is that curve alone."""
        comparisons = [part for part in subterms([region]) if part.head in RELATIONS]
        for sides in dict.fromkeys(c.args for c in comparisons):
            below, on, above = (
                self.of(
                    region,
                    {
                        c: sign * (1 if c.args == sides else -1) in RELATIONS[c.head]
                        for c in comparisons
                        if set(c.args) == set(sides)
                    },
                )
                for sign in (-1, 0, 1)
            )
            gap = np.array(self.of(sides[0] - sides[1]), float)
            for where, style in (
                (on & ~(below & above), "solid"),
                (~on & (below | above), "dashed"),
            ):
                part = np.ma.masked_invalid(np.where(where, gap, np.nan))
                if part.count() and part.min() < 0 < part.max():
                    ax.contour(*self._grid, part, [0], colors=COLOURS[0], linestyles=style)
