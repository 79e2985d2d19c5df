"""Reading text and files. Nothing that is read is evaluated as code.

tokens.py     characters to tokens
formula.py    tokens to an expression or a relational
table.py      rows of exponents and a coefficient
source.py     bytes to text, and the choice between the two
"""

from .formula import parse
from .source import read_file

__all__ = ["parse", "read_file"]
