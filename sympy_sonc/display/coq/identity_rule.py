"""The step `identity`. Its squares can run to many pages, so `by_squares` takes them as data."""

import math
from collections.abc import Sequence

from gmpy2 import mpq

from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.identity import Identity
from ...checker.polynomials.polynomial import Exponent, Polynomial, Rational
from ...checker.terms import Term, unknown
from ..replay import all_terms
from .as_data import every, expression, listed
from .identities import equate
from .notation import numeral, plus, times
from .place import Place, Rule, Writer
from .scope import CoqScope
from .whole_numbers import Clearing

Factor = tuple[Exponent, tuple[int, ...]]  # a monomial, and the positions of some facts
Square = tuple[Rational, Polynomial]


def _identity(scope: CoqScope, at: Place) -> None:
    """For a strict claim, one positive square is kept apart."""
    goal, step, write = at.goal, at.step, at.write
    k = next((k for k, t in enumerate(step.terms) if goal.strict and t.is_positive(goal)), None)
    apart, f, positive = () if k is None else step.terms[k : k + 1], goal.polynomial, []
    for (weight, exponent, _, base), facts in all_terms(goal, Identity(apart, step.permutations)):
        images = [at.image_of_fact(scope, g) for g in facts]
        positive.append(times(write.monomial(exponent, weight), write(base) ** 2, *images))
        f = poly.subtract(f, poly.multiply({exponent: weight}, base, base, *facts))
    groups: dict[Factor, list[Square]] = {}
    for weight, exponent, indices, base in (t for n, t in enumerate(step.terms) if n != k):
        groups.setdefault((exponent, indices), []).append((weight, base))
    at.conclude(scope, plus(*positive, *([_sum(scope, at, f, groups)] if groups else [])))


def _sum(scope: CoqScope, at: Place, f: Polynomial, groups: dict[Factor, list[Square]]) -> Term:
    """A term that is equal to f, and known to be nonnegative."""
    size, permutations = at.goal.size, at.step.permutations
    facts = {i: at.goal.facts[i].polynomial for _, indices in groups for i in indices}
    bases = [base for squares in groups.values() for _, base in squares]
    clearing = Clearing(at.goal, [f, *facts.values(), *bases, *({e: 1} for e, _ in groups)])
    most = max(len(indices) for _, indices in groups)

    def factor(exponent: Exponent, indices: tuple[int, ...], write: Writer) -> Term:
        padding = clearing.multiplier({}, 1 + most - len(indices))
        monomial = write(clearing.cleared({exponent: mpq(1)}, padding))
        return times(monomial, *(write(clearing.cleared(facts[i])) for i in indices))

    def scale(g: Polynomial) -> Rational:
        return max(clearing.multiplier(g).values())

    rows = [
        [(w / scale(g) ** 2 / math.prod(scale(facts[i]) for i in indices), g) for w, g in squares]
        for (_, indices), squares in groups.items()
    ]
    common = math.lcm(*(int(w.denominator) for squares in rows for w, _ in squares))
    multiplier = clearing.multiplier(f, 3 + most, common)
    [unit] = multiplier.values()
    blocks = [_blocks([(w * unit, clearing.cleared(g)) for w, g in squares]) for squares in rows]

    roots, signs = clearing.roots(at.write.values), []
    for p in permutations:
        image = Writer([roots[p.index(i)] for i in range(size)])
        for g in facts.values():
            known = at.image_of_fact(scope, poly.permute(g, p))
            cleared = (
                known
                if clearing.cleared(g) == g
                else times(at.write(clearing.multiplier(g)), known)
            )
            equate(scope, image(clearing.cleared(g)), cleared)
        signs.append(every([scope.prove(factor(*key, image) >= 0) for key in groups]))
    free, total = (
        Writer([unknown(str(i + 1)) for i in range(size)]),
        clearing.cleared(f, multiplier),
    )
    define = scope.file.definition  # Coq reads long data far more slowly inside a tactic
    arguments = [
        listed(scope.file.text(root) for root in roots),
        listed(listed(f"var {p.index(i) + 1}" for i in range(size)) for p in permutations),
        define("list expr", listed(expression(factor(*key, free)) for key in groups)),
        listed(define("list (list (list N) * list (positive * list Z))", b) for b in blocks),
        define("expr", expression(free(total))),
    ]
    script = "refine (by_squares\n  {}\n  _ {}).\nvm_cast_no_check (eq_refl true)."
    claim = Writer(roots)(total)
    scope.have(
        claim >= 0, scope.block(claim >= 0, script.format("\n  ".join(arguments), every(signs)))
    )
    return times(1 / unit, claim, at.write.monomial(tuple(-a for a in max(multiplier))))


def _blocks(squares: Sequence[Square]) -> str:
    """A square joins the block before it, if that has all its monomials."""
    blocks: list[tuple[list[Exponent], list[str]]] = []
    for weight, base in squares:
        if not blocks or not base.keys() <= {*blocks[-1][0]}:
            blocks.append((sorted(base), []))
        basis, rows = blocks[-1]
        rows.append(
            f"\n  ({numeral(weight)}%positive, {listed(numeral(base.get(e, 0)) for e in basis)}%Z)"
        )
    return listed(
        f"({listed(listed(map(str, e)) for e in basis)}%N, {listed(rows)})"
        for basis, rows in blocks
    )


RULES: dict[str, Rule] = {"identity": _identity}
