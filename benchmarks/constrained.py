"""Constrained programs: our exact bound beside sageopt's float, on one thread.

    python benchmarks/constrained.py
    python benchmarks/constrained.py --families geometric --sizes 100 1000

Our time runs from the SymPy expressions to the verified certificate. That of sageopt runs from its
arrays, through `infer_domain` and `sig_relaxation`, to ECOS's float, in the faster of its two forms
that succeeds; or if neither does, until the first gives up. Both are processor times, each in a
process of its own.
"""

import argparse
import math
import random
import signal
import statistics
import time
import warnings

import measure
import sympy as sp

import sympy_sonc as sonc

SIZES = (3, 6, 12, 25, 100, 300, 1000)
POWERS = [sp.Rational(k, 10) for k in (-10, -5, 3, 5, 8, 10, 15, 20)]


def monomial(rng, x, count=3):
    return sp.Mul(*(v ** rng.choice(POWERS) for v in rng.sample(x, min(count, len(x)))))


def signomial(rng, x):
    signs = [rng.choice((1, 1, -1)) for _ in range(2 * len(x) + 2)]
    return sp.Add(*(sign * rng.randint(1, 9) * monomial(rng, x) for sign in signs))


def budget(rng, x):
    return sp.Add(*(rng.randint(1, 4) * v for v in x)) <= 3 * len(x)


def geometric(rng, x):
    """A geometric program: a posynomial, under a budget and other posynomial constraints."""
    f = sp.Add(*(1 / v + rng.randint(1, 9) * monomial(rng, x) for v in x))
    sums = [sp.Add(*(monomial(rng, x, 2) for _ in range(3))) for _ in range(len(x) // 3)]
    return f, [budget(rng, x), *(g <= 4 for g in sums)]


def on_a_box(rng, x):
    lower = [v >= sp.Rational(rng.randint(2, 7), 10) for v in x]
    return signomial(rng, x), [*lower, *(v <= rng.randint(2, 5) for v in x)]


def on_a_budget(rng, x):
    return signomial(rng, x), [budget(rng, x), *(v >= sp.Rational(1, 2) for v in x)]


# Each with its largest size. A signomial's relaxation grows as the square of its terms.
FAMILIES = {"geometric": (geometric, 1000), "box": (on_a_box, 100), "budget": (on_a_budget, 100)}


def program(family, size, seed):
    x = sp.symbols(f"x:{size}", positive=True)
    return FAMILIES[family][0](random.Random(f"{family} {size} {seed}"), x)


def ours(*source):
    f, given = program(source[0], 4, -1)
    sonc.sonc_lower_bound(f, given=given)  # loads the solvers
    f, given = program(*source)
    start = time.process_time()
    certificate = sonc.sonc_lower_bound(f, given=given)
    seconds = time.process_time() - start
    row = {"seconds": seconds, "bound": float(certificate.bound)}
    return row | {"converged": certificate.converged, "megabytes": measure.peak_megabytes()}


def peer_solver(f, given, form):
    """A function that gives sageopt's bound, or NaN. The arrays are made beforehand."""
    import numpy as np

    warnings.simplefilter("ignore")
    import sageopt

    column = {v: i for i, v in enumerate(sp.ordered(sp.Tuple(f, *given).free_symbols))}

    def arrays(expr):
        terms = [term.as_coeff_Mul() for term in sp.Add.make_args(expr)]
        exponents = np.zeros((len(terms), len(column)))
        for row, (_, product) in zip(exponents, terms):
            for v, power in product.as_powers_dict().items() if product != 1 else ():
                row[column[v]] = power
        return exponents, np.array([float(c) for c, _ in terms])

    objective = arrays(f)
    inequalities = [arrays(g.gts - g.lts) for g in given if not g.is_Equality]
    equations = [arrays(g.lhs - g.rhs) for g in given if g.is_Equality]

    def solve():
        function = sageopt.Signomial(*objective)
        constraints = ([sageopt.Signomial(*g) for g in part] for part in (inequalities, equations))
        domain = sageopt.infer_domain(function, *constraints)
        relaxation = sageopt.sig_relaxation(function, domain, form)
        status, value = relaxation.solve(solver="ECOS", verbose=False)
        return value if status == "solved" else math.nan

    return solve


def peer(source, form, seconds):
    peer_solver(*program("geometric", 4, -1), form)()
    solve = peer_solver(*program(*source), form)
    signal.setitimer(signal.ITIMER_PROF, seconds)  # ends this process
    start = time.process_time()
    bound = solve()
    seconds = time.process_time() - start
    signal.setitimer(signal.ITIMER_PROF, 0)
    return {"peer_seconds": seconds, "peer_bound": bound}


def compare(source, seconds):
    row = {"peer_seconds": seconds, "peer_bound": math.nan}
    row |= measure.isolated(peer, source, "dual", seconds)
    # The second form is stopped once it has lost.
    limit = row["peer_seconds"] if math.isfinite(row["peer_bound"]) else seconds
    second = measure.isolated(peer, source, "primal", limit)
    if math.isfinite(second.get("peer_bound", math.nan)):
        row |= second
    return row | measure.isolated(ours, *source)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--sizes", nargs="+", type=int, default=SIZES)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--peer-seconds", type=float, default=300, help="for each form of sageopt")
    args = parser.parse_args()
    print(
        "| family | variables | ours, s | sageopt, s | ratio | converged | sageopt solved", end=""
    )
    print(" | worst shortfall | MB |\n" + "|---" * 9 + "|")
    for family in args.families:
        for size in (size for size in args.sizes if size <= FAMILIES[family][1]):
            rows = [compare((family, size, seed), args.peer_seconds) for seed in range(args.seeds)]
            print(f"| {family} | {size} | {' | '.join(summary(rows))} |", flush=True)


def summary(rows):
    """The times are medians. The shortfall is how far our bound is below sageopt's, relatively."""
    solved = [row for row in rows if math.isfinite(row["peer_bound"])]
    gaps = [(row["peer_bound"] - row["bound"]) / max(1, abs(row["bound"])) for row in solved]
    return [
        f"{statistics.median(row['seconds'] for row in rows):.3f}",
        f"{statistics.median(row['peer_seconds'] for row in rows):.3f}",
        f"{statistics.median(row['seconds'] / row['peer_seconds'] for row in rows):.2f}",
        f"{sum(row['converged'] for row in rows)} of {len(rows)}",
        f"{len(solved)} of {len(rows)}",
        f"{max(gaps, default=math.nan):.0e}",
        f"{max(row['megabytes'] for row in rows):.0f}",
    ]


if __name__ == "__main__":
    main()
