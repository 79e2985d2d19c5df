"""Certificates as JSON; docs/format.md describes the format. No solver is imported here.

codecs.py       exact numbers, polynomials and lists, each with its way in and out
sympy_trees.py  SymPy expressions as trees
term_table.py   the table of the terms that the steps speak of
schema.py       steps, proofs and the whole document
"""
