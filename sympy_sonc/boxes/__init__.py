"""Branch and bound: the search for the tree of a `Pieces` step.

Every box is narrowed with the checker's own arithmetic, so what is found here will pass there.
Floats only choose the centres, the lines and the cuts.

cutting.py      short numbers within a box, and where to cut it
relaxation.py   the linear program of a box, whose multipliers are the weights of its lines
examination.py  the moves that one box gets
tree.py         the boxes, with the least promising first
"""
