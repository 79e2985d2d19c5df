"""The rules on polynomials, with helpers in `rewriting`, `root_fitting` and `taylor_candidates`."""
