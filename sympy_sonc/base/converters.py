"""gmpy2's integers and rationals stay exact when they meet SymPy.

The package hands out gmpy2 numbers. SymPy knows them only if they are its own ground types, which
they are not once python-flint is installed, and it makes floats of numbers that it does not know.
Teaching it the types, and not wrapping each number, also covers whatever a user computes from them.

>>> sp.Symbol("x") ** (mpq(1, 3) + 1)
x**(4/3)
"""

import sympy as sp
from gmpy2 import mpq, mpz
from sympy.core.sympify import converter


def register_converters() -> None:
    """A converter that the user has registered stays."""
    converter.setdefault(mpz, lambda n: sp.Integer(int(n)))
    converter.setdefault(mpq, lambda q: sp.Rational(int(q.numerator), int(q.denominator)))
