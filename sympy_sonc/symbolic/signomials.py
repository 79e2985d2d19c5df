"""A term as a sum of monomials, whose exponents and coefficients may be irrational or symbols.

A *parameter* is an unknown that occurs in an exponent. It counts as a number. The *bases* are the
other unknowns, their exponentials, and whatever cannot be taken apart. All are taken as positive,
so what is found here is only a proposal.

>>> from ..checker.terms import unknown
>>> x, p = unknown("x"), unknown("p")
>>> f = node("pow", x, p) / p - x
>>> Signomials([f], Calculus()).monomials(f)
[PowerProduct(coefficient=1/p, powers={x: p}), PowerProduct(coefficient=-1, powers={x: 1})]
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ..base.budget import tick
from ..checker.analysis.rewriting import General
from ..checker.proof import Step
from ..checker.sequent import Sequent
from ..checker.terms import ZERO, Term, equal, node, subterms, unknown
from ..errors import InvalidInputError
from .calculus import Calculus
from .structure import is_an_equation, variables_of

MOST_MONOMIALS = 30
_MOST_BITS_IN_A_POWER = 600


class PowerProduct(NamedTuple):
    """A coefficient times powers of bases."""

    coefficient: sp.Expr
    powers: dict[Term, sp.Expr]

    def times(self, *others: PowerProduct) -> PowerProduct:
        coefficient, powers = self.coefficient, dict(self.powers)
        for other in others:
            coefficient *= other.coefficient
            powers |= {x: powers.get(x, 0) + k for x, k in other.powers.items()}
        return PowerProduct(coefficient, {x: k for x, k in powers.items() if k != 0})

    def raised(self, power: sp.Expr | int) -> PowerProduct:
        """SymPy factors a number and raises it to take a root, so long ones are refused."""
        if _bits(self.coefficient) * _height(sp.S(power)) > _MOST_BITS_IN_A_POWER:
            raise InvalidInputError("a power of a coefficient is too long")
        return PowerProduct(self.coefficient**power, {x: k * power for x, k in self.powers.items()})

    def scaled(self, factor: sp.Expr | int) -> PowerProduct:
        return PowerProduct(self.coefficient * factor, self.powers)


class Posynomial(NamedTuple):
    """A constraint that some positive terms sum to at most 1.

    `excess / divisor` is 1 less that sum, and the hypotheses say that `excess` is not negative.
    """

    terms: list[PowerProduct]
    divisor: PowerProduct
    excess: Term


class Signomials:
    """The way from these terms, and others in the same parameters, to monomials and back."""

    def __init__(self, terms: Iterable[Term], calculus: Calculus) -> None:
        parts, self._calculus = subterms(terms), calculus
        exponentials = [t for t in parts if t.head == "exp"]
        in_exponents = {x for t in parts if t.head == "pow" for x in variables_of(t.args[1])}
        in_exponentials = {x for t in exponentials for x in variables_of(t)}
        # Of exp(p*x)/p, the unknown that also stands outside is the parameter.
        self.parameters = in_exponents | in_exponentials.intersection(subterms(terms, exponentials))

    def monomials(self, term: Term) -> list[PowerProduct]:
        """Multiply it out, and collect like terms. It raises if they are too many."""
        like: dict[frozenset[tuple[Term, sp.Expr]], PowerProduct] = {}
        for own in self._expanded(term):
            key = frozenset((x, sp.expand(k)) for x, k in own.powers.items())
            earlier = like[key].coefficient if key in like else 0
            like[key] = own._replace(coefficient=own.coefficient + earlier)
        return [own for own in like.values() if own.coefficient != 0]

    def posynomials(self, hypotheses: Iterable[Term]) -> Iterator[Posynomial]:
        """Yield the constraints on the bases in which one term stands against all the others."""
        for h in hypotheses:
            if (h.head[0] == ">" or is_an_equation(h)) and not variables_of(h) <= self.parameters:
                for greater, lesser in (h.args, h.args[::-1])[: 1 + (h.head == "==")]:
                    excess = greater if lesser is ZERO else greater - lesser
                    terms = self.monomials(excess)
                    own = [m for m in terms if not m.coefficient.could_extract_minus_sign()]
                    if len(own) == 1 < len(terms):
                        unit = own[0].raised(-1).scaled(-1)
                        shares = [m.times(unit) for m in terms if m is not own[0]]
                        yield Posynomial(shares, own[0], excess)

    def term(self, monomial: PowerProduct) -> Term:
        powers = (self._calculus.expr(x) ** k for x, k in monomial.powers.items())
        return self._calculus.term(sp.Mul(monomial.coefficient, *powers))

    def _expanded(self, term: Term) -> list[PowerProduct]:
        tick()
        expr = self._calculus.expr
        if variables_of(term) <= self.parameters:
            return [PowerProduct(expr(term), {})]
        if term.head in ("+", "*"):
            parts = [*map(self._expanded, term.args)]
            products = (first.times(*rest) for first, *rest in itertools.product(*parts))
            every = itertools.chain(*parts) if term.head == "+" else products
            if len(found := [*itertools.islice(every, MOST_MONOMIALS + 1)]) > MOST_MONOMIALS:
                raise InvalidInputError("a sum has too many terms")
            return found
        if term.head in ("^", "pow"):
            base, power = term.args[0], expr(node("number", value=term.value or 0))
            inner = self._expanded(base)
            whole = inner[0] if len(inner) == 1 else PowerProduct(sp.S.One, {base: sp.S.One})
            return [whole.raised(expr(term.args[1]) if term.head == "pow" else power)]
        if term.head == "abs" and term.args[0].head == "*":
            return self._expanded(node("*", *(node("abs", u) for u in term.args[0].args)))
        if term.head == "exp":
            factors = map(self._exponential, self._expanded(term.args[0]))
            return [PowerProduct(sp.S.One, {}).times(*factors)]
        return [PowerProduct(sp.S.One, {term: sp.S.One})]

    def _exponential(self, exponent: PowerProduct) -> PowerProduct:
        if not exponent.powers:
            return PowerProduct(sp.exp(exponent.coefficient), {})
        base = node("exp", self.term(PowerProduct(sp.S.One, exponent.powers)))
        return PowerProduct(sp.S.One, {base: exponent.coefficient})


def _bits(number: sp.Expr) -> int:
    return sum(abs(r.p * r.q).bit_length() - 1 for r in number.atoms(sp.Rational))


def _height(power: sp.Expr) -> int:
    return max((max(abs(r.p), r.q) for r in power.atoms(sp.Rational)), default=1)


def law_of_means(count: int) -> Sequent:
    """State weighted AM-GM for so many numbers. Their geometric mean is named by its logarithm."""
    mean, weights, numbers = variables_of_the_law(count)
    logarithms = node("+", *(w * node("log", u) for w, u in zip(weights, numbers)))
    hypotheses = (
        *(w >= 0 for w in weights),
        *(u > 0 for u in (*numbers, mean)),
        equal(node("+", *weights), 1),
        equal(logarithms, node("log", mean)),
    )
    return Sequent(hypotheses, node("+", *(w * u for w, u in zip(weights, numbers))) >= mean)


def variables_of_the_law(count: int) -> tuple[Term, Sequence[Term], Sequence[Term]]:
    """Return its geometric mean, its weights and its numbers."""
    weights, numbers = ([unknown(f"{name}{k + 1}") for k in range(count)] for name in "wu")
    return unknown("G"), weights, numbers


def is_the_law_of_means(claim: Sequent | General) -> bool:
    conclusion = claim.conclusion
    if conclusion.head != ">=" or conclusion.args[1] is not unknown("G"):
        return False
    return Sequent(claim.hypotheses, conclusion) == law_of_means(len(conclusion.args[0].args))


def is_a_use_of_means(step: Step) -> bool:
    return isinstance(step, General) and len(step.instances) == 1 and is_the_law_of_means(step)
