"""How the cost of a certified minimum grows with the number of variables.

    python benchmarks/optima_growth.py

Each family is run at ever more variables, until the tolerance of 1e-6 is not met in the time limit.
A cell has the processor seconds to find and check the proof, those to load it, and its boxes.
"""

import argparse
import json
import os
import random
import time

import measure
import sympy as sp

import sympy_sonc as sonc

SIZES = (2, 4, 6, 8, 12, 16, 24, 32)


def on_a_box(size, low, high, **assumptions):
    xs = sp.symbols(f"x:{size}", real=True, **assumptions)
    return xs, [limit for x in xs for limit in (x >= low, x <= high)]


def separate_waves(size, draw):
    xs, box = on_a_box(size, -5, 5)
    return sum(x**2 / draw.randint(3, 9) + sp.sin(3 * x) for x in xs), box


def chained_waves(size, draw):
    xs, box = on_a_box(size, -2, 2)
    links = sum(x * y / draw.choice([-3, 3, 4]) for x, y in zip(xs, xs[1:]))
    return links + sum(x**2 / 2 + sp.sin(3 * x) for x in xs), box


def indefinite_quadratic(size, draw):
    xs, box = on_a_box(size, 0, 1)
    pairs = sum(draw.randint(-9, 9) * x * y for k, x in enumerate(xs) for y in xs[k:])
    return pairs + sum(draw.randint(-9, 9) * x for x in xs), [*box, 2 * sum(xs) <= size]


def knapsack(size, draw):
    xs, box = on_a_box(size, 0, 1, integer=True)
    weight, worth = (sum(draw.randint(10, 99) * x for x in xs) for _ in range(2))
    return -worth, [*box, weight <= 25 * size]


def boxes_in(proof):
    return len(proof.get("cuts", ())) + sum(map(boxes_in, proof["then"]))


def cells(family, time_limit):
    for size in SIZES:
        function, given = family(size, random.Random(size))
        start = time.process_time()
        found = sonc.certified_minimum(function, given=given, tolerance=1e-6, time_limit=time_limit)
        seconds = time.process_time() - start
        if not found.converged:
            yield f"{size:3}  open: {float(found.lower):.4g} to {float(found.upper):.4g}"
            return
        text, start = found.certificate.to_json(), time.process_time()
        sonc.Certificate.from_json(text)
        loading, boxes = time.process_time() - start, boxes_in(json.loads(text)["proof"])
        yield f"{size:3} {seconds:6.2f} s, loads in {loading:5.2f} s, {boxes:6,} boxes"


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--time-limit", type=float, default=60)
    time_limit = parser.parse_args().time_limit
    os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    function, given = chained_waves(2, random.Random(0))
    sonc.certified_minimum(function, given=given)  # loads the solvers
    for family in (separate_waves, chained_waves, indefinite_quadratic, knapsack):
        print(family.__name__.replace("_", " "))
        for cell in cells(family, time_limit):
            print(cell, flush=True)
    print(f"The peak memory was {measure.peak_megabytes():.0f} MB.")


if __name__ == "__main__":
    main()
