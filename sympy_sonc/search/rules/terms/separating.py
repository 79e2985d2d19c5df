"""A sum of parts that share no variable is least where each of them is.

Each part gets its least value as a claim of its own, so the cost of the sum is the sum of their
costs. Parts of one shape share one claim.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from ....checker.analysis.regrouping import multiples_in
from ....checker.analysis.rewriting import General, gap_of
from ....checker.meaning import needs
from ....checker.sequent import Lemma, Sequent
from ....checker.terms import (
    ZERO,
    Term,
    all_of,
    is_formula,
    is_variable,
    node,
    number,
    substituted,
    subterms,
)
from ....numerics.short_numbers import simplest_between
from ....points.landscape import Landscape
from ....points.term_values import in_floats
from ....symbolic.entries import is_beyond_floats
from ....symbolic.structure import components, joined, sequences_in, summands, variables_of
from ...proposals import Cost, Proposals, Reduction
from ...situations import FEW_VARIABLES, TermSituation
from .lowest import least_value, simple_constant
from .restating import holding, sum_of

_MANY_VARIABLES = 30  # with more, even the paper's method is quicker on the parts
_MOST_SHAPES = 12  # more are halved first, which keeps a proof shallow
_COST_OF_A_NEEDLESS_SPLIT = 64  # one program of squares serves for a few variables


class _Part(NamedTuple):
    """Some summands with their hypotheses, and the same in variables that any part may use."""

    term: Term
    hypotheses: list[Term]
    shape: Sequent
    instance: tuple[tuple[Term, Term], ...]


def separate_the_parts(situation: TermSituation) -> Proposals:
    if is_beyond_floats(situation.conclusion, situation.context):
        return
    terms = summands(situation.gap)
    if len(components(terms)) < 2 or len(groups := _groups(terms, situation)) < 2:
        return
    is_large = len(situation.variables) > _MANY_VARIABLES
    is_small = len(situation.variables) <= FEW_VARIABLES and not situation.is_transcendental
    has_many_parts = is_large or len(groups) > FEW_VARIABLES
    is_needless = is_small and not sequences_in(*terms)
    yield Cost(
        0 if is_large else 2 if has_many_parts else _COST_OF_A_NEEDLESS_SPLIT if is_needless else 4
    )
    names = situation.new_variables(max(len(variables_of(all_of(*a, *b))) for a, b in groups))
    parts = [_part(*group, names) for group in groups]
    constant = _total([t for t in terms if t.is_constant], situation)
    shapes: dict[Sequent, list[_Part]] = {}
    for part in parts:
        shapes.setdefault(part.shape, []).append(part)
    if (levels := _levels(situation, shapes, constant)) is None:
        return
    last = [*levels][-1]
    claims = {
        shape: (situation.alike if shape is last else Term.__ge__)(shape.conclusion.args[0], level)
        for shape, level in levels.items()
    }
    steps: Sequence[General | Lemma]
    if len(shapes) > _MOST_SHAPES:
        halves = [*levels][::2], [*levels][1::2]
        steps = sums = [
            _half(situation, [(p, levels[s]) for s in own for p in shapes[s]], last in own)
            for own in halves
        ]
        found = [step.conclusion for step in sums]
    else:
        steps = [_lemma(shapes[shape], claim) for shape, claim in claims.items()]
        found = [substituted(claims[part.shape], dict(part.instance)) for part in parts]
    yield Reduction([*steps, sum_of(situation, [*map(gap_of, found)])], supersedes=has_many_parts)


def _groups(terms: Sequence[Term], situation: TermSituation) -> list[tuple[list[Term], list[Term]]]:
    """List the summands and the hypotheses of each part."""
    groups = components([*terms, *situation.hypotheses])
    return [([t for t in own if not is_formula(t)], [*filter(is_formula, own)]) for own in groups]


def _part(terms: list[Term], hypotheses: list[Term], names: Sequence[Term]) -> _Part:
    term = joined("+", terms)
    own = [x for x in subterms([term, *hypotheses]) if is_variable(x)]
    *known, claim = substituted(all_of(*hypotheses, term >= 0), dict(zip(own, names))).args
    return _Part(term, hypotheses, Sequent(tuple(known), claim), tuple(zip(names, own)))


def _levels(
    situation: TermSituation, shapes: Mapping[Sequent, list[_Part]], constant: Term
) -> dict[Sequent, Term] | None:
    """Choose a bound for each shape, such that they make up for the constant exactly.

    Those that have no simple least value share the room that there is. The last takes what is left.
    """
    memory = situation.workspace.memory
    for shape in shapes:
        if (least_value, shape) not in memory:
            memory[least_value, shape] = least_value(Landscape(shape))
    least = {shape: memory[least_value, shape] for shape in shapes}
    exact = {s: None if v is None else simple_constant(v, s.conclusion) for s, v in least.items()}
    *others, last = sorted(shapes, key=lambda shape: (least[shape] is None, exact[shape] is None))
    if any(least[shape] is None for shape in others):
        return None
    room = in_floats(constant) + sum((least[s] or 0) * len(own) for s, own in shapes.items())
    share = mpq(max(room, 0)) / sum(
        len(own) for s, own in shapes.items() if exact[s] is None or s is last
    )
    levels = {
        s: exact[s]
        or number(simplest_between(mpq(least[s]) - share * 9 / 10, mpq(least[s]) - share / 2))
        for s in others
    }
    rest = _total([constant, *(len(shapes[s]) * level for s, level in levels.items())], situation)
    return levels | {last: situation.calculus.tidied(-rest / len(shapes[last]))}


def _lemma(parts: Sequence[_Part], claim: Term) -> General | Lemma:
    if len(parts) == 1:
        return Lemma(substituted(claim, dict(parts[0].instance)))
    return General(
        parts[0].shape.hypotheses, holding(claim), tuple(part.instance for part in parts)
    )


def _half(situation: TermSituation, bounds: Sequence[tuple[_Part, Term]], is_last: bool) -> General:
    """State the sum of these bounds, under their own hypotheses alone."""
    total = joined("+", [part.term for part, _ in bounds])
    level = _total([level for _, level in bounds], situation)
    claim = situation.alike(total, level) if is_last else total >= level
    known = [*(h for part, _ in bounds for h in part.hypotheses), *needs(claim)]
    return General(tuple(dict.fromkeys(known)), claim, ((),))


def _total(constants: Sequence[Term], situation: TermSituation) -> Term:
    parts = multiples_in(node("+", ZERO, *constants))
    return situation.calculus.tidied(joined("+", [c * unit for unit, c in parts.items()]))
