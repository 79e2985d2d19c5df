"""From SymPy to goals. This is trusted too: it fixes what a certificate is about.

Whatever is not a polynomial in the symbols becomes a variable, with facts that are true of it.

coercion.py     what people pass, as SymPy statements with exact numbers
logic.py        a statement as comparisons, joined by "and" and "or"
unknowns.py     symbols, entries such as A[i], and values of unknown functions
constants.py    rigorous intervals for numbers such as sqrt(2) and pi, and their exact signs
units.py        quantities with units, as numbers
complex_parts.py  complex expressions, as real and imaginary parts
values.py       the exact value of an expression or a statement at a point
functions.py    the table of functions, a row for each
angles.py       sines and cosines of sums and multiples
shapes.py       what can be seen of an expression without expanding it
survey.py       the variables of a claim, their definitions, and what must be in range
expression.py   an expression as a quotient of polynomials in those variables
claim.py        a statement with its domain, as goals for the checker
outline.py      the sums, products and roots that the search takes from a claim
witness.py      the exact check of a point, and of a counterexample
curves.py       the exact check of a curve to minus infinity
writing.py      the way back: exact data as SymPy expressions
"""
