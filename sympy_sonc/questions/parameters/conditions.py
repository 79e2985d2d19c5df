"""A claim as inequalities that are linear in the unknowns, each with premises of its own.

An absolute value, a maximum or a minimum may stand where it only means several inequalities, as
|u| <= v means u <= v and -u <= v.
"""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy as sp

from ...base.budget import spend
from ...base.messages import abbreviate
from ...checker.context import Context
from ...checker.expansion import Expander, Variable
from ...checker.meaning import needs
from ...checker.polynomials.polynomial import Exponent
from ...checker.terms import ONE, ZERO, Term, negation, node
from ...checker.translation.coercion import to_sympy
from ...errors import InvalidInputError
from ...numerics.arrays import Array
from ...search.proposals import DOES_NOT_APPLY
from ...symbolic.rows import irrational_constants
from ...symbolic.structure import conjuncts, is_an_equation, variables_of
from ..solutions.task import Task

Form = dict[Term, Term]  # what multiplies each unknown, and under ONE the rest

_MOST_FORMS = 256


@dataclass(frozen=True)
class LinearCondition:
    """Where the premises hold, the comparison needs c0 + c1*p1 + ... >= 0, for the unknowns p."""

    task: Task
    comparison: Term
    premises: tuple[Term, ...]
    coefficients: tuple[Term, ...]

    @cached_property
    def monomials(self) -> dict[Exponent, list[sp.Expr]]:
        """For a polynomial, each monomial's number in each coefficient. Otherwise it is empty."""
        task = self.task
        table: dict[Exponent, list[sp.Expr]] = {}
        constants = irrational_constants(node("+", *self.coefficients))
        size, numbers = len(task.others), [*map(task.spelling.expr, constants)]
        variables = [Variable(v, False, "real", "real") for v in (*task.others, *constants)]
        with suppress(*DOES_NOT_APPLY):
            quotients = [*map(Expander(variables, {}).read, self.coefficients)]
            for i, (f, denominators) in enumerate(quotients):
                if denominators:
                    return {}
                for e, c in f.items():
                    row = table.setdefault(e[:size], [sp.S.Zero] * len(quotients))
                    row[i] += to_sympy(c) * sp.Mul(*map(pow, numbers, map(int, e[size:])))
        return table

    @cached_property
    def in_floats(self) -> tuple[Array, Array]:
        """The exponents of `monomials`, and their numbers."""
        return np.array([*self.monomials], float), np.array([*self.monomials.values()], float)

    @property
    def is_an_identity(self) -> bool:
        return self.comparison.head == "==" and not any(map(is_an_equation, self.premises))


def conditions_of(task: Task) -> list[LinearCondition]:
    """Raises `InvalidInputError` if an unknown does not enter linearly."""
    question = task.question
    domain = tuple(conjuncts([question.domain]))
    for premise in domain:
        if _has_unknowns(task, premise):
            raise _not_linear(
                task, premise, "a constraint may have unknowns or other symbols, not both"
            )
    return [*_conditions(task, question.limits, domain), *_conditions(task, question.claim, domain)]


def coefficients_of(task: Task, term: Term) -> tuple[Term, ...]:
    """Of a term that has to be linear as it stands."""
    forms = _Forms(task, Context()).of(term, 1)
    if len(forms) > 1:
        raise _not_linear(task, term)
    return _in_order(task, forms[0])


def _conditions(task: Task, formula: Term, premises: tuple[Term, ...]) -> Iterator[LinearCondition]:
    moving = [part for part in formula.args if _has_unknowns(task, part)]
    if not moving or (formula.head == "==" and not is_an_equation(formula)):
        return  # no value changes it, or it only says that an unknown is whole
    if formula.head == "and":
        for part in moving:
            yield from _conditions(task, part, premises)
    elif formula.head == "or" and len(moving) == 1:
        others = conjuncts([negation(part) for part in formula.args if part is not moving[0]])
        yield from _conditions(task, moving[0], (*premises, *others))
    elif formula.head == "or":
        raise _not_linear(task, formula, "only one side of an Or or an Implies may have them")
    elif formula.head == "!=":
        raise _not_linear(task, formula, "write < or > instead")
    else:
        forms, gap = _Forms(task, Context(premises)), formula.args[0] - formula.args[1]
        for side in (1, -1) if formula.head == "==" else (1,):
            for form in forms.of(gap, side):
                coefficients = tuple(c if side > 0 else -c for c in _in_order(task, form))
                yield LinearCondition(task, formula, (*premises, *needs(formula)), coefficients)


@dataclass
class _Forms:
    task: Task
    context: Context

    def of(self, term: Term, side: int) -> list[Form]:
        """The term is the least of these forms; or the greatest, if the side is negative."""
        spend(10)
        moving = [arg for arg in term.args if _has_unknowns(self.task, arg)]
        if not moving:
            return [{term: ONE} if term in self.task.question.sought else {ONE: term}]
        if term.head == "+":
            return self._of_sum(term, side)
        if term.head == "*" and len(moving) == 1:
            factor = node("*", ONE, *(arg for arg in term.args if arg is not moving[0]))
            signs = self.context.signs(factor)
            forms = self.of(moving[0], side if 1 in signs else -side)
            if len(forms) == 1 or not signs >= {-1, 1}:
                return [{p: factor * c for p, c in form.items()} for form in forms]
        if term.head == "^" and term.value == 1:
            return self.of(moving[0], side)
        if term.head in (("min",) if side > 0 else ("max", "abs")):
            cases = (*moving, -moving[0]) if term.head == "abs" else term.args
            return [form for case in cases for form in self.of(case, side)]
        if term.head == "cases" and not any(_has_unknowns(self.task, c) for c in term.args[::2]):
            return [self._of_cases(term)]
        raise _not_linear(self.task, term)

    def _of_cases(self, term: Term) -> Form:
        branches = [coefficients_of(self.task, value) for value in term.args[1::2]]
        return {
            p: node("cases", *itertools.chain(*zip(term.args[::2], values)))
            for p, values in zip((ONE, *self.task.question.sought), zip(*branches))
        }

    def _of_sum(self, term: Term, side: int) -> list[Form]:
        choices: list[list[Form]] = [[]]
        for forms in (self.of(arg, side) for arg in term.args):
            choices = [[*chosen, form] for chosen in choices for form in forms]
            if len(choices) > _MOST_FORMS:
                raise InvalidInputError(f"the claim has more than {_MOST_FORMS} cases")
        return [
            {p: node("+", *(f[p] for f in chosen if p in f)) for p in set().union(*chosen)}
            for chosen in choices
        ]


def _in_order(task: Task, form: Form) -> tuple[Term, ...]:
    return tuple(form.get(p, ZERO) for p in (ONE, *task.question.sought))


def _has_unknowns(task: Task, term: Term) -> bool:
    return not variables_of(term).isdisjoint(task.question.sought)


def _not_linear(task: Task, term: Term, rule: str = "") -> InvalidInputError:
    written = task.spelling.expr(term)
    advice = rule or "for one unknown, certified_solution takes any claim"
    return InvalidInputError(
        f"the unknowns have to enter linearly, and in {abbreviate(written)} they do not; {advice}",
        written,
    )
