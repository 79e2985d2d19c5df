"""Where an expression is least, in terms of the parameters: at a stationary point of some face.

The equations are solved by radicals, and floats tell which solution is least. Nothing is proved.
"""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import sympy as sp

from ...checker.analysis.rewriting import General, Restate, gap_of
from ...checker.meaning import is_true
from ...checker.proof import Proof
from ...checker.sequent import Sequent
from ...checker.terms import (
    ONE,
    RELATIONS,
    ZERO,
    Term,
    all_of,
    any_of,
    negation,
    node,
    substituted,
)
from ...checker.translation.expressions import Translator
from ...errors import InvalidInputError
from ...numerics.arrays import Array
from ...points.landscape import Landscape
from ...symbolic.calculus import fresh
from ...symbolic.equations import is_small, solutions, tidied
from ...symbolic.spelling import Spelling
from ...symbolic.structure import is_transcendental
from .elimination import Elimination
from .implications import Implications, Proposal, by_lemma, outline, partly

_MOST_FACES = 200
_MOST_MINORS = 40
_MOST_CORNERS = 3  # absolute values
_ROUNDING = 1e-9


class Candidate(NamedTuple):
    point: dict[sp.Symbol, sp.Expr]
    value: sp.Expr
    is_inside: Term  # of the domain, with a value


def at_the_least_point(implications: Implications) -> Iterator[Proposal]:
    """An inequality holds if it does where its sides are closest. Algebra is left to cells."""
    claim, question = implications.claim, implications.question
    if not (claim.is_inequality and implications.symbols and is_transcendental(claim.conclusion)):
        return
    found = least_points(implications, f := claim.statement.gts - claim.statement.lts)
    if len(found) != 1:
        return
    [(point, value, _)], read = found, Translator().real
    least = node(claim.conclusion.head, read(value), ZERO)
    formula = Elimination(is_true(least), question.limits, Spelling(claim)).formula()
    witness = {read(x): read(v) for x, v in point.items()}
    gap, lowest = gap_of(claim.conclusion), read(value)
    total = Proof(Restate(node(least.head, node("+", gap - lowest, lowest), ZERO), ONE))
    bound = by_tangents(implications, f, found[0])
    sufficiency = by_lemma(least, None, by_lemma(gap >= lowest, bound, total))
    there = Proof(Restate(substituted(claim.conclusion, witness), ONE))
    necessity = by_lemma(least, outline(*implications.at(witness), then=there), None)
    yield Proposal(formula, sufficiency, necessity)


def least_points(implications: Implications, f: sp.Expr) -> list[Candidate]:
    """List a few points of which, for any values of the parameters, one seems to be the least."""
    question, read = implications.question, Translator().real
    candidates = []
    for point in _stationary_points(implications, f):
        with suppress(InvalidInputError):
            value, there = tidied(f.subs(point)), {read(x): read(v) for x, v in point.items()}
            have_values = (is_true(term >= term) for term in (read(value), *there.values()))
            is_inside = all_of(*have_values, substituted(question.domain, there))
            candidates.append(Candidate(point, value, is_inside))
    sample = Landscape(Sequent((question.limits,), node("+", ZERO, *question.sought) >= 0))
    if not (candidates and sample.size_of_sample):
        return candidates[:1]
    values = np.array(
        [
            np.where(_holds(c.is_inside, sample), sample.values(read(c.value)), np.nan)
            for c in candidates
        ]
    )
    values = np.where(np.isfinite(values), values, np.inf)
    lowest = values.min(axis=0)
    is_least = np.isfinite(values) & (values <= lowest + _ROUNDING * (1 + abs(lowest)))
    chosen = []
    while is_least.any():
        best = int(is_least.sum(axis=1).argmax())
        chosen.append(candidates[best])
        is_least &= ~is_least[best]
    return chosen


def by_tangents(implications: Implications, f: sp.Expr, least: Candidate) -> Proof | None:
    """Outline that f is at least its value at the point, if Lagrange's function comes apart.

    Each part is in one variable. Measured from the point, that often leaves no parameter in it.
    """
    symbols, point, read = implications.symbols, least.point, Translator().real
    tight = [(c, gap) for c, gap in constraints_of(implications) if tidied(gap.subs(point)) == 0]
    multipliers = sp.symbols(f"m:{len(tight)}", cls=sp.Dummy)
    lagrangian = f - sum(m * gap for m, (_, gap) in zip(multipliers, tight))
    slopes = [lagrangian.diff(x).subs(point) for x in symbols]
    values = next(solutions(slopes, multipliers), None) if tight else {}
    terms = sp.Add.make_args(sp.expand(lagrangian.subs(values or {}), power_exp=False))
    if values is None or any(len(term.free_symbols & set(symbols)) > 1 for term in terms):
        return None
    [name] = fresh({x.value.name for x in implications.claim.entries})
    summands = [read(values[m]) * gap_between(c) for m, (c, _) in zip(multipliers, tight)]
    steps = []
    for x in symbols:
        t = (
            sp.Symbol(name.value.name, positive=True)
            if x.is_positive
            else sp.Symbol(name.value.name, real=True)
        )
        there, back = (
            (point[x] * t, x / point[x]) if x.is_positive else (point[x] + t, x - point[x])
        )
        part = sp.Add(*(term for term in terms if term.has(x)))
        rise = sp.expand_log(part.subs(x, there) - part.subs(x, point[x]), force=True)
        factor, shape = tidied(sp.expand(rise, force=True)).as_independent(t, as_Add=False)
        factor, shape = (-factor, -shape) if factor.could_extract_minus_sign() else (factor, shape)
        lemma, instance = Translator().real(shape) >= 0, {name: read(back)}
        steps.append(General((name > 0,) * bool(x.is_positive), lemma, (tuple(instance.items()),)))
        summands.append(read(factor) * substituted(lemma.args[0], instance))
    plan = Proof(Restate(node("+", *summands) >= 0, ONE))
    for step in reversed(steps):
        plan = partly(step, None, None, plan)
    return plan


def gap_between(comparison: Term) -> Term:
    return comparison.args[0] - comparison.args[1]


def constraints_of(implications: Implications) -> list[tuple[Term, sp.Expr]]:
    """List the comparisons of the domain that can be tight, each with its left less its right."""
    write = Spelling(implications.claim).expr
    comparisons = (c for c in implications.question.domain.args if c.head in ("==", ">="))
    return [
        (c, write(c.args[0]) - write(c.args[1])) for c in comparisons if c.args[1].head != "floor"
    ]


def region_of(candidate: Candidate, rivals: Sequence[Candidate]) -> Term:
    """State that it is in the domain, and that no rival which is there too is lower."""
    read = Translator().real
    beaten = (any_of(negation(r.is_inside), read(candidate.value) <= read(r.value)) for r in rivals)
    return all_of(candidate.is_inside, *beaten)


def _holds(formula: Term, sample: Landscape) -> Array:
    """Tell where it is true, up to rounding."""
    if formula.head not in RELATIONS:
        parts = np.array([_holds(part, sample) for part in formula.args], bool).reshape(
            -1, sample.size_of_sample
        )
        return parts.all(axis=0) if formula.head == "and" else parts.any(axis=0)
    left, right = map(sample.values, formula.args)
    signs = np.where(
        abs(left - right) <= _ROUNDING * (abs(left) + abs(right)), 0, np.sign(left - right)
    )
    return np.isin(signs, list(RELATIONS[formula.head]))


def _stationary_points(
    implications: Implications, f: sp.Expr
) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """On a face, the gradients of f and of the constraints that are tight there are dependent."""
    symbols, gaps = implications.symbols, [(c.head, gap) for c, gap in constraints_of(implications)]
    corners = [u for u in sp.ordered(f.atoms(sp.Abs)) if u.has(*symbols)]
    if len(corners) > _MOST_CORNERS or not all(map(is_small, (f, *(gap for _, gap in gaps)))):
        return
    equations = [gap for head, gap in gaps if head == "=="]
    walls = [*(gap for head, gap in gaps if head == ">="), *(u.args[0] for u in corners)]
    sizes = range(len(symbols) - len(equations) + 1)
    faces = (face for size in sizes for face in itertools.combinations(walls, size))
    seen = []
    for face in itertools.islice(faces, _MOST_FACES):
        tight = [*equations, *face]
        for signs in itertools.product((1, -1), repeat=len(corners)):
            smooth = f.xreplace({u: sign * u.args[0] for u, sign in zip(corners, signs)})
            gradients = sp.Matrix([smooth, *tight]).jacobian(symbols)
            columns = itertools.combinations(range(len(symbols)), len(tight) + 1)
            minors = [
                gradients[:, list(c)].det(method="berkowitz")
                for c in itertools.islice(columns, _MOST_MINORS)
            ]
            for point in solutions([*tight, *minors], symbols):
                if point not in seen:
                    seen.append(point)
                    yield {x: point[x] for x in symbols}
