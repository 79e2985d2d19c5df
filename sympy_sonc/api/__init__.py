"""The public functions and their results. Import them from `sympy_sonc` itself.

options.py      checking the options of a call
guard.py        an independent evaluation of each verdict at a few points
certificate.py  `Certificate`
float_rounding.py  whether a counterexample may be only the rounding of a float
advice.py       the errors for a claim that is undecided or out of range
request.py      a call's input, and the verdicts as they leave the package
certify.py      `certify_sonc`, `sonc_lower_bound` and their short forms
optimum.py      `certified_minimum`, `certified_maximum` and `Optimum`
questions.py    a call's input as a question about some of its symbols
solution.py     `certified_solution` and `Solution`
parameters.py   `find_parameters` and `Parameters`
batch.py        many inputs at once
preloading.py   loading the solvers early, for Hypothesis
ask.py          the handlers for SymPy's `ask`
"""
