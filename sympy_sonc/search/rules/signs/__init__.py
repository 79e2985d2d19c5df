"""The rules that decide a claim by the signs of its polynomials, between their roots.

cells.py        the order of the variables, and a walk through all the cells
decomposing.py  a proof by cells in several variables, or a point where the claim fails
tables.py       a proof by a table of signs, or the points where the claim fails
"""
