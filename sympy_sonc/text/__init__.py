"""Reading text and files. Nothing that is read is evaluated as code.

tokens.py     characters to tokens, in plain, LaTeX, Mathematica or MATLAB spelling
names.py      what each name stands for, and which names may have been meant otherwise
arithmetic.py sums, products and powers that stay within the limits and keep their poles
formula.py    tokens to an expression, a statement or a matrix
table.py      rows of exponents and a coefficient
source.py     bytes to text, and the choice between a formula and a table
"""

from .formula import parse
from .source import read_file

__all__ = ["parse", "read_file"]
