"""The search for proofs about every whole number: of sums, products, powers and remainders.

A *sequence* here is a term with a recurrence: a sum, a product, a power or a Fibonacci number. Once
the sequences at n + 1 are written by those at n, a step of induction is a claim of algebra or of
analysis, and goes to those searches (Gerhold and Kauers, ISSAC 2005).

chain.py      steps taken one after another
unrolling.py  each sequence by the laws, in terms of its first occurrence
values.py     intervals for sequences at given numbers
carrying.py   the claim at n + 1 as a multiple of the claim at n, and a rest
termwise.py   sums compared term by term
schemes.py    which inductions to try, and which division with remainder
stronger.py   a stronger claim, for one that does not carry over
prover.py     the order of all this
"""
