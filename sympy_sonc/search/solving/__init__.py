"""For which values a claim holds: its solution set.

Floats guess, and the ordinary search proves each guess. It stands above this folder, so it is
passed in. `checker/analysis/solutions.py` says what a solution is, and checks what follows.

task.py        the question in terms, and other claims in the user's own words
proving.py     proofs of those claims
convexity.py   a claim that is linear in the unknown, from its ends
witnesses.py   values of the other symbols at which the claim fails for the most values
paths.py       the same, where the worst case is only approached
guesses.py     the stretches on which the claim seems to hold, or to fail
stretches.py   the loop that proves them, or as much of each as it can
"""
