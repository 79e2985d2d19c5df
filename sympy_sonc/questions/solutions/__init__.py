"""For which values of one unknown does a claim hold?

Floats guess, and the search proves each guess. `checker/analysis/solutions.py` says what a solution
is, and checks what follows.

task.py          the question in terms, and other claims in the user's own words
closed_forms.py  a zero that is known to many digits, as an exact number
zeros.py         where any term is 0: exactly if that can be found, and otherwise enclosed
chart.py         a guess at where a formula in one variable is true
paths.py         witnesses for a worst case that is only approached
witnesses.py     values of the other symbols at which the claim fails for the most values
guesses.py       the stretches on which the claim seems to hold, or to fail
stretches.py     the proof of each, or of as much of it as can be had
"""
