"""The terms of an identity: tidied, collected, and gathered into cyclic and symmetric sums."""

import itertools
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp
from gmpy2 import mpq

from ..base.trees import replaced
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.polynomial import Exponent, Permutation, Polynomial, Rational
from ..checker.polynomials.radicals import Radical
from ..numerics.factoring import content
from ..symbolic.writing import Variables, number_expr
from .folding import Summand
from .printers import Bracketed, CyclicSum, SumOver, SymmetricSum, bracketed, text

_LONGEST_WRITTEN_OUT = 60  # characters
_MOST_VARIABLES_PERMUTED = 4


class Cycle(NamedTuple):
    """Runs of symbols that are shifted together, and what that does to all the variables."""

    runs: tuple[tuple[sp.Expr, ...], ...]
    shifts: list[Permutation]
    permutations: list[Permutation]  # all of them, for a single short run


def tidied(summand: Summand) -> Summand:
    """Whole coefficients in each factor, single terms taken out, and like factors joined."""
    weight, exponent = summand.weight, summand.exponent
    powers: dict[frozenset[tuple[Exponent, Rational]], int] = {}
    for f, power in summand.factors:
        if not power:
            continue
        if not any(isinstance(c, Radical) for c in f.values()):
            unit = f[max(f)] if len(f) == 1 else content(f)
            weight, f = weight * unit**power, poly.scale(f, 1 / unit)
            if power % 2 == 0 and f[max(f)] < 0:
                f = poly.scale(f, -1)
        if len(f) == 1 and not isinstance(f[max(f)], Radical):
            exponent = tuple(a + power * b for a, b in zip(exponent, max(f)))
        else:
            key = frozenset(f.items())
            powers[key] = powers.get(key, 0) + power
    factors = tuple((dict(sorted(key, key=lambda t: t[0])), k) for key, k in powers.items() if k)
    return Summand(weight, exponent, factors)


def collected(summands: Sequence[Summand], joins_factors: bool = True) -> list[Summand]:
    """Terms with the same factors become one: a*(a - b)**2 + b*(a - b)**2 is (a + b)*(a - b)**2.

    Without `joins_factors`, only terms that differ in their weights do.
    """
    groups: dict[Hashable, list[Summand]] = {}
    for summand in map(tidied, summands):
        is_joined = summand.factors and joins_factors
        key = _factors_key(summand), None if is_joined else summand.exponent
        groups.setdefault(key, []).append(summand)
    found = []
    for members in groups.values():
        total = poly.add(*({s.exponent: s.weight} for s in members))
        if len(total) == 1 or any(isinstance(c, Radical) for c in total.values()):
            found += [Summand(c, e, members[0].factors) for e, c in total.items()]
        elif total:
            lowest = tuple(map(min, zip(*total)))
            rest = poly.shift(total, tuple(-a for a in lowest))
            found.append(tidied(Summand(mpq(1), lowest, ((rest, 1), *members[0].factors))))
    return sorted(found, key=_reading_order)


def _reading_order(summand: Summand) -> tuple[bool, list[list[int]]]:
    """Squares of earlier variables first, and single terms last."""
    by_power = sorted(summand.factors, key=lambda factor: factor[1] != 2)
    return not summand.factors, [poly.variables_of(f) for f, _ in by_power]


def written(summand: Summand, variables: Variables) -> sp.Expr:
    factors = []
    for f, power in summand.factors:
        terms = [number_expr(c) * variables.term(e) for e, c in f.items()]
        inside = sp.Add(*terms)
        if power % 2 == 0 and inside.as_ordered_terms()[0].could_extract_minus_sign():
            inside = sp.Add(*(-term for term in terms))
        unit, inside = inside.primitive() if inside.is_Add else (sp.S.One, inside)
        factors += [unit**power, Bracketed(inside) ** power if inside.is_Add else inside**power]
    parts = [
        part for factor in variables.powers(summand.exponent) for part in sp.Mul.make_args(factor)
    ]
    return sp.Mul(number_expr(summand.weight), *map(bracketed_sum, parts), *factors)


def bracketed_sum(expr: sp.Expr) -> sp.Expr:
    return bracketed(expr) if expr.is_Add else expr


def of_polynomial(f: Polynomial) -> list[Summand]:
    return [Summand(f[e], e) for e in sorted(f, key=lambda e: (sum(e), e), reverse=True)]


def in_sums(
    summands: Sequence[Summand], variables: Variables, cycle: Cycle | None
) -> list[sp.Expr]:
    """With each orbit of like terms written once, unless all of them fit on a short line."""
    plain = [written(summand, variables) for summand in summands]
    if cycle is None or sum(len(text(term)) + 3 for term in plain) <= _LONGEST_WRITTEN_OUT:
        return plain
    size = len(variables.meanings)
    waiting, terms = {_key(s): (s, term) for s, term in zip(summands, plain)}, []
    if len(waiting) < len(summands):
        return plain
    inside: dict[type[SumOver], list[sp.Expr]] = {SymmetricSum: [], CyclicSum: []}
    while waiting:
        summand, term = next(iter(waiting.values()))
        orbit, kind, count = {_key(summand)}, None, 1
        for option, group in ((CyclicSum, cycle.shifts), (SymmetricSum, cycle.permutations)):
            padded = [(*p, *range(len(p), size)) for p in group]
            images = {
                _key(_permuted(summand, p)) for p in padded if _fixes_the_rest(summand, p, group)
            }
            if len(images) > len(orbit) and images <= waiting.keys():
                orbit, kind, count = images, option, len(group)
        for key in orbit:
            del waiting[key]
        if kind is None:
            terms.append(term)
        else:
            inside[kind].append(
                written(summand._replace(weight=summand.weight * mpq(len(orbit), count)), variables)
            )
    sums = []
    for kind, members in inside.items():
        for member in members:
            coefficient, rest = member.as_coeff_Mul()
            sums.append(coefficient * kind(rest.args[0] if isinstance(rest, Bracketed) else rest))
    return sums + terms


def cycles(variables: Variables) -> Iterator[Cycle]:
    """The symbols in one run, in two runs of equal length, or all but the last or first.

    Entries such as A[1] count too. A reader could not tell how to shift A[i], f(x) or re(z).
    """
    symbols = tuple(
        x
        for x in variables.meanings
        if isinstance(x, sp.Symbol)
        or (isinstance(x, sp.Indexed) and all(index.is_Integer for index in x.indices))
    )
    half = len(symbols) // 2
    for runs in ((symbols,), (symbols[:half], symbols[half:]), (symbols[:-1],), (symbols[1:],)):
        if len({*map(len, runs)}) == 1 and len(runs[0]) >= 3:
            count = len(runs[0])
            shifts = [[(i + k) % count for i in range(count)] for k in range(count)]
            orders = (
                itertools.permutations(range(count)) if count <= _MOST_VARIABLES_PERMUTED else ()
            )
            groups = [
                [_on_variables(variables, runs, order) for order in group]
                for group in (shifts, orders)
            ]
            groups = [group if all(group) else [] for group in groups]
            if groups[0]:
                yield Cycle(runs, *groups)


def _on_variables(
    variables: Variables, runs: tuple[tuple[sp.Expr, ...], ...], order: Sequence[int]
) -> Permutation:
    """Empty unless each function of the symbols becomes another variable."""
    moved = {run[i]: run[j] for run in runs for i, j in enumerate(order)}
    places = {x: i for i, x in enumerate(variables.meanings)}
    images = tuple(places.get(replaced(x, moved), -1) for x in variables.meanings)
    return images if sorted(images) == list(range(len(images))) else ()


def _fixes_the_rest(summand: Summand, permutation: Permutation, group: list[Permutation]) -> bool:
    """A slack has no image under the permutation, so a term with one stays as it is."""
    known = len(group[0])
    exponents = [summand.exponent, *(e for f, _ in summand.factors for e in f)]
    return not any(any(e[known:]) for e in exponents)


def _permuted(summand: Summand, permutation: Permutation) -> Summand:
    factors = tuple((poly.permute(f, permutation), power) for f, power in summand.factors)
    return tidied(Summand(summand.weight, tuple(summand.exponent[i] for i in permutation), factors))


def _factors_key(summand: Summand) -> Hashable:
    return frozenset((frozenset(f.items()), power) for f, power in summand.factors)


def _key(summand: Summand) -> Hashable:
    return summand.weight, summand.exponent, _factors_key(summand)
