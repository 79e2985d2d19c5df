"""Have Coq check the proof of every claim in some files, and see how far its own `nra` gets.

    python benchmarks/coq.py benchmarks/claims/*.txt
    python benchmarks/coq.py --nra benchmarks/claims/classical.txt

Coq's time is its processor time for the whole file, which includes loading its libraries.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path
from statistics import median

from claim_files import read_claims

import sympy_sonc as sonc

SEARCHES = {
    "proved": sonc.certify_sonc,
    "decided": sonc.certify_sonc,
    "minimum": lambda *f, **options: sonc.certified_minimum(*f, **options).certificate,
    "maximum": lambda *f, **options: sonc.certified_maximum(*f, **options).certificate,
}


def certificate_of(claim, seconds, saved):
    """None if the search fails. What it finds is kept in the file `saved`, for the next run."""
    if saved.exists():
        return sonc.Certificate.load(saved)
    try:
        certificate = SEARCHES[claim.expect](claim.statement, given=claim.given, time_limit=seconds)
    except sonc.SoncError:
        return None
    if certificate:
        certificate.save(saved)
    return certificate


def coq(source, seconds):
    """The outcome, and the processor time, which `seconds` limits."""
    limit = partial(resource.setrlimit, resource.RLIMIT_CPU, (seconds, seconds))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "proof.v").write_text(source, encoding="utf-8")
        before = sum(os.times()[2:4])
        command = ["coqc", "-noglob", "proof.v"]
        code = subprocess.run(command, cwd=folder, capture_output=True, preexec_fn=limit).returncode
    outcome = "out of time" if code < 0 else "refused" if code else "accepted"
    return outcome, sum(os.times()[2:4]) - before


def by_nra(source, seconds):
    """The same statement, with no help from the certificate."""
    [statement] = re.findall(r"^Theorem claim.*?\nProof\.", source, re.DOTALL | re.MULTILINE)
    opening = "Require Import Reals Lra Psatz.\nOpen Scope R_scope.\n"
    return coq(f"{opening}{statement} intros. nra. Qed.\n", seconds + 1)[0]  # a second to start


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+")
    parser.add_argument("--time-limit", type=float, default=10, help="for our search")
    parser.add_argument("--nra", action="store_true", help="try nra for ten seconds instead")
    parser.add_argument("--saved", type=Path, help="a folder of certificates, to search only once")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        return run(args, args.saved or Path(scratch))


def run(args, folder):
    outcomes, times = Counter(), []
    claims = [(Path(path).stem, c) for path in args.files for c in read_claims(path)]
    for group, claim in (pair for pair in claims if pair[1].expect in SEARCHES):
        source, seconds = None, 0
        certificate = certificate_of(claim, args.time_limit, folder / f"{group}.{claim.name}.json")
        try:
            source = certificate and certificate.to_coq()
        except sonc.InvalidInputError as error:
            print(error)
        if not source:
            outcome = "not exported" if certificate else "not proved"
        elif args.nra:
            outcome = "proved by nra" if by_nra(source, 10) == "accepted" else "not proved by nra"
        else:
            outcome, seconds = coq(source, 120)
            times.append(seconds)
        outcomes[outcome] += 1
        print(f"{claim.name:40} {outcome:18} {seconds:6.1f} s", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common()))
    if times:
        print(f"Coq's median time is {median(times):.1f} s, and its longest {max(times):.1f} s")
    return 1 if outcomes["refused"] else 0


if __name__ == "__main__":
    sys.exit(main())
