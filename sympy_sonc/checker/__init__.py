"""The trusted part. Nothing outside this folder can make a verdict wrong.

The grammar
-----------
    term     a rational | an unknown | an unknown function of terms | a real root of a polynomial
             | term + ... | term * ... | term ^ rational | a function of `functions.ROWS`
             | the sum, or the product, of a term over a range | Fibonacci's number of a term
             | an integral or an infinite series, which is out of range unless it converges
             | cases(formula, term, formula, term, ...), the first whose formula is true
    formula  term >= term | term > term | term == term | term != term | and(...) | or(...)
             | for all x, formula

A *point* gives each unknown a real number. A term has *no value* at a point in two ways. It is at a
*pole* if it divides by 0, and *out of range* if it takes a root of a negative number, a logarithm
of what is not positive, or the like. Only the branch of `cases` that is taken counts.

What a claim says
-----------------
A claim is that at each point, some constraint fails or the conclusion holds. Push every "not" into
the comparisons. A comparison then *holds* if it is at a pole, or if it has values and is true. So
1/x**2 > 0 holds at 0, and a constraint 1/x > 0 rules out 0, but Implies(x != 0, 1/x > 0) does not.
Nothing out of range is ever excused or relied on: sqrt(x) >= 0 needs a proof that x >= 0. A
counterexample has to do more. There the constraints, and the opposite of the conclusion, are true
with values (`meaning.is_true`).

`meaning.holds` writes all this out in plain formulas. After that, logic has two values, and 0
stands in for a missing value of a term.

The invariant
-------------
A `Sequent` says that its conclusion is true wherever its hypotheses are. A `Goal` says the same of
polynomials. A step reduces one of these to others, and **if those are true, so is the first**. A
proof is a tree of steps that leaves nothing. Each step's docstring says why it is valid, and its
fields are what a file holds of it.

    on terms        Evident, Unfold, Lemma   logic                                 sequent.py
                    Split, General, ...      rewriting, derivatives, boxes         analysis/
                    Induction, Law, ...      whole numbers, sums and powers        induction.py
    between         Name                     terms become variables, with facts    naming.py
    on polynomials  squares, identities, cases and the rest                        polynomials/

The files, in reading order
---------------------------
proof.py        a proof, and what a step is
terms.py        terms and formulas
intervals.py    exact intervals, with Arb at their ends
functions.py    the table of functions
meaning.py      where a term has a value, and what a claim says
series.py       sums and products over a range
integrals.py    integrals and infinite series, and when they converge
evaluation.py   the interval of a term
algebraic.py    whether an algebraic number is 0
normal_form.py  whether two terms are equal
context.py      what hypotheses show at a glance
eventually.py   the same as one unknown grows, for a curve
sequent.py      sequents, and the steps of logic
expansion.py    a term as a quotient of polynomials
naming.py       the step from terms to polynomials
cells/          the decision of any statement about polynomials
analysis/       the other steps on terms
induction.py    the steps about whole numbers
quantifiers.py  "for all", and its steps
polynomials/    goals, and the steps on them
steps.py        the list of all steps
checking.py     `check`, which takes only those steps
attainment.py   when an infimum is a minimum
translation/    from SymPy to terms; this and the next are all that know of SymPy
verdicts.py     the gate
"""
