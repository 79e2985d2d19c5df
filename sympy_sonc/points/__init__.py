"""Points and curves, found in floats: samples, counterexamples, minimisers and zeros.

They only guide the search, or are proposed to the gate.

On terms:
term_values.py        terms in floats, at many points at once
sequence_values.py    intervals for sums and products, at given numbers
program.py            an objective and its constraints
local_search.py       points of its domain, which may be thin or whole, and its local minima
witnesses.py          from those to points that are exactly in the domain
minimiser.py          the lowest of them so far
polishing.py          a local minimum to many digits
finder.py             exact points at which a term is low
falling_curves.py     curves to minus infinity, or towards an infimum
landscape.py          a sequent's variables, box and sample

On polynomials, where logarithms keep any degree in range:
polynomial_values.py  polynomials and facts in floats
sampling.py           points of a goal's domain, and points where it fails or is nearly tight
descent.py            the least relative value of a polynomial
negative_points.py    rational points where it is negative
zeros.py              the exact zeros of a goal
square_equations.py   where a sum of binomial squares vanishes
symmetry.py           the permutations of the variables that leave a goal as it is
"""
