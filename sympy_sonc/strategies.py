"""Hypothesis strategies for polynomials whose sign is known by construction.

>>> from hypothesis import given, settings
>>> from . import assert_nonnegative
>>> @settings(max_examples=5, deadline=None, database=None)
... @given(sonc_polynomials(max_variables=2))
... def test_sums_of_circuits(f):
...     assert_nonnegative(f)
>>> test_sums_of_circuits()

The symbols are x0, x1, ..., all real, unless you pass your own as `symbols`. Those take the place
of `max_variables`, and their assumptions are respected: a zero or a witness is in their domain, and
a positive symbol may have odd powers in any term. Nothing is filtered, so every draw counts.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from gmpy2 import mpq

from .checker.polynomials import polynomial as poly
from .checker.polynomials.polynomial import Polynomial, Rational
from .checker.translation.coercion import to_sympy
from .checker.translation.unknowns import is_complex
from .numerics.exact_linear import barycentric, echelon
from .numerics.short_numbers import monomial_at
from .symbolic.writing import Variables

try:
    from hypothesis import strategies as st
    from hypothesis.errors import InvalidArgument
except ImportError as error:
    raise ImportError("the strategies need Hypothesis: install sympy-sonc[hypothesis]") from error

__all__ = ["FalseClaim", "circuit_polynomials", "false_claims", "sonc_polynomials", "trellises"]

Point = tuple[int, ...]
Domain = dict[sp.Symbol, list[Rational]]  # the values that each symbol may have at a zero
Symbols: TypeAlias = sp.Symbol | Iterable[sp.Symbol]
_KINDS = ("inside", "tight", "violated")
_RATIOS = st.builds(mpq, st.integers(1, 9), st.integers(1, 4))
# The simplest come first, since Hypothesis shrinks towards the start.
_COORDINATES = list(
    dict.fromkeys(mpq(sign * p, q) for q in range(1, 5) for p in range(1, 10) for sign in (1, -1))
)


class FalseClaim(NamedTuple):
    """`expr >= 0` is false: `expr.subs(witness)` is negative."""

    expr: sp.Expr
    witness: dict[sp.Symbol, sp.Rational]


def trellises(max_variables: int = 3, max_degree: int = 8) -> st.SearchStrategy[tuple[Point, ...]]:
    """Two or more even points that are the vertices of a simplex."""
    _validate(max_variables, max_degree, 1)
    return st.integers(1, max_variables).flatmap(lambda size: _trellises(size, max_degree))


def circuit_polynomials(
    kind: str = "inside",
    max_variables: int = 3,
    max_degree: int = 8,
    *,
    symbols: Symbols | None = None,
) -> st.SearchStrategy[sp.Expr]:
    """One circuit that has room ("inside"), a zero ("tight") or a negative value ("violated")."""
    if kind not in _KINDS:
        raise InvalidArgument(f"kind={kind!r} must be one of {_KINDS}")
    _validate(max_variables, max_degree, 1)
    return _sums(kind, _domains(symbols, max_variables), max_degree, 1).map(
        lambda claim: claim.expr
    )


def sonc_polynomials(
    max_variables: int = 3,
    max_degree: int = 8,
    max_circuits: int = 3,
    tight: bool = False,
    *,
    symbols: Symbols | None = None,
) -> st.SearchStrategy[sp.Expr]:
    """Sums of nonnegative circuits. If `tight`, all of them vanish at one rational point."""
    _validate(max_variables, max_degree, max_circuits)
    if not isinstance(tight, bool):
        raise InvalidArgument(f"tight={tight!r} must be True or False")
    kind = "tight" if tight else "inside"
    domains = _domains(symbols, max_variables)
    return _sums(kind, domains, max_degree, max_circuits).map(lambda claim: claim.expr)


def false_claims(
    max_variables: int = 3,
    max_degree: int = 8,
    max_circuits: int = 3,
    *,
    symbols: Symbols | None = None,
) -> st.SearchStrategy[FalseClaim]:
    """Polynomials that are negative at a rational point, with that point."""
    _validate(max_variables, max_degree, max_circuits)
    return _sums("violated", _domains(symbols, max_variables), max_degree, max_circuits)


def _validate(max_variables: Any, max_degree: Any, max_circuits: Any) -> None:
    for name, value, least in (
        ("max_variables", max_variables, 1),
        ("max_degree", max_degree, 2),
        ("max_circuits", max_circuits, 1),
    ):
        if type(value) is not int or value < least:
            raise InvalidArgument(f"{name}={value!r} must be an integer of at least {least}")


def _domains(symbols: Any, max_variables: int) -> st.SearchStrategy[Domain]:
    if symbols is None:
        reals = sp.symbols(f"x:{max_variables}", real=True)
        sizes = st.integers(1, max_variables)
        return sizes.map(lambda size: dict.fromkeys(reals[:size], _COORDINATES))
    own = list(symbols) if isinstance(symbols, Iterable) else [symbols]
    if not own or not all(isinstance(x, sp.Symbol) for x in own) or len(set(own)) < len(own):
        raise InvalidArgument(f"symbols={symbols!r} must be one or more different SymPy symbols")
    if isinstance(symbols, set | frozenset):  # such as free_symbols, whose order differs each run
        own = list(sp.ordered(own))
    return st.just({x: _coordinates_of(x) for x in own})


def _coordinates_of(symbol: sp.Symbol) -> list[Rational]:
    allowed = [c for c in _COORDINATES if sp.check_assumptions(to_sympy(c), symbol)]
    if not allowed or is_complex(symbol):
        raise InvalidArgument(
            f"symbols holds {symbol}, which must be real and allow a rational value other than 0"
        )
    return allowed


@st.composite
def _trellises(draw: st.DrawFn, size: int, max_degree: int) -> tuple[Point, ...]:
    vertices: list[Point] = []
    for _ in range(draw(st.integers(2, size + 1))):
        point, left = [0] * size, max_degree // 2
        first = draw(st.integers(0, size - 1))
        for i in [*range(first, size), *range(first)]:
            point[i] = 2 * draw(st.integers(0, left))
            left -= point[i] // 2
        # A dependent point is replaced, not rejected.
        spares = [tuple(2 * (i == j) for j in range(size)) for i in range(-1, size)]
        vertices.append(next(p for p in (tuple(point), *spares) if _independent([*vertices, p])))
    return tuple(vertices)


@st.composite
def _vertices(draw: st.DrawFn, symbols: Sequence[sp.Symbol], max_degree: int) -> list[Point]:
    """A trellis, moved by one along some of the symbols whose odd powers are nonnegative too."""
    shift = [0] * len(symbols)
    for i, symbol in enumerate(symbols):
        if symbol.is_nonnegative and sum(shift) < max_degree - 2:
            shift[i] = draw(st.integers(0, 1))
    trellis = draw(_trellises(len(symbols), max_degree - sum(shift)))
    return [tuple(a + b for a, b in zip(vertex, shift)) for vertex in trellis]


@st.composite
def _sums(
    draw: st.DrawFn, kind: str, domains: st.SearchStrategy[Domain], max_degree: int, most: int
) -> FalseClaim:
    domain = draw(domains)
    symbols, points = tuple(domain), st.tuples(*map(st.sampled_from, domain.values()))
    zero = draw(points)
    f: Polynomial = {}
    for _ in range(draw(st.integers(1, most))):
        vertices = draw(_vertices(symbols, max_degree))
        inner, weights = draw(st.sampled_from(_inner_points(vertices)))
        strength = {
            "inside": 1 / (1 + draw(_RATIOS)),
            "tight": 1,
            "violated": 1 + 1 / draw(_RATIOS),
        }[kind]
        circuit = {a: w / monomial_at(a, zero) for a, w in zip(vertices, weights) if w}
        circuit[inner] = -strength / monomial_at(inner, zero)
        f = poly.add(f, _whole(circuit, draw(st.integers(1, 5))))
        if kind == "inside":
            zero = draw(points)
    return FalseClaim(Variables(symbols).polynomial(f), dict(zip(symbols, map(to_sympy, zero))))


def _inner_points(vertices: Sequence[Point]) -> list[tuple[Point, list[Rational]]]:
    """Lattice points on the largest face found to have any. An edge always has its midpoint."""
    for count in range(len(vertices), 1, -1):
        found, seen = [], set()
        for weights in itertools.islice(itertools.product((1, 2, 3), repeat=count), 30):
            point = tuple(
                round(sum(map(int.__mul__, weights, axis)) / sum(weights))
                for axis in zip(*vertices[:count])
            )
            exact = None if point in seen else barycentric(vertices[:count], point)
            seen.add(point)
            if exact and min(exact) > 0:
                found.append((point, exact))
        if found:
            break
    return found


def _independent(points: Sequence[Point]) -> bool:
    return len(echelon([(*p, 1) for p in points], len(points[0]) + 1)[1]) == len(points)


def _whole(f: Polynomial, factor: int) -> Polynomial:
    """Scaled to integer coefficients, which read better."""
    common = math.lcm(*(int(c.denominator) for c in f.values()))
    return poly.scale(f, mpq(factor * common, math.gcd(*(int(c * common) for c in f.values()))))
