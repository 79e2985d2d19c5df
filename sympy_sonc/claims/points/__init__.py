"""Points and curves: counterexamples, minimisers, zeros and equality cases.

Floats propose them. Whatever reaches the user is then checked exactly, through `exact_points.py`.

polynomial_values.py  polynomials and facts in floats, at many points at once
term_values.py        SymPy's functions in floats, likewise
sampling.py           points of a goal's domain, and points where it fails or is nearly tight
zeros.py              the exact zeros of a goal
symmetry.py           the permutations of the variables that leave a goal as it is
landscape.py          a claim as a function of its free variables
descent.py            local minimisation
program.py            an objective and its constraints as terms, in floats
local_search.py       points of its domain, which may be thin or whole, and its local minima
witnesses.py          from those to points that are exactly in the domain
minimiser.py          the lowest of them so far
recognition.py        a float as an exact algebraic number, and real roots of equations
plain_numbers.py      constants as a person would write them, and simple rationals between them
equalities.py         moving a point exactly onto the equalities of a domain
polishing.py          a local minimum to many digits
point_search.py       counterexamples, and points of least value
tightness.py          the equality cases of a certificate
falling_curves.py     curves to minus infinity, or towards an infimum
"""
