"""The numerical solvers. Their results are hints, never trusted.

circuit_program.py   the program that both solvers take, and the solution they give
envelope.py          the best circuit for every inner term at once
integer_systems.py   the exact weights of many circuits at once
cvxopt_calls.py      cvxopt, silent and with a sparse KKT solver
cone_program.py      the second-order cone program over mediated sets
newton.py            an interior-point method on the circuits themselves
generation.py        solve, add better circuits, and repeat
crossover.py         the same solution on fewer circuits
with_multipliers.py  the cone program with unknown multipliers in it
"""
