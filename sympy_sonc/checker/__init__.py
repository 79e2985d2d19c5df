"""The trusted checker. It imports nothing of the search, and uses no floats.

A `Goal` says that a polynomial is nonnegative on a domain. A `Proof` is a tree: its step
reduces the goal to simpler ones, and its children prove those. Every branch ends in an identity
with a sum of binomial squares.

polynomial.py   sparse polynomials with rational exponents
radicals.py     exact numbers such as 2*sqrt(3)
goal.py         goals, proofs, and `check`
squares.py      the last step: the identity
steps.py        every other step
"""
