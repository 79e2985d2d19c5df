"""A picture of a solution set, on a line under the graph of its claim."""

from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ..api.solution import Solution
from ..base.messages import abbreviate
from ..base.trees import default_switches
from ..checker.analysis.solutions import Stretch, complement
from ..checker.terms import RELATIONS, Term, substituted, subterms
from ..errors import InvalidInputError
from ..numerics.arrays import DOUBLE, Array
from ..points.term_values import FloatValues
from ..symbolic.spelling import Spelling
from ..symbolic.values import value_of
from .style import COLOURS, INNER, OUTER, plain, set_title

_POINTS = 801
_MOST_CURVES = 4
_LINE = 0.07  # the height of the set's line, as a share of the picture's
_LONGEST_LABEL = 36


@default_switches()
def plot_solution(
    solution: Solution, ax: Axes | None = None, limits: tuple[float, float] | None = None
) -> Axes:
    """The sides of the claim against the unknown, and below them the set, with its ends marked.

    A claim with other symbols is drawn at the values of them that show where it fails. `limits`
    is the range of the unknown.
    """
    if not isinstance(solution, Solution):
        raise InvalidInputError(f"expected a Solution, not {abbreviate(repr(solution))}", solution)
    ax = ax or plt.subplots(layout="constrained")[1]
    inside, is_whole = solution._inside, solution._question.is_whole
    unsettled = complement([*inside, *complement(solution._not_outside)])
    low, high = limits or _range([*inside, *unsettled])
    if not -np.inf < low < high < np.inf:
        raise InvalidInputError(f"limits must be finite, with the lower first, not {limits!r}")
    with DOUBLE.active():
        _draw_graph(ax, solution, np.linspace(low, high, _POINTS))
    ax.plot([low, high], [_LINE] * 2, color="0.6", lw=0.8, transform=ax.get_xaxis_transform())
    _draw_set(ax, inside, (low, high), is_whole, "solutions", COLOURS[0])
    if not is_whole:
        _mark_ends(ax, inside, unsettled)
    if not solution.converged:
        _draw_set(ax, unsettled, (low, high), is_whole, "undecided", "0.6")
    ax.set(xlim=(low, high), xlabel=plain(solution._unknown))
    set_title(ax, abbreviate(solution._translation.statement, 96).replace("\\n", ""))
    if ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize="small", loc="upper center", ncols=2, framealpha=0.9)
    return ax


def _range(stretches: Sequence[Stretch]) -> tuple[float, float]:
    ends = [value_of(cut.at) for stretch in stretches for cut in stretch if cut] or [0]
    margin = (max(ends) - min(ends)) / 3 or max(abs(ends[0]) / 2, 2)
    return min(ends) - margin, max(ends) + margin


def _draw_graph(ax: Axes, solution: Solution, grid: Array) -> None:
    [x], drawn = solution._question.sought, []
    colours = (OUTER["color"], INNER["color"], *COLOURS[1:])
    for (label, term), colour in zip([*_curves(solution)][:_MOST_CURVES], colours):
        values = np.array(np.broadcast_to(FloatValues({x: grid}).of(term), grid.shape), float)
        steps = np.nan_to_num(abs(np.diff(values)))
        around = np.maximum(np.roll(steps, 3), np.roll(steps, -3))
        values[1:][steps > 4 * around + 1e-9] = np.nan  # a pole or a jump is not drawn across
        ax.plot(grid, values, color=colour, label=plain(label))
        drawn += values[np.isfinite(values)].tolist()
    bottom, top = np.quantile(drawn or [0], [0.04, 0.96])
    span = top - bottom or max(abs(top), 1)
    ax.set_ylim(bottom - 0.35 * span, top + 0.35 * span)
    ax.axhline(0, color="0.85", lw=0.8, zorder=0)


def _curves(solution: Solution) -> Iterator[tuple[str, Term]]:
    """Both sides of a lone comparison; otherwise, each comparison's margin at each witness."""
    question, write = solution._question, Spelling(solution._translation).expr
    comparisons = [part for part in subterms([question.claim]) if part.head in RELATIONS]
    if len(comparisons) == 1 and question.is_own(question.claim):
        yield from ((abbreviate(write(side), _LONGEST_LABEL), side) for side in comparisons[0].args)
        return
    witnesses = {tuple(piece.witness.items()) for piece in solution._pieces}
    for witness in map(dict, sorted(witnesses, key=repr)):
        place = ", ".join(f"{write(x)} = {write(value)}" for x, value in witness.items())
        for comparison in comparisons:
            gap = substituted(comparison.args[0] - comparison.args[1], witness)
            if question.is_own(gap):
                name = f" of {write(comparison)}" * (len(comparisons) > 1)
                yield abbreviate(f"margin{name}{' at ' * bool(place)}{place}", _LONGEST_LABEL), gap


def _draw_set(
    ax: Axes,
    stretches: Sequence[Stretch],
    limits: tuple[float, float],
    is_whole: bool,
    label: str,
    colour: str,
) -> None:
    style: dict[str, Any] = {"color": colour, "transform": ax.get_xaxis_transform(), "zorder": 3}
    for k, (low, high) in enumerate(stretches):
        start = max(value_of(low.at), limits[0]) if low else limits[0]
        end = min(value_of(high.at), limits[1]) if high else limits[1]
        name = None if k else label
        if is_whole:
            points = np.unique(np.ceil(np.linspace(start, end, _POINTS)))
            points = points[(start <= points) & (points < end)]
            ax.plot(points, np.full(len(points), _LINE), "o", label=name, **style)
        elif start <= end:
            ax.plot([start, end], [_LINE] * 2, lw=4, solid_capstyle="butt", label=name, **style)
            ax.axvspan(start, end, color=colour, alpha=0.1, lw=0)


def _mark_ends(ax: Axes, inside: Sequence[Stretch], unsettled: Sequence[Stretch]) -> None:
    """A closed end is a full dot, an open end a hollow one, and an enclosed end a bar."""
    enclosed = {cut for stretch in unsettled for cut in stretch}
    style: dict[str, Any] = {
        "color": COLOURS[0],
        "transform": ax.get_xaxis_transform(),
        "zorder": 4,
    }
    for stretch in inside:
        for cut, is_upper in zip(stretch, (False, True)):
            if cut:
                face = COLOURS[0] if cut.is_above == is_upper else "white"
                marker, size = ("|", 14) if cut in enclosed else ("o", 8)
                ax.plot(value_of(cut.at), _LINE, marker, ms=size, mew=1.5, mfc=face, **style)
