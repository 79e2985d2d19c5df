"""The scheduler, which runs the tactics on a goal and knows none of them by name.

The search is untrusted, and incomplete: a true claim may stay undecided.

scheduler.py  iterative deepening by estimated cost
vetting.py    a tactic's proposal is exact, and its proof is right
tactics/      a file for each idea, and their order
by_analysis.py  the search of analysis/, with this one at its service
by_algebra.py   squares in the place of steps that Coq cannot be given
decide.py     rounds of the scheduler, with a look for a counterexample between
bounds/       the paper's bound, and the true optimum
one_variable/ tables of signs, and guesses at where a claim in one variable holds
solving/      solution sets
parameters/   values of unknowns that enter linearly
length.py     about how long a proof is to read
"""
