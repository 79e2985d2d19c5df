"""Every kind of step, under the name that `Certificate.steps` and a saved file give it."""

from .analysis.derivative import Concave, Derivative, Shift
from .analysis.pieces import Pieces
from .analysis.rewriting import General, Monotone, Replace, Restate, Split
from .analysis.signs import Signs
from .analysis.totals import Converges, Parts, Quadrature, Termwise
from .induction import Induction, Law, Remainders
from .naming import Name
from .polynomials.algebra import Cofactor, Denominators, Fractions, Multiplier, Powers, Product, Sum
from .polynomials.bernstein import Box
from .polynomials.binomials import Squares
from .polynomials.cases import Alternatives, Cases, Dichotomy, Integrality, Symmetry
from .polynomials.compact import Compact
from .polynomials.constraints import Constraints, Contrary, Forget, Slack, Substitution
from .polynomials.enclosed_constants import Enclosure, Intervals
from .polynomials.identity import Identity
from .polynomials.orthants import Magnitudes, Orthants
from .polynomials.taylor import Taylor
from .proof import Step
from .quantifiers import Choose, Instance
from .sequent import Evident, Lemma, Unfold

STEPS: dict[str, type[Step]] = {
    kind.__name__.lower(): kind
    for kind in (
        *(Evident, Unfold, Lemma, Name, Instance, Choose),
        *(Split, Replace, Restate, Monotone, General, Derivative, Concave, Pieces, Signs),
        *(Induction, Remainders, Law),
        *(Termwise, Converges, Parts, Quadrature, Shift),
        *(Squares, Compact, Identity, Box),
        *(Sum, Fractions, Product, Denominators, Multiplier, Cofactor, Powers),
        *(Constraints, Slack, Substitution, Contrary, Forget),
        *(Alternatives, Dichotomy, Cases, Integrality, Symmetry),
        *(Magnitudes, Orthants, Enclosure, Intervals, Taylor),
    )
}


def name_of(step: Step) -> str:
    return type(step).__name__.lower()
