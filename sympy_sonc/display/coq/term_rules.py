"""The steps on terms, and the step from terms to polynomials."""

from functools import partial

from ...checker.naming import Known, Name
from ...checker.polynomials.goal import Case, Fact
from ...checker.terms import Term
from .identities import equate
from .notation import gap, held, times
from .place import Place, Rule, Writer
from .scope import CoqScope


def _evident(scope: CoqScope, at: Place) -> None:
    scope.prove(scope.goal)


def _unfold(scope: CoqScope, at: Place) -> None:
    if scope.goal.head == "or":
        scope.rule_out(*scope.goal.args[:-1])
    elif scope.goal.head not in ("and", "=="):
        scope.rule_out(scope.goal)
    at.use_all(scope)


def _lemma(scope: CoqScope, at: Place) -> None:
    at.use_all(scope)


def _name(scope: CoqScope, at: Place) -> None:
    step, [goal] = at.step, at.subgoals
    write = Writer([held(-1 * v.term if v.is_negated else v.term) for v in step.variables])
    for variable in step.variables:
        scope.learn_row(variable.term)
    _give_reasons(scope, step, write, step.known, Case(goal.facts, goal.background.choices))
    sides = gap(*scope.goal.args), write.quotient(goal.polynomial, goal.denominators)
    equate(scope, *sides)  # which shows that no denominator is 0
    at.use(scope, 0, values=write.values)
    equate(scope, *sides)


def _give_reasons(scope: CoqScope, step: Name, write: Writer, known: Known, case: Case) -> None:
    for comparison, fact in zip(known.facts, case.facts):
        scope.because(write.fact(fact), partial(_fact, step, write, comparison, fact))
    for (formula, cases), choice in zip(known.choices, case.choices):
        scope.follows(write.choice(choice), formula)
        for pair in zip(cases, choice):
            _give_reasons(scope, step, write, *pair)


def _fact(step: Name, write: Writer, comparison: Term, fact: Fact, scope: CoqScope) -> None:
    """Clear the denominators as `as_fact` does."""
    scope.prove(comparison)
    difference, (f, below) = gap(*comparison.args), step.expander.difference(*comparison.args)
    equate(scope, difference, write.quotient(f, below))
    is_ordered, domain = comparison.head[0] == ">", step.expander.domain
    more = [k % 2 if is_ordered and not domain.plainly_nonnegative(g) else 0 for g, k in below]
    cleared = times(difference, *(write(g) ** (k + j) for (g, k), j in zip(below, more)))
    if below or comparison.head == "!=":
        equate(scope, write(fact.polynomial), cleared**2 if comparison.head == "!=" else cleared)


RULES: dict[str, Rule] = {"evident": _evident, "unfold": _unfold, "lemma": _lemma, "name": _name}
