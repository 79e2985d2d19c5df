"""The rules on polynomials. `rewriting.py`, `root_fitting.py` and `taylor_candidates.py` help them."""
