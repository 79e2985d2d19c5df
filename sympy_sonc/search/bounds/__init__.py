"""The best constant: the greatest b for which `expr >= b` can be proved.

estimate.py       a float estimate of the best bound that circuits reach under constraints
circuit_bound.py  that bound, proved: what `sonc_lower_bound` returns
enclosure.py      the true minimum, enclosed between a proof and a point
upper_end.py      the point: checked, and made exact where it can be
branching.py      the proof by branch and bound
separate.py       the same for a sum of terms in separate unknowns
targets.py        the proof of a given bound by squares or by analysis
attainment.py     whether the infimum may be called a minimum
unbounded.py      the error for an expression that has no lower bound
"""
