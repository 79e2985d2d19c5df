"""Random sentences about polynomials, for us and for z3, and made to be awkward.

The polynomials share factors and repeat them. Some have a leading coefficient that vanishes, some
are 0 on a whole line, and some only at a point.
"""

import operator

import z3

from sympy_sonc.checker.cells.covering import CellCovering
from sympy_sonc.checker.cells.formulas import FormulaReader
from sympy_sonc.checker.quantifiers import for_all
from sympy_sonc.checker.terms import all_of, any_of, equal, negation, node, number, unequal, unknown

OURS = {"number": number, "variable": unknown, "abs": lambda u: node("abs", u)}
OURS |= {"==": equal, "!=": unequal, "and": all_of, "or": any_of, "all": for_all}
OURS["some"] = lambda x, body: negation(for_all(x, negation(body)))
THEIRS = {"number": z3.RealVal, "variable": z3.Real}
THEIRS |= {"==": operator.eq, "!=": operator.ne, "and": z3.And, "or": z3.Or}
THEIRS |= {"all": z3.ForAll, "some": z3.Exists}
BOTH = {"+": operator.add, "*": operator.mul, ">": operator.gt, ">=": operator.ge}


def built(tree, table):
    if not isinstance(tree, tuple):
        return table["variable" if isinstance(tree, str) else "number"](tree)
    match tree:
        case relation, ("+", ("abs", u), v), 0 if table is THEIRS:  # which it has no method for
            cases = (("and", (">=", w, 0), (relation, ("+", w, v), 0)) for w in (u, ("*", -1, u)))
            return built(("or", *cases), table)
    return (BOTH | table)[tree[0]](*(built(part, table) for part in tree[1:]))


def polynomial(rng, names, pool):
    def small():
        total = rng.randint(-2, 2)
        for _ in range(rng.randint(1, 2)):
            term = rng.choice([-2, -1, 1, 1, 3])
            for _ in range(rng.randint(1, 2)):
                term = ("*", term, rng.choice(names))
            total = ("+", total, term)
        return total

    def part():
        if not pool or rng.random() < 0.5:
            pool.append(small())
            return pool[-1]
        return rng.choice(pool)

    u, v, x = part(), part(), rng.choice(names)
    return rng.choice(
        [
            u,
            u,
            ("+", u, v),
            ("*", ("*", u, u), v),
            ("+", ("*", u, u), ("*", v, v)),
            ("+", ("*", u, x), v),
            ("+", ("*", u, ("*", x, x)), v),
            ("+", ("*", x, x), -2),
            ("+", ("abs", u), v),
        ]
    )


def formula(rng, names, pool, depth):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice([">", ">=", "==", "==", "!="]), polynomial(rng, names, pool), 0
    parts = (formula(rng, names, pool, depth - 1) for _ in range(2))
    return rng.choice(["and", "and", "or"]), *parts


def sentence(rng):
    """Return it as a term and as z3 has it, with an order for the variables."""
    names = list("xyz"[: rng.choice([2, 2, 3])])
    tree, kinds = formula(rng, names, [], 2), rng.choice([["some"], ["some", "some", "all"]])
    for count in range(len(names), 0, -1):
        tree = rng.choice(kinds), names[count - 1], tree
        if count > 1 and rng.random() < 0.4:
            tree = rng.choice(["and", "or"]), tree, formula(rng, names[: count - 1], [], 0)
    return built(tree, OURS), built(tree, THEIRS), rng.sample(range(4), 4)


def question(rng):
    """Return a formula in x and y, with a quantifier on z, as a term and as z3 has it."""
    tree = (
        rng.choice(["some", "some", "all"]),
        "z",
        formula(rng, list("xyzz"), [], rng.choice([0, 1, 1])),
    )
    return built(tree, OURS), built(tree, THEIRS)


def decide(term, order):
    cells = CellCovering(order)
    return cells.verdict(FormulaReader().read(term), cells.origin).is_true


def by_z3(theirs):
    """Return None if z3 gives up. It heeds neither limit everywhere, so it has both."""
    solver = z3.Tactic("nlqsat").solver()
    solver.set("rlimit", 1_000_000)
    solver.set("timeout", 500)
    solver.add(theirs)
    return {"sat": True, "unsat": False}.get(str(solver.check()))
