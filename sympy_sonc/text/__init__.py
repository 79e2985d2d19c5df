"""Reading text and files. Nothing that is read is evaluated as code.

A token is read only by a rule that is sure of it. Whatever else is met is refused, with its place
and a remedy, because a guess would have another claim proved or refuted.

source.py         bytes to text, and the choice between a formula and a table
table.py          rows of exponents and a coefficient
cells.py          the numbers in a table, whichever marks they use
formula.py        `parse`, and several texts that share their names

A formula goes through these, in this order:

spellings.py      the marks and words of plain text, Unicode, LaTeX, Python, Mathematica and MATLAB
functions.py      the functions, by each of their names
tokens.py         tokens, and what every part of the grammar asks about them
scanner.py        characters to tokens
letters.py        letters written together: one name, or a product
names.py          what each name stands for, and which names may have been meant otherwise
cursor.py         a place among the tokens, and errors that point at it
reader.py         the interface through which the rules below call each other
sentences.py      a claim among its conditions, and an equation's number
statements.py     comparisons and logic
declarations.py   "a, b > 0", "positive integers m, n" and "x in [0, 1]"
expressions.py    sums, products, powers and brackets
juxtaposition.py  when two things side by side are a product
bars.py           which bars open an absolute value, and which close one
calls.py          a name with its arguments or its subscript
forms.py          what is written as a call but takes statements or lists, such as Piecewise
series.py         sums and products over an index
arithmetic.py     sums, products and powers that stay within the limits and keep their poles
"""

from .formula import parse
from .source import read_file

__all__ = ["parse", "read_file"]
