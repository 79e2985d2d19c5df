"""Ideas that remove equations, cases and powers, so that what is left is smooth."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ..checker.analysis.rewriting import Replace, Split
from ..checker.functions import HALF, exp, log
from ..checker.meaning import needs, poles
from ..checker.sequent import Lemma
from ..checker.terms import ONE, TRUE, ZERO, Term, equal, is_variable, negation, node, subterms
from .calculus import size_of
from .ideas import Plan, Tools, joined, restated
from .question import Question, beyond, variables_of
from .sampling import is_an_equation

_LONGEST_CONDITION = 8  # of a case that is taken on a guess


def solve_an_equation(question: Question, tools: Tools) -> Iterator[Plan]:
    """For a variable that it has to the first power, or as a square of known sign."""
    solutions = []
    for x in question.own_variables:  # one that is held between two equal ends
        below, above = ({end.term for end in question.ends(x, side)} for side in (False, True))
        solutions += [(x, value) for value in below & above]
    for equation in filter(is_an_equation, question.hypotheses):
        for x in filter(is_variable, variables_of(equation)):
            if (solved := _solved(equation, x, question, tools)) is not None:
                solutions.append((x, solved))

    def rank(solution: tuple[Term, Term]) -> tuple[bool, bool, int, str]:
        x, value = solution
        is_idle = x not in variables_of(question.gap) and not value.is_constant
        return is_idle, not question.context.has_value(value), size_of(value), repr(x)

    for x, value in sorted(solutions, key=rank)[:2]:
        yield Plan([Replace(x, value)], depth=0, is_final=value.is_constant)


def _solved(equation: Term, x: Term, question: Question, tools: Tools) -> Term | None:
    for side, other in (equation.args, equation.args[::-1]):
        if side is x and x not in variables_of(other):
            return other
    calculus = tools.calculus
    numerator = calculus.fraction(equation.args[0] - equation.args[1])[0]
    symbol, f = calculus.expr(x), calculus.expr(numerator)
    rest, own = f.as_independent(symbol, as_Add=True)
    for power in (1, 2):
        slope = own.coeff(symbol, power)
        if slope != 0 and not slope.has(symbol) and sp.expand_mul(own - slope * symbol**power) == 0:
            value, signs = calculus.term(-rest / slope), question.context.signs(x)
            if power == 1:
                return value
            if signs <= {0, 1} or signs <= {-1, 0}:
                return value**HALF if 1 in signs else -(value**HALF)
    return None


def take_a_case(question: Question, tools: Tools) -> Iterator[Plan]:
    """Of the innermost Abs, Max, Min, Piecewise or power; or else of a constraint with cases."""
    context = question.context
    for term in subterms([question.conclusion, *question.constraints]):
        if term.is_constant or not context.has_value(term):
            continue
        if branches := _branches(term):
            yield _by_cases(question, term, *branches)
            return
        if term.head == "pow" and (plan := _for_a_power(question, term, tools)):
            yield plan
            return
    guards = {*needs(question.conclusion), *map(negation, poles(question.conclusion))}
    for h in context.known:
        is_a_choice = h.head == "or" and h not in guards and not any(map(context.shows, h.args))
        if is_a_choice and variables_of(h) & set(question.variables):
            open_cases = [case for case in h.args if not context.shows(negation(case))]
            yield Plan([Split(open_cases[0])], depth=0)
            return


def _branches(term: Term) -> tuple[Term, Term, Term] | None:
    """A condition, the term where that holds, and the term where it does not."""
    args = term.args
    if term.head == "abs":
        return args[0] >= 0, args[0], -args[0]
    if term.head in ("max", "min") and len(args) > 1:
        first, rest = args[0], args[1] if len(args) == 2 else node(term.head, *args[1:])
        first, rest = (rest, first) if first.is_constant else (first, rest)
        return beyond(first, rest, term.head == "max"), first, rest
    if term.head == "cases":
        rest = args[3] if args[2:3] == (TRUE,) else node("cases", *args[2:])
        return args[0], args[1], rest if args[2:] else ZERO
    return None


def _for_a_power(question: Question, power: Term, tools: Tools) -> Plan | None:
    """It is smooth once its exponent is a number, or its base is positive."""
    context, (base, exponent) = question.context, power.args
    if (k := tools.calculus.tidied(exponent)).head == "number":
        return Plan([Replace(power, base**k.value)], depth=0, is_final=True)
    if context.shows(equal(base, 0)):
        if len(context.signs(exponent)) > 1:
            return Plan([Split(exponent > 0)], depth=0)
        return Plan([Replace(power, ZERO if context.shows(exponent > 0) else ONE)], depth=0)
    if not context.shows(base > 0) and question.sign_of(base) > 0:
        return Plan([Split(base > 0)], depth=0)
    return None


def _by_cases(question: Question, term: Term, condition: Term, then: Term, otherwise: Term) -> Plan:
    if question.context.shows(condition):
        return Plan([Replace(term, then)], depth=0, is_final=True)
    is_ordered = condition.head == ">=" and term.head != "cases"
    opposite = node(">=", *condition.args[::-1]) if is_ordered else negation(condition)
    if question.context.shows(opposite):
        return Plan([Replace(term, otherwise)], depth=0, is_final=True)
    is_seen = is_ordered and question.is_well_sampled
    if is_seen and (sign := question.sign_of(condition.args[0] - condition.args[1])):
        known, value = (condition, then) if sign > 0 else (opposite, otherwise)
        return Plan([Lemma(known), Replace(term, value)], depth=0)
    return Plan([Split(condition)], depth=0, is_final=len(question.variables) == 1)


def drop_an_absolute_value(question: Question, tools: Tools) -> Iterator[Plan]:
    """|u| <= v is the two claims u <= v and -u <= v, and neither needs the sign of u."""
    bound, lesser = question.conclusion.args
    if lesser.head == "abs" and not question.sign_of(u := lesser.args[0]):
        both = [Lemma(question.alike(bound, v)) for v in (u, -u)]
        yield Plan([*both, Split(u >= 0)], depth=0, then=take_a_case)


def powers_as_exponentials(question: Question, tools: Tools) -> Iterator[Plan]:
    for term in subterms([question.conclusion]):
        if term.head == "pow" and not term.is_constant and question.context.shows(term.args[0] > 0):
            yield Plan([Replace(term, exp(term.args[1] * log(term.args[0])))], depth=0)
            return


def take_out_factors(question: Question, tools: Tools) -> Iterator[Plan]:
    """A factor that keeps one sign, and a denominator, leave a smaller claim."""
    whole = tools.calculus.factored(question.gap)
    factors = list(whole.args) if whole.head == "*" else [whole]
    moving = [factor for factor in factors if not factor.is_constant]
    if len(moving) == 1 and moving[0].head == "^" and moving[0].value.denominator == 1:
        [base], k = moving[0].args, moving[0].value
        factors = [*(f for f in factors if f.is_constant), base ** (k - 1), base]
    elif len(moving) < 2:
        return

    def difficulty(factor: Term) -> tuple[int, ...]:
        signs = question.context.signs(factor)
        is_open, is_a_power = {-1, 1} <= signs, factor.head == "^"
        return not factor.is_constant, is_open, len(signs), not is_a_power, size_of(factor)

    factors.remove(main := max(factors, key=difficulty))
    if step := restated(question, main, joined("*", factors), tools):
        yield Plan([step], depth=0)
    elif len(moving) > 1:
        changing = min((f for f in moving if not question.sign_of(f)), key=size_of, default=whole)
        if size_of(changing) < _LONGEST_CONDITION:
            yield Plan([Split(changing > 0)])
