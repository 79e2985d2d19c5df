"""This package and Coq's `interval` tactic side by side on files of claims of analysis.

    python benchmarks/coq_interval.py benchmarks/claims/first-course.txt
    python benchmarks/coq_interval.py --integrals

Both times are processor time, after other claims have loaded everything. Ours runs to the checked
certificate. Coq's is the tactic alone, without `Qed`, in the fastest of several calls. It gets the
claim in the functions that it knows, and a box around the domain, which it cannot find by itself.
"""

import argparse
import re
import subprocess
import tempfile
import time
from functools import reduce
from pathlib import Path
from statistics import median
from types import SimpleNamespace

import sympy as sp
from claim_files import read_claims

import sympy_sonc as sonc
from sympy_sonc.checker.analysis.solutions import Question
from sympy_sonc.checker.functions import HALF, ROWS, exp, log
from sympy_sonc.checker.intervals import is_finite
from sympy_sonc.checker.terms import ZERO, node, number, unknowns
from sympy_sonc.checker.translation.statements import Translation
from sympy_sonc.display.coq.notation import in_decimal, text

OPENING = r"""
Require Import Reals Interval.Tactic.
Open Scope R_scope.
Ltac all_by t :=
  lazymatch goal with
  | |- _ /\ _ => split; all_by t
  | |- _ \/ _ => (left; all_by t) || (right; all_by t)
  | _ => t
  end.
(* The first call of each kind loads its code. *)
Goal forall x, 0 <= x <= 1 -> 0 < exp x - sin x + atan x + ln (1 + x) + sqrt (2 + x) + PI.
intros. assert_succeeds interval with (i_bisect x, i_taylor x, i_prec 60).
assert_succeeds interval with (i_bisect x, i_taylor x).
assert_succeeds interval with (i_bisect x, i_autodiff x). interval. Abort.
"""
# Without `i_prec`, it computes in the machine's floats, which is much faster.
METHODS = ("i_autodiff {}", "i_taylor {}", "i_taylor {}, i_prec 60")
DIGITS = 30
# Each integrand for SymPy and for Coq, and the upper limit. The lower one is 0.
INTEGRALS = (
    ("exp(sin(t))", "exp (sin t)", 1),
    ("exp(-t**2)", "exp (- t ^ 2)", 3),
    ("t**4*(1 - t)**4/(1 + t**2)", "t ^ 4 * (1 - t) ^ 4 / (1 + t ^ 2)", 1),
    ("sqrt(1 + cos(t)**2)", "sqrt (1 + cos t ^ 2)", 3),
    ("log(1 + t)*atan(t)", "ln (1 + t) * atan t", 2),
    ("sin(t**2)", "sin (t ^ 2)", 5),
)
PATIENCE = 3  # both tools stop by the clock on the wall, which a busy machine runs ahead of


def ours(claim, seconds):
    start = time.process_time()
    try:
        sonc.certify_sonc(claim.statement, given=claim.given, time_limit=PATIENCE * seconds)
    except sonc.NoCertificateError, sonc.InvalidInputError:
        return None
    return time.process_time() - start


def theirs(claims, seconds):
    """A time or None for each. They share one run of coqc, which is slow to start."""
    return timed(OPENING + "".join(attempts(claim, seconds) for claim in claims))


def timed(source):
    """Yield the least time of a call that succeeds, or None, for each claim in the source."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "goals.v").write_text(source)
        output = subprocess.check_output(["coqc", "goals.v"], cwd=folder, text=True)
    for part in output.split("next claim")[1:]:
        found = re.findall(r"\(([\d.]+)u,([\d.]+)s\) \(success\)", part)
        yield min((float(user) + float(system) for user, system in found), default=None)


def attempts(claim, seconds):
    """The goal, and each call of the tactic on it."""
    try:
        goal, variables = as_goal(claim)
    except sonc.InvalidInputError:  # a function that Interval does not have
        goal, variables = "False", []
    cuts = "".join(f"i_bisect {x}, " for x in variables)
    options = [f"{cuts}i_depth 50, {method.format(x)}" for x in variables[:1] for method in METHODS]
    calls = ["interval", *(f"interval with ({own})" for own in options or ["i_prec 120"])]
    limit = round(PATIENCE * seconds)
    limited = (f"timeout {limit} (time (all_by ltac:(idtac; {call})))" for call in calls)
    tries = "".join(f"try assert_succeeds ({tactic}).\n" for tactic in limited)
    return f'Goal {goal}.\nidtac "next claim"; intros.\n{tries}Abort.\n'


def as_goal(claim):
    """The formula for Coq, and the names of the variables of its conclusion."""
    translation = Translation(claim.statement, claim.given)
    conclusion, bounds = translation.conclusion, []
    names = {x: f"x{k}" for k, x in enumerate(unknowns(conclusion))}
    # With a conclusion that only mentions the variables, the box is that of the constraints.
    box = Question(translation.sequent().claiming(node("+", ZERO, *names) > 0)).box or {}
    for x in names:
        low, high = box.get(x, (-float("inf"), float("inf")))
        bounds += [node("<=", number(low), x)] if is_finite(low) else []
        bounds += [node("<=", x, number(high))] if is_finite(high) else []
    formulas = [*bounds, against_constants(with_known_functions(conclusion))]
    written = in_decimal(" -> ".join(text(formula, names.get) for formula in formulas))
    return "".join(f"forall {x} : R, " for x in names.values()) + written, [*names.values()]


def with_known_functions(term):
    head, args = term.head, [*map(with_known_functions, term.args)]
    if head == "asin":
        return node("atan", args[0] / (1 - args[0] ** 2) ** HALF)
    if head == "pow" or head == "^" and term.value.denominator > 2:
        return exp((args[1] if head == "pow" else term.value) * log(args[0]))
    if head in ("max", "min"):
        side = 1 if head == "max" else -1
        return reduce(lambda u, v: (u + v + side * node("abs", u - v)) / 2, args)
    if head in ROWS and ROWS[head].same_as and head != "tan":
        return with_known_functions(ROWS[head].same_as(*args))
    return node(head, *args, value=term.value) if args else term


def against_constants(formula):
    """The tactic compares one term with a constant."""
    if formula.head in ("and", "or"):
        return node(formula.head, *map(against_constants, formula.args))
    left, right = formula.args
    if formula.head == "==":
        return against_constants(node("and", left >= right, right >= left))
    if right.head == "abs":  # its Taylor models are poor where the argument changes sign
        [inner] = right.args
        return against_constants(
            node("and", *(node(formula.head, left, u) for u in (inner, -inner)))
        )
    return node(formula.head.replace(">", "<"), ZERO, left - right)


def compare_integrals(seconds):
    """Bound each integral from above by the next decimal of so many digits."""
    t, opening = (
        sp.Symbol("t", real=True),
        'Set Warnings "-all".\nRequire Import Coquelicot.Coquelicot.' + OPENING,
    )
    for ours_written, written, end in INTEGRALS:
        integral = sp.Integral(sp.sympify(ours_written, {"t": t}), (t, 0, end))
        value = integral.evalf(2 * DIGITS)
        scale = 10 ** int(DIGITS - sp.ceiling(sp.log(value, 10)))
        top = int(value * scale) + 1
        claim = sp.Le(integral, sp.Rational(top, scale), evaluate=False)
        own = ours(SimpleNamespace(statement=claim, given=()), seconds)
        call = "integral with (i_prec 120, i_degree 20, i_fuel 1000)"
        tactic = f"try assert_succeeds (timeout {round(PATIENCE * seconds)} (time ({call}))).\n"
        goal = f"Goal RInt (fun t => {written}) 0 {end} <= {top} / {scale}.\n"
        [peer] = timed(f'{opening}{goal}idtac "next claim".\n{tactic}Abort.\n')
        cells = (" undecided" if taken is None else f"{taken:8.3f} s" for taken in (own, peer))
        print(f"{ours_written:50}", *cells, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*")
    parser.add_argument("--integrals", action="store_true", help="compare with `integral` instead")
    parser.add_argument("--seconds", type=float, default=10, help="for each claim, and each call")
    parser.add_argument("--every", type=int, default=1, help="take only every so many claims")
    args = parser.parse_args()
    claims = [c for path in args.files for c in read_claims(path)]
    x = sp.Symbol("x", positive=True)
    for other in (x**4 + 1 >= x, sp.exp(x) > x**2, x**6 - 3 * x**5 + 2 * x**3 - x + 50 > 0):
        sonc.certify_sonc(other)
    if args.integrals:
        return compare_integrals(args.seconds)
    claims = [claim for claim in claims if claim.expect in ("proved", "decided")][:: args.every]
    rows = []
    for claim, peer in zip(claims, theirs(claims, args.seconds), strict=True):
        try:
            row = [ours(claim, args.seconds), peer]
        except sonc.DisprovedError:
            continue
        rows.append([None if t is None or t > args.seconds else t for t in row])
        cells = (" undecided" if t is None else f"{t:8.3f} s" for t in rows[-1])
        print(f"{claim.name:50}", *cells, flush=True)
    for k, name in enumerate(("sympy-sonc", "interval")):
        if times := [row[k] for row in rows if row[k] is not None]:
            print(
                f"{name} proves {len(times)} of {len(rows)}, in a median of {median(times):.3f} s."
            )
    if both := [row for row in rows if None not in row]:
        own, peer = map(median, zip(*both))
        print(f"Both prove {len(both)}, in a median of {own:.3f} s and {peer:.3f} s.")


if __name__ == "__main__":
    main()
