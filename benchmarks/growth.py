"""How time grows with terms, variables and degree, and what starting up costs.

python benchmarks/growth.py
"""

import subprocess
import sys
from statistics import median

import measure

import sympy_sonc as sonc
from sympy_sonc import examples

SERIES = {
    "terms": [(10, 30, t) for t in (250, 500, 1000, 2500, 5000)],
    "variables": [(n, 60, 300) for n in (5, 10, 20)],
    "degree": [(10, d, 300) for d in (20, 60, 200, 600)],
}
IMPORTS = """
import time
start = time.perf_counter()
import sympy
middle = time.perf_counter()
import sympy_sonc
print((time.perf_counter() - middle) / (middle - start))
"""


def motzkin():
    sonc.certify_sonc(examples.motzkin)
    return measure.fastest(lambda: sonc.certify_sonc(examples.motzkin))[0]


def main():
    shares = [float(subprocess.check_output([sys.executable, "-c", IMPORTS])) for _ in range(5)]
    print(f"`import sympy_sonc` adds {median(shares):.0%} to `import sympy`.")
    print(f"Motzkin's polynomial takes {1000 * measure.isolated(motzkin):.1f} ms.\n")
    print(
        "| varied | variables | degree | terms | seconds | peak MB | squares |\n|---"
        + "|---:" * 6
        + "|"
    )
    for varied, sizes in SERIES.items():
        for variables, degree, terms in sizes:
            source = ("arbitrary_polytope", variables, degree, terms, terms * 9 // 10, 0)
            row = measure.isolated(measure.ours, source, False)
            print(
                f"| {varied} | {variables} | {degree} | {terms:,} | {row['seconds']:.2f} "
                f"| {row['megabytes']:.0f} | {row['squares']:,} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
