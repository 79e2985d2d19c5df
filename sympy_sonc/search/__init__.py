"""The scheduler, which runs the tactics on a goal and knows none of them by name.

The search is untrusted, and incomplete: a true claim may stay undecided.

scheduler.py   iterative deepening by estimated cost
vetting.py     a tactic's proposal is exact, and its proof is right
length.py      about how long a proof is to read
"""
