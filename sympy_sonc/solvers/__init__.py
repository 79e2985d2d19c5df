"""The numerical solvers. Their results are hints, never trusted.

arithmetic.py       arrays of doubles, or of MPFR numbers of any precision
program.py          the program that both solvers take, and the solution they give
envelope.py         the best circuit for every inner term at once
integer_systems.py  the exact weights of many circuits at once
cones.py            cvxopt, silent and with a sparse KKT solver
socp.py             the second-order cone program over mediated sets
newton.py           an interior-point method on the circuits themselves
generation.py       solve, add better circuits, and repeat
crossover.py        the same solution on fewer circuits
multipliers.py      the cone program with unknown multipliers in it
linear.py           exact solutions of large linear programs, by HiGHS
semidefinite.py     the semidefinite program of greatest room, by Clarabel
schur.py            the same, where it is too large or too degenerate for Clarabel
"""
