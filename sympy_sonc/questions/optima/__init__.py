"""What is the least value? That is the greatest b for which `expr >= b` can be proved.

relaxation.py     the conditional SAGE bound of an inequality, and the point that its dual gives
estimate.py       a float estimate of the best bound that other multiples of constraints reach
circuit_bound.py  the better of those, proved: what `sonc_lower_bound` returns
unbounded.py      a curve along which the expression has no lower bound
upper_end.py      the lowest point: checked, and made exact where it can be
branching.py      the proof by branch and bound
separate.py       the same for a sum of terms in separate unknowns
confining.py      the same on an unbounded domain, whose far ends circuits rule out
enclosure.py      the true minimum, enclosed between a proof and a point
"""
