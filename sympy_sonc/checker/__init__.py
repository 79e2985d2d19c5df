"""The trusted checker. It imports nothing of the search, and knows nothing of matrices or solvers.

A `Goal` says that a polynomial is nonnegative on a domain. A `Proof` is a tree: its step reduces
the goal to simpler ones, and its children prove those. Each step's docstring is the proof that the
step is valid, and its fields are what a saved certificate holds of it.

polynomial.py   sparse polynomials with rational exponents
quotient.py     quotients of them, with the denominators kept in factors
radicals.py     exact numbers such as 2*sqrt(3)
goal.py         goals, proofs, and `check`
squares.py      a last step: a sum of binomial squares
compact.py      many binomial squares, in a form that is quick to check
identity.py     a last step: squares of longer polynomials, times constraints
box.py          a last step: Bernstein coefficients on a box
algebra.py      steps that rewrite the claim: sums, products, multipliers, denominators
constraints.py  steps that use a constraint
cases.py        steps that split the domain, or narrow it by symmetry
signs.py        steps that pass to the absolute values of the variables
constants.py    steps for irrational coefficients
taylor.py       the bounds on exp, log, sin, cos and atan
steps.py        the list of all steps
"""
