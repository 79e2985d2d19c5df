"""Values of the unknowns as points in the user's own symbols, which the gate then checks."""

import itertools
from collections.abc import Iterator, Mapping
from contextlib import suppress

import sympy as sp

from ..base.budget import work_limit
from ..checker.analysis.rewriting import gap_of
from ..checker.context import Context
from ..checker.terms import Term, is_variable, number, substituted
from ..checker.translation.coercion import to_mpq
from ..checker.translation.expressions import Translator
from ..checker.translation.statements import Translation
from ..checker.translation.unknowns import assumptions_of
from ..checker.verdicts import Reached, refuted, value_reached, written_out_at
from ..errors import InvalidInputError
from ..points.whole_sequences import with_whole_sequences
from ..search.proposals import DOES_NOT_APPLY
from ..symbolic.spelling import Spelling, natural_order
from ..symbolic.structure import written_out
from ..symbolic.values import NoValue, value_of

UserPoint = dict[sp.Expr, sp.Expr]

_MOST_WORK_FOR_A_SPELLING = 500_000
# What has no value yet gets these: each is a first number, and a step to the next.
_SPARE_VALUES = ((0, 1), (1, 1), (1, 10), (2, -1), (-1, -1), (2, 2), (1, 0), (0, 0))


def points_with(claim: Translation, values: Mapping[Term, sp.Expr]) -> Iterator[UserPoint]:
    """Complete the values to points. What occurs only in subscripts gets numbers that differ."""
    numbers = {x: number(int(v)) for x, v in values.items() if is_variable(x) and v.is_Integer}
    plain = written_out_at(
        claim, {claim.entries[x].expr: values[x] for x in numbers if x in claim.entries}
    )
    if plain is not claim:
        values = {written_out(x, numbers) if x.args else x: value for x, value in values.items()}
    entries = {**{x: claim.entries[x] for x in numbers if x in claim.entries}, **plain.entries}
    missing = [x for x in entries if x not in values]
    for start, step in _SPARE_VALUES[: None if missing else 1]:
        spare = map(sp.Integer, itertools.count(start, step))
        point: UserPoint = {}
        for x, (expr, _, _) in sorted(
            entries.items(), key=lambda pair: natural_order(pair[1].expr)
        ):
            options = (k for k in itertools.islice(spare, 5) if _suits(expr, k))
            value = values[x] if x in values else next(options, sp.S.One)
            if isinstance(expr, sp.re | sp.im):
                unit = sp.I if isinstance(expr, sp.im) else 1
                point[expr.args[0]] = point.get(expr.args[0], 0) + unit * value
            else:
                point[expr] = value
        yield point


def counterexample(claim: Translation, values: Mapping[Term, sp.Expr]) -> UserPoint | None:
    with suppress(*DOES_NOT_APPLY):
        for point in points_with(claim, values):
            for whole in with_whole_sequences(claim, point, values):
                with suppress(*DOES_NOT_APPLY):
                    return refuted(claim, whole)
    return None


def reached_at(claim: Translation, values: Mapping[Term, sp.Expr]) -> Reached | None:
    """Return the inequality's greater side less the other, if the point is surely in the domain."""
    with suppress(*DOES_NOT_APPLY):
        for point in points_with(claim, values):
            plain = written_out_at(claim, point)
            if (value := value_at(plain, point, gap_of(plain.conclusion))) is not None:
                with suppress(*DOES_NOT_APPLY):
                    value_reached(claim, found := Reached(value, point))
                    return found
    return None


def value_at(claim: Translation, point: UserPoint, term: Term) -> sp.Expr | None:
    """Write the term's value as SymPy would, if the checker sees that to be the same."""
    context = Context()
    with suppress(NoValue, *DOES_NOT_APPLY):
        constant = substituted(term, claim.values_at(point, Translator()) or {})
        for value in (value_of(constant, keeps) for keeps in (False, True)):
            if context.signs(constant) == {0}:
                return sp.S.Zero
            # A rational may be too long for the translator, which is meant for claims.
            term = number(to_mpq(value)) if value.is_Rational else Translator().real(value)
            with suppress(InvalidInputError), work_limit(_MOST_WORK_FOR_A_SPELLING):
                if context.same(constant, term):
                    return value
        return Spelling().expr(constant)
    return None


def _suits(unknown: sp.Expr, value: sp.Expr) -> bool:
    return isinstance(unknown, sp.re | sp.im) or bool(
        sp.check_assumptions(value, **assumptions_of(unknown))
    )
