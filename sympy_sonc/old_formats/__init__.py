"""Certificates of format versions 1 and 2. This folder is frozen, and the search uses none of it.

Those files hold a proof for each inequality of a claim, but do not say what its variables and facts
are. So they count on the order in which this code finds them.

migration.py  the steps on terms, put around the old proofs
claim.py      a claim taken apart into inequalities
survey.py     which terms become variables, and what is true of them
names.py      the variables in order, and the step that names them
shapes.py     what can be seen of a term without expanding it
"""
