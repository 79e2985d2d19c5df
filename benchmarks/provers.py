"""This package and triples side by side on files of true claims, on one thread.

    python benchmarks/provers.py benchmarks/claims/hard.txt

Each claim gets a fresh process for each prover, which has first proved three others. Our time runs
to the checked certificate. triples is called as its documentation says, on the same SymPy objects.
"""

import argparse
import signal
import time
import warnings
from statistics import median

import measure
import sympy as sp
from claim_files import FOLDER, read_claims

import sympy_sonc as sonc
from sympy_sonc.base.trees import Sealed

WARM_UP = ("nesbitt", "schur-degree-3", "imo-1984")


def ours(statement, given, seconds):
    try:
        return sonc.certify_sonc(statement, given=given, time_limit=seconds)
    except sonc.NoCertificateError:
        return None


def theirs(statement, given, seconds):
    from triples import sum_of_squares

    warnings.simplefilter("ignore")
    signs = [x for x in sp.Tuple(statement, *given).free_symbols if x.is_nonnegative]
    inequalities = [g.gts - g.lts for g in given if g.rel_op[0] in "<>"]
    equalities = [g.lhs - g.rhs for g in given if g.rel_op == "=="]
    try:
        return sum_of_squares(
            statement.gts - statement.lts, inequalities + sorted(signs, key=str), equalities
        )
    except Exception:  # it raises at what it cannot read
        return None


def timed(prover, claim, seconds):
    for other in read_claims(FOLDER / "classical.txt"):
        if other.name in WARM_UP:
            prover(other.statement, other.given, seconds)
    signal.setitimer(signal.ITIMER_REAL, seconds + 2)  # ends this process
    start = time.perf_counter()
    proof = prover(*claim, seconds)
    elapsed = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    if proof is None or elapsed > seconds:
        return {}
    return {"seconds": elapsed, "lines": len(str(proof).splitlines())}


def compare(claims, seconds, with_peer=True):
    rows = []
    for name, statement, given, _ in claims:
        provers = (ours, theirs) if with_peer else (ours,)
        row = [measure.isolated(timed, p, Sealed((statement, given)), seconds) for p in provers]
        rows.append(row)
        cells = (f"{r['seconds']:8.3f} s" if r else " undecided" for r in row)
        print(f"{name:32}", *cells, flush=True)
    print(f"We prove {sum(bool(row[0]) for row in rows)} of {len(rows)}.")
    if lines := [row[0]["lines"] for row in rows if row[0]]:
        print(
            f"A printed proof has {median(lines):g} lines in the median, and at most {max(lines)}."
        )
    if with_peer:
        print(f"triples proves {sum(bool(row[1]) for row in rows)}.")
        if both := [row for row in rows if all(row)]:
            own, peer = (median(row[k]["seconds"] for row in both) for k in (0, 1))
            print(f"Both prove {len(both)}, in a median of {own:.3f} s and {peer:.3f} s.")
            print(f"Our time is {own / peer:.2f} of its own.")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("files", nargs="+")
    parser.add_argument("--seconds", type=float, default=10, help="for each claim")
    parser.add_argument("--alone", action="store_true", help="without triples")
    args = parser.parse_args()
    for path in args.files:
        claims = [claim for claim in read_claims(path) if claim.expect == "proved"]
        compare(claims, args.seconds, not args.alone)


if __name__ == "__main__":
    main()
