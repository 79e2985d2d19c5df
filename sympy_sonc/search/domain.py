"""Steps from the domain: sign cases, substitutions and constants."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator

from gmpy2 import mpq

from ..checker import polynomial as poly
from ..checker.goal import Goal, Step
from ..checker.polynomial import Polynomial, Rational
from ..checker.steps import (
    Alternatives,
    Constraints,
    Dichotomy,
    Enclosure,
    Magnitudes,
    Multiplier,
    Orthants,
    Slack,
    Substitution,
    coefficient_ranges,
    dominates,
    sign_patterns,
)
from ..errors import SoncError
from ..exact.numbers import simplest_between

Chain = tuple[Step, ...]  # every step but the last leaves one goal

_MOST_TERMS_HOMOGENISED = 5_000
_MOST_MULTIPLICATIONS = 100_000


def follow(goal: Goal, chain: Chain) -> list[Goal]:
    """The goals that a chain leaves. Raises a SoncError if it does not apply."""
    goals = [goal]
    for step in chain:
        goals = step.reduce(goals[0])
    return goals


def is_cheap_to_shift(
    goal: Goal, variables: Iterable[int] | None = None, summands: int = 2
) -> bool:
    """Whether sums can stand for these variables. An expansion cannot be interrupted."""
    chosen = range(len(goal.signs)) if variables is None else list(variables)
    polynomials = [goal.polynomial, *(f for f, _ in (*goal.facts, *goal.denominators))]
    sizes = [
        math.prod(math.comb(int(abs(e[i])) + summands - 1, summands - 1) for i in chosen)
        * (1 + sum(abs(e[i]) for i in chosen) * (summands > 1))
        for f in polynomials
        for e in f
    ]
    return bool(sum(sizes) <= _MOST_MULTIPLICATIONS)


def orthants(goal: Goal) -> Orthants:
    """The sign cases that no other dominates."""
    patterns = sign_patterns(goal)
    kept: list[int] = []
    for pattern in sorted(patterns, key=int.bit_count, reverse=True):
        if not any(dominates(goal, other, pattern) for other in kept):
            kept.append(pattern)
    return Orthants(tuple(sorted(patterns[pattern] for pattern in kept)))


def enclosure(goal: Goal, digits: int) -> Chain:
    """Round the constants to the safe side, in |x| if the term that has one may be negative."""
    ranges = coefficient_ranges(goal, goal.polynomial)
    signed = any(low != high and not goal.is_even(e) for e, (low, high) in ranges.items())
    chain: Chain = (Magnitudes(),) * signed
    [goal] = follow(goal, chain)

    def rounded(f: Polynomial, side: int) -> Polynomial | None:
        terms = {}
        for e, (low, high) in coefficient_ranges(goal, poly.scale(f, side)).items():
            if low != high and not goal.is_even(e):
                return None
            terms[e] = (
                high if low == high else simplest_between(high, high + abs(high) / 10**digits)
            )
        return poly.scale(poly.add(terms), side)

    facts = [(i, rounded(g, 1), g, relation) for i, (g, relation) in enumerate(goal.facts)]
    kept = tuple(
        (i, h) for i, h, g, relation in facts if h is not None and (relation != "==" or h == g)
    )
    return (*chain, Enclosure(rounded(goal.polynomial, -1) or {}, kept))


def simplification(goal: Goal) -> Chain:
    """Every substitution that loses nothing, or else a split that removes an absolute value."""
    chain: Chain = ()
    for _ in goal.facts:  # each uses one up
        steps = substitution(goal, lossless=True)
        chain, [goal] = chain + steps, follow(goal, steps)
    return chain or absolute_cases(goal)


def substitution(goal: Goal, lossless: bool) -> Chain:
    """Solve a fact for a variable.

    It is lossless if every other fact survives, and the variable's sign then says nothing new.
    """
    for index, (_, relation) in enumerate(goal.facts):
        named: Chain = () if relation == "==" else (Slack(index),)
        [widened], size = follow(goal, named), len(goal.signs) + len(named)
        for i in range(len(goal.signs)):
            step = _solved(widened, index, i)
            if step is None or not is_cheap_to_shift(goal, [i], len(step.value) or 1):
                continue
            lowest = min((e[i] for e in widened.polynomial), default=0)
            cleared = [Multiplier(poly.variable(i, size, -lowest))] * (
                lowest < 0 < len(step.value) - 1
            )
            chain = (*named, *cleared, step)
            if _applies(goal, chain) and lossless == _is_lossless(widened, step):
                return chain
    return ()


def absolute_cases(goal: Goal) -> Chain:
    """u**2 == p**2 splits into u == p and u == -p, for the u that stands for Abs(p)."""
    for index, (g, relation) in enumerate(goal.facts):
        for i, sign in enumerate(goal.signs):
            if relation == "==" and sign != "real" and any(e[i] for e in goal.polynomial):
                u = poly.variable(i, len(goal.signs))
                p = _square_root(poly.subtract(poly.multiply(u, u), g))
                if p and not any(e[i] for e in p):
                    return (Alternatives(index, (poly.subtract(u, p), poly.add(u, p))),)
    return ()


def homogenisations(goal: Goal) -> Iterator[Chain]:
    """Raise every term to one degree with the equalities H == c; then with the inequalities too."""
    for with_slacks in (False, True):
        chain: Chain = ()
        current = goal
        for index, (_, relation) in enumerate(goal.facts):
            if relation != "==" and not with_slacks:
                continue
            named: Chain = () if relation == "==" else (Slack(index),)
            step = _homogenised(follow(current, named)[0], index, len(goal.signs))
            if step is not None:
                chain, [current] = (*chain, *named, step), follow(current, (*named, step))
            if len(current.polynomial) > _MOST_TERMS_HOMOGENISED:
                return
        if chain and with_slacks == any(isinstance(step, Slack) for step in chain):
            yield chain


def conjugate_homogenisations(goal: Goal) -> Iterator[Chain]:
    """A quadratic H cannot bridge an odd gap in degree, but p - q times p + q has none."""
    parities = {(sum(e) % 2, c > 0) for e, c in goal.polynomial.items()}
    conjugate = {e: abs(c) for e, c in goal.polynomial.items()}
    split = parities in ({(0, True), (1, False)}, {(0, False), (1, True)})
    if split and goal.plainly_positive(conjugate) and not any(homogenisations(goal)):
        step = Multiplier(conjugate)
        yield from ((step, *chain) for chain in homogenisations(step.reduce(goal)[0]))


def ordering(goal: Goal) -> Dichotomy | None:
    """Compare two variables whose order the facts leave open; in few variables, compare with 1."""
    f, size = goal.polynomial, len(goal.signs)
    items = [poly.variable(i, size) for i, axis in enumerate(zip(*f)) if any(axis)]
    items += [poly.constant(1, size)] * compares_with_one(goal)
    pairs = list(itertools.permutations(range(len(items)), 2))
    known = {(i, j) for i, j in pairs if (poly.subtract(items[i], items[j]), ">=") in goal.facts}
    for _ in items:
        known |= {(i, k) for i, j in known for middle, k in known if j == middle}
    open_pairs = ((i, j) for i, j in pairs if (i, j) not in known and (j, i) not in known)
    return next((Dichotomy(poly.subtract(items[i], items[j])) for i, j in open_pairs), None)


def compares_with_one(goal: Goal) -> bool:
    return sum(map(any, zip(*goal.polynomial))) < 3 and not _is_form(goal.polynomial)


def can_be_ordered(goal: Goal, most_variables: int) -> bool:
    used = [(sign, axis) for sign, axis in zip(goal.signs, zip(*goal.polynomial)) if any(axis)]
    whole = all(sign != "real" and not any(a % 1 for a in axis) for sign, axis in used)
    # A form has no more use for an equality that made it one.
    free = all(relation == "==" and _is_form(goal.polynomial) for _, relation in goal.facts)
    return whole and free and len(used) <= most_variables and ordering(goal) is not None


def _is_form(f: Polynomial) -> bool:
    return len({*map(sum, f)}) <= 1


def _solved(goal: Goal, index: int, i: int) -> Substitution | None:
    g = goal.facts[index].polynomial
    leads = [(e, c) for e, c in g.items() if e[i]]
    if len(leads) != 1 or not goal.is_positive(unit := poly.with_power(leads[0][0], i, 0)):
        return None
    rest = {e: c for e, c in g.items() if not e[i]}
    value = poly.multiply(rest, {tuple(-a for a in unit): -1 / leads[0][1]})
    return Substitution(index, i, leads[0][0][i], value)


def _is_lossless(goal: Goal, step: Substitution) -> bool:
    x = poly.variable(step.variable, len(goal.signs), step.power)
    if any(goal.implies(x, sign) and not goal.implies(step.value, sign) for sign in (">=", ">")):
        return False
    return all(step.apply(goal, g) is not None for g, _ in goal.facts)


def _homogenised(goal: Goal, index: int, first_slack: int) -> Constraints | None:
    g, size = goal.facts[index].polynomial, len(goal.signs)
    origin, involved = (0,) * size, [i for i, axis in enumerate(zip(*g)) if any(axis)]
    degrees = {sum(e) for e in g if any(e[:first_slack])}
    if origin not in g or len(degrees) != 1 or 0 in degrees or not goal.polynomial:
        return None
    unit = degrees.pop()

    def degree(exponent: tuple[Rational, ...]) -> Rational:
        return mpq(sum(exponent[i] * (1 if i < first_slack else unit) for i in involved))

    one = {e: -c / g[origin] for e, c in g.items() if e != origin}
    top = max(degree(e) / unit for e in goal.polynomial)
    deficits = {e: top - degree(e) / unit for e in goal.polynomial}
    most = int(max(deficits.values()))
    work = math.comb(most + len(one), most) * most * len(goal.polynomial)
    if not most or work > 10 * _MOST_MULTIPLICATIONS or any(k % 1 for k in deficits.values()):
        return None
    # term - term * one**k is g * term * (1 + one + ... + one**(k - 1)) / g(0); by Horner's rule:
    multiplier: Polynomial = {}
    for k in reversed(range(most)):
        short = {e: c / g[origin] for e, c in goal.polynomial.items() if deficits[e] > k}
        multiplier = poly.add(poly.multiply(multiplier, one), short)
    return Constraints(((multiplier, (index,)),))


def _square_root(f: Polynomial) -> Polynomial | None:
    if not f or f[max(f)] < 0 or (lead := poly.rational_power(f[max(f)], mpq(1, 2))) is None:
        return None
    top = tuple(mpq(a) / 2 for a in max(f))
    root = {top: lead}
    while (rest := poly.subtract(f, poly.multiply(root, root))) and len(root) <= len(f):
        root[tuple(a - b for a, b in zip(max(rest), top))] = rest[max(rest)] / (2 * lead)
    return None if rest else root


def _applies(goal: Goal, chain: Chain) -> bool:
    try:
        follow(goal, chain)
    except SoncError:
        return False
    return True
