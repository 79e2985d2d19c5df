"""The step `name` for one inequality: its variables in order, and the facts that it keeps.

The unknowns come first, by name; a negative unknown d is the variable -d. The other variables
follow as they first appear. The survey offers facts, and the step takes those that the checker
will accept and that say something new.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from ..base.budget import work_limit
from ..base.limits import MAX_READING_WORK
from ..base.messages import abbreviate
from ..checker.context import Context
from ..checker.expansion import Variable
from ..checker.meaning import equation_of
from ..checker.naming import Known, Name, as_fact, with_rows
from ..checker.polynomials.goal import Case, Choice, Fact, Sign
from ..checker.sequent import Sequent
from ..checker.terms import ONE, ZERO, Term, equal, unequal, whole
from ..checker.translation.coercion import to_sympy
from ..errors import InvalidCertificateError, InvalidInputError
from ..symbolic.numbers import minimal_polynomial
from ..symbolic.spelling import Spelling, natural_order
from ..symbolic.structure import beyond
from .facts import all_known, together
from .survey import Survey


def naming(sequent: Sequent, hypotheses: Sequence[Term], spelling: Spelling) -> Name:
    """Make the step, from these of the sequent's hypotheses. It raises if they are too large."""
    constraints = [h for h in hypotheses if not _is_told_by_a_variable(h)]
    try:
        with work_limit(MAX_READING_WORK):
            survey = Survey([sequent.conclusion, *constraints], sequent.context, spelling)
            return _step(sequent, constraints, survey, spelling)
    except InvalidInputError as error:
        if not isinstance(error.subexpression, Term):
            raise
        part = spelling.expr(error.subexpression)
        raise InvalidInputError(
            f"{abbreviate(part)} is too large: {error}. Name a repeated part with a "
            "new symbol, or prove the parts separately",
            part,
        ) from None


def values_of_unknowns(step: Name, values: Sequence[sp.Expr]) -> dict[Term, sp.Expr]:
    """Translate values of the variables. An unknown in an exponent alone follows from its power."""
    found = {}
    for (term, is_negated, _, _), value in zip(step.variables, values):
        if term.head == "unknown":
            found[term] = -value if is_negated else value
        elif term.head in ("exp", "pow") and term.args[-1].head == "unknown":
            base = to_sympy(term.args[0].value) if term.args[0].head == "number" else sp.E
            found.setdefault(term.args[-1], sp.log(value) / sp.log(base))
    return found


def _step(
    sequent: Sequent, constraints: Sequence[Term], survey: Survey, spelling: Spelling
) -> Name:
    plain = sorted(survey.unknowns, key=lambda x: natural_order(spelling.expr(x)))
    terms = (*plain, *survey.derived)
    context = with_rows(sequent.context, terms)
    variables = tuple(_variable(term, term in survey.constants, context) for term in terms)
    step = Name(variables, tuple(survey.rewritten.items()))
    step.expander.difference(*sequent.conclusion.args)
    implied = [*_beyond_the_signs(variables[: len(plain)], survey, context)]
    implied += filter(None, (_equation(t, spelling) for t in terms if t in survey.constants))
    known = _chosen(step, all_known([*constraints, *implied]), context)[0]
    definitions = sorted(survey.everywhere.definitions, key=lambda pair: terms.index(pair[0]))
    with suppress(InvalidInputError):  # these are too large to multiply out, and may not be needed
        known = _chosen(step, together([known, *(own for _, own in definitions)]), context)[0]
    links = tuple(link for link in survey.links if _is_accepted(step.link, *link, context))
    return replace(step, known=known, links=links)


def _is_told_by_a_variable(hypothesis: Term) -> bool:
    """That a term is whole would bring in its floor; that an exponent is positive, the exponent."""
    is_a_sign = (
        hypothesis.head[0] == ">"
        and {a.head for a in hypothesis.args if a is not ZERO} == {"unknown"}
        and ZERO in hypothesis.args
    )
    return (
        is_a_sign
        or hypothesis.head == "=="
        and hypothesis is whole(hypothesis.args[0])
        and hypothesis.args[0].head == "unknown"
    )


def _variable(term: Term, is_constant: bool, context: Context) -> Variable:
    signs = context.signs(term)
    is_negated = (is_constant or term.head == "unknown") and 1 not in signs and -1 in signs
    signs = {-s for s in signs} if is_negated else signs
    sign: Sign = "real" if -1 in signs else "nonnegative" if 0 in signs else "positive"
    is_whole = term.head in ("unknown", "floor", "ceiling") and context.is_whole(term)
    is_constant = is_constant and sign == "positive"
    return Variable(
        term, is_negated, sign, "constant" if is_constant else "whole" if is_whole else "real"
    )


def _beyond_the_signs(
    unknowns: Sequence[Variable], survey: Survey, context: Context
) -> Iterator[Term]:
    """Yield what the signs of the unknowns say, and those of the variables do not."""
    for term, is_negated, sign, kind in unknowns:
        if (signs := context.signs(term)) == {0}:
            yield equal(term, 0)
        elif kind == "whole" and sign == "positive":
            yield (-term if is_negated else term) >= 1
        elif signs == {-1, 1}:
            yield unequal(term, 0)
    for power, (base, x) in survey.exponentials.items():
        if not (signs := context.signs(x)) >= {-1, 1}:
            is_above = (1 in signs) == (base.head != "number" or base.value > 1)
            yield beyond(power, ONE, is_above, 0 not in signs)


def _equation(constant: Term, spelling: Spelling) -> Term | None:
    """Return the equation of an algebraic constant."""
    if constant.head == "^" and constant.args[0].head == "number" and constant.value.numerator == 1:
        return equal(constant**constant.value.denominator, constant.args[0])
    coefficients = minimal_polynomial(constant, spelling.expr(constant))
    return equation_of(constant, coefficients) if coefficients else None


def _chosen(step: Name, offered: Known, context: Context) -> tuple[Known, Case]:
    """Leave out what says nothing new, or cannot be shown here. Return the rest in both forms."""
    expander = step.expander
    facts: dict[Hashable, tuple[Term, Fact]] = {}
    for term in offered.facts:
        fact = as_fact(expander.difference(*term.args), term.head, expander.domain)
        key = frozenset(fact.polynomial.items()), fact.relation
        is_new = key not in facts and not expander.domain.implies(*fact)
        if is_new and _is_accepted(step.fact, term, context):
            facts[key] = term, fact
    written: list[tuple[Term, tuple[Known, ...]]] = []
    choices: list[Choice] = []
    for formula, cases in offered.choices:
        inside = [_chosen(step, k, context.assuming(f)) for k, f in zip(cases, formula.args)]
        choice = tuple(case for _, case in inside)
        if Case() not in choice and choice not in choices and context.shows(formula):
            written.append((formula, tuple(known for known, _ in inside)))
            choices.append(choice)
    terms, read = tuple(t for t, _ in facts.values()), tuple(f for _, f in facts.values())
    return Known(terms, tuple(written)), Case(read, tuple(choices))


def _is_accepted(check: Callable[..., Any], *arguments: Any) -> bool:
    try:
        check(*arguments)
    except InvalidCertificateError:
        return False
    return True
