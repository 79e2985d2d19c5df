"""Steps that put one claim about terms in the place of another."""

from dataclasses import dataclass

from ..functions import ROWS
from ..meaning import needs
from ..proof import require
from ..sequent import Sequent
from ..terms import Term, all_of, equal, is_formula, is_variable, negation, node, substituted


@dataclass(frozen=True)
class Split:
    """The formula is true, or it is not."""

    formula: Term
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        require(is_formula(self.formula), "a step takes a term for a formula")
        return [goal.claiming(goal.conclusion, f) for f in (self.formula, negation(self.formula))]


@dataclass(frozen=True)
class Replace:
    """Where two terms are equal, one may stand for the other throughout."""

    old: Term
    new: Term
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        require(not is_formula(self.old) and not is_formula(self.new), "a formula is replaced")
        own = needs(self.new)
        known = substituted(all_of(*goal.context.known, goal.conclusion), {self.old: self.new})
        *hypotheses, conclusion = known.args
        return [
            goal.claiming(all_of(*own, equal(self.old, self.new))),
            Sequent((*hypotheses, *own), conclusion),
        ]


@dataclass(frozen=True)
class Restate:
    """The difference of the sides is `factor` times that of another inequality."""

    inequality: Term
    factor: Term
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        relation = goal.conclusion.head
        require(self.inequality.head in (relation, ">"), "a weak claim stands for a strict one")
        require(not is_formula(self.factor), "a step takes a formula for a term")
        own = _multiplies_out_to_the_claim(self.factor * gap_of(self.inequality), goal)
        sign = node(relation, self.factor, 0)
        return [goal.claiming(all_of(*own, sign)), goal.claiming(self.inequality, *own)]


@dataclass(frozen=True)
class Monotone:
    """The claim compares two values of a strictly increasing function, so compare its arguments.

    A power of positive numbers increases with its exponent if the base is above 1, and with its
    base if the exponent is above 0.
    """

    greater: Term
    lesser: Term
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        a, b = self.greater, self.lesser
        require(a.head == b.head and a.value == b.value and a.args, "the functions differ")
        pair, conditions = (a.args[0], b.args[0]), list[Term]()
        if a.head == "pow" and a.args[0] is b.args[0]:
            pair, conditions = (a.args[1], b.args[1]), [a.args[0] > 1]
        elif a.head == "pow" and a.args[1] is b.args[1]:
            conditions = [a.args[1] > 0, a.args[0] >= 0, b.args[0] >= 0]
        elif a.head == "^" and a.value > 0:
            conditions = [u >= 0 for u in pair if a.value % 2 != 1]
        else:
            require(a.head in ROWS and ROWS[a.head].increases, "the function does not increase")
        own = (*_multiplies_out_to_the_claim(a - b, goal), *conditions)
        return [goal.claiming(all_of(*own)), goal.claiming(node(goal.conclusion.head, *pair), *own)]


@dataclass(frozen=True)
class General:
    """What is true for all values of some variables is true when terms are put in for them.

    It leaves the general claim; the hypotheses of each instance; and the claim with the instances.
    """

    hypotheses: tuple[Term, ...]
    conclusion: Term
    instances: tuple[tuple[tuple[Term, Term], ...], ...]  # each is a list of (variable, term)
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        general = Sequent((), self.conclusion).claiming(self.conclusion, *self.hypotheses)
        for x, value in (pair for instance in self.instances for pair in instance):
            require(is_variable(x) and not is_formula(value), "only a real variable takes any term")
        both = all_of(all_of(*self.hypotheses), self.conclusion)
        cases = [substituted(both, dict(instance)).args for instance in self.instances]
        learnt = [formula for case in cases for formula in case]
        return [
            general,
            *(goal.claiming(hypotheses) for hypotheses, _ in cases),
            goal.claiming(goal.conclusion, *learnt),
        ]


def gap_of(inequality: Term) -> Term:
    require(inequality.head in (">=", ">"), "the claim is not an inequality")
    left, right = inequality.args
    return left if right.head == "number" and not right.value else left - right


def _multiplies_out_to_the_claim(term: Term, goal: Sequent) -> tuple[Term, ...]:
    """Wherever it has a value. What it needs for that is left to be proved."""
    is_same = goal.context.assuming(*needs(term)).same(gap_of(goal.conclusion), term)
    require(is_same, "a step restates the claim as another")
    return needs(term)
