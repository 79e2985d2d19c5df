"""The search for proofs about exp, log, sin and the other functions. It works on terms.

question.py      one inequality: its variables, its box, and where it fails in floats
sampling.py      random points of its domain
calculus.py      SymPy's derivatives, quotients and factors, from terms to terms
subdivision.py   the boxes of a proof by enclosure
special_points.py  where a claim in one variable is tight, or has a pole, or runs to infinity
ideas.py         what an idea is given, and how it says what is left to prove
preparing.py     ideas that remove equations, cases and powers
comparing.py     ideas that take an increasing function off both sides
growth.py        ideas that take a derivative
line.py          ideas for one variable: cut at the special points, and treat each alone
tails.py         the same towards infinity
parts.py         ideas for a sum or a product of two claims
generalising.py  ideas that put a variable for a ratio, or for a subterm
lowest.py        the least value of a term, guessed in floats
jensen.py        a tangent line for each summand
prover.py        the order of the ideas, and the loop over them
"""
