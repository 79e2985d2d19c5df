"""What each rule is worth: take it out, and try again the claims whose proofs used it.

    python benchmarks/tactics.py benchmarks/claims/*.txt

A rule earns its place if without it a claim is lost, a proof is longer, or the search is slower.
The first run of a claim fills SymPy's caches, so a small change in time means nothing.
"""

import argparse
import functools
import time
from contextlib import suppress
from typing import NamedTuple
from unittest import mock

from claim_files import read_claims

from sympy_sonc import SoncError, certify_sonc
from sympy_sonc.checker.proof import Proof
from sympy_sonc.search import prover
from sympy_sonc.search.length import length
from sympy_sonc.search.proposals import Reduction
from sympy_sonc.search.rules.table import TABLE


class Outcome(NamedTuple):
    rules: set  # those that proposed a step of the proof
    length: float
    seconds: float


def outcome(claim, time_limit, without=None):
    """Return None unless the claim is proved."""
    proposed = []

    def watched(function):
        @functools.wraps(function)
        def proposals(situation):
            for proposal in function(situation):
                if isinstance(proposal, Proof):
                    proposed.append((function.__name__, proposal.step))
                elif isinstance(proposal, Reduction):
                    proposed.extend((function.__name__, step) for step in proposal.chain[-1:])
                yield proposal

        return proposals

    kept = [rule for rule in TABLE if rule.function.__name__ != without]
    table = [rule._replace(function=watched(rule.function)) for rule in kept]
    with mock.patch.object(prover, "TABLE", table), suppress(SoncError):
        start = time.process_time()
        proof = certify_sonc(claim.statement, given=claim.given, time_limit=time_limit)._proof
        seconds, used = time.process_time() - start, list(steps(proof))
        return Outcome({name for name, step in proposed if step in used}, length(proof), seconds)
    return None


def steps(proof):
    yield proof.step
    for child in proof.children:
        yield from steps(child)


def report(claims, time_limit, enough):
    proved = [(claim, found) for claim in claims if (found := outcome(claim, time_limit))]
    proved.sort(key=lambda pair: pair[1].seconds)
    print(f"{len(proved)} of {len(claims)} claims are proved. Without each rule:")
    print(f"{'':32}{'used':>6}{'tried':>6}{'longer':>7}{'shorter':>8}{'more time':>10}  lost")
    for name in dict.fromkeys(rule.function.__name__ for rule in TABLE):
        users = [(claim, found) for claim, found in proved if name in found.rules]
        lost, pairs, longer = [], [], 0
        for claim, found in users:
            if (other := outcome(claim, time_limit, name)) is None:
                lost.append(claim.name)
            else:
                pairs.append((found, other))
                longer += other.length > found.length
            if len(lost) + longer >= enough:
                break
        shorter = sum(other.length < found.length for found, other in pairs)
        delay = sum(other.seconds - found.seconds for found, other in pairs)
        counts = f"{len(users):6}{len(lost) + len(pairs):6}{longer:7}{shorter:8}"
        print(f"{name:32}{counts}{delay:8.1f} s  {', '.join(lost)}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+")
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument(
        "--enough", type=int, default=2, help="lost claims or longer proofs that settle a rule"
    )
    args = parser.parse_args()
    claims = [c for path in args.files for c in read_claims(path) if c.expect == "proved"]
    report(claims, args.time_limit, args.enough)
