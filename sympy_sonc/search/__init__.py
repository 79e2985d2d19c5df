"""The one search. It is untrusted, and incomplete: a true claim may stay undecided.

proposals.py   what a rule is, and what it may propose
length.py      about how long a proof is to read
situations.py  the two kinds of goal, as the rules see them
loop.py        iterative deepening by estimated cost
rules/         all that the search knows, and the table that lists it
prover.py      the one entry
"""
