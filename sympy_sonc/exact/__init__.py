"""Exact tools for the search. Nothing here is trusted.

linear.py      linear systems and linear programs over the rationals
numbers.py     short rationals, exact values of polynomials, and products of rational powers
mediation.py   a mediated set in the shape that solving and rounding need
expansion.py   compact blocks written out in full
algebra.py     factoring and dividing polynomials
costs.py       whether an expansion is worth making
"""
