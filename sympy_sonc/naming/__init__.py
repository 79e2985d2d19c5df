"""Choosing what to name, so that an inequality on terms becomes a goal on polynomials.

facts.py    formulas as facts and choices
angles.py   sines and cosines of sums and multiples
survey.py   which terms become variables, and what is true of them
names.py    the step `name`, and the way back from its variables to the unknowns
outline.py  the sums, products and roots that the rules on polynomials take from the inequality
"""
