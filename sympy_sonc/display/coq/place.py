"""What a rule is given: a step of the proof, its goal in terms, and the lemmas of its children."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ...checker.naming import SIGNS_OF
from ...checker.polynomials.goal import Case, Choice, Fact, Goal, Link
from ...checker.polynomials.polynomial import Exponent, Polynomial, Rational, scale
from ...checker.polynomials.quotient import Factors
from ...checker.proof import Proof
from ...checker.sequent import Sequent
from ...checker.steps import name_of
from ...checker.terms import (
    ANY_SIGN,
    Term,
    all_of,
    any_of,
    equal,
    node,
    unequal,
    unknown,
    unknowns,
    whole,
)
from .facts import Unproved
from .functions import refusal
from .identities import equate
from .notation import compared, gap, polynomial, times
from .scope import CoqLemma, CoqScope
from .script import File

Rule = Callable[[CoqScope, "Place"], object]


class Writer:
    """Polynomials, and what is said of them, as terms in the values of their variables."""

    def __init__(self, values: Sequence[Term]) -> None:
        self.values = values

    def __call__(self, f: Polynomial) -> Term:
        return polynomial(f, self.values)

    def monomial(self, exponent: Exponent, coefficient: Rational = 1) -> Term:
        return self({exponent: coefficient})

    def quotient(self, f: Polynomial, below: Factors) -> Term:
        return times(self(f), over=[(self(g), k) for g, k in below]) if below else self(f)

    def fact(self, fact: Fact) -> Term:
        return node(fact.relation, self(fact.polynomial), 0)

    def choice(self, choice: Choice) -> Term:
        return any_of(*map(self.case, choice))

    def case(self, case: Case) -> Term:
        return all_of(*map(self.fact, case.facts), *map(self.choice, case.choices))

    def link(self, link: Link) -> Term:
        return equal(node(link.function, self(link.argument)), self(link.value))

    def signs(self, goal: Goal) -> list[Term]:
        pairs = zip(self.values, goal.signs)
        return [compared(x, SIGNS_OF[sign]) for x, sign in pairs if sign != "real"]

    def sequent(self, goal: Goal) -> Sequent:
        choices, links, integers = goal.background
        hypotheses = [*self.signs(goal), *map(self.fact, goal.facts), *map(self.choice, choices)]
        hypotheses += [*map(self.link, links), *(whole(self.values[i]) for i in integers)]
        hypotheses += [unequal(self(f), 0) for f, _ in goal.denominators]
        claim = self.quotient(goal.polynomial, goal.denominators)
        return Sequent(tuple(hypotheses), claim > 0 if goal.strict else claim >= 0)


class Place:
    """An enclosed constant stands for itself. Any other variable of a goal is an unknown."""

    def __init__(
        self, rules: Mapping[str, Rule], goal: Any, proof: Proof, values: Sequence[Term] = ()
    ) -> None:
        self.rules, self.goal, self.proof = rules, goal, proof
        self.step: Any = proof.step
        self.subgoals = self.step.reduce(goal) if proof.children else []
        constants = {i for i, _, _ in getattr(goal, "enclosures", ())}
        self.write = Writer(
            [x if i in constants else unknown(f"#{i}") for i, x in enumerate(values)]
        )
        self.sequent = self.write.sequent(goal) if isinstance(goal, Goal) else goal
        self._children: dict[int, tuple[Sequence[Term], CoqLemma]] = {}

    def lemma(self, file: File) -> CoqLemma:
        name, sequent = name_of(self.step), self.sequent
        hypotheses = [*sequent.hypotheses, *declared(*sequent.hypotheses, sequent.conclusion)]
        scope = CoqScope(file, hypotheses, sequent.conclusion)
        try:
            self.rules[name](scope, self)
            return scope.as_lemma()
        except Unproved:
            raise refusal(f"the step {name} rests on an identity or a sign with no rule") from None

    def lemma_of(self, scope: CoqScope, k: int, values: Sequence[Term] = ()) -> CoqLemma:
        if k not in self._children:
            child = Place(self.rules, self.subgoals[k], self.proof.children[k], values)
            self._children[k] = child.write.values, child.lemma(scope.file)
        return self._children[k][1]

    def use(
        self, scope: CoqScope, k: int, *new: Term, values: Sequence[Term] | None = None
    ) -> Term:
        """Learn what child k proves, and give its left side. Its last facts are equal to `new`."""
        goal, values = self.subgoals[k], self.write.values if values is None else values
        lemma = self.lemma_of(scope, k, values)
        for fact, term in zip(goal.facts[-len(new) :], new) if new else ():
            equate(scope, Writer(values)(fact.polynomial), term)
        conclusion = scope.apply(lemma, dict(zip(self._children[k][0], values)))
        return conclusion.args[0] if conclusion.args else conclusion

    def use_all(self, scope: CoqScope) -> list[Term]:
        return [self.use(scope, k) for k in range(len(self.subgoals))]

    def image_of_fact(self, scope: CoqScope, g: Polynomial) -> Term:
        """Under a symmetry, that is a fact, or minus an equality."""
        if all(g != own for own, _ in self.goal.facts):
            equate(scope, self.write(g), -1 * self.write(scale(g, -1)))
        return self.write(g)

    def conclude(self, scope: CoqScope, term: Term) -> None:
        """The difference of the claim's sides is equal to this term, whose sign is evident."""
        equate(scope, gap(*self.sequent.conclusion.args), term)


def declared(*formulas: Term) -> list[Term]:
    """What a value such as f(t) carries with it, where a symbol has a hypothesis."""
    found = unknowns(*formulas)
    signs = [compared(x, x.value.signs) for x in found if x.value.signs != ANY_SIGN]
    return signs + [whole(x) for x in found if x.value.is_whole]
