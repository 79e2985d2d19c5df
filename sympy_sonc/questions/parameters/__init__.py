"""Values of unknowns that enter a claim linearly, with which it holds for all its other symbols.

Each point of the domain gives a linear inequality in the unknowns, called a *cut*, so the values
that will do form a convex set. A linear program finds a centre of what the known cuts allow. The
points where the claim is then worst give new cuts. When they give none, the centre is rounded to
short numbers, and the ordinary search proves the claim afresh. All that comes before only guides.

conditions.py    the claim as inequalities that are linear in the unknowns
flats.py         the equations that the unknowns have to meet exactly
cuts.py          the points of one condition, and their cuts
region.py        linear programs over the cuts, and short values that meet them
tangents.py      more equations, where a condition touches 0
sparse.py        values that make each condition a sum of nonnegative circuits
finding.py       the loop that proves the claim with such values
none_at_all.py   a few points at which no values will do
"""
