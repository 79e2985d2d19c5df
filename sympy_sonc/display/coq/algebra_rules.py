"""The steps that rewrite the claim, or use a constraint."""

import itertools
import math
import random
from functools import partial

from gmpy2 import mpq

from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.goal import Case, Link
from ...checker.polynomials.polynomial import Polynomial
from ...checker.terms import ONE, ZERO, node, substituted, unequal, unknown
from .identities import congruent, equate
from .notation import U, V, gap, held, plus, raised, times
from .place import Place, Rule, Writer
from .scope import CoqScope
from .whole_numbers import Clearing


def _sum(scope: CoqScope, at: Place) -> None:
    at.conclude(scope, plus(*at.use_all(scope)))


def _fractions(scope: CoqScope, at: Place) -> None:
    at.conclude(scope, plus(*at.use_all(scope)[-len(at.step.parts) :]))


def _product(scope: CoqScope, at: Place) -> None:
    at.use_all(scope)
    at.conclude(scope, times(*(raised(at.write(f), k) for f, k in at.step.factors)))


def _denominators(scope: CoqScope, at: Place) -> None:
    signs, k, below, unit = iter(at.step.signs), 0, [], 1
    for f, power in at.goal.denominators:
        factor, square = at.write(f), at.write(poly.multiply(f, f))
        scope.because(square > 0, partial(equate, left=square, right=factor**2))
        sign = next(signs) if power % 2 else None
        if sign:
            equate(scope, factor, times(sign, at.use(scope, k)))
            k, unit = k + 1, unit * sign
        below.append((factor, power + (sign == 0)))
    at.conclude(scope, times(unit, at.use(scope, k), over=below))


def _multiplier(scope: CoqScope, at: Place) -> None:
    """This serves a cofactor too, whose first child gives its sign."""
    m = at.step.polynomial
    if getattr(at.step, "may_vanish", not at.goal.plainly_positive(m)):
        _by_continuity(scope, at, m)
    else:
        at.conclude(scope, times(at.use_all(scope)[-1], over=[(at.write(m), 1)]))


def _by_continuity(scope: CoqScope, at: Place, m: Polynomial) -> None:
    """The claim holds where m is not 0. Approach any other point in a straight line from one."""
    file, goal, f = scope.file, at.goal, at.goal.polynomial
    clearing = Clearing(goal, [m, f])
    shift = clearing.multiplier({})
    plain_m, plain_f = clearing.cleared(m, shift), clearing.cleared(f, shift)
    free = Writer([unknown(f"#{i}") for i in range(goal.size)])
    inner = CoqScope(file, [*free.signs(goal), unequal(free(plain_m), 0)], free(plain_f) >= 0)
    write = Writer([*map(raised, free.values, clearing.indices)])
    product = [at.use(inner, k, values=write.values) for k in range(len(at.subgoals))][-1]
    equate(inner, write(m), times(free(plain_m), over=[(write(shift), 1)]))
    equate(inner, free(plain_f), times(product, write(shift), over=[(write(m), 1)]))
    lemma = inner.as_lemma()

    draw = random.Random(0).randint
    for n in itertools.count(1):
        point = [draw(1, n) for _ in free.values]
        if value := sum(c * math.prod(map(pow, point, e)) for e, c in plain_m.items()):
            break
    roots = clearing.roots(at.write.values)
    e = unknown("#e")
    file.names[e] = "e"
    line = Writer([(1 - e) * x + e * p for x, p in zip(roots, point)])
    start, end = (
        substituted(line(plain_f), {e: held(ZERO)}),
        substituted(line(plain_m), {e: held(ONE)}),
    )
    equate(scope, end, times(value))
    between = scope.branch()
    names = between.suppose([1 - e > 0, e > 0, unequal(line(plain_m), 0)])
    between.goal = between.apply(lemma, dict(zip(free.values, line.values)))
    functions = " ".join(f"(fun e => {file.text(line(g))})" for g in (plain_m, plain_f))
    opening = (
        f"apply (in_the_limit {functions});\n"
        f"  [is_polynomial.. | exact {scope.shown(unequal(end, 0))} |].\n"
        f"intros e {' '.join(names)}.\n"
    )
    scope.have(start >= 0, scope.block(start >= 0, opening + between.script()))
    at.conclude(scope, times(start, over=[(at.write(shift), 1)]))


def _powers(scope: CoqScope, at: Place) -> None:
    left, k = at.use(scope, 0), at.step.power
    right = at.write(poly.subtract(at.step.left, at.goal.polynomial))
    with scope.case(right < 0) as inner:
        at.conclude(inner, gap(left, right))
    equate(scope, gap(left**k, right**k), at.use(scope, 1))
    relation, lemma = (">", "powers_gt") if at.goal.strict else (">=", "powers_ge")
    formulas = [U >= 0, node(relation, U**k, V**k), node(relation, U, V)]
    scope.by_tactic(formulas, f"now apply ({lemma} {k})", {U: left, V: right})
    at.conclude(scope, gap(left, right))


def _constraints(scope: CoqScope, at: Place) -> None:
    products = [
        times(at.write(m), *(at.write(at.goal.facts[i].polynomial) for i in indices))
        for m, indices in at.step.terms
    ]
    at.conclude(scope, plus(at.use(scope, 0), *products))


def _slack(scope: CoqScope, at: Place) -> None:
    value = held(at.write(at.goal.facts[at.step.fact].polynomial))
    at.use(scope, 0, values=[*at.write.values, value])


def _substitution(scope: CoqScope, at: Place) -> None:
    step, goal, write, [after] = at.step, at.goal, at.write, at.subgoals
    i, g = step.variable, goal.facts[step.fact].polynomial
    [(e, c)] = [(e, c) for e, c in g.items() if e[i] == step.power]
    x, value = raised(write.values[i], step.power), write(step.value)
    unit = write.monomial(poly.with_power(e, i, 0), c)
    equate(scope, gap(x, value), times(write(g), over=[(unit, 1)]))
    equate(scope, value, gap(x, gap(x, value)))

    def replace(f: Polynomial, inner: CoqScope) -> None:
        """The difference between f and what it becomes is a sum of multiples of 0."""
        zeros = []
        for a in sorted({e[i] for e in f} - {0}):
            sides = congruent(inner, U ** (mpq(a) / step.power), {U: (x, value)})
            rest = {poly.with_power(e, i, 0): c for e, c in f.items() if e[i] == a}
            zeros.append(times(write(rest), gap(*sides)))
        old, new = write(f), write(step.apply(goal, f))
        equate(inner, gap(old, new), plus(*zeros))
        equate(inner, old, plus(new, gap(old, new)))
        equate(inner, new, gap(old, gap(old, new)))

    def relink(old: Link, new: Link, inner: CoqScope) -> None:
        for f, g in zip(old[1:], new[1:]):
            if f != g:
                replace(f, inner)
        sides = congruent(
            inner, node(old.function, U), {U: (write(old.argument), write(new.argument))}
        )
        steps = (
            -1 * gap(*sides),
            gap(*write.link(old).args),
            gap(write(old.value), write(new.value)),
        )
        equate(inner, gap(*write.link(new).args), plus(*steps))

    def give_reasons(case: Case) -> None:
        for fact in case.facts:
            if (f := step.apply(goal, fact.polynomial)) not in (None, fact.polynomial):
                scope.because(
                    write.fact(fact._replace(polynomial=f)), partial(replace, fact.polynomial)
                )
        for choice in case.choices:
            changed = Case((), (choice,)).rewritten(
                lambda f: f if (g := step.apply(goal, f)) is None else g
            )
            scope.follows(write.choice(changed.choices[0]), write.choice(choice))
            for inner in choice:
                give_reasons(inner)

    give_reasons(Case(goal.facts, goal.background.choices))
    for old, new in zip(goal.background.links, after.background.links):
        scope.because(write.link(new), partial(relink, old, new))
    at.use(scope, 0)
    replace(goal.polynomial, scope)


def _contrary(scope: CoqScope, at: Place) -> None:
    scope.rule_out(scope.goal)
    at.use(scope, 0, -1 * at.write(at.goal.polynomial))


def _forget(scope: CoqScope, at: Place) -> None:
    at.use(scope, 0)


RULES: dict[str, Rule] = {
    "sum": _sum,
    "fractions": _fractions,
    "product": _product,
    "denominators": _denominators,
    "multiplier": _multiplier,
    "cofactor": _multiplier,
    "powers": _powers,
    "constraints": _constraints,
    "slack": _slack,
    "substitution": _substitution,
    "contrary": _contrary,
    "forget": _forget,
}
