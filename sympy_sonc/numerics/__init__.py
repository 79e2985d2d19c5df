"""Exact tools for the search. Nothing here is trusted.

exact_linear.py     linear systems and linear programs over the rationals
sparse_kernel.py    exact nonnegative weights at which sparse vectors sum to 0
short_numbers.py    short rationals, exact values of polynomials, and products of rational powers
mediation.py        a mediated set in the shape that solving and rounding need
full_blocks.py      compact blocks written out in full
factoring.py        factoring and dividing polynomials
expansion_costs.py  whether an expansion is worth making
arrays.py           arrays of doubles, or of MPFR numbers of any precision
slsqp.py            local minimisation under constraints
highs.py            exact solutions of large linear programs, by HiGHS
"""
