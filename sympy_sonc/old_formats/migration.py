"""Certificates of versions 1 and 2, which hold a proof for each part and do not say what they name.

The survey finds the variables and facts in the order that those versions count on. The steps that
lead to the parts are put around the old proofs, and the checker then judges the whole.
"""

from collections.abc import Sequence

import sympy as sp

from ..checker.polynomials.binomials import Squares
from ..checker.proof import Proof, require
from ..checker.translation.statements import Translation
from .claim import OldClaim


def migrated(
    translation: Translation, bound: sp.Expr, proofs: Sequence[Proof], version: int
) -> Proof:
    # The steps around the parts are the same for every rational bound.
    claim = OldClaim(translation, sp.S.Zero if bound.is_Rational else bound, version)
    count = sum(not part.is_guard for part in claim.parts)
    require(count == len(proofs), f"the claim has {count} parts, but {len(proofs)} proofs")
    old = iter(proofs)
    return claim.proof(
        [Proof(Squares((), p.goal.polynomial)) if p.is_guard else next(old) for p in claim.parts]
    )
