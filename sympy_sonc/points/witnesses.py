"""From a point in floats to one that is exactly in the domain, and hardly any higher.

Simple roundings come first. Then the constraints that are tight are solved for some coordinates,
which gives a vertex exactly. Failing that, the point is moved just inside the inequalities, and
only the equations are solved. Their solution may not be rational, and then is known by its digits.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..base.budget import tick
from ..checker import intervals as iv
from ..checker.evaluation import NO, YES, enclosure_with
from ..checker.meaning import needs
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import Term, all_of, remembered
from ..numerics.arrays import Array
from ..numerics.short_numbers import length, simplest_between
from .local_search import Low, independent, projected
from .program import Program
from .term_values import as_float

Point = dict[Term, Rational]

BITS = 500  # to which equations are solved
_SIMPLE = (0.3, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8)
_FINE = (1e-10, 1e-12, 1e-14, 1e-16, 0)
_MARGINS = (1e-12, 1e-10, 1e-7, 1e-4)
_WIDE_MARGINS = (0.3, 0.03, 1e-3, 1e-6, 1e-10)
_TIGHT = 1e-7
_NOISE = 1e-13


class System(NamedTuple):
    """These terms are 0 for some values of these unknowns, which the point has to `BITS` bits."""

    gaps: list[Term]
    unknowns: list[Term]
    inverse: list[list[Rational]]  # of the Jacobian, roughly


class Witness(NamedTuple):
    point: Point
    value: Rational  # of the objective, or just above it
    system: System | None = None  # unless the point is exact


def witness_near(program: Program, low: Low, slack: float) -> Witness | None:
    """The first whose value is within the slack of the float's; otherwise the lowest."""
    found = []
    for witness in _witnesses(program, low, slack):
        if witness.value <= low.value + slack + _NOISE * abs(low.value):
            return witness
        found.append(witness)
    return min(found, key=lambda witness: witness.value, default=None)


def simple_witnesses(program: Program, point: Array) -> Iterator[Witness]:
    """Whatever their values, with the shortest numbers first."""
    yield from _rounded(program, point, _SIMPLE, np.inf)
    yield from _inside(program, point, _WIDE_MARGINS, 3)
    point = _onto_bounds(program, point)
    for tolerance in _SIMPLE[:-1:2]:
        found = _solved(program, point, _tight(program, point), _inner(program, point), tolerance)
        yield from filter(None, [found])


def _witnesses(program: Program, low: Low, slack: float) -> Iterator[Witness]:
    noise = _NOISE * max(1, abs(low.value))
    yield from _rounded(program, low.point, _SIMPLE[:-1], low.value + min(noise, slack))
    point = _onto_bounds(program, low.point)
    if (tight := _tight(program, point)).any():
        vertex = _solved(program, point, tight, _inner(program, point), 1e-6)
        if vertex and (vertex.system is None or (tight == program.is_equation).all()):
            yield vertex
    if not program.is_equation.any():
        yield from _rounded(program, low.point, _SIMPLE + _FINE, low.value + slack)
    yield from _inside(program, low.point, _MARGINS, 100)
    yield from _rounded(program, low.point, _FINE, np.inf)


def _inside(
    program: Program, point: Array, margins: Sequence[float], fineness: float
) -> Iterator[Witness]:
    """With each margin in the inequalities, and rounded so much more finely than that.

    Coordinates at their bounds are first left there, as a domain may be flat along a bound.
    """
    snapped = _onto_bounds(program, point)
    for margin in margins if program.constraints else ():
        for start, is_free in ((snapped, _inner(program, snapped)), (point, ~program.is_whole)):
            [inside], [is_inside] = projected(program, start[None], is_free, margin)
            if is_inside:
                found = _solved(program, inside, program.is_equation, is_free, margin / fineness)
                yield from filter(None, [found])


def _inner(program: Program, point: Array) -> Array:
    return (program.ends[:, 0] < point) & (point < program.ends[:, 1]) & ~program.is_whole


def _rounded(
    program: Program, point: Array, tolerances: Sequence[float], highest: float
) -> Iterator[Witness]:
    """Those roundings that are in the domain and low enough, the simplest first."""
    distinct = dict.fromkeys(tuple(_near(program, point, t).values()) for t in tolerances)
    values = program.functions.at(np.array([[*map(as_float, own)] for own in distinct]))
    lacking = abs(program.shortfalls(values[:, 1:])).max(axis=1, initial=0)
    for own, height, lack in zip(distinct, values[:, 0], lacking):
        if height <= highest and lack < 1e-7:
            yield from filter(None, [_checked(program, dict(zip(program.variables, own)))])


def _near(program: Program, point: Array, tolerance: float) -> Point:
    """The simplest point of the box within so much. A coordinate at a bound stays there."""
    found = {}
    for j, (x, size) in enumerate(zip(program.variables, program.sizes(point))):
        low, high = program.closed[x]
        value = min(max(mpq(point[j]), low), high)
        reach = mpq(size * (min(tolerance, 1e-14) if point[j] in program.ends[j] else tolerance))
        if program.is_whole[j]:
            found[x] = mpq(round(value))
        else:
            found[x] = simplest_between(max(value - reach, low), min(value + reach, high))
    return found


def _checked(program: Program, point: Point, system: System | None = None) -> Witness | None:
    """With a system, this only filters. The checker is asked once the best point is known."""
    values = {x: (c, c) for x, c in point.items()}
    gaps = system.gaps if system else ()
    formulas = [h for h in program.hypotheses if not (gaps and h.head == "==")]
    with iv.precision(128 + int(sum(map(length, point.values())))):
        if enclosure_with(all_of(*formulas, *needs(program.objective)), values) != YES:
            return None
        others = (c.gap for c in program.constraints if c.is_equation and c.gap not in gaps)
        if system and any(enclosure_with(gap, values) != NO for gap in others):
            return None
        low, high = enclosure_with(program.objective, values)
    is_sharp = iv.is_finite(high - low) and (high - low) * 2**60 <= 1 + abs(high)
    return Witness(point, high, system) if is_sharp else None


def _onto_bounds(program: Program, point: Array) -> Array:
    for ends in program.ends.T:
        point = np.where(abs(point - ends) < 1e-9 * np.maximum(1, abs(point)), ends, point)
    return point


def _scaled(program: Program, point: Array) -> tuple[Array, Array, Array]:
    """The constraints, their slopes, and the steepest change in each that a large step makes."""
    sizes = program.sizes(point)
    [values], [slopes] = program.functions.with_slopes(point[None], sizes)
    return values[1:], slopes[1:], np.maximum(abs(slopes[1:] * sizes).max(axis=1), 1e-150)


def _tight(program: Program, point: Array) -> Array:
    values, _, lengths = _scaled(program, point)
    return program.is_equation | (values < _TIGHT * lengths)


def _solved(
    program: Program, point: Array, is_held: Array, is_free: Array, tolerance: float
) -> Witness | None:
    """Some free coordinates are solved for, to make those constraints 0. The rest are rounded."""
    exact = _near(program, point, tolerance)
    if not is_held.any():
        return _checked(program, exact)
    system = _system(program, point, is_held, is_free)
    if system.gaps and tolerance > 1e-6:  # the solution moves too far for one Jacobian
        is_solved = np.array([x in system.unknowns for x in program.variables])
        point = np.where(is_solved, point, [*map(as_float, exact.values())])
        [point], _ = projected(program, point[None], is_solved)
        exact |= {x: mpq(v) for x, v in zip(program.variables, point) if x in system.unknowns}
        system = _system(program, point, is_held, is_solved)
    if not system.gaps:
        return _checked(program, exact)
    if (solution := refined(system, exact, BITS)) is None:
        return None
    fractions = {x: _fraction(solution[x]) for x in system.unknowns}
    if all(length(value) < 0.9 * BITS for value in fractions.values()):
        return _checked(program, exact | fractions)
    return _checked(program, solution, system)


def _fraction(value: Rational) -> Rational:
    reach = max(1, abs(value)) / mpq(2) ** (BITS - 10)
    return simplest_between(value - reach, value + reach)


def _system(program: Program, point: Array, is_held: Array, is_free: Array) -> System:
    """As many independent constraints as can be, and unknowns that enter them simply."""
    _, slopes, lengths = _scaled(program, point)
    scaled = slopes * program.sizes(point) / lengths[:, None] * is_free
    order = sorted(np.flatnonzero(is_held), key=lambda i: not program.is_equation[i])
    rows = [order[k] for k in independent(scaled[order])]
    gaps = [program.constraints[i].gap for i in rows]

    def difficulty(j: int) -> float:
        return sum(degrees(gap).get(program.variables[j], 0) for gap in gaps)

    simplest = sorted(np.flatnonzero(is_free).tolist(), key=difficulty)
    for least in (1e-3, 1e-8):
        columns = [simplest[k] for k in independent(scaled[rows][:, simplest].T, least)]
        if rows and len(columns) == len(rows):
            inverse = np.linalg.inv(slopes[rows][:, columns]).tolist()
            unknowns = [program.variables[j] for j in columns]
            return System(gaps, unknowns, [[*map(mpq, row)] for row in inverse])
    return System([], [], [])


@remembered
def degrees(term: Term) -> dict[Term, float]:
    """How far from linear the term is in each unknown: 0 for a multiple, more for a power."""
    if term.head == "unknown":
        return {term: 0}
    parts = [degrees(arg) for arg in term.args if not arg.is_constant]
    extra = {"+": 0, "*": len(parts) - 1, "^": 1 if term.value == -1 else 10}.get(term.head, 100)
    found: dict[Term, float] = {}
    for own in parts:
        found |= {x: max(found.get(x, 0), degree + extra) for x, degree in own.items()}
    return found


def refined(system: System, point: Point, bits: int) -> Point | None:
    """By Newton's method with one Jacobian, which gains some digits at each step."""
    point, unit, before = dict(point), mpq(2) ** -(bits + 30), iv.INFINITY
    with iv.precision(bits + 100):
        while True:
            tick()
            values = {x: (c, c) for x, c in point.items()}
            errors = [enclosure_with(gap, values)[0] for gap in system.gaps]
            if not all(map(iv.is_finite, errors)):
                return None
            steps = [sum(c * error for c, error in zip(row, errors)) for row in system.inverse]
            size = max(map(abs, steps))
            if size < unit * 2**20:
                return point
            if size > before / 30:
                return None
            for x, step in zip(system.unknowns, steps):
                point[x] = (point[x] - step) // unit * unit
            before = size
