"""Every kind of step, under the name that `Certificate.steps` and a saved file give it."""

from __future__ import annotations

from .algebra import Cofactor, Denominators, Fractions, Multiplier, Powers, Product, Sum
from .box import Box
from .cases import Alternatives, Cases, Dichotomy, Integrality, Symmetry
from .compact import Compact
from .constants import Enclosure, Intervals
from .constraints import Constraints, Contrary, Forget, Slack, Substitution
from .identity import Identity
from .naming import Name
from .proof import Step
from .sequent import Evident, Lemma, Unfold
from .signs import Magnitudes, Orthants
from .squares import Squares
from .taylor import Taylor

STEPS: dict[str, type[Step]] = {
    kind.__name__.lower(): kind
    for kind in (
        *(Evident, Unfold, Lemma, Name),
        *(Squares, Compact, Identity, Box),
        *(Sum, Fractions, Product, Denominators, Multiplier, Cofactor, Powers),
        *(Constraints, Slack, Substitution, Contrary, Forget),
        *(Alternatives, Dichotomy, Cases, Integrality, Symmetry),
        *(Magnitudes, Orthants, Enclosure, Intervals, Taylor),
    )
}


def name_of(step: Step) -> str:
    return type(step).__name__.lower()
