"""Showing a proof.

replay.py     the proof tree with each step's goal, in SymPy's terms
document.py   sentences and equations, rendered as text or LaTeX
narrative.py  the words for a proof, brief or explained
"""
