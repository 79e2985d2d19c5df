"""Moving a point exactly onto the equalities of a domain.

For each equality, one coordinate is solved for while the others stay as they are. An equality is
solved only once the equalities before it no longer depend on its unknown; where they all share
their unknowns, the linear ones are first used to eliminate some.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

import sympy as sp

from ...base.budget import tick
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.polynomial import Polynomial
from ...checker.terms import subterms
from ...checker.translation.coercion import to_sympy
from ..exact_points import point_of
from ..numbers import sign_of
from ..values import NoValue, evaluated_at
from .landscape import Landscape
from .recognition import real_roots

_MOST_CHOICES = 6
_MOST_EQUALITIES_TOGETHER = 4
_HIGHEST_DEGREE = 60


def onto_equalities(landscape: Landscape, values: Sequence[sp.Expr]) -> Iterator[list[sp.Expr]]:
    """Values of the variables near these that meet the equalities, the nearest first."""
    names, facts = landscape.claim.names, landscape.part.constraints.facts
    equalities = [g for g, relation in facts if relation == "=="]
    plain = len(names.plain_symbols)
    # An unknown inside a function would change that function's value too.
    hidden = set(subterms(names.terms[plain:]))
    movable = [i for i in range(plain) if names.terms[i] not in hidden]
    movable += [
        i for i in range(plain) if i not in movable and _only_algebraic(landscape, i, equalities)
    ]
    equalities = [g for g in equalities if set(poly.variables_of(g)) & set(movable)]

    def difficulty(i: int) -> tuple[bool, float, int]:
        degrees = [len({e[i] for e in g}) for g in equalities]
        return (
            i in landscape.integers,
            max(degrees) + max(abs(e[i]) for g in equalities for e in g),
            -i,
        )

    used = sorted(
        {i for g in equalities for i in poly.variables_of(g) if i in movable}, key=difficulty
    )
    choices = itertools.combinations(used, min(len(equalities), len(used)))
    for unknowns in itertools.islice(choices, _MOST_CHOICES if used else 0):
        tick()
        try:
            yield from _solutions(landscape, equalities, unknowns, list(values))
        except NoValue:
            continue


def _only_algebraic(landscape: Landscape, i: int, equalities: list[Polynomial]) -> bool:
    """Whether no function of this unknown occurs in an equality."""
    terms = landscape.claim.names.terms
    others = {j for g in equalities for j in poly.variables_of(g) if j != i}
    return terms[i] not in subterms(terms[j] for j in others)


def _solutions(
    landscape: Landscape,
    equalities: list[Polynomial],
    unknowns: Sequence[int],
    values: list[sp.Expr],
) -> Iterator[list[sp.Expr]]:
    claim = landscape.claim
    point = point_of(claim, values)
    # With fractional powers, the equations are polynomial in a root of the unknown.
    units = {i: math.lcm(*(int(e[i].denominator) for g in equalities for e in g)) for i in unknowns}
    symbols = {i: sp.Dummy() for i in unknowns}

    def power(i: int, a: poly.Rational) -> sp.Expr:
        if i in symbols:
            if abs(a) * units[i] > _HIGHEST_DEGREE:
                raise NoValue
            return symbols[i] ** int(a * units[i])
        base = values[i] if i in landscape.free else evaluated_at(claim.variables[i], point)
        return evaluated_at(sp.Pow(base, to_sympy(a), evaluate=False), {})

    equations = [
        sp.Add(
            *(
                sp.Mul(to_sympy(c), *(power(i, a) for i, a in enumerate(e) if a))
                for e, c in g.items()
            )
        )
        for g in equalities
    ]
    found = []
    for solution in itertools.islice(_solve(equations, list(symbols.values())), 8):
        moved = list(values)
        for i, symbol in symbols.items():
            moved[i] = sp.expand(solution[symbol] ** units[i]) if symbol in solution else values[i]
        if not any(value.free_symbols for value in moved):
            found.append(moved)
    yield from sorted(
        found, key=lambda moved: sum(abs(sp.N(moved[i] - values[i])) for i in unknowns)
    )


def _solve(equations: list[sp.Expr], symbols: list[sp.Dummy]) -> Iterator[dict[sp.Dummy, sp.Expr]]:
    """Real solutions, by substituting for one unknown at a time."""
    tick()
    equations = [sp.expand(equation.as_numer_denom()[0]) for equation in equations]
    if any(not equation.has(*symbols) and sign_of(equation) != 0 for equation in equations):
        return
    equations = [equation for equation in equations if equation.has(*symbols)]
    if not equations:
        yield {}
        return
    options = [
        (sum(equation.has(s) for s in symbols) > 1, sp.degree(equation, x), k, symbols.index(x))
        for k, equation in enumerate(equations)
        for x in symbols
        if equation.has(x)
    ]
    shared, degree, k, position = min(options)
    x, equation, others = symbols[position], equations[k], equations[:k] + equations[k + 1 :]
    coefficients = {j: c for j in range(degree + 1) if (c := equation.coeff(x, j)) != 0}
    if not shared:
        for root in real_roots(coefficients):
            for rest in _solve([other.xreplace({x: root}) for other in others], symbols):
                yield {x: root, **rest}
    elif degree == 1 and len(equations) <= _MOST_EQUALITIES_TOGETHER:
        value = -coefficients.get(0, sp.S.Zero) / coefficients[1]
        for rest in _solve([other.xreplace({x: value}) for other in others], symbols):
            if (number := value.xreplace(rest)).is_number and sign_of(number) is not None:
                yield {x: sp.expand(number), **rest}
    elif degree == 2 and len(equations) == 2 and sp.degree(others[0], x) == 2:
        # Two conics: a combination of them is linear in x.
        lead = others[0].coeff(x, 2)
        yield from _solve([equation, others[0] * coefficients[2] - equation * lead], symbols)
