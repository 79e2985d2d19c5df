"""The note for a counterexample to a claim whose hypothesis was probably meant for all indices."""

import sympy as sp
from sympy.core.function import AppliedUndef

from ..base.messages import abbreviate
from ..base.quantifiers import ForAll, Quantifier
from ..checker.translation.statements import Translation


def one_index_note(claim: Translation) -> str:
    """Return a sentence if a hypothesis is about one entry, and the claim about others."""
    used = claim.statement.atoms(sp.Indexed, AppliedUndef)
    for hypothesis in (g for g in claim.given if not g.has(Quantifier)):
        for entry in sorted(hypothesis.atoms(sp.Indexed, AppliedUndef), key=str):
            is_function = isinstance(entry, AppliedUndef)
            places = sp.Tuple(*(entry.args if is_function else entry.indices)).free_symbols
            symbols = sorted(
                (x for x in places & hypothesis.free_symbols if type(x) is sp.Symbol), key=str
            )
            kin = {
                e
                for e in used
                if (e.func == entry.func if is_function else e.args[0] == entry.args[0])
            }
            is_bound = not claim.statement.free_symbols >= set(symbols)
            if (
                symbols
                and kin
                and (is_bound or not kin <= hypothesis.atoms(sp.Indexed, AppliedUndef))
            ):
                place = "point" if is_function else "index"
                return (
                    f". The hypothesis {abbreviate(hypothesis)} covers one {place} only. If it is "
                    f"meant for every {place}, write {abbreviate(ForAll(symbols, hypothesis), 200)}"
                )
    return ""
