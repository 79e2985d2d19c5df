"""Lemmas that come with the first steps of their proofs, and the ways to end with one."""

from collections.abc import Sequence

from ....checker.analysis.rewriting import Restate, gap_of
from ....checker.analysis.totals import Termwise
from ....checker.meaning import needs
from ....checker.proof import Step
from ....checker.sequent import Lemma, Sequent, Unfold
from ....checker.terms import ONE, ZERO, Term, node
from ....symbolic.structure import joined, size_of
from ...proposals import Proposals, Reduction
from ...situations import TermSituation
from ..sequences.unrolling import Rewriting


def sketched(situation: TermSituation, formula: Term, steps: Sequence[Step]) -> Lemma:
    """Make a lemma. The search will start on it with these steps."""
    situation.workspace.memory[Lemma, formula] = steps
    return Lemma(formula)


def follow_a_sketch(situation: TermSituation) -> Proposals:
    if steps := situation.workspace.memory.get((Lemma, situation.conclusion)):
        yield Reduction(unfolded(situation.sequent, steps), supersedes=True)


def new_index(situation: TermSituation, total: Term) -> Term:
    """Make the variable that runs over the total's range, by the user's name if possible."""
    return situation.new_variables(1, situation.workspace.spelling.letters_for(total))[0]


def with_a_rest(
    situation: TermSituation, rewriting: Rewriting, factor: Term, lemma: Term
) -> list[Step]:
    """End the steps: the difference is a multiple of a lemma's, and a rest that is not negative."""
    gap, multiple = gap_of(rewriting.goal.conclusion), joined("*", [factor, gap_of(lemma)])
    rewriting.show(*needs(factor), factor >= 0)
    if rewriting.goal.context.same(gap, multiple):
        return [*rewriting.steps, Restate(lemma, factor)]
    calculus = situation.calculus
    rest = min(
        calculus.expanded(gap - multiple),
        calculus.simplest(calculus.expanded(gap - multiple)),
        key=size_of,
    )
    rewriting.show(*needs(rest), situation.alike(rest))
    return [*rewriting.steps, Restate(node(situation.conclusion.head, multiple + rest, ZERO), ONE)]


def unfolded(goal: Sequent, steps: Sequence[Step]) -> list[Step]:
    """Add the steps that set aside what a last `termwise` asks besides its inequality."""
    rewriting = Rewriting(goal)
    for step in steps:
        rewriting.take(step)
    while isinstance(steps[-1], Termwise) and rewriting.goal.conclusion.head in ("and", "or"):
        rewriting.take(Unfold())
    return rewriting.steps
