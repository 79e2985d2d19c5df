"""The first tactic: choose what to name, so that a claim about terms becomes goals on polynomials.

None of this is trusted. It may guess and call SymPy, for the checker judges its steps.

claim.py         a claim taken apart into inequalities, each with the step that names its terms
subclaims.py     the same for a claim that a step of analysis has left
survey.py        which terms become variables, what is true of them, and what must be in range
names.py         the variables in order, and the step for one inequality
shapes.py        what can be seen of a term without expanding it
angles.py        sines and cosines of sums and multiples
outline.py       the sums, products and roots that the tactics take from a claim
spelling.py      the way back: terms as SymPy expressions
migration.py     the same steps, put around the proofs in a file of version 1 or 2
writing.py       the same for polynomials and exact numbers
values.py        the value of a constant term, as SymPy would write it
numbers.py       signs, intervals and equations of SymPy's numbers
exact_points.py  points of a claim, which are passed to the trusted check
points/          the search for counterexamples, minimisers, zeros and curves
"""
