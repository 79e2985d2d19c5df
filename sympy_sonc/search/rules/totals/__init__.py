"""The rules for sums of any length, infinite series and integrals, and for unknown functions.

A *total* is any of the three. It is linear, and is not negative if its summand is not. So each rule
finds one inequality for the summands, and the step `termwise` adds it up.

sketches.py     a lemma that comes with the first steps of its proof
hypotheses.py   a hypothesis "for all", at the entries of the claim; and entries as plain variables
tangents.py     multipliers from the tangent at the mean, or from a chord
convergence.py  that a series or an integral has a value
telescoping.py  a total by its primitive, or by comparison with one that has a primitive
numerical.py    a total of numbers, between two rationals
functions.py    an unknown function, from hypotheses on its derivatives
isolating.py    a function such as erfc on its own
shifting.py     gamma and its kin, by comparing x with x + 1
"""
