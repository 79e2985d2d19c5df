"""For which values of the parameters does a claim hold, and what is an optimum in terms of them?

A formula is proposed, and then each implication is proved. `checker/analysis/solutions.py` says
what a solution is, and checks what follows.

implications.py  the two implications as claims, and the proof of each from an outline
shortest.py      a short formula that tells some points from others
elimination.py   a formula without quantifiers, from the cells of a decomposition
solved.py        a formula with one parameter alone on one side
circuits.py      the proposal for a circuit: its circuit number
identities.py    the proposal for an identity: linear equations
minors.py        the proposals for a matrix and for a stable polynomial
stationary.py    where an expression is least, and the proposal that it is nonnegative there
one_way.py       conditions that are only necessary, or only sufficient
finding.py       the order in which these are tried
stretches.py     the solution set for one parameter, from its cells
optimum.py       an optimum in terms of the parameters
"""
