"""Plain SONC, the paper's method: one polynomial as a sum of circuits, and its optimal bound.

This folder drives `solvers/` and `rounding/`. It knows nothing of constraints or other steps.

refinement.py      one program, solved ever more finely
decomposition.py   a polynomial as a sum of circuits
balanced.py        the same by a linear program, where a zero is known
least_constant.py  the least constant term with which it is one
"""
