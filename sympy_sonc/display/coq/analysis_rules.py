"""The steps that round constants, and that bound a function by its range or by a polynomial."""

from gmpy2 import mpq

from ...checker.functions import exp
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.goal import Background, Goal, Link
from ...checker.polynomials.polynomial import Exponent, Polynomial
from ...checker.polynomials.taylor import Bound, exponential, instance
from ...checker.terms import Term, all_of, any_of, equal, node, number, substituted, unknown
from .functions import refusal
from .identities import congruent, equate
from .notation import U, V, gap, held, plus, times
from .place import Place, Rule, Writer
from .scope import CoqScope


def _enclosure(scope: CoqScope, at: Place) -> None:
    constants = {i for i, _, _ in at.goal.enclosures}

    def excess(f: Polynomial, g: Polynomial) -> Term:
        """f - g, with a constant of known sign before each monomial."""
        groups: dict[Exponent, Polynomial] = {}
        for e, c in poly.subtract(f, g).items():
            own = tuple(a if i in constants and a.denominator == 1 else 0 for i, a in enumerate(e))
            groups.setdefault(tuple(a - b for a, b in zip(e, own)), {})[own] = c
        return plus(*(times(at.write(c), at.write.monomial(e)) for e, c in groups.items()))

    pairs = [(g, at.goal.facts[i].polynomial) for i, g in at.step.facts]
    rounded = at.use(scope, 0, *(plus(at.write(old), excess(g, old)) for g, old in pairs))
    at.conclude(scope, plus(rounded, excess(at.goal.polynomial, at.step.polynomial)))


def _intervals(scope: CoqScope, at: Place) -> None:
    at.use(scope, 0)


def _pieces(scope: CoqScope, at: Place) -> None:
    """Boxes are not replayed. This serves where the ranges of the functions are enough."""
    scope.learn_ranges(scope.goal)
    if not scope.evident(scope.goal):
        raise refusal("there is no rule for the boxes of the step pieces")


def _taylor(scope: CoqScope, at: Place) -> None:
    *premises, last = range(len(at.subgoals))
    for k in premises:
        at.use(scope, k)
    facts = at.subgoals[last].facts[len(at.goal.facts) :]
    bounds = [_bound(scope, at, bound, fact.relation) for bound, fact in zip(at.step.bounds, facts)]
    at.use(scope, last, *bounds)


def _bound(scope: CoqScope, at: Place, bound: Bound, relation: str) -> Term:
    """It is proved of any argument U with the value V, and then used of the link's own."""
    rule, links, order, centre, ceiling = bound
    if rule in ("exp", "log"):
        link, side = _exponential(scope, at, bound), 1
        scope.learn_row(power := exp(number(-centre if rule == "exp" else ceiling)))
        premises = [number(ceiling) >= power if rule == "exp" else power >= centre]
        arguments = f"({centre}) ({ceiling}) u0 u1"
    else:
        [(position, side)], premises = links, []
        link, arguments = at.goal.background.links[position], "u0" if side == 1 else "(- u0)"
    plain = Link(link.function, poly.variable(0, 2), poly.variable(1, 2))
    goal = Goal({}, ("real", "positive"), background=Background(links=(plain,)))
    general, write = instance(goal, bound._replace(links=((0, side),))), Writer([U, V])
    own = instance(at.goal, bound)
    values = {U: held(at.write(link.argument)), V: held(at.write(link.value))}
    inside = Writer([*values.values()])
    for f, g in zip((*general.premises, general.offset), (*own.premises, own.offset)):
        if f is general.offset and relation == ">":
            _never_zero(scope, at, g)
        equate(scope, inside(f), at.write(g))
    premises += [write(f) >= 0 for f in general.premises]
    conclusion = all_of(
        write(general.bound) >= 0, any_of(equal(write(general.offset), 0), write(general.bound) > 0)
    )
    formulas = [write.link(plain), *premises, conclusion]
    proofs = [
        scope.shown(at.write.link(link)),
        *(scope.shown(substituted(p, values)) for p in premises),
    ]
    lemma = f"{rule}_near {order // 2} {arguments}" if order else "cos_top u0"
    proof = scope.file.general(formulas, f"taylor ({lemma})", values, *proofs)
    scope.have(substituted(conclusion, values), proof)
    return inside(general.bound)


def _exponential(scope: CoqScope, at: Place, bound: Bound) -> Link:
    """Several links of exp as one."""
    link = Link("exp", *exponential(at.goal, bound))
    if not scope.evident(at.write.link(link)):
        xs = {unknown(f"#{n}"): pair for n, pair in enumerate(bound.links)}
        sides = {x: at.write.link(at.goal.background.links[i]).args for x, (i, _) in xs.items()}
        form = node("*", *(x**k for x, (_, k) in xs.items()))
        powers = congruent(scope, form, {x: (left, right) for x, (left, right) in sides.items()})
        equate(scope, gap(*at.write.link(link).args), gap(*powers))
    return link


def _never_zero(scope: CoqScope, at: Place, f: Polynomial) -> None:
    """Where it is 0, so is each of the forms that the checker looks at, and one of them is not."""
    write, facts = at.write, at.goal.facts
    with scope.case(equal(write(f), 0)) as inner:
        forms = [f]
        for g, e in ((g, e) for g, relation in facts if relation == "==" for e in f if e in g):
            forms.append(poly.subtract(f, poly.scale(g, ratio := mpq(f[e]) / g[e])))
            equate(inner, write(forms[-1]), gap(write(f), times(ratio, write(g))))
        for h, k in ((h, k) for h in forms for k in (1, 2)):
            power = poly.product([(h, k)], at.goal.size)
            for g in (g for g, relation in facts if relation == ">" and poly.is_multiple(g, power)):
                equate(inner, write(g), times(g[max(g)] / power[max(g)], write(h) ** k))


RULES: dict[str, Rule] = {
    "enclosure": _enclosure,
    "intervals": _intervals,
    "pieces": _pieces,
    "taylor": _taylor,
}
