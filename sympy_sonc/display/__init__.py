"""Showing a proof. Every displayed equation is true as printed, in the case where it stands.

printers.py        SymPy expressions as text and LaTeX, with names that can be told apart
latex_breaks.py    how wide a LaTeX formula is, and where it can be cut
document.py        sentences and equations, laid out in lines
replay.py          the proof tree with each step's goal, in SymPy's terms
stages.py          the steps on terms, and the inequalities that they lead to
as_expression.py   the whole proof as one SymPy expression
second_opinion.py  the same sums, expanded by SymPy
whole_powers.py    a circuit as squares without fractional powers, where it has such
folding.py         several steps as one identity
summands.py        the terms of an identity, collected and written with cyclic sums
statement.py       the claim, as the user wrote it
wording.py         the sentence for each step that is not folded away
equality.py        where binomial squares vanish, solved for the symbols
classical.py       what `explain` adds: the classical inequalities, and the equality cases
telling.py         what the words for the steps on terms have in common
enclosures.py, derivative_words.py, induction_words.py
                   the words for subdivision, for derivatives, and for whole numbers
means_words.py     the words for weighted AM-GM
reasoning.py       the words for the other steps on terms
narrative.py       the whole proof
optimum_lines.py   an optimum, in a line or two
condition_lines.py a condition on parameters, in a sentence
coq/               the whole proof as a file for Coq to check
"""
