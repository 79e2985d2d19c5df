"""What the search adds to a decomposition: facts, an order of the variables, and a walk."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Set

from gmpy2 import mpq

from ....checker.cells.covering import CellCovering, Verdict, chain, covering, projection
from ....checker.cells.factors import Factor
from ....checker.cells.formulas import Formula, FormulaReader, Junction, SignCondition, is_bound
from ....checker.cells.numbers import Algebraic
from ....checker.cells.points import SamplePoint
from ....checker.context import Context
from ....checker.terms import Term, node, number
from ....symbolic.columns import bounds_on

_BITS_OF_A_CONSTANT = 128


def facts_about_names(formula: Term, context: Context) -> list[Term]:
    """List what is evident of the terms that a decomposition of the formula takes for variables."""
    (reader := FormulaReader()).read(formula)
    facts = []
    for term in reader.numbers:
        signs = context.signs(term)
        if term.is_constant:
            facts.append(bounds_on(term, _BITS_OF_A_CONSTANT))
        elif not is_bound(term) and (term.args or term.value is None) and len(signs) < 3:
            facts += [f for f in (term > 0, term < 0, term >= 0, term <= 0) if context.shows(f)][:1]
    return facts


def atoms_of(formula: Formula) -> Iterator[SignCondition]:
    if isinstance(formula, SignCondition):
        yield formula
    else:
        for part in formula.parts if isinstance(formula, Junction) else [formula.body]:
            yield from atoms_of(part)


def order_for(
    formulas: Iterable[Formula], reader: FormulaReader, first: Sequence[Term] = ()
) -> tuple[int, ...]:
    """Order the variables as Brown does: those of low degree, in few terms, are projected first.

    The terms in `first` get their values before any others, in that order.
    """
    terms = [e for f in formulas for atom in atoms_of(f) for e in atom.polynomial.monoms()]

    def weight(pair: tuple[Term, int]) -> tuple[int, ...]:
        own = [e for e in terms if e[pair[1]]]
        degree = max((e[pair[1]] for e in own), default=0)
        place = -first.index(pair[0]) if pair[0] in first else -len(first)
        return place, pair[0].is_constant, degree, max(map(sum, own), default=0), len(own)

    return tuple(x for _, x in sorted(reader.numbers.items(), key=weight, reverse=True))


def walk(
    cells: CellCovering,
    variables: Set[int],
    judge: Callable[[SamplePoint], Verdict | None],
) -> tuple[bool, set[Factor]]:
    """Give values to the variables until the judge has a verdict, and so for every cell.

    Return whether all the verdicts are true, and the factors that mark out the cells.
    """
    factors: set[Factor] = set()

    def over(point: SamplePoint) -> Verdict:
        if (found := judge(point)) is None:
            stack = list(covering(point, cells.first(variables - point.values.keys()), over))
            found = Verdict(all(c.verdict.is_true for c in stack), projection(chain(stack)[0]))
        factors.update(found.reason)
        return found

    return over(cells.origin).is_true, factors


class _Found(Exception):
    pass


def failing_point(cells: CellCovering, formula: Formula) -> SamplePoint | None:
    """Return values for enough of its free variables to make the formula false."""

    def judge(point: SamplePoint) -> Verdict | None:
        if (found := cells.verdict(formula, point)) and not found.is_true:
            raise _Found(point)
        return found

    try:
        walk(cells, formula.free, judge)
    except _Found as found:
        return found.args[0]
    return None


def as_term(value: Algebraic) -> Term:
    if value.degree == 1:
        return number(mpq(-value.coefficients[0], value.coefficients[1]))
    return node("root", value=(value.coefficients[::-1], value.index))
