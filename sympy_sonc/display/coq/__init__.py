"""A proof as a Coq file, which someone can check without trusting this package.

Each step becomes a lemma. Its rule applies the lemmas of the step's children, and then names a term
that equals the claim and whose sign is evident. Every identity and sign is worked out here as well
as written down, so what cannot be shown raises `InvalidInputError`, and never reaches Coq.

functions.py         each function's name in Coq, and the tactic for its row of the checker's table
notation.py          terms as Coq writes them, and the ways to build them
script.py            the file, the lines of a proof, and the removal of what is not used
constants.py         rational bounds on constants
facts.py             what hypotheses show at a glance, with the proof
identities.py        equations between terms
linear_facts.py      the signs that take an equation as well
scope.py             goals, cases and lemmas
place.py             what a rule is given
term_rules.py        the steps on terms
rewriting_rules.py   the steps that restate a claim about terms
derivative_rule.py   the mean value theorem
whole_numbers.py     polynomials without fractions, roots or negative powers
as_data.py           polynomials and lists, for Coq to compute with
many_squares.py      long sums of binomial squares
square_rules.py      binomial squares, and boxes
identity_rule.py     squares of longer polynomials
algebra_rules.py     the steps that rewrite a claim or use a constraint
case_rules.py        the steps that split the domain
analysis_rules.py    enclosed constants and Taylor bounds
theorem.py           the user's claim, and the table of all rules
algebra.v            the lemmas that proofs cite
analysis.v           the same for exp, log, sin, cos, atan and derivatives
"""
