"""Polynomials and lists as data, for the lemmas that check a long sum by computing it."""

from collections.abc import Iterable, Sequence

from ...checker.polynomials.polynomial import Rational
from ...checker.terms import Term
from .notation import numeral, view

_CONSTRUCTORS = {"+": "PEadd", "-": "PEsub", "*": "PEmul", "opp": "PEopp", "^": "PEpow"}


def expression(term: Term, ring: str = "Z") -> str:
    """Its value is the term itself, bracket for bracket. The unknowns are named 1, 2, ..."""
    op, *parts = view(term)
    if term.head == "number":
        return f"(PEc {fraction(term.value) if ring == 'Q' else f'({numeral(term.value)})%Z'})"
    if op == "unknown":
        return f"(PEX {ring} {term.value.name})"
    if op == "()":
        return expression(parts[0], ring)
    operands = (expression(part, ring) if isinstance(part, Term) else str(part) for part in parts)
    return f"({_CONSTRUCTORS[op]} {' '.join(operands)})"


def fraction(q: Rational) -> str:
    return f"({numeral(q.numerator)} # {numeral(q.denominator)})"


def listed(items: Iterable[str]) -> str:
    return f"[{'; '.join(items)}]"


def every(proofs: Sequence[str]) -> str:
    """A proof of `every P l`, from one of P for each item."""
    return "".join(f"(conj {proof} " for proof in proofs) + "I" + ")" * len(proofs)
