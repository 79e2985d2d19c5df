"""The rules for claims about every whole number: of sums, products, powers and remainders.

A *sequence* here is a term with a recurrence: a sum, a product, a power or a Fibonacci number. Once
the sequences at n + 1 are written by those at n, a step of induction is a claim of algebra or of
analysis (Gerhold and Kauers, ISSAC 2005).

unrolling.py    each sequence by the laws, in terms of its first occurrence
schemes.py      which inductions to try, and division with remainder
first_cases.py  a counterexample among the first cases
termwise.py     sums compared term by term
carrying.py     the claim at n + 1 as a multiple of the claim at n, and a rest
stronger.py     a stronger claim, and the closed form of a sum
induction.py    the rules that use those
"""
