"""The search for proofs about exp, log, sin and the other functions. It works on terms.

question.py      one inequality: its variables, its box, and where it fails in floats
calculus.py      SymPy's derivatives, quotients and factors, from terms to terms
subdivision.py   the boxes of a proof by enclosure
special_points.py  where a claim in one variable is tight, or has a pole, or runs to infinity
ideas.py         what an idea is given, and how it says what is left to prove
preparing.py     ideas that remove equations, cases and powers
growth.py        ideas that take a derivative, or take a function off both sides
line.py          ideas for one variable: cut at the special points, and treat each alone
tails.py         the same towards infinity
parts.py         ideas for a claim that is made of other claims
lowest.py        the least value of a term, guessed in floats
jensen.py        a tangent line for each summand
prover.py        the order of the ideas, and the loop over them
"""
