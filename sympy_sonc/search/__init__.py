"""The scheduler, which runs the tactics on a goal and knows none of them by name.

The search is untrusted, and incomplete: a true claim may stay undecided.

scheduler.py   iterative deepening by estimated cost
length.py      about how long a proof is to read
"""
