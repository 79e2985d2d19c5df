"""This checkout beside another, on polynomials of 5,000 terms, on one thread.

python benchmarks/releases.py OTHER_CHECKOUT
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

# Variables, degree, terms, inner terms and seed. Only the first has its minimum at the origin.
INPUTS = [(10, 30, 5000, 4500, 0), (10, 20, 5000, 4500, 3), (10, 30, 5000, 4500, 1)]
SCRIPT = """
import resource, sys, time
from sympy_sonc import examples, sonc_lower_bound
sonc_lower_bound(examples.sign_gap)
f = examples.arbitrary_polytope(*map(int, sys.argv[1:]))
start = time.perf_counter()
bound = sonc_lower_bound(f).bound
print(time.perf_counter() - start, float(bound), resource.getrusage(0).ru_maxrss / 1000)
"""


def measured(checkout, sizes):
    settings = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "SYMPY_GROUND_TYPES": "gmpy"}
    command = [sys.executable, "-c", SCRIPT, *map(str, sizes)]
    output = subprocess.check_output(command, cwd=checkout, env=os.environ | settings)
    return [*map(float, output.split())]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("other", type=Path)
    checkouts = Path(__file__).parents[1], parser.parse_args().other
    for sizes in INPUTS:
        own, other = rows = [measured(checkout, sizes) for checkout in checkouts]
        cells = (f"{s:6.1f} s {mb:5.0f} MB  bound {bound:.9g}" for s, bound, mb in rows)
        print(sizes, *cells, f"ratio {own[0] / other[0]:.2f}", sep="   ", flush=True)


if __name__ == "__main__":
    main()
