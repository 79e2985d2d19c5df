"""What each tactic is worth: take it out, and try again the claims whose proofs used it.

    python benchmarks/tactics.py benchmarks/claims/*.txt

A tactic earns its place if without it a claim is lost, a proof is longer, or the search is slower.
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
from sympy_sonc.search.length import length
from sympy_sonc.search.proposals import Reduction

LISTS = {name: getattr(scheduler, name) for name in ("TACTICS_FOR_QUOTIENTS", "TACTICS")}


class Outcome(NamedTuple):
    tactics: set  # those that proposed a step of the proof
    length: float
    seconds: float


def name_of(listed, tactic):
    return tactic.__name__ + (" (quotients)" if listed != "TACTICS" else "")


def outcome(claim, time_limit, without=None):
    """None unless the claim is proved."""
    proposed = []

    def watched(name, tactic):
        @functools.wraps(tactic)
        def proposals(situation):
            for proposal in tactic(situation) if name != without else ():
                if isinstance(proposal, Proof):
                    proposed.append((name, proposal.step))
                elif isinstance(proposal, Reduction):
                    proposed.append((name, proposal.chain[0]))
                yield proposal

        return proposals

    lists = {key: [watched(name_of(key, t), t) for t in own] for key, own in LISTS.items()}
    with mock.patch.multiple(scheduler, **lists), suppress(SoncError):
        start = time.process_time()
        certificate = certify_sonc(claim.statement, given=claim.given, time_limit=time_limit)
        seconds, used = time.process_time() - start, {*map(id, steps(certificate._proof))}
        tactics = {name for name, step in proposed if id(step) in used}
        return Outcome(tactics, length(certificate._proof), seconds)
    return None


def steps(proof):
    yield proof.step
    for child in proof.children:
        yield from steps(child)


def report(claims, time_limit, enough):
    proved = [(claim, found) for claim in claims if (found := outcome(claim, time_limit))]
    print(f"{len(proved)} of {len(claims)} claims are proved. Without each tactic:")
    print(f"{'':32}{'used':>6}{'tried':>6}{'longer':>7}{'shorter':>8}{'more time':>10}  lost")
    for name in (name_of(key, tactic) for key, own in LISTS.items() for tactic in own):
        users = [(claim, found) for claim, found in proved if name in found.tactics]
        lost, pairs = [], []
        for claim, found in users:
            if (other := outcome(claim, time_limit, name)) is None:
                lost.append(claim.name)
            else:
                pairs.append((found, other))
            if len(lost) == enough:
                break
        longer = sum(other.length > found.length for found, other in pairs)
        shorter = sum(other.length < found.length for found, other in pairs)
        delay = sum(other.seconds - found.seconds for found, other in pairs)
        counts = f"{len(users):6}{len(lost) + len(pairs):6}{longer:7}{shorter:8}"
        print(f"{name:32}{counts}{delay:8.1f} s  {', '.join(lost)}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+")
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--enough", type=int, default=2, help="lost claims that settle a tactic")
    args = parser.parse_args()
    claims = [c for path in args.files for c in read_claims(path) if c.expect == "proved"]
    report(claims, args.time_limit, args.enough)
