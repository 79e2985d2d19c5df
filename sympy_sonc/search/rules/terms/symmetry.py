"""Without loss of generality: an exchange of variables, or of signs, halves the cases."""

import itertools
from collections.abc import Iterator, Sequence

from ....checker.analysis.rewriting import General, Replace, Restate, Split
from ....checker.terms import ONE, ZERO, Term, any_of, negation, remembered, substituted, subterms
from ....symbolic.structure import is_transcendental
from ...length import is_for_a_blackboard
from ...proposals import Proposals, Reduction
from ...situations import TermSituation
from .preparing import settle_a_case
from .restating import holding

Exchange = dict[Term, Term]

_MOST_VARIABLES = 4
_BY_CASES = ("abs", "max", "min")


@remembered
def has_nested_cases(term: Term) -> bool:
    """Whether an Abs, a Max or a Min is inside another."""
    inner = (t for t in subterms([term]) if t.head in _BY_CASES and not t.is_constant)
    return any(u.head in _BY_CASES and not u.is_constant for t in inner for u in subterms(t.args))


def untangle_nested_cases(situation: TermSituation) -> Proposals:
    """Squares would split every Abs, Max and Min. A person first uses the symmetry."""
    if has_nested_cases(situation.gap) and is_for_a_blackboard(situation.sequent):
        yield from settle_a_case(situation)
        yield from assume_an_order(situation)


def assume_an_order(situation: TermSituation) -> Proposals:
    """Prove the claim where the order holds. Elsewhere, it is that claim after the exchange."""
    variables, claim = situation.own_variables, situation.conclusion
    if (
        not is_for_a_blackboard(situation.sequent)
        or variables != situation.variables
        or len(variables) > _MOST_VARIABLES
    ):
        return
    symmetries = [s for s in _exchanges(variables) if _keeps_the_claim(s, situation)]
    for order, exchange in itertools.product(_orders(situation), symmetries):
        difference = order.args[0] - order.args[1]
        is_reversed = situation.seems_zero(difference + substituted(difference, exchange))
        if is_reversed and not situation.sign_of(difference):
            instances = (), tuple(exchange.items())
            general = General(
                situation.hypotheses, any_of(negation(order), holding(claim)), instances
            )
            exchanged = substituted(claim, exchange)
            spellings = _as_first_spelled(exchanged, claim)
            restated = Restate(substituted(exchanged, spellings), ONE)
            respelled = (Replace(*pair) for pair in spellings.items())
            yield Reduction([general, *respelled, Split(order), restated])
            return


def _as_first_spelled(exchanged: Term, claim: Term) -> dict[Term, Term]:
    """Max(y, x) is the claim's Max(x, y). What is known of one should be known of the other."""
    own = {(t.head, frozenset(t.args)): t for t in subterms([claim]) if t.head in _BY_CASES}
    pairs = ((t, own.get((t.head, frozenset(t.args)), t)) for t in subterms([exchanged]))
    return {term: first for term, first in pairs if term is not first}


def _exchanges(variables: Sequence[Term]) -> Iterator[Exchange]:
    """Each undoes itself."""
    swaps = [{x: y, y: x} for x, y in itertools.combinations(variables, 2)]
    yield from swaps
    yield from (a | b for a, b in itertools.combinations(swaps, 2) if not a.keys() & b.keys())
    yield {x: -x for x in variables}


def _keeps_the_claim(exchange: Exchange, situation: TermSituation) -> bool:
    if not situation.seems_zero(situation.gap - substituted(situation.gap, exchange)):
        return False
    images = [substituted(h, exchange) for h in situation.hypotheses]
    return all(
        h.head[0] == ">" and not situation.dips_below_zero(h.args[0] - h.args[1]) for h in images
    )


def _orders(situation: TermSituation) -> Iterator[Term]:
    """Those that decide a case of the lesser side, from the outside in; then plain ones."""
    greater, lesser = situation.conclusion.args
    is_smooth_inside = not has_nested_cases(situation.gap)
    for side in (greater, lesser) if is_smooth_inside else (lesser, greater):
        for term in reversed(subterms([side])):
            if term.head == "abs":
                yield _that_it_is_positive(term.args[0])
            elif term.head in _BY_CASES and len(term.args) == 2:
                yield term.args[0] >= term.args[1]
    if is_transcendental(situation.gap) and len(situation.variables) == 1:
        yield situation.variables[0] >= ZERO


def _that_it_is_positive(u: Term) -> Term:
    """For a - b, that a >= b."""
    for a, b in itertools.permutations(u.args) if u.head == "+" and len(u.args) == 2 else ():
        if b.head == "*" and len(b.args) == 2 and b.args[0] is -ONE:
            return a >= b.args[1]
    return u >= ZERO
