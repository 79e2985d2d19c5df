"""The questions that are asked of the search. Each guesses in floats, and calls the one entry.

user_points.py  values of the unknowns as points in the user's own symbols, checked by the gate
claims.py       is a claim true?
tightness.py    where is a proved inequality tight?
replayable.py   is there a proof by fewer kinds of step?
optima/         what is the least value?
solutions/      for which values of one unknown does a claim hold?
parameters/     which values of some unknowns will do?
"""
