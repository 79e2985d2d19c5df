"""Ideas that remove equations, cases and powers, so that what is left is smooth."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ..checker.analysis.rewriting import Replace, Restate, Split
from ..checker.functions import HALF, exp, log
from ..checker.meaning import needs, poles
from ..checker.sequent import Lemma
from ..checker.terms import ONE, TRUE, ZERO, Term, equal, is_variable, negation, node, subterms
from .calculus import size_of
from .ideas import Plan, Tools
from .question import Question, is_an_equation, variables_of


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
    symbol, f = (
        calculus.expr(x),
        calculus.expr(calculus.fraction(equation.args[0] - equation.args[1])[0]),
    )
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
    """Of the innermost Abs, Max, Min or Piecewise; or else of a constraint with cases."""
    for term in subterms([question.conclusion, *question.constraints]):
        if term.is_constant or not question.context.has_value(term):
            continue
        if term.head == "abs":
            yield _by_cases(question, term, term.args[0] >= 0, term.args[0], -term.args[0])
        elif term.head in ("max", "min") and len(term.args) == 2:
            a, b = term.args
            yield _by_cases(question, term, a >= b if term.head == "max" else b >= a, a, b)
        elif term.head == "cases":
            rest = term.args[3] if term.args[2:3] == (TRUE,) else node("cases", *term.args[2:])
            yield _by_cases(
                question, term, term.args[0], term.args[1], rest if term.args[2:] else ZERO
            )
        elif term.head == "pow" and (power := tools.calculus.tidied(term.args[1])).head == "number":
            yield Plan([Replace(term, term.args[0] ** power.value)], depth=0, is_final=True)
        elif term.head == "pow" and not question.context.shows(term.args[0] > 0):
            base, exponent = term.args
            if question.context.shows(equal(base, 0)):
                is_decided = len(question.context.signs(exponent)) == 1
                value = ZERO if question.context.shows(exponent > 0) else ONE
                yield Plan([Replace(term, value) if is_decided else Split(exponent > 0)], 0)
            elif question.sign_of(base) > 0:
                yield Plan([Split(base > 0)], depth=0)
        else:
            continue
        return
    for h in question.context.known:
        if h.head == "or" and variables_of(h) & set(question.variables):
            open_cases = [case for case in h.args if not question.context.shows(negation(case))]
            if not any(map(question.context.shows, h.args)) and not _says_it_has_a_value(
                h, question
            ):
                yield Plan([Split(open_cases[0])], depth=0)
                return


def _says_it_has_a_value(formula: Term, question: Question) -> bool:
    return formula in needs(question.conclusion) or formula in map(
        negation, poles(question.conclusion)
    )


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
    for term in question.conclusion.args[1:]:
        if term.head == "abs" and not question.sign_of(term.args[0]):
            head, bound, [u] = question.conclusion.head, question.conclusion.args[0], term.args
            both = [Lemma(node(head, bound, v)) for v in (u, -u)]
            yield Plan([*both, Split(u >= 0)], depth=0, then=take_a_case)


def powers_as_exponentials(question: Question, tools: Tools) -> Iterator[Plan]:
    powers = [t for t in subterms([question.conclusion]) if t.head == "pow" and not t.is_constant]
    positive = [t for t in powers if question.context.shows(t.args[0] > 0)]
    if positive:
        yield Plan([Replace(positive[0], exp(positive[0].args[1] * log(positive[0].args[0])))], 0)


def take_out_factors(question: Question, tools: Tools) -> Iterator[Plan]:
    """A factor that keeps one sign, and a denominator, leave a smaller claim."""
    whole = tools.calculus.factored(question.gap)
    factors = whole.args if whole.head == "*" else (whole,)
    moving = [factor for factor in factors if not factor.is_constant]
    if len(moving) == 1 and moving[0].head == "^" and moving[0].value.denominator == 1:
        [base], k = moving[0].args, moving[0].value
        factors = (*(f for f in factors if f.is_constant), base ** (k - 1), base)
    elif len(moving) < 2:
        return
    signs = question.context.signs
    main = max(
        factors,
        key=lambda f: (
            not f.is_constant,
            {-1, 1} <= signs(f),
            len(signs(f)),
            f.head != "^",
            size_of(f),
        ),
    )
    others = list(factors)
    others.remove(main)
    rest = node("*", *others) if len(others) > 1 else others[0]
    if sign := question.sign_of(rest):
        yield Plan([restated(question, main, rest, sign, tools)], depth=0)
    elif len(moving) > 1:
        changing = min((f for f in moving if not question.sign_of(f)), key=size_of)
        if size_of(changing) < 8:
            yield Plan([Split(changing > 0)], depth=1)


def restated(question: Question, gap: Term, factor: Term, sign: int, tools: Tools) -> Restate:
    """The claim's difference is `factor` times `gap`, and the factor has this sign."""
    if sign < 0:
        gap, factor = tools.calculus.tidied(-gap), tools.calculus.tidied(-factor)
    return Restate(node(question.conclusion.head, gap, 0), factor)
