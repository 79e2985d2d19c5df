"""Certificates as JSON; docs/format.md describes the format. No solver is imported here.

values.py        exact numbers, polynomials and lists, each with its way in and out
expressions.py   SymPy expressions as trees
terms.py         the table of the terms that the steps speak of
schema.py        steps, proofs and the whole document
"""
