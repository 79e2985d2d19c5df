"""What every other part uses. None of it knows what a proof is.

limits.py       the sizes past which input is refused
trees.py        SymPy trees, built and pickled without evaluation
messages.py     expressions and points as short text, for errors
quantifiers.py  `ForAll` and `Exists`
budget.py       one call's time and work
settings.py     one call's options and progress reports
attempts.py     a fault in the search costs one attempt
working_out.py  derivatives and matrix entries, which SymPy is asked for
converters.py   gmpy2's numbers stay exact in SymPy
files.py        reading files, and writing them safely
moved.py        the paths of modules that old pickles name
"""
