"""Terms and numbers as SymPy sees them. None of it is trusted, so it may guess and simplify.

structure.py      the summands, variables and kinds of function of a term
spelling.py       terms as SymPy expressions, in the user's own spelling
writing.py        the same for polynomials and exact numbers
values.py         the value of a constant term, as SymPy would write it
numbers.py        signs, intervals and equations of SymPy's numbers
recognition.py    a float as an exact number, and the real roots of equations
plain_numbers.py  constants as a person would write them, and simple rationals between them
rows.py           a comparison as a product of factors
columns.py        a table of signs in one variable
equations.py      solutions of small systems, in terms of other symbols
signomials.py     a term as a sum of monomials, with any exponents; and the law of the means
calculus.py       SymPy's derivatives, quotients and factors, from terms to terms
"""
