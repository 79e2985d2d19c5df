"""From SymPy to goals. This is trusted too: it fixes what a certificate is about.

coercion.py     what people pass, as SymPy expressions and comparisons with exact numbers
constants.py    rigorous intervals for numbers such as sqrt(2) and pi
expression.py   an expression as a quotient of polynomials
claim.py        an inequality with its domain, as a goal for the checker
witness.py      the exact check of a counterexample, or of a curve to minus infinity
writing.py      the way back: exact data as SymPy expressions
"""
