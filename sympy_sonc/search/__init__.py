"""The untrusted search for a proof, a bound, a counterexample or a curve to minus infinity.

It is incomplete: a true claim that no short chain of steps reduces to circuits stays undecided.

ladder.py       one program, by ever finer solvers and precisions
plain.py        plain SONC: a polynomial as a sum of circuits
constant.py     the optimal SONC bound
structure.py    steps from the shape of the input: visible squares, factors, completed squares
domain.py       steps from the domain: sign cases, substitutions, constants
families.py     steps with unknown multipliers, which the cone program finds
prover.py       iterative deepening over those steps
estimate.py     a float estimate of the best bound over those steps
bounds.py       that bound, proved
decide.py       the order of attempts, and the error for each way of failing
landscape.py    a claim in floats, at many points at once
descent.py      local minimisation
points.py       counterexamples, and points of least value
equality.py     the equality case of a certificate
curves.py       curves to minus infinity
"""
