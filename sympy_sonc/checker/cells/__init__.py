"""The decision of any statement about polynomials, by cylindrical cells. The step `Signs` uses it.

A *cell* is built one variable at a time. Over a cell in the earlier variables, it is the graph of a
root of a polynomial, or the band between two such. A formula is tried at one point. The polynomials
that decide it there mark out a cell around that point, on which it has the same truth. The next
point is taken outside the cells so far, until the line is covered.

That rests on Lazard's theorem, proved by McCallum, Parusiński and Paunescu (arXiv:1607.00264). The
*valuation* of a polynomial at a point is the least exponent, in dictionary order, of its Taylor
series there. On a connected set, a polynomial that keeps its valuation keeps its sign.

numbers.py   real algebraic numbers
factors.py   irreducible polynomials, with their resultants
points.py    the sign of a polynomial at a point, and its roots above the point
formulas.py  from terms to formulas in polynomials
covering.py  the truth of a formula, with the cell on which it holds
"""
