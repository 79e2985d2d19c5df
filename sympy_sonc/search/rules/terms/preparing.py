"""Rules that remove equations, cases and powers, so that what is left is smooth."""

import sympy as sp

from ....checker.analysis.rewriting import Replace, Restate, Split
from ....checker.functions import HALF
from ....checker.meaning import needs, poles
from ....checker.sequent import Lemma
from ....checker.terms import ONE, TRUE, ZERO, Term, equal, is_variable, negation, node, subterms
from ....symbolic.structure import (
    beyond,
    conjuncts,
    is_an_equation,
    is_an_index,
    joined,
    size_of,
    variables_of,
)
from ...proposals import Proposals, Reduction
from ...situations import TermSituation
from .restating import DEEPER, restated

_LONGEST_CONDITION = 8  # of a case that is taken on a guess


def put_in_a_definition(situation: TermSituation) -> Proposals:
    """A hypothesis x == u, where u is without x, takes a variable out of the claim."""
    for equation in filter(is_an_equation, situation.hypotheses):
        x, value = equation.args
        if x in situation.own_variables and x not in variables_of(value):
            yield Reduction(
                [Replace(x, value)], supersedes=value.is_constant or not situation.judge
            )
            return


def solve_an_equation(situation: TermSituation) -> Proposals:
    """Solve for a variable that it has to the first power, or as a square of known sign."""
    solutions = []
    for x in situation.own_variables:  # one that is held between two equal ends
        below, above = ({end.term for end in situation.ends(x, side)} for side in (False, True))
        solutions += [(x, value) for value in below & above]
    for equation in filter(is_an_equation, situation.hypotheses):
        for x in filter(is_variable, variables_of(equation)):
            if (solved := _solved(equation, x, situation)) is not None:
                solutions.append((x, solved))

    def rank(solution: tuple[Term, Term]) -> tuple[bool, bool, int, str]:
        x, value = solution
        is_idle = x not in variables_of(situation.gap) and not value.is_constant
        return is_idle, not situation.context.has_value(value), size_of(value), repr(x)

    for x, value in sorted(solutions, key=rank)[:2]:
        yield Reduction([Replace(x, value)], supersedes=value.is_constant)


def _solved(equation: Term, x: Term, situation: TermSituation) -> Term | None:
    for side, other in (equation.args, equation.args[::-1]):
        if side is x and x not in variables_of(other):
            return other
    calculus = situation.calculus
    numerator = calculus.fraction(equation.args[0] - equation.args[1])[0]
    symbol, f = calculus.expr(x), calculus.expr(numerator)
    rest, own = f.as_independent(symbol, as_Add=True)
    for power in (1, 2):
        slope = own.coeff(symbol, power)
        if slope != 0 and not slope.has(symbol) and sp.expand_mul(own - slope * symbol**power) == 0:
            value, signs = calculus.term(-rest / slope), situation.context.signs(x)
            if power == 1:
                return value
            if signs <= {0, 1} or signs <= {-1, 0}:
                return value**HALF if 1 in signs else -(value**HALF)
    return None


def settle_a_case(situation: TermSituation) -> Proposals:
    """Replace the outermost Abs, Max, Min, Piecewise or floor that the hypotheses decide."""
    for term in reversed(subterms([situation.conclusion])):
        if term.head == "floor" and situation.context.is_whole(term.args[0]):
            yield Reduction([Replace(term, term.args[0])], supersedes=True)
            return
        if (
            not term.is_constant
            and (branches := _branches(term))
            and situation.context.has_value(term)
        ):
            reduction = _by_cases(situation, term, *branches)
            if reduction.supersedes and isinstance(reduction.chain[-1], Replace):
                yield reduction
                return


def take_a_case(situation: TermSituation) -> Proposals:
    """Split the innermost Abs, Max, Min, Piecewise or power; or else a hypothesis with cases."""
    context = situation.context
    for term in subterms([situation.conclusion, *situation.constraints]):
        if term.is_constant or not context.has_value(term):
            continue
        if branches := _branches(term):
            yield _by_cases(situation, term, *branches)
            return
        if term.head == "pow" and (reduction := _for_a_power(situation, term)):
            yield reduction
            return
    guards = {*needs(situation.conclusion), *map(negation, poles(situation.conclusion))}
    for h in context.known:
        is_a_choice = h.head == "or" and h not in guards and not any(map(context.shows, h.args))
        is_a_choice = is_a_choice and not any(map(is_an_index, variables_of(h)))
        if is_a_choice and (
            situation.gap.is_constant or variables_of(h) & set(situation.variables)
        ):
            open_cases = [case for case in h.args if not context.shows(negation(case))]
            yield Reduction([Split(open_cases[0])])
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
    if term.head in ("sign", "heaviside"):
        below, at_zero = (-ONE, ZERO) if term.head == "sign" else (ZERO, args[1])
        return args[0] > 0, ONE, node("cases", args[0] < 0, below, TRUE, at_zero)
    if term.head == "cases":
        rest = args[3] if args[2:3] == (TRUE,) else node("cases", *args[2:])
        return args[0], args[1], rest if args[2:] else ZERO
    return None


def _for_a_power(situation: TermSituation, power: Term) -> Reduction | None:
    """It is smooth once its exponent is a number, or its base is positive."""
    context, (base, exponent) = situation.context, power.args
    if (k := situation.calculus.tidied(exponent)).head == "number":
        return Reduction([Replace(power, base**k.value)], supersedes=True)
    if context.shows(equal(base, 0)):
        if len(context.signs(exponent)) > 1:
            return Reduction([Split(exponent > 0)])
        return Reduction([Replace(power, ZERO if context.shows(exponent > 0) else ONE)])
    if not context.shows(base > 0) and situation.sign_of(base) > 0:
        return Reduction([Split(base > 0)])
    return None


def _by_cases(
    situation: TermSituation, term: Term, condition: Term, then: Term, otherwise: Term
) -> Reduction:
    if situation.context.shows(condition):
        is_stated = term.head != "cases" or condition in situation.context.known
        lemmas = [] if is_stated else [*map(Lemma, conjuncts([condition]))]
        return Reduction([*lemmas, Replace(term, then)], supersedes=True)
    is_ordered = condition.head == ">=" and term.head != "cases"
    opposite = node(">=", *condition.args[::-1]) if is_ordered else negation(condition)
    if situation.context.shows(opposite) or situation.context.assuming(condition).is_absurd:
        return Reduction([Replace(term, otherwise)], supersedes=True)
    is_seen = is_ordered and situation.is_well_sampled
    if is_seen and (sign := situation.sign_of(condition.args[0] - condition.args[1])):
        known, value = (condition, then) if sign > 0 else (opposite, otherwise)
        return Reduction([Lemma(known), Replace(term, value)])
    condition = next(c for c in conjuncts([condition]) if not situation.context.shows(c))
    return Reduction([Split(condition)], supersedes=len(situation.variables) == 1)


def drop_an_absolute_value(situation: TermSituation) -> Proposals:
    """|u| <= v is the two claims u <= v and -u <= v, and neither needs the sign of u."""
    bound, lesser = situation.conclusion.args
    if lesser.head == "abs" and not situation.sign_of(u := lesser.args[0]):
        both = [Lemma(situation.alike(bound, v)) for v in (u, -u)]
        yield Reduction([*both, Split(u >= 0)], then=take_a_case)


def take_out_factors(situation: TermSituation) -> Proposals:
    """A factor that keeps one sign, and a denominator, leave a smaller claim."""
    whole = situation.calculus.factored(situation.gap)
    factors = list(whole.args) if whole.head == "*" else [whole]
    moving = [factor for factor in factors if not factor.is_constant]
    if len(moving) == 1 and moving[0].head == "^" and moving[0].value.denominator == 1:
        [base], k = moving[0].args, moving[0].value
        factors = [*(f for f in factors if f.is_constant), base ** (k - 1), base]
    elif len(moving) < 2:
        return

    def difficulty(factor: Term) -> tuple[int, ...]:
        signs = situation.context.signs(factor)
        is_open, is_a_power = {-1, 1} <= signs, factor.head == "^"
        return not factor.is_constant, is_open, len(signs), not is_a_power, size_of(factor)

    factors.remove(main := max(factors, key=difficulty))
    if step := restated(situation, main, joined("*", factors)):
        yield Reduction([step])
    elif len(moving) > 1:
        changing = min((f for f in moving if not situation.sign_of(f)), key=size_of, default=whole)
        if size_of(changing) < _LONGEST_CONDITION:
            yield Reduction([Split(changing > 0)], DEEPER)


def step_past_a_whole_number(situation: TermSituation) -> Proposals:
    """A whole number that is above -1 is at least 0. A strict hypothesis may show the first."""
    is_of_use = any(h.head == ">" and ZERO not in h.args for h in situation.hypotheses)
    if is_of_use and not situation.is_strict and situation.context.is_whole(situation.gap):
        above = situation.calculus.tidied(situation.gap + 1)
        yield Reduction([Lemma(above > 0), Lemma(above >= 1), Restate(above >= 1, ONE)], DEEPER)
