"""The steps of analysis, which act on terms.

rewriting.py    cases, replacing equals, restating, monotonic functions, and general lemmas
limits.py       limits at infinity
asymptotics.py  expansions there, for an indeterminate form
totals.py       the steps on sums, series and integrals
derivative.py   derivatives, and the step that a difference grows
regrouping.py   sums and products in one shape, so that equal parts are one node
narrowing.py    a box made smaller by formulas that are true in it
slopes.py       the mean value form: sharper intervals on a small box
forms.py        Taylor forms: sharper still, in one variable
convexity.py    whether a term is convex on a box
lines.py        linear inequalities that hold on a box, and what a sum of them shows
pieces.py       the step that cuts a domain into boxes, and encloses each
signs.py        the step that ends a proof about polynomials by their signs in each cell
solutions.py    what proved claims show about a solution set, or about parameters
existence.py    that equations have a solution in a small box
"""
