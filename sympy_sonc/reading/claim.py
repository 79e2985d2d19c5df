"""A statement with its domain, as goals for the checker.

A claim comes to one or more *parts*, each an inequality under hypotheses. First come the
requirements: that each radicand, or argument of a logarithm, is in range. Then come the parts of
the statement itself: one for an inequality, two for an equation, and more for logic.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from ..budget import work_limit
from ..checker import polynomial as poly
from ..checker.goal import Background, Case, Choice, Fact, Goal, Link, Sign
from ..checker.polynomial import Rational
from ..errors import InvalidInputError
from ..limits import MAX_READING_WORK
from ..trees import Named, build, replaced, tidy
from .coercion import abbreviate, compare, greater_first, nodes_of, refusal, to_mpq
from .complex_parts import Splitter, is_complex_node
from .constants import minimal_polynomial
from .expression import Reader
from .logic import (
    AllOf,
    AnyOf,
    Comparison,
    Formula,
    IsReal,
    conjuncts,
    formula_of,
    implications,
    leaves,
    sides,
    with_leaves,
)
from .survey import Scope, Survey
from .units import check_dimensions, is_quantity, size_of
from .unknowns import is_unknown, name_of

FORMAT_VERSION = 2


class Part(NamedTuple):
    goal: Goal
    constraints: Case  # the facts and choices that narrow the domain; the others are definitions
    hypotheses: tuple[Formula, ...]
    conclusion: Comparison
    suppositions: tuple[Formula, ...] = ()  # the hypotheses that are this part's own
    subject: sp.Expr | None = None  # for a requirement: the expression that has it


class Claim:
    """`statement` holds wherever it is defined, and the symbols' assumptions and `given` hold.

    A matrix stands for the statement that it is positive semidefinite.
    """

    def __init__(
        self, statement: sp.Basic, given: Sequence[sp.Basic] = (), version: int = FORMAT_VERSION
    ) -> None:
        self.statement, self.given, self.version = statement, tuple(given), version
        self.vector: tuple[sp.Symbol, ...] = ()  # the v in v'Mv, for a matrix
        with work_limit(MAX_READING_WORK):
            premises, conclusion = _without_premises(statement)
            # These two are in the user's own terms, and a counterexample is checked against them.
            self.hypotheses = tuple(map(formula_of, (*given, *premises)))
            self.formula = self._formula(conclusion)
            self.parts = self._read()

    @property
    def is_inequality(self) -> bool:
        return isinstance(self.statement, Relational) and self.statement.rel_op[0] in "<>"

    @cached_property
    def expr(self) -> sp.Basic:
        """For an inequality, its greater side minus its lesser. Otherwise the statement."""
        if not self.is_inequality:
            return self.statement
        left, right = greater_first(self.statement).args
        return left if right == 0 else left - right

    @cached_property
    def variables(self) -> tuple[sp.Expr, ...]:
        """What each variable of the goals stands for."""
        meanings = (v.args[0] if isinstance(v, Named) else v for v in self.reader.variables)
        return tuple(
            v if d == 1 else tidy(sp.Mul, [sp.S.NegativeOne, v])
            for v, d in zip(meanings, self.reader.directions)
        )

    def goal(self, bound: Rational = 0) -> Goal:
        """For an inequality: the goal `expr >= bound`."""
        goal = self.parts[-1].goal
        if not bound:
            return goal
        level = poly.scale(poly.product(goal.denominators, goal.size), bound)
        return replace(goal, polynomial=poly.subtract(goal.polynomial, level))

    def with_bound(self, bound: sp.Expr) -> Claim:
        """For an inequality: the claim `expr >= bound`, where the bound may be irrational."""
        left, right = greater_first(self.statement).args
        statement = compare(
            left, greater_first(self.statement).rel_op, tidy(sp.Add, [right, bound])
        )
        return Claim(statement, self.given, self.version)

    def _formula(self, conclusion: sp.Basic) -> Formula:
        if not isinstance(conclusion, sp.MatrixBase):
            return formula_of(conclusion)
        taken = {name_of(node) for node in nodes_of(conclusion, *self.given) if is_unknown(node)}
        fresh = (f"v{k}" for k in itertools.count(1) if f"v{k}" not in taken)
        self.vector = v = tuple(sp.Symbol(next(fresh), real=True) for _ in range(conclusion.rows))
        terms = [
            tidy(sp.Mul, [conclusion[i, j], v[i] * v[j]])
            for i, j in itertools.product(range(len(v)), repeat=2)
        ]
        return Comparison(build(sp.Add, *terms), ">=", sp.S.Zero)

    def _read(self) -> tuple[Part, ...]:
        splitter = Splitter()
        (formula, *hypotheses), nodes = _in_real_numbers([self.formula, *self.hypotheses], splitter)
        hypotheses = [part for hypothesis in hypotheses for part in conjuncts(hypothesis)]
        survey = Survey(nodes, _stated_signs(hypotheses), self.version)
        for each in (formula, *hypotheses):
            survey.rank(each)
        for imaginary, _ in splitter.should_vanish:
            survey.visit(imaginary, survey.everywhere)
        survey.finish()
        self.reader = Reader(survey)
        for imaginary, whole in splitter.should_vanish:
            if self.reader.read(imaginary).numerator:
                raise refusal(whole, "it is not a finite real number; take its Abs, re or im")
        self._check_symmetric()

        parts = []
        for number, (subject, need, scope) in enumerate(survey.requirements, 1):
            known = [h for h in hypotheses if survey.rank(h) < number] + [*scope.conditions]
            for more, conclusion in implications(need):
                part = self._part([*known, *more], conclusion, scope, number)
                parts.append(
                    part._replace(suppositions=(*scope.conditions, *more), subject=subject)
                )
        for more, conclusion in implications(formula):
            limit = len(survey.requirements) + 1
            part = self._part([*hypotheses, *more], conclusion, survey.everywhere, limit)
            parts.append(part._replace(suppositions=more))
        return tuple(parts)

    def _part(
        self, hypotheses: list[Formula], conclusion: Comparison, scope: Scope, rank: int
    ) -> Part:
        """With the definitions of the scope that are below this rank."""
        reader, survey = self.reader, self.reader.survey
        definitions = [d for s in scope.chain() for d in s.definitions if d.rank < rank]
        definitions.sort(key=lambda definition: reader.index[definition.variable])
        constraints = self._case(hypotheses)
        constraints = constraints._replace(facts=constraints.facts + self._implied_facts)
        meanings = self._case(definition.formula for definition in definitions)
        numerator, denominators = reader.difference(conclusion.left, conclusion.right)
        whole = [v in survey.whole or (is_unknown(v) and v.is_integer) for v in reader.variables]
        goal = Goal(
            numerator,
            reader.domain.signs,
            constraints.facts + self._equations_of_constants + meanings.facts,
            conclusion.relation == ">",
            denominators,
            tuple(
                (reader.index[c], min(map(abs, ends)), max(map(abs, ends)))
                for c, ends in survey.constants.items()
            ),
            Background(
                constraints.choices + meanings.choices,
                self._links,
                tuple(i for i, flag in enumerate(whole) if flag),
            ),
        )
        return Part(goal, constraints, tuple(hypotheses), conclusion)

    def _case(self, formulas: Iterable[Formula]) -> Case:
        facts: list[Fact] = []
        choices: list[Choice] = []
        for formula in conjuncts(AllOf(tuple(formulas))):
            if isinstance(formula, Comparison):
                facts.append(self._fact(formula))
            elif isinstance(formula, AnyOf):
                cases = tuple(self._case([part]) for part in formula.parts)
                if Case() not in cases and cases not in choices:
                    choices.append(cases)
        facts = [fact for fact in facts if not self.reader.domain.implies(*fact)]
        if self.version > 1:
            facts = [fact for k, fact in enumerate(facts) if fact not in facts[:k]]
        return Case(tuple(facts), tuple(choices))

    def _fact(self, comparison: Comparison) -> Fact:
        numerator, denominators = self.reader.difference(comparison.left, comparison.right)
        if comparison.relation == "==":
            return Fact(numerator, "==")
        if comparison.relation == "!=":
            return Fact(poly.multiply(numerator, numerator), ">")
        signed = [f for f, power in denominators if power % 2]
        signed = [f for f in signed if not self.reader.domain.plainly_nonnegative(f)]
        return Fact(poly.multiply(numerator, *signed), ">" if comparison.relation == ">" else ">=")

    @cached_property
    def _implied_facts(self) -> tuple[Fact, ...]:
        """What the symbols' assumptions say beyond the variables' signs."""
        reader, facts = self.reader, []
        one = poly.constant(1, reader.size)
        for i, symbol in enumerate(reader.plain_symbols):
            x = poly.variable(i, reader.size)
            if symbol.is_zero:
                facts.append(Fact(x, "=="))
            elif symbol.is_integer and reader.domain.signs[i] == "positive":
                facts.append(Fact(poly.subtract(x, one), ">="))
            elif symbol.is_nonzero:
                facts.append(Fact(poly.multiply(x, x), ">"))
            opposite = symbol.is_nonpositive if reader.directions[i] == 1 else symbol.is_nonnegative
            if opposite:  # a constraint gave the direction, against the assumption
                facts.append(Fact(poly.scale(x, -1), ">="))
        for power, (base, symbol) in reader.survey.exponentials.items():
            direction, sign = reader.survey.shapes.orientation(symbol)
            if sign != "real":
                excess = poly.subtract(poly.variable(reader.index[power], reader.size), one)
                excess = poly.scale(excess, direction if base > 1 else -direction)
                facts.append(Fact(excess, ">" if sign == "positive" else ">="))
        return tuple(fact for fact in facts if not reader.domain.implies(*fact))

    @cached_property
    def _equations_of_constants(self) -> tuple[Fact, ...]:
        """The equation of each algebraic constant. Version 1 has it for b**(1/k) alone."""
        reader, facts = self.reader, []
        for c in reader.survey.constants:
            coefficients: dict[int, Rational] = {}
            if c.is_Pow and c.base.is_Rational and c.exp.is_Rational and c.exp.p == 1:
                coefficients = {int(c.exp.q): 1, 0: -to_mpq(c.base)}
            elif self.version > 1:
                coefficients = dict(enumerate(reversed(minimal_polynomial(c) or [])))
            x = reader.read(c).numerator
            terms = [
                poly.scale(poly.product([(x, k)], reader.size), a) for k, a in coefficients.items()
            ]
            facts.append(Fact(poly.add(*terms), "=="))
        return tuple(fact for fact in facts if fact.polynomial)

    @cached_property
    def _links(self) -> tuple[Link, ...]:
        read = [
            (f, self.reader.read(x), self.reader.read(y)) for f, x, y in self.reader.survey.links
        ]
        return tuple(
            Link(function, argument.numerator, value.numerator)
            for function, argument, value in read
            if not (argument.denominators or value.denominators)
        )

    def _check_symmetric(self) -> None:
        matrix = self.statement
        for i, j in itertools.combinations(range(len(self.vector)), 2):
            pair = Comparison(matrix[i, j], "==", matrix[j, i])
            if pair.left != pair.right and not self._is_identity(pair):
                raise InvalidInputError(
                    f"the matrix is not symmetric: it has {abbreviate(pair.left)} at {(i, j)}, and "
                    f"{abbreviate(pair.right)} at {(j, i)}. For its quadratic form, pass M + M.T",
                    matrix,
                )

    @staticmethod
    def _is_identity(equation: Comparison) -> bool:
        claim = Claim(compare(equation.left, "==", equation.right))
        return not any(part.goal.polynomial for part in claim.parts if part.subject is None)


def _without_premises(statement: sp.Basic) -> tuple[list[sp.Basic], sp.Basic]:
    """What Implies assumes is a constraint like any other, and may keep a radicand in range."""
    premises = []
    while isinstance(statement, sp.Implies):
        premises.append(statement.args[0])
        statement = statement.args[1]
    return premises, statement


def _in_real_numbers(
    formulas: list[Formula], splitter: Splitter
) -> tuple[list[Formula], list[sp.Basic]]:
    """The formulas without units and complex numbers, and all their nodes."""

    def nodes() -> list[sp.Basic]:
        trees = [side for formula in formulas for side in sides(formula)]
        trees += [leaf.expr for f in formulas for leaf in leaves(f) if isinstance(leaf, IsReal)]
        return [node for node in nodes_of(*trees) if not (node.is_Mul or node.is_Rational)]

    found = nodes()
    if sizes := {node: size_of(node) for node in found if is_quantity(node)}:

        def without_units(leaf: Comparison | IsReal) -> Formula:
            if isinstance(leaf, IsReal):
                return leaf
            check_dimensions(leaf)
            return Comparison(
                replaced(leaf.left, sizes), leaf.relation, replaced(leaf.right, sizes)
            )

        formulas = [with_leaves(formula, without_units) for formula in formulas]
        found = nodes()
    if any(map(is_complex_node, found)):
        formulas = [with_leaves(formula, splitter.formula) for formula in formulas]
        found = nodes()
    return formulas, found


def _stated_signs(hypotheses: list[Formula]) -> dict[sp.Expr, tuple[int, Sign]]:
    """The signs that follow from constraints such as x >= 2 or 0 > x."""
    stated: dict[sp.Expr, tuple[int, Sign]] = {}
    for left, relation, right in (h for h in hypotheses if isinstance(h, Comparison)):
        for symbol, number, direction in ((left, right, 1), (right, left, -1)):
            if relation[0] == ">" and is_unknown(symbol) and number.is_Rational:
                if direction * number.p > 0 or (number.p == 0 and relation == ">"):
                    stated[symbol] = (direction, "positive")
                elif number.p == 0:
                    stated.setdefault(symbol, (direction, "nonnegative"))
    return stated
