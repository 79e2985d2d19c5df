"""The two kinds of goal as the rules see them: a sequent on terms, and a goal on polynomials."""

import itertools
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from ..base.settings import Run
from ..checker.analysis.rewriting import Replace
from ..checker.naming import Name
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.algebra import Denominators
from ..checker.polynomials.goal import Case, Goal
from ..checker.polynomials.polynomial import Permutation, Polynomial
from ..checker.proof import Proof, Step
from ..checker.sequent import Evident, Sequent, Unfold, is_evident
from ..checker.terms import ZERO, Term, substituted, subterms
from ..checker.translation.coercion import to_mpq, to_sympy
from ..errors import InvalidInputError
from ..naming.names import naming
from ..naming.outline import Outline
from ..numerics.arrays import DOUBLE, Array
from ..numerics.factoring import factorisation
from ..paper.proofs.refinement import Undecided
from ..points.finder import PointFinder
from ..points.landscape import Landscape
from ..points.polynomial_values import Conditions
from ..points.program import usable_hypotheses
from ..points.sampling import Sample
from ..points.symmetry import symmetries
from ..points.term_values import FloatValues
from ..symbolic.calculus import Calculus, fresh
from ..symbolic.entries import has_a_special_function, is_about_totals
from ..symbolic.plain_numbers import written
from ..symbolic.spelling import Spelling
from ..symbolic.structure import is_transcendental, size_of, variables_of
from .length import efforts_for_a_sequent, is_the_papers, is_worth_shortening
from .proposals import Counterexample, Kind

# It returns whether a point refutes the claim as the user put it, with what the terms leave out.
Judge: TypeAlias = Callable[[Mapping[Term, sp.Expr]], object]

FEW_VARIABLES = 5  # with more, multiplying a claim out is dear

_TERMS_IN_A_MILLISECOND = 25  # for the least that a rule does with a polynomial
_COST_OF_ASKING, _NODES_OF_A_SMALL_GOAL = 0.75, 25
_STARTS = 8


@dataclass
class Workspace:
    """What all the goals of one call share."""

    run: Run
    spelling: Spelling
    taken: set[str]  # the names in the user's claim
    calculus: Calculus = field(default_factory=Calculus)
    memory: dict[Hashable, Any] = field(default_factory=dict)  # for rules that meet a thing again
    refusal: InvalidInputError | None = None  # why the claim has no form as polynomials
    obstacle: Undecided | None = None  # why circuits or squares have failed on the claim itself


class TermSituation(Landscape):
    """A sequent. It has a judge if the user stated it, or stated a formula that it is a part of."""

    least_cost = 0

    def __init__(self, sequent: Sequent, workspace: Workspace, judge: Judge | None = None) -> None:
        self.workspace, self.calculus, self.judge = workspace, workspace.calculus, judge
        super().__init__(sequent)

    @property
    def goal(self) -> Sequent:
        return self.sequent

    @property
    def kinds(self) -> Sequence[Kind]:
        """A *difference* is an inequality whose sides vary."""
        kinds: Sequence[Kind] = ("formula", "inequality", "difference")
        own = [*kinds[: 1 + self.is_inequality + (self.is_inequality and not self.gap.is_constant)]]
        if is_about_totals(self.conclusion, self.context):
            own += ["formula of totals", "totals"] if "difference" in own else ["formula of totals"]
        if "difference" in own and has_a_special_function(self.gap):
            own.append("special")
        return own

    @cached_property
    def key(self) -> Hashable:
        return frozenset(self.context.known), self.conclusion, self.judge

    @cached_property
    def cost_of_asking(self) -> float:
        """Derivatives can swell, and the search must not lose itself among the large ones."""
        is_made_up = not self.judge and is_transcendental(self.gap)
        size = size_of(self.gap) / _NODES_OF_A_SMALL_GOAL if is_made_up else 1
        return float(_COST_OF_ASKING * max(size, 1) ** 1.5)

    def at_a_glance(self) -> Proof | Counterexample | None:
        """The user's own inequality gets none, for the paper's method has the first turn there."""
        if self.judge and self.is_inequality:
            return None
        if self.is_evident():
            return Proof(Evident())
        if not self.is_inequality:
            last = (
                self.conclusion.args[-1:]
                if self.conclusion.head == "and" and not self.judge
                else ()
            )
            found = (
                self.after(Unfold(), Unfold().reduce(self.sequent)[-1]).at_a_glance()
                if last
                else None
            )
            return found if isinstance(found, Counterexample) else None
        return (
            self.failure
            and Counterexample({x: to_sympy(v) for x, v in self.failure.items()})
            or None
        )

    def is_evident(self) -> bool:
        """Multiplying out can be dear, so floats first say whether the sides seem equal."""
        if self.context.shows(self.conclusion):
            return True
        # Floats take f(u) and f(v) for two unknowns, though u and v may be equal.
        is_seen = self.conclusion.head == ">=" and not any(x.args for x in self.variables)
        if is_seen and self.is_well_sampled and not self.seems_zero(self.gap):
            return False
        return is_evident(self.sequent)

    def after(self, step: Step, goal: Sequent | Goal) -> TermSituation | PolynomialSituation:
        if isinstance(goal, Goal):
            return PolynomialSituation(goal, self, is_main=True)
        return TermSituation(goal, self.workspace, self.judge if isinstance(step, Unfold) else None)

    def confirmed(self, found: Counterexample, chain: Sequence[Step]) -> Counterexample | None:
        values = dict(found.values)
        for step in reversed(chain):  # an unknown that was replaced has the value that stood for it
            if (
                isinstance(step, Replace)
                and step.old.head == "unknown"
                and variables_of(step.new) <= values.keys()
            ):
                numbers = {x: self.calculus.term(value) for x, value in values.items()}
                values[step.old] = written(substituted(step.new, numbers))
        if self.judge:
            values = (
                values
                if self.conclusion.is_constant or not values
                else {**self._any_point, **values}
            )
            return Counterexample(values) if self.judge(values) else None
        point = {x: to_mpq(value) for x, value in values.items() if value.is_Rational}
        return Counterexample(values) if point and self.fails_at(point) else None

    def efforts_to_shorten(self, proof: Proof) -> int:
        if isinstance(proof.step, Name) and not self.is_transcendental:
            stays = self.judge and is_the_papers(proof.children[0])
            return int(not stays and is_worth_shortening(self.named[1], proof.children[0]))
        return efforts_for_a_sequent(self.sequent, proof)

    def new_variables(self, count: int = 1, letters: Sequence[str] = "tuvwsz") -> list[Term]:
        own = subterms([*self.context.known, self.conclusion])
        taken = self.workspace.taken | {t.value.name for t in own if t.head == "unknown"}
        return fresh(taken, count, letters)

    @cached_property
    def finder(self) -> PointFinder:
        """This looks for points under all the hypotheses, whether or not they bear on the claim."""
        return PointFinder(self.gap, self.context)

    @cached_property
    def named(self) -> tuple[Name, Goal]:
        """This is the step to polynomials, with the goal that it leaves."""
        known = self.constraints
        if not (self.judge or self.gap.is_constant or is_transcendental(self.gap)):
            known = tuple(h for h in known if not is_transcendental(h))
        step = naming(self.sequent, known, self.workspace.spelling)
        return step, step.reduce(self.sequent)[0]

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.named[0], self.conclusion)

    @cached_property
    def tightest_point(self) -> Array | None:
        """These are the values of the named variables where the claim has the least room."""
        for low in self.finder.minima(_STARTS)[:1] if self.finder.program else ():
            values = FloatValues(dict(zip(self.finder.program.variables, low.point)))  # type: ignore[union-attr]
            return np.array(
                [
                    values.of(-t if is_negated else t)
                    for t, is_negated, _, _ in self.named[0].variables
                ]
            )
        return None

    @cached_property
    def _any_point(self) -> Mapping[Term, sp.Expr]:
        """The hypotheses that were set aside have to hold at a counterexample too."""
        if len(self.hypotheses) == len(usable_hypotheses(self.context)):
            return {}
        finder = PointFinder(ZERO, self.context)
        return next(itertools.chain(finder.simple_points(), finder.anywhere(2)), {})


@dataclass
class PolynomialSituation:
    """A goal on polynomials, which the step `name` has made of the inequality `origin`."""

    goal: Goal
    origin: TermSituation
    is_main: bool  # whether it is that inequality itself, perhaps with its denominators cleared
    cost_of_asking = _COST_OF_ASKING

    @property
    def is_stated(self) -> bool:
        return self.is_main and self.origin.judge is not None

    @property
    def run(self) -> Run:
        return self.origin.workspace.run

    @property
    def outline(self) -> Outline:
        return self.origin.outline

    @property
    def kinds(self) -> Sequence[Kind]:
        return ("quotient" if self.goal.denominators else "polynomial",)

    @cached_property
    def key(self) -> Hashable:
        goal = self.goal
        polynomials = ((goal.polynomial, goal.strict), *goal.facts, *goal.denominators)
        frozen = tuple((frozenset(f.items()), more) for f, more in polynomials)
        return id(self.origin), frozen, goal.signs, len(goal.enclosures), repr(goal.background)

    @property
    def least_cost(self) -> float:
        return 0 if self.is_main else len(self.goal.polynomial) / _TERMS_IN_A_MILLISECOND

    def at_a_glance(self) -> Counterexample | None:
        """Tell if the goal fails, in floats, at a point of which all that is known holds."""
        goal, (choices, links, integers) = self.goal, self.goal.background
        if (
            self.is_main
            or goal.denominators
            or links
            or integers
            or goal.plainly_nonnegative(goal.polynomial)
        ):
            return None
        failures = self.sample.failures(thorough=False)
        with DOUBLE.active():
            return (
                Counterexample({})
                if Conditions(Case((), choices), goal).hold(failures, 0).any()
                else None
            )

    def after(self, step: Step, goal: Goal) -> PolynomialSituation:
        is_cleared = isinstance(step, Denominators) and _is_the_numerator(self.goal, goal)
        return PolynomialSituation(goal, self.origin, self.is_main and is_cleared)

    def confirmed(self, found: Counterexample, chain: Sequence[Step]) -> Counterexample | None:
        return self.origin.confirmed(found, ()) if self.is_main and found.values else None

    def efforts_to_shorten(self, proof: Proof) -> int:
        return int(is_worth_shortening(self.goal, proof))

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.goal)

    @cached_property
    def group(self) -> tuple[Permutation, ...]:
        return symmetries(self.goal)

    @cached_property
    def factors(self) -> tuple[Polynomial, list[tuple[Polynomial, int]]]:
        return factorisation(self.goal.polynomial)

    def needs_more_facts(self, thorough: bool = False) -> bool:
        """Tell whether the goal fails within its signs and facts, so that algebra is no use."""
        return len(self.sample.failures(thorough)) > 0


def _is_the_numerator(quotient: Goal, goal: Goal) -> bool:
    """The other goals that the step leaves are the signs of denominators."""
    return not any(goal.polynomial in (f, poly.scale(f, -1)) for f, _ in quotient.denominators)
