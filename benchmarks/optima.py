"""Certified optima beside scipy.optimize.shgo, on one thread.

    python benchmarks/optima.py benchmarks/claims/optima.txt

shgo needs a box, so it gets [-10, 10] for a variable that the constraints do not bound, and
[1e-6, 100] for a positive one. It runs with its defaults, and with 256 Sobol points. Its answer
counts as right if it is within 1e-6 of our enclosure, relative to the optimum or to 1.
"""

import argparse
import signal
import time
import warnings
from statistics import median

import measure
import sympy as sp
from claim_files import read_claims

import sympy_sonc as sonc
from sympy_sonc.base.trees import Sealed

SETTINGS = {"defaults": {}, "Sobol points": {"n": 256, "sampling_method": "sobol"}}
SECONDS = 60


def ours(problem, side):
    function, given = problem
    x, y = sp.symbols("x y")
    sonc.certified_minimum((x + y + 1) ** 2 + x**4 - x)  # loads the solvers
    start = time.perf_counter()
    optimum = sonc.certified_minimum(side * function, given=given, time_limit=SECONDS)
    return {
        "seconds": time.perf_counter() - start,
        "ends": (float(optimum.lower), float(optimum.upper)),
        "converged": optimum.converged,
        "exact": optimum.value is not None,
    }


def shgo(problem, side, settings):
    from scipy import optimize

    warnings.simplefilter("ignore")
    optimize.shgo(sum, [(0, 1)], **settings)  # loads what it needs
    function, given = problem
    symbols = sorted(sp.Tuple(function, *given).free_symbols, key=str)
    box = {x: [1e-6, 100] if x.is_positive else [-10, 10] for x in symbols}
    constraints = []
    for g in given:
        if g.rel_op == "==":
            constraints.append({"type": "eq", "fun": sp.lambdify([symbols], g.lhs - g.rhs)})
        elif g.gts in box and g.lts.is_number:
            box[g.gts][0] = float(g.lts)
        elif g.lts in box and g.gts.is_number:
            box[g.lts][1] = float(g.gts)
        else:
            constraints.append({"type": "ineq", "fun": sp.lambdify([symbols], g.gts - g.lts)})
    objective = sp.lambdify([symbols], side * function)
    signal.setitimer(signal.ITIMER_REAL, SECONDS)  # ends this process
    start = time.perf_counter()
    result = optimize.shgo(objective, [*box.values()], constraints=constraints or None, **settings)
    signal.setitimer(signal.ITIMER_REAL, 0)
    value = float(result.fun) if result.success else float("nan")
    return {"seconds": time.perf_counter() - start, "value": value}


def is_right(answer, ends):
    slack = 1e-6 * max(1, abs(ends[1]))
    return bool(answer) and ends[0] - slack <= answer["value"] <= ends[1] + slack


def compare(problems):
    own, peers = [], {name: [] for name in SETTINGS}
    for name, function, given, expect in problems:
        problem, side = Sealed((function, given)), 1 if expect == "minimum" else -1
        own.append(measure.isolated(ours, problem, side))
        cells = [f"{name:26}{own[-1]['seconds']:7.3f} s {'exact' if own[-1]['exact'] else '':5}"]
        for label, settings in SETTINGS.items():
            answer = measure.isolated(shgo, problem, side, settings)
            seconds, right = answer.get("seconds", SECONDS), is_right(answer, own[-1]["ends"])
            peers[label].append((seconds, right))
            cells.append(f"shgo {seconds:7.3f} s {'right' if right else 'wrong'}")
        print(*cells, sep="   ", flush=True)
    times = [row["seconds"] for row in own]
    converged, exact = (sum(row[key] for row in own) for key in ("converged", "exact"))
    print(f"We enclose {converged} of {len(own)} to the tolerance, and give {exact} exactly.")
    print(f"That takes {median(times):.3f} s in the median, and at most {max(times):.2f} s.")
    for label, rows in peers.items():
        times, right = zip(*rows)
        print(f"shgo with {label} is right on {sum(right)}, in a median of {median(times):.3f} s.")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("files", nargs="+")
    for path in parser.parse_args().files:
        compare(read_claims(path))


if __name__ == "__main__":
    main()
