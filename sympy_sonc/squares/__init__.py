"""One goal as squares of polynomials, together with circuits.

For the claim f >= 0, with inequalities g and equalities h, we look for an identity

    m*f = sum of (product of some g) * (sum of squares)  +  sum of q*h  +  sum of circuits,

where the multiplier m is 1 or is itself a sum of such products times squares. Each sum of squares
is b'Qb, for a list b of monomials and a positive semidefinite *Gram matrix* Q. Matching the
coefficients makes this a semidefinite program, which is raised a level at a time.

A tight claim leaves no room for rounding: Q is singular, because every square vanishes where the
claim does. So b is cut down to the polynomials that vanish there, called the *face*, until Q has
room. What comes out is a list of weighted squares, and the checker sees nothing else.

problem.py           the goal in natural exponents, with its degrees, symmetries and zeros
levels.py            which products and monomials a program has, and what it is likely to cost
layout.py            the coefficient that each entry of each Gram matrix goes to
pieces.py            a basis split by symmetry, and cut down by the known zeros
equations.py         the equations, in exact integers
integer_matrices.py  exact integer matrices, in NumPy and FLINT
simple.py            a solution from a short list of simple squares, by a linear program
numeric.py           the semidefinite program, in floats
semidefinite.py      that program of greatest room, by Clarabel
schur.py             the same, where it is too large or too degenerate for Clarabel
faces.py             the face of a singular solution, by lattice reduction
exact_solution.py    a solution with room, made exact
joining_circuits.py  the circuits that join the program
assembly.py          a solution as a proof
solving.py           the loop over all these
"""
