"""A comparison as a product of factors whose signs can be tabulated.

>>> from ..checker.terms import unknown
>>> x = unknown("x")
>>> factored(2 * x**2 > 2 / x, x).factors
((2, 1), (x, -1), (x + -1, 1), ((x ^ 2) + x + 1, 1))
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from gmpy2 import mpq

from ..checker.context import Context
from ..checker.expansion import Expander, Variable
from ..checker.functions import HALF
from ..checker.meaning import needs
from ..checker.polynomials.polynomial import Polynomial, variables_of
from ..checker.terms import ONE, RELATIONS, ZERO, Term, is_formula, node, number, subterms
from ..errors import InvalidCertificateError, InvalidInputError
from ..numerics.factoring import factorisation
from .columns import Factored, Table

_HIGHEST_DEGREE = 1_000


@lru_cache(maxsize=256)
def factored(comparison: Term, x: Term) -> Factored | None:
    """None unless it is rational in x. A factor with irrational coefficients has degree 1 or 2."""
    try:
        powers: dict[Term, int] = {}
        for factor, power in _factors(comparison.args[0] - comparison.args[1], x):
            powers[factor] = powers.get(factor, 0) + power
        row = Factored(comparison, _in_order(powers))
        Table(x, [row], is_whole=False)
    except InvalidCertificateError, InvalidInputError:
        return None
    return row


def rows_of(formula: Term, x: Term) -> tuple[Factored, ...]:
    """Factor its comparisons, and those that say where they have values."""
    comparisons = (part for part in subterms([formula, *needs(formula)]) if part.head in RELATIONS)
    return tuple(filter(None, (factored(comparison, x) for comparison in comparisons)))


def polynomial_term(f: Polynomial, variables: Sequence[Term]) -> Term:
    summands = []
    for exponent in sorted(f, reverse=True):
        powers = [v if k == 1 else v**k for v, k in zip(variables, exponent) if k]
        factors = powers if f[exponent] == 1 and powers else [number(f[exponent]), *powers]
        summands.append(node("*", *factors) if len(factors) > 1 else factors[0])
    return node("+", *summands) if len(summands) > 1 else (*summands, ZERO)[0]


def _factors(gap: Term, x: Term) -> Iterator[tuple[Term, int]]:
    """Each irrational constant is one more variable."""
    variables = [x, *irrational_constants(gap)]
    quotient = Expander([Variable(v, False, "real", "real") for v in variables], {}).read(gap)
    if not quotient.numerator:
        yield ZERO, 1
        return
    for f, outer in [(quotient.numerator, 1), *((g, -k) for g, k in quotient.denominators)]:
        if max(f)[0] > _HIGHEST_DEGREE:
            raise InvalidInputError("the degree is too high for a table of signs")
        term, sums = factorisation(f)
        [(exponent, coefficient)] = term.items()
        yield number(coefficient), outer
        yield from ((v, int(k) * outer) for v, k in zip(variables, exponent))
        for g, power in sums:
            yield from ((factor, power * outer) for factor in _split(g, variables))


def irrational_constants(gap: Term) -> list[Term]:
    def is_one(term: Term) -> bool:
        is_arithmetic = term.head in ("number", "+", "*")
        is_whole_power = term.head == "^" and term.value.denominator == 1
        return term.is_constant and not (is_arithmetic or is_whole_power or is_formula(term))

    constants = set(filter(is_one, subterms([gap])))
    return [term for term in subterms([gap], constants) if term in constants]


def _split(f: Polynomial, variables: Sequence[Term]) -> list[Term]:
    """A factor that is irreducible over the rationals, in the forms that a table takes."""
    x, degree = variables[0], int(max(f)[0])
    if variables_of(f) == [0] and degree == 1:
        return [number(f[max(f)]), x + mpq(f[min(f)]) / f[max(f)]]
    if variables_of(f) == [0] or degree not in (1, 2):
        return [polynomial_term(f, variables)]
    c, b, a = (
        polynomial_term({e[1:]: v for e, v in f.items() if e[0] == k}, variables[1:])
        for k in range(3)
    )
    if degree == 1:
        return [b, x + _ratio(c, b)]
    shift = HALF * _ratio(b, a)
    excess = shift**2 - _ratio(c, a)
    if Context().signs(excess) == {-1}:
        return [a, (x + shift) ** 2 - excess]
    return [a, x + (shift + excess**HALF), x + (shift - excess**HALF)]


def _ratio(top: Term, bottom: Term) -> Term:
    return top if bottom is ONE else top / bottom


def _in_order(powers: dict[Term, int]) -> tuple[tuple[Term, int], ...]:
    """With the rationals multiplied together, and in front."""
    lead = mpq(1)
    for factor, power in powers.items():
        lead *= factor.value**power if factor.head == "number" else 1
    others = [(f, power) for f, power in powers.items() if power and f.head != "number"]
    return tuple(others if lead == 1 else [(number(lead), 1), *others])
