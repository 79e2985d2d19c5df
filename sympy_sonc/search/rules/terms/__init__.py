"""The rules on terms: logic, algebra that needs no expansion, and calculus.

restating.py       what these rules share
logic.py           "and", "or", equations, and that terms have values
quantifiers.py     a name for the variable of a quantifier
refuting.py        the look for a counterexample
to_polynomials.py  naming the terms, which leads to the rules on polynomials
linear.py          linear consequences of the hypotheses
means.py           weighted AM-GM, with exponents that are irrational or symbols
lowest.py          the least value of a term, guessed in floats
separating.py      a sum of parts in separate variables
parts.py           other sums and products of two claims
preparing.py       removing equations, cases and factors
symmetry.py        without loss of generality
comparing.py       taking an increasing function off both sides
generalising.py    a variable for a ratio, or for a subterm
jensen.py          a tangent line for each summand
special_points.py  where a claim in one variable is tight, or has a pole
enclosing.py       enclosures on boxes
growth.py          derivatives
tails.py           one variable, towards infinity
line.py            one variable, cut at its special points
"""
