"""Have Coq check the proof of every claim in some files, and see how far its own `nra` gets.

    python benchmarks/coq.py benchmarks/claims/*.txt
    python benchmarks/coq.py --nra benchmarks/claims/classical.txt

Coq's time is its processor time for the whole file, which includes loading its libraries.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from statistics import median

from claim_files import read_claims

import sympy_sonc as sonc

SEARCHES = {
    "proved": sonc.certify_sonc,
    "minimum": lambda *f, **options: sonc.certified_minimum(*f, **options).certificate,
    "maximum": lambda *f, **options: sonc.certified_maximum(*f, **options).certificate,
}


def coq(source, seconds):
    """The outcome, and the time."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "proof.v").write_text(source, encoding="utf-8")
        before = sum(os.times()[2:4])
        try:
            done = subprocess.run(
                ["coqc", "proof.v"], cwd=folder, capture_output=True, timeout=seconds
            )
        except subprocess.TimeoutExpired:
            return "out of time", seconds
    return "refused" if done.returncode else "accepted", sum(os.times()[2:4]) - before


def by_nra(source, seconds):
    """The same statement, with no help from the certificate."""
    [statement] = re.findall(r"^Theorem claim.*?\nProof\.", source, re.DOTALL | re.MULTILINE)
    opening = "Require Import Reals Lra Psatz.\nOpen Scope R_scope.\n"
    return coq(f"{opening}{statement} intros. Timeout {seconds} nra. Qed.\n", 3 * seconds)[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+")
    parser.add_argument("--time-limit", type=float, default=10, help="for our search")
    parser.add_argument("--nra", action="store_true", help="try nra for ten seconds instead")
    args = parser.parse_args()
    outcomes, times = Counter(), []
    for claim in (c for path in args.files for c in read_claims(path) if c.expect in SEARCHES):
        source, seconds = None, 0
        try:
            search = SEARCHES[claim.expect]
            certificate = search(claim.statement, given=claim.given, time_limit=args.time_limit)
        except sonc.SoncError:
            certificate = None
        try:
            source = certificate and certificate.to_coq()
        except sonc.InvalidInputError as error:
            print(error)
        if not source:
            outcome = "not exported" if certificate else "not proved"
        elif args.nra:
            outcome = "proved by nra" if by_nra(source, 10) == "accepted" else "not proved by nra"
        else:
            outcome, seconds = coq(source, 600)
            times.append(seconds)
        outcomes[outcome] += 1
        print(f"{claim.name:40} {outcome:18} {seconds:6.1f} s", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common()))
    if times:
        print(f"Coq's median time is {median(times):.1f} s, and its longest {max(times):.1f} s")
    return 1 if outcomes["refused"] else 0


if __name__ == "__main__":
    sys.exit(main())
