"""What is the least value? That is the greatest b for which `expr >= b` can be proved.

estimate.py       a float estimate of the best bound that circuits reach under constraints
circuit_bound.py  that bound, proved: what `sonc_lower_bound` returns
unbounded.py      a curve along which the expression has no lower bound
upper_end.py      the lowest point: checked, and made exact where it can be
branching.py      the proof by branch and bound
separate.py       the same for a sum of terms in separate unknowns
enclosure.py      the true minimum, enclosed between a proof and a point
"""
