"""From a numerical solution to exact squares.

lattice.py            mediated sets of lattice points, for integer exponents or rational ratios
lifting.py            one circuit as a block of squares
many_circuits.py      many circuits at once, as compact blocks
interior.py           a solution with room to spare
boundary.py           a solution with none
exact_multipliers.py  the multipliers of constraints, and of the claim itself
"""
