"""The best constant: the greatest b for which `expr >= b` can be proved.

estimate.py       a float estimate of the best bound that circuits reach under constraints
circuit_bound.py  that bound, proved: what `sonc_lower_bound` returns
enclosure.py      the true minimum, enclosed between a proof and a point
unbounded.py      the error for an expression that has no lower bound
"""
