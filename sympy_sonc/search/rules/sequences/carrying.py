"""The claim at n + 1 as multiples of the earlier claims, and a rest that is simpler than it."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ....checker.context import Context
from ....checker.terms import Term, substituted, unknown
from ....symbolic.calculus import Calculus
from ....symbolic.structure import is_transcendental, sequences_in, size_of

_MOST_WAYS = 3


class Carrying(NamedTuple):
    factors: tuple[Term, ...]  # one for each earlier claim
    rest: Term


def carryings(
    gap: Term, earlier: Sequence[Term], calculus: Calculus, context: Context
) -> list[Carrying]:
    """Each removes as many sequences as there are earlier differences, or else subtracts them."""
    names = {term: unknown(f"#{k}") for k, term in enumerate(sequences_in(gap, *earlier))}
    now, *before = (calculus.expr(substituted(term, names)) for term in (gap, *earlier))
    symbols, back = [*map(calculus.expr, names.values())], {t: u for u, t in names.items()}

    def written(expr: sp.Expr) -> Term:
        return substituted(calculus.simplest(calculus.term(expr)), back)

    found = []
    for factors in dict.fromkeys([*_eliminating(now, before, symbols), (sp.S.One,) * len(before)]):
        rest = calculus.term(now - sum(c * g for c, g in zip(factors, before)))
        found.append(
            Carrying(tuple(map(written, factors)), written(_collected(rest, symbols, calculus)))
        )
    found = [way._replace(rest=_multiplied_out(way.rest, context)) for way in found]
    found.sort(key=lambda way: (len(sequences_in(way.rest, *way.factors)), size_of(way.rest)))
    return found[:_MOST_WAYS]


def _multiplied_out(rest: Term, context: Context) -> Term:
    """Inside a logarithm, a sequence cancels only by the laws that the checker knows."""
    if sequences_in(rest) and is_transcendental(rest) and context.has_value(rest):
        plain = context.forms.as_term(context.forms.of(rest))
        return rest if sequences_in(plain) else plain
    return rest


def _eliminating(
    now: sp.Expr, before: Sequence[sp.Expr], symbols: Sequence[sp.Expr]
) -> Iterator[tuple[sp.Expr, ...]]:
    for chosen in itertools.combinations(symbols, len(before)):
        slopes = sp.Matrix([[f.diff(t) for f in (*before, now)] for t in chosen])
        if not slopes.has(*chosen) and sp.cancel(slopes[:, :-1].det()) != 0:
            yield tuple(map(sp.cancel, slopes[:, :-1].inv(method="ADJ") * slopes[:, -1]))


def _collected(term: Term, sequences: Sequence[sp.Expr], calculus: Calculus) -> sp.Expr:
    """The shortest form of it in which the sequences are seen to cancel, as far as they do."""
    top, bottom = map(calculus.expr, calculus.fraction(term))
    forms = [calculus.expr(calculus.expanded(term)), top / bottom]
    if not forms[1].has(*sequences):
        forms.append(calculus.expr(term).subs(dict.fromkeys(sequences, 0)))
    return min((form for form in forms if not form.has(sp.nan, sp.zoo)), key=sp.count_ops)
