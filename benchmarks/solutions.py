"""Solution sets beside SymPy's `solveset` and `reduce_inequalities`, in seconds of CPU.

    python benchmarks/solutions.py

SymPy's answer is *wrong* if it differs from ours at a point where ours is proved, and *none* if it
raises, runs out of time, or leaves the inequality unsolved. Neither function has "for all", so the
inequalities have one symbol.
"""

import signal
import time
from collections import Counter
from statistics import median

import sympy as sp

from sympy_sonc import SoncError, certified_solution, parse

SECONDS = 20
x = sp.Symbol("x", real=True)
INEQUALITIES = {
    "rational": [
        "x^2 - 5x + 6 > 0",
        "x^3 - 6x^2 + 11x <= 6",
        "x^4 - 10x^2 + 1 < 0",
        "x^5 - 3x + 1 >= 0",
        "(x - 1)^2 (x + 3) <= 0",
        "(x^2 - 4)/(x^2 - x) >= 0",
        "1/x + 1/(x - 1) < 1/(x - 2)",
        "x^3 - 3x + 1 > 0",
        "x^2 < pi x + 1",
        "x^12 - 7x^5 + 2x < 3",
    ],
    "roots and absolute values": [
        "abs(2x - 3) < 5",
        "abs(x^2 - 4) >= 3x",
        "abs(abs(x) - 2) <= 1",
        "abs(x - 1)/(x + 1) < 2",
        "sqrt(2x + 3) >= x",
        "sqrt(x + 1) + sqrt(4 - x) > 3",
        "sqrt(x^2 - 1) < x + 2",
        "sqrt(x) - sqrt(x - 1) > 1/3",
        "max(x, 1 - x) < 2",
        "x sqrt(1 - x^2) >= 1/4",
    ],
    "transcendental": [
        "exp(2x) - 3 exp(x) + 2 < 0",
        "log(x) + log(x - 1) <= log(6)",
        "2^x > x^2",
        "exp(x) > 3x",
        "x log(x) < 1",
        "log(x) >= x - 2",
        "sin(x) > x/2",
        "atan(x) >= x^2",
        "x exp(-x) > 1/4",
        "cosh(x) <= 2",
    ],
}
SOLVERS = {
    "certified_solution": lambda claim: certified_solution(claim, x, time_limit=None),
    "solveset": lambda claim: sp.solveset(claim, x, sp.Reals),
    "reduce_inequalities": lambda claim: sp.reduce_inequalities(claim, x),
}


class TooSlow(BaseException):
    """No handler of SymPy's catches it."""


def stop(*_):
    raise TooSlow


def timed(solve, claim):
    start = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        answer = solve(claim)
    except TooSlow, SoncError, NotImplementedError, TypeError, ValueError:
        answer = None
    signal.setitimer(signal.ITIMER_PROF, 0)
    return answer, time.process_time() - start


def verdict(answer, ours):
    if answer is None:
        return "none"
    if answer is ours:
        return "none" if not ours.converged else "enclosed" if ours.set is None else "exact"
    if not isinstance(answer, sp.Set):
        if not all(x in relation.args for relation in answer.atoms(sp.Rel)):
            return "none"
    elif answer.has(sp.ConditionSet):
        return "none"
    ends = [end for end in ours.inner.boundary if end.is_finite]
    points = {sp.Rational(k, 4) for k in range(-40, 41)}
    points |= {sp.Rational(end.n(12)) + sp.Rational(k, 10**6) for end in ends for k in (-1, 1)}
    for point in points:
        says = answer.contains(point) if isinstance(answer, sp.Set) else answer.subs(x, point)
        if not bool(ours.inner.contains(point)) <= bool(says) <= bool(ours.outer.contains(point)):
            return "wrong"
    return "exact"


def main():
    signal.signal(signal.SIGPROF, stop)
    for solve in SOLVERS.values():
        timed(solve, sp.exp(x) > 2 - x)  # loads the modules
    for kind, texts in INEQUALITIES.items():
        counts, seconds = {name: Counter() for name in SOLVERS}, {name: [] for name in SOLVERS}
        for text in texts:
            claim = parse(text, [x]).doit()
            results = {name: timed(solve, claim) for name, solve in SOLVERS.items()}
            for name, (answer, spent) in results.items():
                counts[name][word := verdict(answer, results["certified_solution"][0])] += 1
                seconds[name].append(spent)
                if word == "wrong":
                    print(f"  {name} on {text}: {answer}")
        for name in SOLVERS:
            print(f"{kind}, {name}: {dict(counts[name])}, median {median(seconds[name]):.2f} s")


if __name__ == "__main__":
    main()
