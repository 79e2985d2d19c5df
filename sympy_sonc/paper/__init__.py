"""Wang and Magron, *A second order cone characterization for sums of nonnegative circuits*
(arXiv:1906.06179), one piece at a time.

circuits.py  circuit polynomials and the circuit number (Definition 2.1)
mediated.py  mediated sequences and sets (Algorithms 1 to 3, Lemma 3.6)
lift.py      the second-order cone lift of a SONC cone (Theorem 4.4)
pn.py        the PN form (Lemma 5.5)
cover.py     SimSel and SimplexCover (Algorithm 4)
solvers/     the programs that choose the circuits, in floats (private, as are the next two)
rounding/    from floats to exact binomial squares
proofs/      one polynomial as a sum of circuits, and its optimal bound
conditional/ the same with constraints: the conditional SAGE bound (private too)
socp.py      the second-order cone program (9)
"""

from .circuits import CircuitPolynomial, barycentric_coordinates, is_trellis
from .cover import sim_sel, simplex_cover
from .lift import ConeLift, sonc_cone_lift
from .mediated import (
    is_mediated,
    mediated_sequence,
    mediated_set,
    odd_mediated_set,
    segment_mediated_set,
    small_mediated_set,
)
from .pn import pn_form
from .socp import SocpSolution, solve_socp

__all__ = [
    "CircuitPolynomial",
    "ConeLift",
    "SocpSolution",
    "barycentric_coordinates",
    "is_mediated",
    "is_trellis",
    "mediated_sequence",
    "mediated_set",
    "odd_mediated_set",
    "pn_form",
    "segment_mediated_set",
    "sim_sel",
    "simplex_cover",
    "small_mediated_set",
    "solve_socp",
    "sonc_cone_lift",
]
