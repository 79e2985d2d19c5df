"""Rules of logic, for a sequent whose conclusion is any formula."""

from ....checker.meaning import needs
from ....checker.proof import Proof
from ....checker.sequent import ABSURD, Evident, Lemma, Unfold
from ....checker.terms import TRUE, node
from ....points.landscape import Landscape
from ....points.program import usable_hypotheses
from ...proposals import Proposals, Reduction
from ...situations import TermSituation


def see_that_it_is_evident(situation: TermSituation) -> Proposals:
    """Take the glance that the user's own inequality has not had."""
    if situation.judge and situation.is_evident():
        yield Proof(Evident())


def unfold(situation: TermSituation) -> Proposals:
    """Take a formula apart into inequalities. Sides that are never equal may keep one order."""
    claim = situation.conclusion
    if claim.head == "!=" and situation.is_transcendental and situation.context.has_value(claim):
        weak = Landscape(situation.sequent.claiming(claim.args[0] >= claim.args[1]))
        if sign := weak.sign_of(weak.gap):
            yield Reduction([Lemma(node(">", *claim.args[::sign]))])
    if not situation.is_inequality and claim is not TRUE:
        yield Reduction([Unfold()], supersedes=claim.head != "==")


def show_values(situation: TermSituation) -> Proposals:
    """Prove first that the sides have values, for every other rule counts on that."""
    missing = (need for need in needs(situation.conclusion) if not situation.context.shows(need))
    if lemmas := [*map(Lemma, missing)]:
        yield Reduction(lemmas, supersedes=True)


def find_a_contradiction(situation: TermSituation) -> Proposals:
    """Hypotheses that have nothing to do with the claim still prove it, if they cannot all hold."""
    if situation.judge and len(situation.hypotheses) < len(usable_hypotheses(situation.context)):
        absurd = Landscape(situation.sequent.claiming(ABSURD))
        if not absurd.size_of_sample:
            yield Reduction([Lemma(ABSURD)])
