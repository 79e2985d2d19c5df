"""Points with whole sequences, for a claim that has a hypothesis "for all" about their entries."""

import itertools
from collections.abc import Iterator, Mapping

import sympy as sp

from ..base.quantifiers import ForAll
from ..checker.terms import Term
from ..checker.translation.sequences import ANY_OTHER_INDEX
from ..checker.translation.statements import Translation
from ..symbolic.entries import is_entry
from ..symbolic.spelling import Spelling

_MOST_COMPLETIONS = 6


def with_whole_sequences(
    claim: Translation, point: dict[sp.Expr, sp.Expr], values: Mapping[Term, sp.Expr]
) -> Iterator[dict[sp.Expr, sp.Expr]]:
    """Yield the point with all the entries that were found, and with one value for the others."""
    bases = {e.base for g in claim.given if type(g) is ForAll for e in g.atoms(sp.Indexed)}
    if not bases:
        yield point
        return
    spelling, ordered = Spelling(claim), sorted(bases, key=str)
    numbered = [x for x in values if is_entry(x) and [u.head for u in x.args] == ["number"]]
    found = {
        spelling.expr(x): values[x] for x in sorted(numbered, key=lambda x: x.args[0].value)
    } | point
    options = []
    for base in ordered:
        own = [value for entry, value in found.items() if getattr(entry, "base", None) == base]
        options.append(dict.fromkeys([*own[-1:], sp.S.Zero, sp.S.One, *own[:1]]))
    symbols = {e: v for e, v in found.items() if not isinstance(e, sp.Indexed)}
    for others in itertools.islice(itertools.product(*options), _MOST_COMPLETIONS):
        yield symbols | found | {base[ANY_OTHER_INDEX]: v for base, v in zip(ordered, others)}
