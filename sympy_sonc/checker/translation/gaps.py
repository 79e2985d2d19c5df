"""The refusal of a claim that may fail only because we have no rule for a part of it.

A proof may do without that part. An answer that says "only if" may not, and nor may a quantifier,
which can be denied.
"""

from collections.abc import Sequence

from ...errors import InvalidInputError
from ..context import Context
from ..meaning import needs
from ..quantifiers import is_an_indicator
from ..terms import Term, is_formula, subterms


def parts_of(*roots: Term, skips_quantifiers: bool = False) -> list[Term]:
    """List their subterms, with those of each summand and of each formula under a quantifier."""
    parts = subterms(roots)
    for term in parts:
        if term.head == "unknown" and term.value.summand is not None:
            parts += (
                []
                if skips_quantifiers and is_an_indicator(term)
                else subterms([term.value.summand])
            )
    return parts


def refuse_gaps_in_the_rules(claim: Term, conditions: Sequence[Term]) -> None:
    """Where a `provided` fails, we have no rule, but SymPy may have a real value, as for (1/2)!.

    What is under a quantifier has been through this already, when it was read.
    """
    context = Context(c for c in conditions if not needs(c))
    parts = parts_of(claim, *conditions, skips_quantifiers=True)
    inner = {arg for term in parts if not is_formula(term) for arg in term.args}
    for term in (term for term in parts if term.head == "provided"):
        condition = term.args[1]
        # An equation says that a part has a value, or that a whole side has no imaginary part.
        is_exact = condition.head == "==" and (term not in inner or len({*condition.args}) == 1)
        if not (is_exact or context.shows(condition)):
            raise InvalidInputError(
                "cannot solve or quantify where a part may be complex, or a count may not be a "
                "natural number; "
                "write the claim with real parts, and declare each count a nonnegative integer"
            )
