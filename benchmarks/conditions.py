"""Quantifier elimination beside QEPCAD, in seconds of CPU.

    python benchmarks/conditions.py [CASES.jsonl]

QEPCAD is Debian's `qepcad`, and gives no proof. Its time is that of its whole process. Ours is that
of a call, with both proofs checked. Each line of a file has an `id`, an `expr` and `parameters`.
Without one, the problems below are run, and then a family that grows.
"""

import itertools
import json
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import sympy as sp

from sympy_sonc import Exists, ForAll, certified_condition, parse

SECONDS = 5
# These are textbook problems, as a model wrote them down.
PROBLEMS = {
    "a real root": ("Exists(x, a x^2 + b x + c = 0)", "a b c"),
    "a positive quartic": ("ForAll(x, x^4 + p x^2 + q x + r >= 0)", "p q r"),
    "a cubic on a ray": ("ForAll(x, x >= 0 => x^3 + p x + q >= 0)", "p q"),
    "Motzkin": ("ForAll([x, y], a x^4 y^2 + b x^2 y^4 + 1 >= c x^2 y^2)", "a b c"),
    "a line and a disc": ("Exists([x, y], x^2 + y^2 <= 1 and y = a x + b)", "a b"),
    "two circles": ("Exists([x, y], x^2 + y^2 = 1 and (x - a)^2 + (y - b)^2 = r^2)", "a b r"),
    "a disc in a disc": ("ForAll([x, y], (x - a)^2 + (y - b)^2 <= r => x^2 + y^2 <= 1)", "a b r"),
    "a plane and a sphere": (
        "Exists([x, y, z], x^2 + y^2 + z^2 = 1 and a x + b y + z = c)",
        "a b c",
    ),
    "Whitney's umbrella": ("Exists([u, v], x = u v and y = v and z = u^2)", "x y z"),
    "a limaçon": ("Exists([u, v], u^2 + v^2 = 1 and x = u + u^2 - v^2 and y = v + 2 u v)", "x y"),
    "three real roots": (
        "Exists([x, y], x < y and x^3 + p x + q = 0 and y^3 + p y + q = 0)",
        "p q",
    ),
    "an alternation": ("ForAll(x, Exists(y, x^2 + x y + b > 0 and x + a y^2 + b <= 0))", "a b"),
}
RELATIONS = {"==": "=", "!=": "/="}


def prenex(formula, prefix, is_positive=True):
    """Return it in QEPCAD's words without its quantifiers, which are added to the prefix."""
    if isinstance(formula, ForAll | Exists):
        names = {x: sp.Symbol(f"b{len(prefix) + k}") for k, x in enumerate(formula.variables)}
        letter = "A" if isinstance(formula, ForAll) == is_positive else "E"
        prefix += [(letter, name) for name in names.values()]
        return prenex(formula.statement.subs(names), prefix, is_positive)
    if isinstance(formula, sp.Not):
        return prenex(formula.args[0], prefix, not is_positive)
    if isinstance(formula, sp.Implies):
        formula = sp.Or(sp.Not(formula.args[0], evaluate=False), formula.args[1], evaluate=False)
    if isinstance(formula, sp.And | sp.Or):
        link = r" /\ " if isinstance(formula, sp.And) == is_positive else r" \/ "
        return f"[{link.join(prenex(part, prefix, is_positive) for part in formula.args)}]"
    if not formula.is_Relational:
        return f"[0 {'=' if bool(formula) == is_positive else '/='} 0]"
    gap = sp.expand(formula.lhs - formula.rhs).as_content_primitive()[1]
    relation = (formula if is_positive else formula.negated).rel_op
    return (
        f"[{str(gap).replace('**', '^').replace('*', ' ')} {RELATIONS.get(relation, relation)} 0]"
    )


def by_qepcad(claim, parameters):
    names, prefix = {x: sp.Symbol(f"a{k}") for k, x in enumerate(parameters)}, []
    matrix = prenex(claim.subs(names), prefix)
    variables = ",".join(map(str, [*names.values(), *(x for _, x in prefix)]))
    quantifiers = "".join(f"({letter} {x})" for letter, x in prefix)
    text = f"[]\n({variables})\n{len(names)}\n{quantifiers}[{matrix}].\nfinish\n"
    # More memory takes longer to set up, so it is given only where it is needed.
    for cells in (2 * 10**6, 5 * 10**7):
        seconds, output = run_qepcad(text, cells)
        if "An equivalent quantifier-free formula" in output:
            return seconds
        if seconds > 0.9 * SECONDS:
            break
    return None


def run_qepcad(text, cells):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        ["qepcad", f"+N{cells}"],
        input=text,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS)),
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, done.stdout


def by_us(claim, parameters, limit=SECONDS):
    """The clock's limit is generous, so that only the CPU's counts on a busy machine."""
    start = time.process_time()
    found = certified_condition(claim, parameters, time_limit=3 * limit)
    seconds = time.process_time() - start
    return seconds if found.formula is not None and seconds <= limit else None


def read(text, names):
    symbols = sp.symbols(names, seq=True)
    return parse(text, symbols), symbols


def shown(seconds):
    return "none" if seconds is None else f"{seconds:.2f}"


def compare(problems):
    rows = []
    for name, (text, names) in problems.items():
        problem = read(text, names)
        rows.append((by_us(*problem), by_qepcad(*problem)))
        print(f"| {name} | {shown(rows[-1][0])} | {shown(rows[-1][1])} |", flush=True)
    both = [row for row in rows if None not in row]
    for k, who in enumerate(("certified_condition", "QEPCAD")):
        solved, middle = sum(row[k] is not None for row in rows), median(row[k] for row in both)
        print(f"{who}: {solved} of {len(rows)}; median {middle:.3f} s on the {len(both)} in common")


def growth():
    """When is a polynomial of degree 6 nonnegative, as ever more of its coefficients are free?"""
    x, free = sp.Symbol("x"), sp.symbols("a:e")
    for count in itertools.count(1):
        polynomial = x**6 + sum(c * x**k for k, c in enumerate(free[:count]))
        seconds = by_us(polynomial >= 0, free[:count], limit=20)
        print(f"{count} parameters: {shown(seconds)}", flush=True)
        if seconds is None:
            return


def main():
    if not shutil.which("qepcad"):
        sys.exit("install QEPCAD, which is Debian's package qepcad")
    by_us(*read("Exists(x, x^2 = a)", "a"))  # which loads the solvers
    if len(sys.argv) > 1:
        cases = map(json.loads, Path(sys.argv[1]).read_text().splitlines())
        compare({case["id"]: (case["expr"], " ".join(case["parameters"])) for case in cases})
    else:
        compare(PROBLEMS)
        growth()


if __name__ == "__main__":
    main()
