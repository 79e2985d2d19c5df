"""The shape of a term: its summands, its variables, and what kinds of function it applies."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..base.budget import spend
from ..checker import intervals as iv
from ..checker.evaluation import enclosure
from ..checker.functions import ROWS
from ..checker.induction import Law
from ..checker.integrals import is_total, subject_of_convergence
from ..checker.quantifiers import is_an_indicator
from ..checker.series import is_fibonacci, is_series
from ..checker.terms import ONE, RELATIONS, ZERO, Term, node, number, remembered, subterms

_BY_CASES = ("cases", "max", "min", "sign", "heaviside", "floor", "ceiling")
_ALGEBRAIC = {"number", "unknown", "+", "*", "^", "abs", "max", "min", "sign", "heaviside"}
_ALGEBRAIC |= {"floor", "ceiling", "cases", "provided", "and", "or", *RELATIONS}


@remembered
def size_of(term: Term) -> int:
    """Count its nodes as it would be written, with each repeated part written again."""
    return 1 + sum(map(size_of, term.args))


@remembered
def is_transcendental(term: Term) -> bool:
    """Tell whether it applies a function such as exp to something that varies."""
    if term.is_constant or term.is_polynomial or term.head == "unknown":
        return False
    return term.head not in _ALGEBRAIC or any(map(is_transcendental, term.args))


def is_sequence(term: Term) -> bool:
    """Tell whether it has a recurrence: a sum, a product, a power or a Fibonacci number."""
    is_a_power = term.head == "pow" and not term.args[1].is_constant
    return is_a_power or is_series(term) or is_fibonacci(term)


def sequences_in(*terms: Term) -> list[Term]:
    return [term for term in subterms(terms) if is_sequence(term)]


@remembered
def is_computed(term: Term) -> bool:
    """Tell whether it is a series or a Fibonacci number that its arguments alone determine."""
    if not (is_series(term) or is_total(term)):
        return is_fibonacci(term) or subject_of_convergence(term) is not None
    functions = (part for part in subterms([term.value.summand]) if part.head == "unknown")
    return all(not f.args or is_computed(f) or is_an_index(f) for f in functions)


def is_an_index(term: Term) -> bool:
    """Tell whether it is the index that stands for all, in saying that a series has a value."""
    return term.head == "unknown" and term.value.summand is not None and term.value.name == "index"


@remembered
def variables_of(term: Term) -> frozenset[Term]:
    """Return its unknowns. A series counts as one, and so do those in its limits and summand."""
    if term.head == "unknown" and not (
        is_series(term) or is_total(term) or is_computed(term) or is_an_indicator(term)
    ):
        return frozenset([term])
    own = [term] * (term.head == "unknown")
    return frozenset(own).union(*(variables_of(arg) for arg in term.args if not arg.is_constant))


def summands(term: Term) -> Sequence[Term]:
    """List them with their signs, and with the sums inside it opened."""
    if term.head == "+":
        return [part for arg in term.args for part in summands(arg)]
    if term.head == "*" and len(term.args) == 2 and term.args[0].head == "number":
        inner = summands(term.args[1])
        return [term.args[0] * part for part in inner] if len(inner) > 1 else [term]
    return [term]


def joined(head: str, parts: Sequence[Term]) -> Term:
    """Return their sum or their product, without a needless 0 or 1."""
    unit = ZERO if head == "+" else ONE
    kept = [part for part in parts if part is not unit] or [unit]
    return node(head, *kept) if len(kept) > 1 else kept[0]


def conjuncts(formulas: Iterable[Term]) -> Iterator[Term]:
    for formula in formulas:
        spend(10)
        yield from conjuncts(formula.args) if formula.head == "and" else [formula]


def beyond(u: Term, start: Term, is_upward: bool, is_strict: bool = False) -> Term:
    """State that u is above the start, or else below it."""
    greater, lesser = (u, start) if is_upward else (start, u)
    return greater > lesser if is_strict else greater >= lesser


def is_an_equation(formula: Term) -> bool:
    """Tell whether it is one, other than that which says that a term is a whole number."""
    return formula.head == "==" and formula.args[1].head != "floor"


def components(terms: Iterable[Term]) -> list[list[Term]]:
    """Group the terms, so that two groups share no variable. Constants are left out."""
    terms, leaders = list(terms), dict[Term, Term]()

    def leader(x: Term) -> Term:
        while leaders.setdefault(x, x) is not x:
            leaders[x] = leaders[leaders[x]]
            x = leaders[x]
        return x

    for own in map(variables_of, terms):
        first, *others = [*map(leader, own)] or [ZERO]
        leaders |= dict.fromkeys(others, first)
    groups: dict[Term, list[Term]] = {}
    for term in terms:
        if own := variables_of(term):
            groups.setdefault(leader(next(iter(own))), []).append(term)
    return [*groups.values()]


def written_out(term: Term, numbers: Mapping[Term, Term]) -> Term:
    """Put numbers for some variables, and write out each series whose limits are then integers."""
    done = dict(numbers)
    for part in subterms([term], numbers):
        if part not in done:
            args = [done[arg] for arg in part.args]
            if part.head == "unknown":
                args = [_as_a_number(arg) for arg in args]
            done[part] = _its_terms(node(part.head, *args, value=part.value))
    return done[term]


def _as_a_number(term: Term) -> Term:
    low, high = enclosure(term) if term.is_constant else iv.WHOLE_LINE
    return number(low) if low == high else term


def _its_terms(term: Term) -> Term:
    if term.head == "provided":
        return term.args[0]
    if (
        not is_fibonacci(term)
        and not is_series(term)
        or any(a.head != "number" for a in term.args[:2])
    ):
        return term
    law = Law(term, "recurrence", term.args[0])
    if is_series(term):
        law = Law(term, "terms", number(term.args[1].value - term.args[0].value + 1))
    return written_out(law.rewriting()[1], {})


def is_abbreviation(term: Term) -> bool:
    return term.head == "+" and len(term.args) == 1


@remembered
def is_number(term: Term) -> bool:
    """Tell whether it is a constant that is best taken whole, and not by cases or a definition."""
    is_defined = term.head in ROWS and ROWS[term.head].same_as is not None and term.head != "tan"
    is_whole = (
        term.is_constant
        and not (is_defined or is_abbreviation(term))
        and term.head not in _BY_CASES
    )
    return is_whole and all(map(is_number, term.args))


def is_a_witness(formula: Term) -> bool:
    """Tell whether it is about the index that stands for all, and so only says what has a value."""
    return any(map(is_an_index, subterms([formula])))
