"""The rule that gives a name to the variable of a quantifier."""

from ....checker.quantifiers import Choose, body_at, is_an_indicator
from ....checker.sequent import Lemma
from ...proposals import Proposals, Reduction
from ...situations import TermSituation


def choose_a_name(situation: TermSituation) -> Proposals:
    """Prove "for all x" of an arbitrary x, and open a hypothesis "there is an x"."""
    claim, context = situation.conclusion, situation.context
    [x] = situation.new_variables()
    if claim.head == ">" and is_an_indicator(indicator := claim.args[0]):
        yield Reduction([Choose(indicator, x), Lemma(body_at(indicator, x))], supersedes=True)
        return
    opened = {
        h.args[0].args[0]
        for h in context.known
        if h.head == "or" and h.args and h.args[0].head == ">"
    }
    for h in context.known:
        if h.head == ">=" and is_an_indicator(h.args[1]) and h.args[1] not in opened:
            yield Reduction([Choose(h.args[1], x)], supersedes=True)
            return
