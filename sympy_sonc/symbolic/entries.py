"""The values of unknown sequences and functions in a term, and what floats cannot see of them."""

from ..checker.context import Context
from ..checker.integrals import is_total, may_diverge, subject_of_convergence
from ..checker.quantifiers import is_an_indicator
from ..checker.series import is_fibonacci, is_series
from ..checker.terms import Term, remembered, subterms, unknowns
from .structure import is_computed
from .values import SPECIAL

_SPECIAL = (*SPECIAL, "erf", "erfc", "gamma", "loggamma")


def is_entry(term: Term) -> bool:
    """Tell whether it is a value of an unknown sequence or function, such as x[k] or f(t)."""
    is_applied = term.head == "unknown" and bool(term.args)
    return is_applied and term.value.summand is None and not is_fibonacci(term)


def entries_in(*terms: Term) -> list[Term]:
    return [*filter(is_entry, subterms(terms))]


def totals_in(*terms: Term) -> list[Term]:
    """List the sums, products and integrals, without those inside a summand."""
    return [term for term in subterms(terms) if is_total(term) or is_series(term)]


def universals(context: Context) -> list[Term]:
    """List the indicator of each hypothesis "for all"."""
    return [h.args[0] for h in context.known if h.head == ">" and is_an_indicator(h.args[0])]


def is_beyond_floats(conclusion: Term, context: Context) -> bool:
    """Tell whether the claim has unknowns that are not free to take any values of their signs."""
    return _has_an_unknown_total(conclusion) or bool(universals(context) and entries_in(conclusion))


@remembered
def _has_an_unknown_total(term: Term) -> bool:
    return any(not is_computed(total) for total in totals_in(term))


def is_a_standing_hypothesis(formula: Term) -> bool:
    """Tell whether it is one that the claim states once and for all, such as "f is continuous"."""
    subject = formula.args[0] if formula.head == ">" else formula
    return (
        subject.head == "unknown"
        and subject.value.summand is not None
        and len(subject.value.signs) == 2
    )


def is_about_totals(conclusion: Term, context: Context) -> bool:
    """Tell whether it has an integral, a series or a sum of entries, or a hypothesis "for all"."""
    if not any(u.args for u in unknowns(conclusion)):
        return False
    parts = subterms([conclusion])
    has_one = any(may_diverge(t) or subject_of_convergence(t) for t in parts)
    is_said = any(map(is_a_standing_hypothesis, context.known))
    return has_one or is_said or _has_an_unknown_total(conclusion)


@remembered
def has_a_special_function(term: Term) -> bool:
    """Tell whether it applies a function of the handbook, such as erf or gamma."""
    return any(t.head in _SPECIAL for t in subterms([term]))
