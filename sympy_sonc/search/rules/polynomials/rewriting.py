"""The multiple of an equality that replaces one of its sides by the other."""

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.polynomial import Polynomial


def multiple_for_replacing(
    coefficients: dict[int, Polynomial], old: Polynomial, new: Polynomial
) -> Polynomial:
    """The q with sum(c_k * old**k) - sum(c_k * new**k) == q * (old - new), by Horner's rule."""
    q: Polynomial = {}
    partial: Polynomial = {}
    for k in range(max(coefficients), 0, -1):
        partial = poly.add(poly.multiply(partial, new), coefficients.get(k, {}))
        q = poly.add(poly.multiply(q, old), partial)
    return q
