"""Circuits with constraints: the conditional SAGE bound, as multiples of facts plus squares.

The bound is that of Murray, Chandrasekaran and Wierman (arXiv:1907.00814). It uses the constraints
that are convex in the logarithms of the variables. Each can be written `g <= 1`, where `g` is a
*posynomial*: a sum of positive terms. For each negative term `x**b` of the claim, and for the
constant, some multiple of `x**b * (1 - g)` is subtracted. Then one weighted AM-GM inequality, with
its *centre* at `x**b`, pays for that term. That is the duality of geometric programs, so the bound
of a geometric program is its minimum. Any other constraint gets a constant multiplier.

sage.py               the interface: a float estimate, the exact bound, or a proof of a goal
preparation.py        the steps that lead to a goal in nonnegative variables
linear_facts.py       posynomial constraints that follow from linear ones
signomial.py          such a goal as a table of terms, and its relaxation
exponential_cones.py  the relaxation solved by Clarabel
many_centres.py       the same by an interior-point method in logarithms
solved.py             a program solved by one of those, and the ways to round it
inequalities.py       from a solution to exact multipliers and binomial squares
branching.py          branch and bound in logarithms, with this bound at each node
inner_point.py        from the point that the dual gives to an exact one
rays.py               a curve on which a program falls without bound
"""
