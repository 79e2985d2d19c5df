"""SimSel and SimplexCover (Algorithm 4 of the paper), in exact arithmetic.

>>> sim_sel((1, 1), [(0, 0), (4, 0), (0, 4), (4, 4)], (0, 0))
{(0, 0): mpq(3,4), (4, 4): mpq(1,4)}
>>> simplex_cover([(0,), (2,), (4,)], [(1,)])
[(((0,), (4,)), (1,)), (((0,), (2,)), (1,))]
"""

from collections.abc import Callable, Sequence
from typing import Any

from ..base.budget import tick
from ..checker.polynomials.polynomial import Rational
from ..errors import InvalidInputError
from ..numerics.exact_linear import affine_system, minimise
from .circuits import as_point

__all__ = ["sim_sel", "simplex_cover"]

Point = tuple[Any, ...]


def sim_sel(
    inner: Sequence[Any], outer: Sequence[Sequence[Any]], favoured: Sequence[Any]
) -> dict[Point, Rational]:
    """The simplex around `inner` that weighs `favoured` most: its vertices, with their weights."""
    points = [*map(as_point, outer)]
    if as_point(favoured) not in points or {*map(len, points)} != {len(inner)}:
        raise InvalidInputError("`favoured` must be one of `outer`, and all points of one length")
    cost = [-(point == as_point(favoured)) for point in points]
    weights = minimise(cost, *affine_system(points, as_point(inner)))
    if weights is None:
        raise InvalidInputError(f"{tuple(inner)} is outside the convex hull of the outer points")
    return {tuple(point): weight for point, weight in zip(outer, weights) if weight}


def simplex_cover(
    outer: Sequence[Sequence[Any]], inner: Sequence[Sequence[Any]]
) -> list[tuple[tuple[Point, ...], Point]]:
    """Pairs (trellis, inner point) that use every inner point, and try every outer one."""
    outer, inner = [*map(tuple, outer)], [*map(tuple, inner)]
    if inner and not outer:
        raise InvalidInputError("there is no outer point to cover the inner ones with")
    return cover_with(lambda point, favoured: tuple(sim_sel(point, outer, favoured)), outer, inner)


def cover_with(
    select: Callable[[Point, Point], tuple[Point, ...]],
    outer: Sequence[Point],
    inner: Sequence[Point],
) -> list[tuple[tuple[Point, ...], Point]]:
    """The same, where `select(point, favoured)` gives the vertices that SimSel would."""
    cover: dict[tuple[tuple[Point, ...], Point], None] = {}
    unused: Sequence[Point] = []
    all_tried, turn = False, 0
    while inner and (turn < len(inner) or not all_tried):
        tick()
        point, unused = inner[turn % len(inner)], unused or outer
        trellis = select(point, unused[0])
        cover[trellis, point] = None
        # The favoured point goes even if no simplex can use it, or this would never end.
        unused = [a for a in unused[1:] if a not in trellis]
        all_tried, turn = all_tried or not unused, turn + 1
    return list(cover)
