"""The rules for claims in one variable, by the signs of their comparisons between the zeros.

rows.py       a comparison as a product of factors whose signs the checker can tabulate
constants.py  an inequality with an algebraic constant, as one with rational numbers
tables.py     a proof by a table of signs, or the points where the claim fails
"""
