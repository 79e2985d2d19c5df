"""The steps of analysis, which act on terms.

rewriting.py    cases, replacing equals, restating, monotonic functions, and general lemmas
limits.py       limits at infinity
derivative.py   derivatives, and the step that a difference grows
narrowing.py    a box made smaller by formulas that are true in it
forms.py        Taylor and mean value forms: sharper intervals on a small box
pieces.py       the step that cuts a domain into boxes, and encloses each
"""
