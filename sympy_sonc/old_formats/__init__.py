"""Certificates of earlier format versions. This folder is frozen, and the search uses none of it.

Versions 1 and 2 hold a proof for each inequality of a claim, but do not list its variables and
facts. So they count on the order in which this code finds them.

migration.py  the steps on terms, put around the old proofs
claim.py      a claim taken apart into inequalities
survey.py     which terms become variables, and what is true of them
names.py      the variables in order, and the step that names them
shapes.py     what can be seen of a term without expanding it
signs.py      the table of signs of version 3
"""
