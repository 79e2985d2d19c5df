"""How time grows with the size of a claim, and what starting up costs.

python benchmarks/growth.py
"""

import subprocess
import sys
import time
from statistics import median

import measure
import sympy as sp

import sympy_sonc as sonc
from sympy_sonc import examples

SERIES = {
    "terms": [(10, 30, t) for t in (250, 500, 1000, 2500, 5000)],
    "variables": [(n, 60, 300) for n in (5, 10, 20)],
    "degree": [(10, d, 300) for d in (20, 60, 200, 600)],
}
PARTS = (10, 100, 1000)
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


def chain(size):
    v = sp.symbols(f"v:{size + 1}", real=True)
    return v[0] <= v[-1], [u <= w for u, w in zip(v, v[1:])]


def absolute_values(size):
    v = sp.symbols(f"v:{size}", real=True)
    return sp.Add(*map(abs, v)) >= sp.Add(*v), []


def tangents(size):
    v = sp.symbols(f"v:{size}", real=True)
    return sp.Add(*map(sp.exp, v)) >= size + sp.Add(*v), []


def seconds_for(family, size):
    sonc.certify_sonc(examples.motzkin)
    claim, given = family(2)
    sonc.certify_sonc(claim, given=given)
    claim, given = family(size)
    start = time.perf_counter()
    sonc.certify_sonc(claim, given=given, time_limit=300)
    return time.perf_counter() - start


def easy_claims():
    print("| seconds for |", " | ".join(f"{size:,}" for size in PARTS), "|\n|---|---:|---:|---:|")
    for family in (chain, absolute_values, tangents):
        times = (f"{measure.isolated(seconds_for, family, size):.2f}" for size in PARTS)
        print(f"| {family.__name__.replace('_', ' ')} |", " | ".join(times), "|", flush=True)


def main():
    easy_claims()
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
