"""The step from terms to polynomials: some terms get names, and some facts of them are kept."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..base.limits import MAX_VARIABLES
from .context import Context
from .evaluation import enclosure
from .expansion import Expander, Variable
from .intervals import absolute, is_finite
from .meaning import facts_of, in_range, needs, no_pole
from .polynomials import polynomial as poly
from .polynomials.goal import Background, Case, Fact, Goal, Link
from .polynomials.quotient import Quotient
from .proof import require
from .sequent import Sequent
from .terms import RELATIONS, Term, all_of, any_of, is_formula, negation, node

SIGNS_OF = {"real": {-1, 0, 1}, "nonnegative": {0, 1}, "positive": {1}}
LINKED = ("exp", "sin", "cos", "atan")
_BITS_OF_A_CONSTANT = 320


@dataclass(frozen=True)
class Known:
    """Comparisons, and disjunctions with what is taken from each of their cases."""

    facts: tuple[Term, ...] = ()
    choices: tuple[tuple[Term, tuple[Known, ...]], ...] = ()


@dataclass(frozen=True)
class Name:
    """Each point of the sequent gives the variables values, at which all of the new goal holds.

    So the step checks that each variable has its sign, that each rewriting is an identity, and that
    each fact is evident from the hypotheses and from the table's rows for the named terms.
    """

    variables: tuple[Variable, ...]
    rewrites: tuple[tuple[Term, Term], ...] = ()
    known: Known = Known()
    links: tuple[tuple[str, Term, Term], ...] = ()  # (f, u, f(u)), for Taylor bounds
    on_terms = True

    @cached_property
    def expander(self) -> Expander:
        return _expander(self.variables, self.rewrites)

    def reduce(self, goal: Sequent) -> list[Goal]:
        require(len(self.variables) <= MAX_VARIABLES, "there are too many variables")
        require(goal.conclusion.head in (">=", ">"), "the claim is not an inequality")
        terms = tuple(variable.term for variable in self.variables)
        require(not any(map(is_formula, terms)), "a formula is named as a number")
        context = with_rows(goal.context, terms)
        for variable in self.variables:
            require(is_valid(variable, context), "a variable is not of its sign or kind")
        for pair in self.rewrites:
            require(is_identity(*pair, context), "a rewriting is not an identity")
        numerator, denominators = self._difference(goal.conclusion, context)
        facts, choices = self._case(self.known, context)
        kinds = [variable.kind for variable in self.variables]
        enclosures = tuple((i, *_size(terms[i])) for i, k in enumerate(kinds) if k == "constant")
        integers = tuple(i for i, kind in enumerate(kinds) if kind == "whole")
        background = Background(
            choices, tuple(self.link(*k, context) for k in self.links), integers
        )
        is_strict, signs = goal.conclusion.head == ">", self.expander.domain.signs
        return [Goal(numerator, signs, facts, is_strict, denominators, enclosures, background)]

    def fact(self, comparison: Term, context: Context) -> Fact:
        require(comparison.head in RELATIONS and context.shows(comparison), "a fact is not given")
        return as_fact(self._difference(comparison, context), comparison.head, self.expander.domain)

    def link(self, function: str, argument: Term, value: Term, context: Context) -> Link:
        require(function in LINKED, "a link is to no known function")
        # A sum of one term is that term. It lets a quotient have a name and still be read in full.
        is_alias = argument.head == "+" and len(argument.args) == 1
        exact = node(function, argument.args[0] if is_alias else argument)
        require(exact is value or context.same(exact, value), "a link is not an identity")
        sides = [self._read(term, context) for term in (argument, value)]
        require(not any(side.denominators for side in sides), "a link is not a polynomial")
        return Link(function, sides[0].numerator, sides[1].numerator)

    def _case(self, known: Known, context: Context) -> Case:
        choices = []
        for formula, cases in known.choices:
            is_given = formula.head == "or" and len(cases) == len(formula.args)
            require(is_given and context.shows(formula), "a choice is not given")
            inside = [context.assuming(part) for part in formula.args]
            choices.append(tuple(map(self._case, cases, inside)))
        return Case(tuple(self.fact(fact, context) for fact in known.facts), tuple(choices))

    def _difference(self, comparison: Term, context: Context) -> Quotient:
        for side in comparison.args:
            self._read(side, context)
        return self.expander.difference(*comparison.args)

    def _read(self, term: Term, context: Context) -> Quotient:
        conditions = self.expander.conditions(term)
        require(all(map(context.shows, conditions)), "a term is not shown to have a value")
        return self.expander.read(term)


@lru_cache(maxsize=4)
def _expander(variables: tuple[Variable, ...], rewrites: tuple[tuple[Term, Term], ...]) -> Expander:
    """The search has just expanded the same terms, and a large claim is slow to expand."""
    return Expander(variables, dict(rewrites))


@lru_cache(maxsize=1)  # the search asks just before the step does
def with_rows(context: Context, terms: tuple[Term, ...]) -> Context:
    """With what the table says of these terms, wherever they are in range and finite."""
    laws: list[Term] = []
    for term in filter(facts_of, terms):
        exceptions = [*map(negation, (*in_range(term), *no_pole(term)))]
        laws += [any_of(*exceptions, all_of(*facts_of(term)))] if exceptions else facts_of(term)
    return context.assuming(*laws)


def is_valid(variable: Variable, context: Context) -> bool:
    term, is_negated, sign, kind = variable
    signs = {-s if is_negated else s for s in context.signs(term)}
    if not (signs <= SIGNS_OF[sign] or context.is_absurd):
        return False
    if kind == "constant":
        return sign == "positive" and term.is_constant and context.has_value(term)
    return kind == "real" or context.is_whole(term) and kind == "whole"


def is_identity(left: Term, right: Term, context: Context) -> bool:
    """Wherever both have values."""
    are_terms = not is_formula(left) and not is_formula(right)
    return are_terms and context.assuming(*needs(left), *needs(right)).same(left, right)


def as_fact(gap: Quotient, relation: str, domain: Goal) -> Fact:
    """N/D has the sign of N*D, for no denominator is 0."""
    if relation == "==":
        return Fact(gap.numerator, "==")
    if relation == "!=":
        return Fact(poly.multiply(gap.numerator, gap.numerator), ">")
    signed = [f for f, k in gap.denominators if k % 2 and not domain.plainly_nonnegative(f)]
    product = poly.multiply(gap.numerator, *signed) if signed else gap.numerator
    return Fact(product, ">" if relation == ">" else ">=")


def _size(constant: Term) -> tuple[poly.Rational, poly.Rational]:
    for bits in (_BITS_OF_A_CONSTANT, 4 * _BITS_OF_A_CONSTANT):
        low, high = absolute(enclosure(constant, bits=bits))
        if is_finite(high) and (high - low) * 2**300 <= low:
            break
    require(low > 0 and is_finite(high), "a constant is too large or too small")
    return low, high
