"""The variables of a claim in order, and the step that names them for one of its inequalities.

The unknowns come first, by name; a negative unknown d is the variable -d. The other variables
follow as they first appear. The survey offers facts, and the step takes those that the checker
will accept for this inequality.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..base.limits import MAX_VARIABLES
from ..checker.context import Context
from ..checker.expansion import Variable
from ..checker.meaning import equation_of
from ..checker.naming import Known, Name, as_fact, is_valid, with_rows
from ..checker.polynomials.goal import Case, Choice, Fact, Sign
from ..checker.sequent import Sequent
from ..checker.terms import ONE, TRUE, ZERO, Term, any_of, equal, node, unequal
from ..errors import InvalidCertificateError, InvalidInputError
from ..naming.facts import together
from ..symbolic.numbers import minimal_polynomial
from ..symbolic.spelling import natural_order
from .survey import OldSurvey

_WEAKER: dict[Sign, Sign] = {"positive": "nonnegative", "nonnegative": "real"}


class OldNames:
    def __init__(self, survey: OldSurvey) -> None:
        self.survey, spelling = survey, survey.spelling
        plain = sorted(survey.unknowns, key=lambda x: natural_order(spelling.expr(x)))
        self.terms = (*plain, *survey.derived)
        if len(self.terms) > MAX_VARIABLES:
            raise InvalidInputError(f"there are more than {MAX_VARIABLES:,} variables")
        self.size, self.index = len(self.terms), {term: i for i, term in enumerate(self.terms)}
        self.plain_symbols = [*map(spelling.expr, plain)]
        oriented = [*map(survey.shapes.orientation, plain)]
        oriented += [(survey.constants.get(t, 1), sign) for t, sign in survey.derived.items()]
        self.variables = tuple(
            Variable(
                t,
                d < 0,
                sign,
                "constant"
                if t in survey.constants
                else "whole"
                if survey.shapes.is_whole(t)
                else "real",
            )
            for t, (d, sign) in zip(self.terms, oriented)
        )

    def step(self, sequent: Sequent, constraints: Known, definitions: Known) -> Name:
        context = with_rows(sequent.context, self.terms)
        variables = tuple(_weakened(variable, context) for variable in self.variables)
        step = Name(variables, tuple(self.survey.rewritten.items()))
        step.expander.difference(*sequent.conclusion.args)
        stated, _ = self._chosen(step, constraints, context)
        assumed, _ = self._chosen(step, Known(self._assumed), context, may_repeat=True)
        equations, _ = self._chosen(step, Known(self._equations), context, may_repeat=True)
        defined, _ = self._chosen(step, definitions, context)
        links = tuple(self._links(step, context))
        return replace(step, known=together([stated, assumed, equations, defined]), links=links)

    def _chosen(
        self, step: Name, known: Known, context: Context, may_repeat: bool = False
    ) -> tuple[Known, Case]:
        """Without what says nothing new, or cannot be shown here.

        An old file counts its facts by position, so there a trivial one takes the latter's place.
        """
        expander, version = step.expander, self.survey.version
        facts: list[tuple[Term, Fact]] = []
        for term in known.facts:
            fact = as_fact(expander.difference(*term.args), term.head, expander.domain)
            is_repeated = version > 1 and not may_repeat and any(fact == f for _, f in facts)
            if is_repeated or expander.domain.implies(*fact):
                continue
            if _is_accepted(step.fact, term, context):
                facts.append((term, fact))
            else:
                facts.append((ZERO >= ZERO, fact))
        choices: list[tuple[tuple[Term, tuple[Known, ...]], Choice]] = []
        for formula, cases in known.choices:
            inside = [
                self._chosen(step, k, context.assuming(f)) for k, f in zip(cases, formula.args)
            ]
            choice = tuple(case for _, case in inside)
            if Case() in choice or any(choice == other for _, other in choices):
                continue
            if context.shows(formula):
                choices.append(((formula, tuple(own for own, _ in inside)), choice))
            else:
                choices.append(((any_of(TRUE), (Known(),)), choice))
        written, read = (
            tuple(tuple(pair[k] for pair in pairs) for pairs in (facts, choices)) for k in (0, 1)
        )
        return Known(*written), Case(*read)  # type: ignore[arg-type]

    def _links(self, step: Name, context: Context) -> Iterator[tuple[str, Term, Term]]:
        for link in self.survey.links:
            if not any(step.expander.read(term).denominators for term in link[1:]):
                if _is_accepted(step.link, *link, context):
                    yield link
                else:
                    yield "exp", ZERO, ONE

    @cached_property
    def _assumed(self) -> tuple[Term, ...]:
        """What the symbols' assumptions say beyond the variables' signs."""
        shapes, facts = self.survey.shapes, []
        for term, is_negated, sign, kind in self.variables[: len(self.plain_symbols)]:
            x, signs = -term if is_negated else term, shapes.assumed(term)
            if signs == {0}:
                facts.append(equal(x, 0))
            elif kind == "whole" and sign == "positive":
                facts.append(x >= 1)
            elif 0 not in signs:
                facts.append(unequal(term, 0))
            if (-1 if is_negated else 1) not in signs:  # a constraint gave the direction
                facts.append(x <= 0)
        for power, (base, symbol) in self.survey.exponentials.items():
            direction, sign = shapes.orientation(symbol)
            if sign != "real":
                is_above = (direction > 0) == (base.head != "number" or base.value > 1)
                sides = (power, ONE) if is_above else (ONE, power)
                facts.append(node(">" if sign == "positive" else ">=", *sides))
        return tuple(facts)

    @cached_property
    def _equations(self) -> tuple[Term, ...]:
        """The equation of each algebraic constant. Version 1 has it for b**(1/k) alone."""
        facts = []
        for c in self.survey.constants:
            if c.head == "^" and c.args[0].head == "number" and c.value.numerator == 1:
                facts.append(equal(c**c.value.denominator, c.args[0]))
            elif self.survey.version > 1 and (
                found := minimal_polynomial(c, self.survey.spelling.expr(c))
            ):
                facts.append(equation_of(c, found))
        return tuple(facts)


def _weakened(variable: Variable, context: Context) -> Variable:
    """A sign that the survey saw may hold only in another part of the claim."""
    while variable.sign != "real" and not is_valid(variable, context):
        kind = "real" if variable.kind == "constant" else variable.kind
        variable = variable._replace(sign=_WEAKER[variable.sign], kind=kind)
    return variable


def _is_accepted(check: Callable[..., Any], *arguments: Any) -> bool:
    try:
        check(*arguments)
    except InvalidCertificateError:
        return False
    return True
