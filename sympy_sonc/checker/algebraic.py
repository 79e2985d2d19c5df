"""Whether an algebraic number is 0. One that is not cannot be very small, so its digits settle it.

Write the number as U/L, with algebraic integers whose conjugates are at most u and l in size. If U
is not 0, the product of its D conjugates is a nonzero integer, so |U/L| >= 1/(u**(D - 1) * l). This
is the bound of Burnikel, Funke, Mehlhorn, Schirra and Schmitt.

>>> from .terms import number
>>> root_two = number(2) ** mpq(1, 2)
>>> is_algebraic_zero((3 + 2 * root_two) ** mpq(1, 2) - 1 - root_two)
True
"""

import math

from gmpy2 import mpq

from .evaluation import enclosure
from .functions import PI
from .terms import Term, subterms

_MOST_BITS = 100_000


def is_algebraic_zero(term: Term) -> bool:
    """For a constant that has a value. False unless it is written as an algebraic number."""
    if (rough := enclosure(term))[0] > 0 or rough[1] < 0:
        return False
    heights: dict[Term, tuple[int, int]] = {}  # upper bounds on log2 of u and of l
    degrees: dict[object, int] = {}
    turns = 1  # each cosine is a polynomial in cos(pi/turns)
    cosines = {part: turn for part in subterms([term]) if (turn := _turn(part)) is not None}
    for part in subterms([term], cosines):
        tops, bottoms = zip((0, 0), *(heights.get(arg, (0, 0)) for arg in part.args))
        if part in cosines:  # twice the cosine is an algebraic integer
            heights[part], turns = (1, 1), math.lcm(turns, cosines[part].denominator)
        elif part.head == "number":
            heights[part] = part.value.numerator.bit_length(), part.value.denominator.bit_length()
        elif part.head == "root":  # times the leading coefficient, it is an algebraic integer
            sizes = [c.bit_length() for c in part.value[0]]
            heights[part], degrees[part] = (max(sizes) + 1, sizes[0]), len(sizes) - 1
        elif part.head == "+":
            largest = max(top - bottom for top, bottom in zip(tops, bottoms))
            heights[part] = sum(bottoms) + largest + len(tops).bit_length(), sum(bottoms)
        elif part.head == "*":
            heights[part] = sum(tops), sum(bottoms)
        elif part.head == "^":
            p, q, base = int(part.value.numerator), int(part.value.denominator), part.args[0]
            top, bottom = -(-(tops[1] + (q - 1) * bottoms[1]) // q), bottoms[1]
            heights[part] = (p * top, p * bottom) if p > 0 else (-p * bottom, -p * top)
            degrees["^", base] = math.lcm(q, degrees.get(("^", base), 1))
        else:
            return False
        if max(heights[part]) > _MOST_BITS:
            return False
    top, bottom = heights[term]
    enough = top * (math.prod(degrees.values()) * turns - 1) + bottom + 1
    if enough > _MOST_BITS:
        return False
    low, high = enclosure(term, bits=2 * enough + 128)
    return bool(max(-low, high) < mpq(1, 2**enough))


def _turn(term: Term) -> mpq | None:
    """For cos(r*pi), the rational r."""
    factors = term.args[0].args if term.head == "cos" and term.args[0].head == "*" else ()
    is_turn = len(factors) == 2 and factors[0].head == "number" and factors[1] is PI
    return factors[0].value if is_turn else None
