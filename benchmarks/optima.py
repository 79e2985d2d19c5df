"""Certified optima beside SCIP and scipy.optimize.shgo, in processor time on one thread.

    python benchmarks/optima.py benchmarks/claims/optima.txt --shgo

A peer's answer counts as right if it is within 1e-6 of our enclosure, relative to the optimum or
to 1; SCIP's, within 1e-4, for it lets constraints fail by 1e-6. SCIP needs `pyscipopt`. It gets our
tolerance as its gap, and the time to build its model is not counted.

shgo needs a box, so it gets [-10, 10] for a variable that the constraints do not bound, and
[1e-6, 100] for a positive one. It runs with its defaults, and with 256 Sobol points.
"""

import argparse
import os
import signal
import time
import warnings
from collections import defaultdict
from importlib.util import find_spec
from statistics import median

import measure
import sympy as sp
from claim_files import read_claims

import sympy_sonc as sonc
from sympy_sonc.base.trees import Sealed

SETTINGS = {"shgo": {}, "shgo with Sobol points": {"n": 256, "sampling_method": "sobol"}}
SECONDS = 60


def ours(function, given, options):
    start = time.process_time()
    try:
        optimum = sonc.certified_minimum(
            function, given=given, tolerance=options.tolerance, time_limit=options.time_limit
        )
    except sonc.SoncError:
        optimum = sonc.Optimum(-sp.oo, sp.oo, None, None, False)
    return {
        "seconds": time.process_time() - start,
        "ends": (float(optimum.lower), float(optimum.upper)),
        "converged": optimum.converged,
        "exact": optimum.value is not None,
    }


def scip(function, given, options):
    from scip_model import model_of

    try:
        model = model_of(function, given)
    except NotImplementedError:
        return {}
    model.setParams({"limits/gap": options.tolerance, "limits/absgap": options.tolerance})
    model.setParam("limits/time", options.time_limit)
    start = time.process_time()
    try:
        model.optimize()
    except Exception:  # pyscipopt has no class of its own for a numerical failure
        return {}
    is_solved = model.getStatus() in ("optimal", "gaplimit")
    return {"seconds": time.process_time() - start, "value": model.getObjVal()} if is_solved else {}


def shgo(problem, settings):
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
    objective = sp.lambdify([symbols], function)
    signal.setitimer(signal.ITIMER_REAL, SECONDS)  # ends this process
    start = time.process_time()
    result = optimize.shgo(objective, [*box.values()], constraints=constraints or None, **settings)
    signal.setitimer(signal.ITIMER_REAL, 0)
    value = float(result.fun) if result.success else float("nan")
    return {"seconds": time.process_time() - start, "value": value}


def is_right(answer, ends, error):
    slack = error * max(1, abs(ends[1]))
    return bool(answer) and ends[0] - slack <= answer["value"] <= ends[1] + slack


def compare(problems, options):
    own, peers = [], defaultdict(list)
    for name, function, given, expect in problems:
        function *= 1 if expect == "minimum" else -1
        own.append(row := ours(function, given, options))
        verdict = "exact" if row["exact"] else "" if row["converged"] else "open"
        cells = [f"{name:26}{row['seconds']:7.3f} s {verdict:5}"]
        answers = {"SCIP": scip(function, given, options)} if find_spec("pyscipopt") else {}
        for label, settings in SETTINGS.items() if options.shgo else ():
            answers[label] = measure.isolated(shgo, Sealed((function, given)), settings)
        for label, answer in answers.items():
            right = is_right(answer, row["ends"], 1e-4 if label == "SCIP" else 1e-6)
            peers[label] += [(answer["seconds"], row)] if right else []
            verdict = "right" if right else "wrong" if answer else "open"
            cells.append(f"{label[:4]} {answer.get('seconds', 0):7.3f} s {verdict:5}")
        print(*cells, sep="   ", flush=True)
    times = [row["seconds"] for row in own]
    converged, exact = (sum(row[key] for row in own) for key in ("converged", "exact"))
    print(f"We enclose {converged} of {len(own)} to the tolerance, and give {exact} exactly.")
    print(f"That takes {median(times):.3f} s in the median, and at most {max(times):.2f} s.")
    for label, rows in peers.items():
        both = [(row["seconds"], seconds) for seconds, row in rows if row["converged"]]
        print(f"{label} is right on {len(rows)}.")
        if both:
            we, they = map(median, zip(*both))
            ratio = median(a / max(b, 1e-4) for a, b in both)
            print(f"  On the {len(both)} that both solve, the medians are {we:.3f} s for us and")
            print(f"  {they:.3f} s, or {we / they:.1f} to 1. The median ratio is {ratio:.1f}.")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("files", nargs="+")
    parser.add_argument("--tolerance", type=float, default=1e-9)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--shgo", action="store_true")
    options = parser.parse_args()
    os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    x, y = sp.symbols("x y", real=True)
    for function in ((x + y + 1) ** 2 + x**4 - x, sp.exp(x) + sp.exp(y)):  # to load the solvers
        ours(function, [x * y >= 1, x >= 0], options)
    for path in options.files:
        compare(read_claims(path), options)


if __name__ == "__main__":
    main()
