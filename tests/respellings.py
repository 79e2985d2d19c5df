"""Other ways to say a claim. Each is true exactly if the claim is."""

from typing import NamedTuple

import sympy as sp

from sympy_sonc.base.trees import replaced

NAMES = ["p", "q", "r", "s", "k", "m", "x1", "x2", "x10", "alpha", "t1", "A"]
FACTORS = [2, 3, 1000, sp.Rational(1, 7), sp.Rational(10**12 + 1, 3)]


class Spelling(NamedTuple):
    statement: sp.Basic
    given: list

    def as_claim(self, draw):
        """An inequality rearranged, perhaps with a constraint as its premise."""
        statement, given = rearranged(self.statement, draw), list(self.given)
        if given and draw.random() < 0.3:
            statement = sp.Implies(given.pop(), statement, evaluate=False)
        return statement, given


def respelled(claim, draw):
    """With other names in another order, other ways to give the signs, and other constraints."""
    symbols = sorted(sp.Tuple(claim.statement, *claim.given).free_symbols, key=str)
    ways = SIGNS + 2 * WEAK_SIGNS if holds_on_the_boundary(claim) else SIGNS
    ways, values, signs = draw.sample(ways, draw.choice([1, 1, 2])), {}, []
    for symbol, name in zip(symbols, draw.sample(NAMES, len(symbols))):
        if symbol.is_positive:
            values[symbol], constraints = draw.choice(ways)(name)
            signs += constraints
        else:
            values[symbol] = sp.Symbol(name, **draw.choice([{}, {"real": True}]))
    given = [rearranged(replaced(g, values), draw) for g in claim.given] + signs
    draw.shuffle(given)
    return Spelling(replaced(claim.statement, values), given)


def holds_on_the_boundary(claim):
    """A weak inequality does, by continuity. But a + b + c = a*b*c has the origin on its own."""
    equations = [g.lhs - g.rhs for g in claim.given if isinstance(g, sp.Eq)]
    at_origin = (f.subs(dict.fromkeys(f.free_symbols, 0)) for f in equations)
    return 0 not in at_origin and not claim.statement.has(sp.log, sp.Gt, sp.Lt)


def declared(name):
    return sp.Symbol(name, positive=True), []


def nonnegative_and_not_zero(name):
    x = sp.Symbol(name, nonnegative=True)
    return x, [sp.Ne(x, 0)]


def nonnegative_and_constrained(name):
    x = sp.Symbol(name, nonnegative=True)
    return x, [x > 0]


def constrained(name):
    x = sp.Symbol(name, real=True)
    return x, [x > 0]


def by_a_predicate(name):
    x = sp.Symbol(name)
    return x, [sp.Q.positive(x)]


def negated(name):
    return -sp.Symbol(name, negative=True), []


def nonnegative(name):
    return sp.Symbol(name, nonnegative=True), []


def weakly_constrained(name):
    x = sp.Symbol(name, real=True)
    return x, [x >= 0]


WEAK_SIGNS = [nonnegative, weakly_constrained]
SIGNS = [
    declared,
    nonnegative_and_not_zero,
    nonnegative_and_constrained,
    constrained,
    by_a_predicate,
    negated,
]


def rearranged(relation, draw):
    """Some of: terms moved across, both sides scaled, and the sides exchanged."""
    left, right = relation.args
    if draw.random() < 0.5:
        moved = [t for t in (*sp.Add.make_args(left), right) if draw.random() < 0.5]
        left, right = left - sp.Add(*moved), right - sp.Add(*moved)
    if draw.random() < 0.5:
        factor = draw.choice(FACTORS)
        left, right = factor * left, factor * right
    if draw.random() < 0.25:
        left, right = -right, -left
    relation = relation.func(left, right, evaluate=False)
    return relation.reversed if draw.random() < 0.5 else relation
