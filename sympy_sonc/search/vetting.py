"""What a tactic proposes is examined at once, so that a mistake is laid at that tactic's door.

Otherwise a wrong proof would end the call at the final check, though another tactic had a right
one. And a float would spread: gmpy2 makes one of `mpq(2) ** mpq(1)`, and Python of `2**-1`, without
a word.
"""

from __future__ import annotations

from dataclasses import fields, is_dataclass

from gmpy2 import mpfr, mpq

from ..checker.checking import check
from ..checker.polynomials.goal import Goal
from ..checker.proof import Proof
from .tactics.situation import Reduction

_MOST_TERMS_VETTED = 300  # a second check of a longer proof would be a large share of the call


def vet(goal: Goal, proposal: Proof | Reduction) -> None:
    """Raise if it holds a float, or is a finished proof that is wrong."""
    if isinstance(proposal, Reduction):
        _refuse_floats(proposal.chain)
    elif len(goal.polynomial) <= _MOST_TERMS_VETTED:
        _refuse_floats(proposal)
        check(goal, proposal)


def _refuse_floats(thing: object) -> None:
    if isinstance(thing, float | mpfr):
        raise TypeError(f"a step holds the float {thing}")
    if isinstance(thing, dict):
        thing = (*thing, *thing.values())
    elif is_dataclass(thing):
        thing = [getattr(thing, field.name) for field in fields(thing)]
    if isinstance(thing, tuple | list):
        for part in thing:
            if type(part) not in (int, mpq):  # most are, and a call for each would be slow
                _refuse_floats(part)
