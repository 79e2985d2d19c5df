"""The way in: from SymPy to the checker's terms. It is trusted, for it fixes what a claim says.

It only translates. Each node and each assumption has a listed rule, or the input is refused.
Nothing is simplified, and no part is dropped.

coercion.py       what people pass, as SymPy statements with exact numbers
unknowns.py       symbols, entries such as A[i], values such as f(t), and their assumptions
units.py          quantities with units, as numbers
complex_parts.py  complex expressions, as real and imaginary parts
gaps.py           the refusal of what may fail only for want of a rule
expressions.py    the rule for each kind of node
statements.py     a whole claim as a sequent, and the check of a point or a curve against it
sequences.py      whole sequences as counterexamples, against a hypothesis "for all"
questions.py      a claim as a question about some of its symbols, and its answer as a set
"""
