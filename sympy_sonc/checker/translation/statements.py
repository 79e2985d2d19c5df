"""A whole claim as a sequent, and the check of a point or a curve against the same terms."""

import itertools
from collections.abc import Mapping, Sequence

import sympy as sp
from sympy.core.relational import Relational

from ...base.budget import work_limit
from ...base.limits import MAX_READING_WORK
from ...base.messages import abbreviate, refusal
from ...base.quantifiers import Quantifier
from ...errors import InvalidInputError
from ..analysis.totals import is_of_numbers, quadrature
from ..context import Context
from ..evaluation import PERHAPS, YES, enclosure
from ..eventually import Eventually
from ..functions import PI
from ..integrals import converges
from ..intervals import is_finite
from ..meaning import holds, in_range, is_true, needs
from ..proof import require
from ..sequent import Sequent
from ..terms import (
    ONE,
    ZERO,
    Term,
    all_of,
    any_of,
    equal,
    negation,
    node,
    substituted,
    subterms,
    unequal,
    unknowns,
    whole,
)
from .coercion import compare, nodes_of
from .expressions import Translator
from .ranges import put_in
from .units import require_plain_scale
from .unknowns import assumptions_of, family_of, is_unknown, kind_of, properties_of

Point = Mapping[sp.Expr, sp.Expr]

_BITS_IN_AN_INTEGRAL = 128
_COMPLEX_OUT_OF_RANGE = ("^", "log", "asin", "acos", "acosh", "atanh", "lambertw")


class Translation(Translator):
    """The statement holds wherever the symbols' assumptions and `given` do.

    A matrix M stands for the statement that v'Mv >= 0, with new symbols in `vector`.
    """

    def __init__(self, statement: sp.Basic, given: Sequence[sp.Basic] = ()) -> None:
        super().__init__()
        self.statement, self.given = statement, tuple(given)
        self.vector: tuple[sp.Symbol, ...] = ()
        premises = []
        while type(statement) is sp.Implies:
            premises.append(statement.args[0])
            statement = statement.args[1]
        with work_limit(MAX_READING_WORK):
            is_matrix = isinstance(statement, sp.MatrixBase)
            conclusion = None if is_matrix else self.formula(statement)
            self.stated, self.premises = self._with_ranges(given), self._with_ranges(premises)
            self.conclusion = conclusion or self._quadratic_form(statement)
            self._drop_idle_guards()
        if any(isinstance(entry.expr, sp.Subs) for entry in self.entries.values()):
            _refuse_lookalikes(nodes_of(self.statement, *self.given))

    @property
    def constraints(self) -> tuple[Term, ...]:
        return (*self.stated, *self.premises)

    @property
    def is_inequality(self) -> bool:
        return isinstance(self.statement, Relational) and self.statement.rel_op[0] in "<>"

    def require_finite_symbols(self) -> None:
        """Refuse a symbol that may be infinite, for a proof is about real numbers.

        A weak inequality between polynomials carries over to the limit, so there it may stay.
        """
        carries_over = self.conclusion.head == ">=" and all(
            side.is_polynomial for side in self.conclusion.args
        )
        for term, (expr, _, _) in self.entries.items():
            facts = assumptions_of(expr)
            may_be_infinite = facts.get("extended_real") and not facts.get("finite")
            if may_be_infinite and (not carries_over or term in unknowns(*self.constraints)):
                raise refusal(expr, "it may be infinite; declare it with real=True")

    def with_bound(self, bound: sp.Expr) -> Term:
        """The conclusion. An inequality's greater side is to pass the other by the bound."""
        if bound == 0:
            return self.conclusion
        level = Translator().real(bound)
        if not (self.is_inequality and level.is_constant and Context().has_value(level)):
            raise InvalidInputError("a bound has to be a number, and is for an inequality", bound)
        for side in self.statement.args:
            require_plain_scale(side)
        left, right = self.conclusion.args
        return node(self.conclusion.head, left, right + level)

    def sequent(self, bound: sp.Expr = sp.S.Zero) -> Sequent:
        """The whole claim is that some constraint fails, or the conclusion holds."""
        hypotheses = map(as_hypothesis, (*self.constraints, *self.ranges))
        return Sequent((*self.assumptions, *hypotheses), holds(self.with_bound(bound)))

    def at(self, values: Mapping[sp.Expr, int]) -> Translation:
        """The claim for these values of some symbols. Its counterexamples are this one's too."""
        trees = [self.statement, *self.given]
        for symbol, value in values.items():
            trees = [put_in(tree, symbol, sp.Integer(value)) for tree in trees]
        pinned = (compare(symbol, "==", sp.Integer(value)) for symbol, value in values.items())
        return Translation(trees[0], (*trees[1:], *pinned))

    def meets(self, point: Point, formula: Term) -> bool:
        """Tell whether the formula is true at the point, which meets all that the user said."""
        values = self.values_at(point, Translator())
        if values is None or not all(value.is_constant for value in values.values()):
            return False
        return self.is_met(values, formula, Context())

    def falls_without_bound(self, curve: Point, t: sp.Symbol) -> bool:
        """Whether, as the integer t grows, the curve stays in the domain and the gap falls."""
        translator = Translator()
        values = self.values_at(curve, translator)
        if values is None or not self.is_inequality:
            return False
        parameter = translator.real(t)
        require(set(unknowns(*values.values())) <= {parameter}, "a curve has another parameter")
        context = Eventually(parameter, PI if PI in subterms(values.values()) else ONE)
        gap = self.conclusion.args[0] - self.conclusion.args[1]
        is_inside = self.is_met(values, equal(gap, gap), context)
        return is_inside and context.falls_without_bound(substituted(gap, values))

    def values_at(self, point: Point, translator: Translator) -> dict[Term, Term] | None:
        """The value of each unknown, or None if one is missing or is not real."""
        values = {}
        for term, (expr, _, _) in self.entries.items():
            is_part = isinstance(expr, sp.re | sp.im)
            if (value := point.get(expr.args[0] if is_part else expr)) is None:
                return None
            real, imaginary = translator.parts(value)
            if not is_part and imaginary is not ZERO:
                return None
            values[term] = imaginary if isinstance(expr, sp.im) else real
            if is_part and expr.args[0].is_imaginary and real is not ZERO:
                return None
        return values

    def is_met(self, values: dict[Term, Term], formula: Term, at: Context) -> bool:
        """Tell the same for values of the unknowns, in a context that knows about those."""
        said = [*self.assumptions, *self.ranges, *self.cautions, *self.constraints, formula]
        for term, (expr, _, _) in self.entries.items():
            signs, is_whole, others = kind_of(expr)
            value = values[term]
            if not (at.has_value(value) and at.signs(value) <= signs):
                return False
            said += [whole(term)] * is_whole
            if isinstance(expr, sp.re | sp.im):
                # Each of these says only what a complex number is not, and a real one might be.
                if any(fact != "imaginary" for fact, is_so in others.items() if is_so):
                    return False
                said += [unequal(term, 0)] * bool(others)
            elif others and not (
                value.head == "number" and others.items() <= properties_of(value.value).items()
            ):
                return False
        entries = [
            pair
            for pair in self.entries.items()
            if pair[0].value.name != pair[1].family or pair[0].args
        ]
        for (first, a), (second, b) in itertools.combinations(entries, 2):
            if a.family == b.family and len(a.arguments) == len(b.arguments):
                apart = (unequal(u, v) for u, v in zip(a.arguments, b.arguments))
                said.append(any_of(*apart, equal(first, second)))
        there = substituted(is_true(all_of(*said)), values)
        return at.shows(there) or _is_true_by_quadrature(there)

    def _binds_a_symbol(self) -> bool:
        return any(
            isinstance(e, Quantifier | sp.Integral) for e in nodes_of(self.statement, *self.given)
        )

    def _drop_idle_guards(self) -> None:
        """A guard on a complex equation does nothing if the plain constraints imply it."""
        if self.guarded:
            at = Context([*self.assumptions, *(c for c in self.constraints if not needs(c))])
            idle = {g: plain for g, plain in self.guarded.items() if at.shows(g.args[0].args[1])}
            self.conclusion = substituted(self.conclusion, idle)
            self.stated = substituted(all_of(*self.stated), idle).args
            self.premises = substituted(all_of(*self.premises), idle).args

    def _with_ranges(self, constraints: Sequence[sp.Basic]) -> tuple[Term, ...]:
        formulas = [*map(self.formula, constraints)]
        return (*formulas, *(need for formula in formulas for need in _range_meant_by(formula)))

    def _quadratic_form(self, matrix: sp.MatrixBase) -> Term:
        for i, j in itertools.combinations(range(matrix.rows), 2):
            pair = self.formula(compare(matrix[i, j], "==", matrix[j, i]))
            if not Context([*self.assumptions, *needs(pair)]).shows(pair):
                raise InvalidInputError(
                    f"the matrix is not symmetric: it has {abbreviate(matrix[i, j])} at {(i, j)}, "
                    f"and {abbreviate(matrix[j, i])} at {(j, i)}. "
                    "For its quadratic form, pass M + M.T",
                    matrix,
                )
        entries = [*map(self.real, matrix)]
        fresh = (f"v{k}" for k in itertools.count(1) if f"v{k}" not in self._owners)
        self.vector = tuple(sp.Symbol(next(fresh), real=True) for _ in range(matrix.rows))
        products = itertools.product(map(self.real, self.vector), repeat=2)
        return (
            node("+", *(a * (u**2 if u is v else u * v) for a, (u, v) in zip(entries, products)))
            >= 0
        )


def as_hypothesis(constraint: Term) -> Term:
    """It is relied on only where it has values, and it rules out its own poles."""
    return negation(holds(negation(constraint)))


def _is_true_by_quadrature(formula: Term) -> bool:
    """Tell whether a formula about numbers is true, by enclosing the integrals in it."""
    box = {}
    for term in unknowns(formula):
        if is_of_numbers(term):
            low, high = box[term] = quadrature(term, _BITS_IN_AN_INTEGRAL)
            box[converges(term).args[0]] = YES if is_finite(high - low) else PERHAPS
    return bool(box) and enclosure(formula, box, 2 * _BITS_IN_AN_INTEGRAL) == YES


def _range_meant_by(constraint: Term) -> tuple[Term, ...]:
    """If it says that a root, a logarithm or the like is real, return what that means."""
    match constraint.args:
        case (Term(head="provided", args=(value, Term(head="==", args=(part, same)))), right):
            is_about_being_real = (
                constraint.head == "==" and value is right is ZERO and part is same
            )
            if is_about_being_real and part.head in _COMPLEX_OUT_OF_RANGE:
                return in_range(part)
    return ()


def _refuse_lookalikes(nodes: Sequence[sp.Basic]) -> None:
    """SymPy takes the derivatives of f(x, y) by x and by y for equal, at a point such as (0, 0)."""
    seen: dict[sp.Basic, object] = {}
    for part in nodes:
        is_a_value = isinstance(part, sp.Subs) and is_unknown(part)
        if is_a_value and seen.setdefault(part, family_of(part)) != family_of(part):
            raise refusal(part, "SymPy confuses it with another derivative; use a symbol for each")
