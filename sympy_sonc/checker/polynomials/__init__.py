"""Goals about polynomials, and the steps on them. Start with `goal.py`.

polynomial.py          sparse polynomials with rational exponents
quotient.py            quotients of them, with the denominators kept in factors
radicals.py            exact numbers such as 2*sqrt(3)
goal.py                a polynomial that is to be nonnegative, and what is known of its variables
binomials.py           a last step: the paper's sum of binomial squares
compact.py             many binomial squares, in a form that is quick to check
identity.py            a last step: squares of longer polynomials, times constraints
bernstein.py           a last step: Bernstein coefficients on a box
algebra.py             steps that rewrite the claim: sums, products, multipliers, denominators
constraints.py         steps that use a constraint
cases.py               steps that split the domain, or narrow it by symmetry
orthants.py            steps that pass to the absolute values of the variables
enclosed_constants.py  steps for irrational coefficients
taylor.py              bounds on exp, log, sin, cos and atan as polynomial facts
"""
