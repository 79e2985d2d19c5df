"""A linear consequence of the hypotheses, by one linear program.

Whatever is no sum counts as an unknown of its own. By Farkas's lemma, the claim then follows
exactly if some multiples of the hypotheses and of its opposite add up to 0 > 0.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from gmpy2 import mpq

from ....checker.analysis.regrouping import multiples_in
from ....checker.analysis.rewriting import gap_of
from ....checker.context import Context
from ....checker.polynomials.polynomial import Rational
from ....checker.sequent import ABSURD, Lemma
from ....checker.terms import ONE, ZERO, Term, number
from ....numerics.highs import Infeasible, LinearProgram
from ....numerics.short_numbers import simplest_between
from ....symbolic.numbers import bounds_of
from ....symbolic.structure import is_an_equation, joined, sequences_in, variables_of
from ...proposals import Proposals, Reduction
from ...situations import TermSituation
from .restating import sum_of

_FEW_HYPOTHESES = 4  # with no more, an identity of squares finds the same as quickly


def combine_linearly(situation: TermSituation) -> Proposals:
    known = [h for h in situation.constraints if h.head[0] == ">" or is_an_equation(h)]
    coupled = [h for h in known if ZERO not in h.args or not variables_of(h) & {*h.args}]
    is_for_squares = len(coupled) <= _FEW_HYPOTHESES and not situation.is_transcendental
    if not coupled or is_for_squares and not sequences_in(situation.gap):
        return
    # Each is a term that is at least 0, and whether it is above 0.
    columns = [(-situation.gap, not situation.is_strict), (ONE, True)]
    for h in known:
        gap = gap_of(h.args[0] >= h.args[1])
        columns += [(gap, h.head == ">"), *[(-gap, False)] * (h.head == "==")]
    stated = {atom: None for term, _ in columns[1:] for atom in multiples_in(term)}
    atoms = {**stated, **multiples_in(situation.gap)}
    for atom in atoms:
        columns += _bounds(atom, situation.context)
    signed = {atom for term, _ in columns[1:] for atom in multiples_in(term)}
    if signed >= atoms.keys() and (amounts := _contradiction(columns, [*atoms])):
        if not (scale := amounts.pop(0, 0)) and situation.conclusion is not ABSURD:
            yield Reduction([Lemma(ABSURD)])
        else:
            parts = [
                joined("*", [number(c / (scale or 1)), columns[k][0]])
                for k, c in sorted(amounts.items())
            ]
            yield Reduction([sum_of(situation, parts or [ZERO])])


def _bounds(atom: Term, context: Context) -> Iterator[tuple[Term, bool]]:
    """Yield what is evident of it: its sign, or for a constant the rationals on either side."""
    if atom.is_constant and atom is not ONE and (ends := bounds_of(atom, 64)):
        reach = mpq(1, 10**6)
        yield atom - simplest_between(ends[0] - reach, ends[0]), False
        yield simplest_between(ends[1], ends[1] + reach) - atom, False
    elif not (signs := context.signs(atom)) >= {-1, 1}:
        yield atom if 1 in signs else -atom, 0 not in signs


def _contradiction(
    columns: Sequence[tuple[Term, bool]], atoms: Sequence[Term]
) -> dict[int, Rational] | None:
    """Find amounts of the columns that add up to 0, while those of the strict ones add up to 1."""
    rows = {atom: k for k, atom in enumerate(atoms)}
    program = LinearProgram([*[0] * len(rows), 1])
    for term, is_strict in columns:
        entries = {rows[atom]: c for atom, c in multiples_in(term).items()} | (
            {len(rows): mpq(1)} if is_strict else {}
        )
        program.add([*entries], [*entries.values()], 1)
    with suppress(Infeasible, OverflowError):  # a number may be too large for a double
        return program.solve()
    return None
