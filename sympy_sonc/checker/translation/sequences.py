"""Whole sequences as counterexamples: the check that they meet each hypothesis "for all".

A point gives such a sequence by some of its entries, and by one value for all the others. So an
instance of the hypothesis is either one of finitely many, or speaks of that value alone.
"""

import sympy as sp

from ...base.budget import spend
from ...base.limits import MAX_TERMS
from ...base.quantifiers import ForAll
from ..context import Context
from ..evaluation import enclosure
from ..proof import require
from ..quantifiers import body_at
from ..terms import Term, Unknown, negation, node, number, subterms, unknown, whole
from .coercion import compare, to_mpq
from .expressions import Translator
from .statements import Point, Translation
from .unknowns import kind_of

ANY_OTHER_INDEX = sp.Symbol("any other index", integer=True)
_K = unknown("#")
_Sequences = dict[Unknown, dict[int | None, Term]]  # the value at None is that of all other entries


def without_hypotheses_met(claim: Translation, point: Point) -> Translation:
    """Return the claim without its hypotheses "for all", if the point's sequences meet them."""
    if not any(isinstance(e, sp.Indexed) and e.has(ANY_OTHER_INDEX) for e in point):
        return claim
    require(all(value.is_Rational for value in point.values()), "a value is not rational")
    reader, universal = Translator(), [g for g in claim.given if type(g) is ForAll]
    symbols = [e for e in point if e.is_Symbol and type(e) is not sp.Indexed]
    numbers = {reader.real(x): number(to_mpq(point[x])) for x in symbols}
    sequences: _Sequences = {}
    for entry in (e for e in point if isinstance(e, sp.Indexed)):
        term, value, (signs, is_whole, others) = (
            reader.real(entry),
            number(to_mpq(point[entry])),
            kind_of(entry),
        )
        require(
            len(term.args) == 1 and not others and not entry.base.shape, "it is no plain sequence"
        )
        require(
            Context().signs(value) <= signs and (Context().is_whole(value) or not is_whole),
            "an entry is of the wrong kind",
        )
        index = (
            None
            if entry.indices == (ANY_OTHER_INDEX,)
            else _integer(_filled(term.args[0], numbers, {}, []))
        )
        require(
            sequences.setdefault(term.value, {}).setdefault(index, value) is value,
            "an entry has two values",
        )
    for hypothesis in universal:
        _check(body_at(claim.formula(hypothesis).args[0], _K), numbers, sequences)
    pinned = (compare(x, "==", point[x]) for x in symbols)
    return Translation(claim.statement, (*(g for g in claim.given if g not in universal), *pinned))


def _check(body: Term, numbers: dict[Term, Term], sequences: _Sequences) -> None:
    shifts = [0]
    far_out = _filled(body, numbers, sequences, shifts)
    places = [abs(i) for own in sequences.values() for i in own if i is not None]
    reach = (
        max([0, *places, *(abs(int(x.value)) for x in numbers.values())])
        + max(map(abs, shifts))
        + 1
    )
    require(reach <= MAX_TERMS, "a sequence is too long")
    is_met = Context([negation(whole(_K))]).shows(body)
    is_met &= all(
        Context([whole(_K), far]).shows(far_out)
        for far in (number(reach) < _K, number(-reach) > _K)
    )
    for k in range(-reach, reach + 1):
        is_met = is_met and Context().shows(_filled(body, numbers | {_K: number(k)}, sequences, []))
    require(is_met, "a sequence does not meet a hypothesis")


def _filled(
    root: Term, numbers: dict[Term, Term], sequences: _Sequences, shifts: list[int]
) -> Term:
    """Put in the values. A subscript k + c is none of those listed, and c joins the shifts."""
    done = dict(numbers)
    for term in subterms([root], numbers):
        spend(10)
        args = [done[arg] for arg in term.args if term not in numbers]
        if term.head == "unknown" and len(args) == 1 and (own := sequences.get(term.value)):
            moves = not args[0].is_constant
            forms = Context().forms
            index = _integer(forms.as_term(forms.of(args[0] - _K)) if moves else args[0])
            shifts += [index] * moves
            require(None in own, "a sequence is not whole")
            done[term] = own[None] if moves else own.get(index, own[None])
        elif term not in numbers:
            done[term] = node(term.head, *args, value=term.value)
    return done[root]


def _integer(term: Term) -> int:
    low, high = enclosure(term)
    require(term.is_constant and low == high and low.denominator == 1, "a subscript is no integer")
    return int(low)
