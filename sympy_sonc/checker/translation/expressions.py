"""The rule for each kind of SymPy node. A rule goes by the node's exact class.

>>> x = sp.Symbol("x", positive=True)
>>> translator = Translator()
>>> translator.formula(sp.Implies(x < 1, sp.sqrt(x) > x)), translator.assumptions
((x >= 1) or ((x ^ 1/2) > x), [x > 0])
"""

from collections.abc import Callable, Hashable, Sequence
from functools import reduce
from typing import NamedTuple

import sympy as sp
from sympy.assumptions import AppliedPredicate
from sympy.core.relational import Relational
from sympy.matrices.expressions.matexpr import MatrixElement

from ...base.budget import spend
from ...base.limits import MAX_BITS, MAX_DIGITS
from ...base.messages import refusal
from ...base.quantifiers import Exists, ForAll, Quantifier
from ...base.trees import build
from ...errors import InvalidInputError
from ..functions import HIGHEST_ORDER, PI, ROWS, cos, exp, floor, log, real_roots, sin
from ..induction import fibonacci_number
from ..integrals import converges, is_continuous, is_differentiable, total
from ..meaning import holds, is_true, needs, no_pole
from ..quantifiers import for_all
from ..series import FIBONACCI, series, with_its_poles
from ..terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Term,
    Unknown,
    all_of,
    any_of,
    equal,
    negation,
    node,
    number,
    subterms,
    unequal,
    unknown,
    whole,
)
from .coercion import greater_first, nodes_of, to_mpq
from .complex_parts import Provided, Splitter, remembering
from .gaps import refuse_gaps_in_the_rules
from .ranges import SERIES, outermost, put_in, written_out
from .units import is_quantity, without_units
from .unknowns import (
    assumptions_of,
    family_of,
    is_complex,
    is_complex_node,
    is_unknown,
    kind_of,
    lower_derivatives,
)

CONSTANTS: dict[sp.Expr, Term] = {
    sp.pi: PI,
    sp.E: exp(ONE),
    sp.EulerGamma: node("euler"),
    sp.Catalan: node("catalan"),
    sp.GoldenRatio: node("root", value=((1, -1, -1), 1)),
    sp.TribonacciConstant: node("root", value=((1, -1, -1, -1), 0)),
}
# The functions that have a row of their own, by the row's name.
FUNCTIONS: dict[type, str] = {
    getattr(sp, name): name.lower()
    for name in sp.functions.__all__
    if name.lower() in ROWS and ROWS[name.lower()].arity != 0
}
# Those that are short for others. With two arguments, so is log. Each becomes a sum of one term,
# which keeps it apart from the same thing written out, so that it is printed as it was written.
ABBREVIATIONS: dict[type, Callable[..., Term]] = {
    sp.Mod: lambda u, v: u + node("*", -1, v, floor(u / v)),
    sp.frac: lambda u: u - floor(u),
    sp.cot: lambda u: cos(u) / sin(u),
    sp.sec: lambda u: 1 / cos(u),
    sp.csc: lambda u: 1 / sin(u),
    sp.coth: lambda u: (exp(2 * u) + 1) / (exp(2 * u) - 1),
    sp.sech: lambda u: 2 / (exp(u) + exp(-1 * u)),
    sp.csch: lambda u: 2 / (exp(u) - exp(-1 * u)),
    sp.sinc: lambda u: node("cases", equal(u, 0), 1, TRUE, sin(u) / u),
    sp.atan2: lambda v, u: node(
        "cases",
        *(u > 0, node("atan", v / u)),
        *(unequal(v, 0), PI / 2 * node("sign", v) - node("atan", u / v)),
        *(TRUE, -PI * node("abs", u) / u),  # which has a pole at the origin
    ),
    sp.UnevaluatedExpr: lambda u: u,
}
COUNTING = (sp.factorial, sp.binomial, sp.harmonic, sp.fibonacci)
_WORK_OF_A_NODE = 3
_Terms = tuple[Term, ...]


def _if_then_else(condition: Term, then: Term, otherwise: Term) -> Term:
    return all_of(any_of(negation(condition), then), any_of(condition, otherwise))


_CONNECTIVES: dict[type, Callable[..., Term]] = {
    sp.And: all_of,
    sp.Or: any_of,
    sp.Not: negation,
    sp.Implies: lambda premise, conclusion: any_of(negation(premise), conclusion),
    sp.ITE: _if_then_else,
    sp.Xor: lambda *parts: reduce(lambda b, a: _if_then_else(a, negation(b), b), parts[::-1]),
    sp.Equivalent: lambda first, *others: _if_then_else(
        first, all_of(*others), negation(any_of(*others))
    ),
}
_WITH_SIGNS: dict[frozenset[int], Callable[[Term], Term]] = {
    frozenset({1}): lambda x: x > 0,
    frozenset({-1}): lambda x: x < 0,
    frozenset({0, 1}): lambda x: x >= 0,
    frozenset({-1, 0}): lambda x: x <= 0,
    frozenset({-1, 1}): lambda x: unequal(x, 0),
    frozenset({0}): lambda x: equal(x, 0),
}


class Entry(NamedTuple):
    """An unknown as the user wrote it. Two of one family are equal where their arguments are."""

    expr: sp.Expr
    family: str
    arguments: _Terms  # the real parts, and then the imaginary ones


class _NotPlain(Exception):
    """A complex number or a unit. The comparison that has it is rewritten as a whole."""


class Translator:
    def __init__(self) -> None:
        self.terms: dict[sp.Basic, Term] = {}
        self.bound_terms: dict[sp.Basic, Term] = {}  # the same, from under the quantifiers
        self.entries: dict[Term, Entry] = {}
        self.assumptions: list[Term] = []  # what the symbols' own assumptions say
        self.regularity: dict[Term, None] = {}  # those of them that are about unknown functions
        self.ranges: list[Term] = []  # the limits of each Idx
        self.cautions: list[Term] = []  # what a point has to meet besides; no proof uses these
        self.guarded: dict[Term, Term] = {}  # the parts of complex equations, and their plain forms
        self._formulas: dict[sp.Basic, Term] = {}
        self._owners: dict[str, Hashable] = {}
        self._splitter, self._is_inner = Splitter(), False

    def formula(self, statement: sp.Basic) -> Term:
        if statement not in self._formulas:
            self._formulas[statement] = self._formula(statement)
        return self._formulas[statement]

    def real(self, expr: sp.Expr) -> Term:
        try:
            return self._term(expr)
        except _NotPlain:
            return self._plain(self._splitter.real(*without_units(expr)))

    def parts(self, expr: sp.Expr) -> tuple[Term, ...]:
        """The real part, and the imaginary one."""
        try:
            return self._term(expr), ZERO
        except _NotPlain:
            return tuple(map(self._plain, self._splitter.parts(*without_units(expr))))

    def _formula(self, statement: sp.Basic) -> Term:
        if statement is sp.true or statement is sp.false:
            return TRUE if statement is sp.true else FALSE
        if isinstance(statement, Relational):
            return self._comparison(greater_first(statement))
        if type(statement) in _CONNECTIVES:
            return _CONNECTIVES[type(statement)](*map(self.formula, statement.args))
        if type(statement) in (ForAll, Exists):
            return self._quantified(statement)
        name = statement.function.name if isinstance(statement, AppliedPredicate) else None
        if name == "integer":
            return whole(self.real(*statement.arguments))
        if name == "real":
            real, imaginary = self._splitter.parts(*without_units(*statement.arguments))
            return equal(self._plain(remembering(imaginary, real)), 0)
        raise refusal(statement, "it is not a condition that can be read")

    def _quantified(self, statement: Quantifier) -> Term:
        """Under "for all" a pole is excused, as in any claim. "There is" asks for values."""
        inner, symbols = self._inner(), statement.variables
        body = inner.formula(statement.statement)
        if any(kind_of(x)[2] or x.is_extended_real and not x.is_finite for x in symbols):
            raise refusal(statement, "a bound symbol may be complex, have a sign, or be an integer")
        bound = self._bind(inner, symbols)
        refuse_gaps_in_the_rules(body, inner.assumptions)
        self.cautions.append(FALSE)  # no point can be checked against it
        is_universal = isinstance(statement, ForAll)
        body = holds(body) if is_universal else negation(is_true(body))
        for x in reversed(bound):
            outside = [negation(h) for h in inner.assumptions if x in subterms([h])]
            body = for_all(x, any_of(*outside, body) if outside else body)
        return body if is_universal else negation(body)

    def _inner(self) -> Translator:
        """Make the translator for what lies under a quantifier or an integral."""
        inner = Translator()
        inner._owners, inner._is_inner = self._owners, True
        return inner

    def _bind(
        self, inner: Translator, symbols: Sequence[sp.Expr], is_integral: bool = False
    ) -> list[Term]:
        """Take over the unknowns that are free there, and return the bound ones.

        A derivative at a bound symbol says that its function is differentiable so many times. An
        integral says that each unknown function of its variable is continuous.
        """
        if is_integral:
            bound = [*map(inner.real, symbols)]
        else:
            bound = [part for x in symbols for part in inner.parts(x) if part is not ZERO]
        said = [*inner.regularity]
        for term, (expr, _, _) in list(inner.entries.items()):
            if not expr.free_symbols & set(symbols):
                self.real(expr)
            elif not (term.args or term in bound):
                raise refusal(expr, "its arguments may have no value")
            elif term not in bound and not isinstance(expr, sp.Indexed | MatrixElement):
                self.cautions.append(FALSE)
                lower = [*map(inner.real, lower_derivatives(expr))]
                said += [is_differentiable(f) for f in lower]
                said += [is_continuous(f) for f in (*lower, term)] * is_integral
        self.assumptions += [h for h in dict.fromkeys(said) if h not in self.regularity]
        self.regularity |= dict.fromkeys(said)
        self.bound_terms |= inner.terms | inner.bound_terms
        return bound

    def _comparison(self, statement: Relational) -> Term:
        relation = statement.rel_op
        try:
            return node(relation, *map(self._term, statement.args))
        except _NotPlain:
            sides = without_units(*statement.args)
        if relation[0] == ">":
            return node(relation, *map(self.real, sides))
        pairs = [pair for pair in zip(*map(self.parts, sides)) if pair != (ZERO, ZERO)]
        both = [node(relation, *pair) for pair in pairs]
        if len(both) == 2 and (ranges := _ranges_of(all_of(*both))):
            # Neither part says anything unless both are real: sqrt(x) has no part 0 if x < 0.
            guarded = [node(relation, node("provided", a, all_of(*ranges)), b) for a, b in pairs]
            self.guarded |= dict(zip(guarded, both))
            both = guarded
        return both[0] if len(both) == 1 else node("and" if relation == "==" else "or", *both)

    def _plain(self, expr: sp.Expr) -> Term:
        try:
            return self._term(expr)
        except _NotPlain:
            raise refusal(expr, "it is not a real number") from None

    def _term(self, expr: sp.Expr) -> Term:
        term = self.terms.get(expr)
        if term is None:
            spend(_WORK_OF_A_NODE * len(expr.args))
            term = self.terms[expr] = self._translate(expr)
        return term

    def _translate(self, expr: sp.Expr) -> Term:
        kind, args = type(expr), expr.args
        if kind is sp.Mul or kind is sp.Add:
            return node("*" if kind is sp.Mul else "+", *map(self._term, args))
        if isinstance(expr, sp.Rational):
            if max(expr.p.bit_length(), expr.q.bit_length()) > MAX_BITS:
                raise InvalidInputError(f"a number has more than {MAX_DIGITS:,} digits", expr)
            return number(to_mpq(expr))
        if kind is sp.Pow:
            base, power = map(self._term, args)
            if power.head == "number":
                return base**power.value
            return node("pow", base, power)
        if is_unknown(expr) and not is_complex(expr):
            return self._unknown(expr)
        if is_complex_node(expr) or is_quantity(expr):
            raise _NotPlain
        if expr in CONSTANTS:
            return CONSTANTS[expr]
        if isinstance(expr, sp.CRootOf):  # SymPy too counts the real roots first, from the left
            coefficients = tuple(int(c) for c in expr.poly.all_coeffs())
            if expr.index < len(real_roots(coefficients, 64)):
                return node("root", value=(coefficients, int(expr.index)))
        if kind is sp.Piecewise:
            if not args:
                raise refusal(expr, "none of its conditions can hold, so it has no value")
            return node("cases", *(t for v, c in args for t in (self.formula(c), self._term(v))))
        if kind is Provided:
            value, left, right = map(self._term, args)
            return node("provided", value, equal(left, right))
        if kind is sp.log and len(args) == 2:
            return node("+", log(self._term(args[0])) / log(self._term(args[1])))
        if kind is sp.polygamma and args[0] is sp.S.Zero:
            return node("digamma", self._term(args[1]))
        if kind in FUNCTIONS and ROWS[FUNCTIONS[kind]].arity in (None, len(args)):
            for order in args[: ROWS[FUNCTIONS[kind]].orders]:
                if not (order.is_Rational and abs(order) <= HIGHEST_ORDER // 2):
                    raise refusal(
                        expr, f"its order has to be a rational, up to {HIGHEST_ORDER // 2}"
                    )
            return node(FUNCTIONS[kind], *map(self._term, args))
        if kind in ABBREVIATIONS:
            return node("+", ABBREVIATIONS[kind](*map(self._term, args)))
        if kind is sp.Integral:
            return self._integral(expr)
        if kind in SERIES:
            return self._series(expr)
        if kind in COUNTING:
            return self._counting(expr)
        raise refusal(expr, _remedy(expr))

    def _series(self, expr: sp.Expr) -> Term:
        body, index, low, high = outermost(expr)
        if any(map(is_quantity, nodes_of(expr))):
            raise refusal(expr, "it holds a unit; write that outside it")
        if low.is_Integer and high.is_Integer:
            return node("+", self.real(written_out(expr)))
        own = sp.Dummy(str(index))
        k, inside = self._term(own), self.real(put_in(body, index, own))
        for term, entry in list(self.entries.items()):
            if entry.expr.has(own):
                if not term.args and term is not k:
                    raise refusal(entry.expr, "its arguments may have no value")
                del self.entries[term]
        if low is -sp.oo or high is sp.oo:
            self.cautions.append(FALSE)
            return _where_it_converges(total("sum", inside, k, *map(self._end, (low, high))))
        value = series(SERIES[type(expr)], inside, k, self._term(low), self._term(high))
        return self._only_where(with_its_poles(value), *map(whole, value.args[:2]))

    def _integral(self, expr: sp.Expr) -> Term:
        """The assumptions on its variable count for nothing."""
        body, index, low, high = outermost(expr)
        if not index.is_Symbol or is_complex(index) or any(map(is_quantity, nodes_of(expr))):
            raise refusal(expr, "it has to be over a real symbol, and to hold no unit")
        inner = self._inner()
        inside = inner.real(body)
        [t] = self._bind(inner, [index], is_integral=True)
        self.cautions += [FALSE] * bool(inner.cautions)
        return _where_it_converges(total("integral", inside, t, *map(self._end, (low, high))))

    def _end(self, limit: sp.Expr) -> Term | None:
        return None if limit in (sp.oo, -sp.oo) else self._plain(limit)

    def _counting(self, expr: sp.Expr) -> Term:
        """Each is a sum or a product, or is made of those; but for Fibonacci's numbers."""
        kind, (first, *others), k = type(expr), expr.args, sp.Dummy("k")
        n = self._term(first)
        if kind is sp.fibonacci and not others:
            if first.is_Integer:
                return node("+", fibonacci_number(int(first)))
            return self._only_where(node("unknown", n, value=FIBONACCI), whole(n))
        if kind is sp.binomial and others[0].is_Integer:  # this is for any real n
            factor = build(sp.Mul, build(sp.Add, first, 1 - k), 1 / k)
            return self._term(sp.Product(factor, (k, 1, others[0]))) if others[0] >= 0 else ZERO
        if kind is sp.binomial:
            m = self._term(others[0])
            quotient = _factorial(n) / (_factorial(m) * _factorial(n - m))
            value = node("cases", all_of(m >= 0, n >= m), quotient, TRUE, 0)
            return self._only_where(value, whole(n), whole(m), n >= 0)
        if kind is sp.fibonacci or first.is_Integer and first < 0:
            raise refusal(expr, "it is not a number that can be read")
        if kind is sp.factorial:
            defined = sp.Product(k, (k, 1, first))
        else:
            defined = sp.Sum(build(sp.Pow, k, -others[0] if others else -sp.S.One), (k, 1, first))
        value = self._term(defined)
        return node("+", value) if first.is_Integer else self._only_where(value, n >= 0)

    def _only_where(self, value: Term, *conditions: Term) -> Term:
        """No point can be checked against it, until `Translation.at` has written it out."""
        self.cautions.append(FALSE)
        return node("provided", value, all_of(*conditions))

    def _unknown(self, expr: sp.Expr) -> Term:
        is_part = isinstance(expr, sp.re | sp.im)
        if is_part and isinstance(expr, sp.re) and expr.args[0].is_imaginary:
            raise _NotPlain
        (name, owner, written), (signs, is_whole, _) = family_of(expr), kind_of(expr)
        facts = {} if is_part else assumptions_of(expr)
        if not signs or any(facts.get(f) is False for f in ("real", "commutative")):
            raise refusal(expr, "it is declared not to be a real number")
        for key in (name, name.removeprefix("re ").removeprefix("im ")):
            if self._owners.setdefault(key, owner) != owner:
                raise InvalidInputError(
                    f"two different symbols are named {key.rstrip('[]()')!r}, as happens when one "
                    "is made again with other assumptions; create it once and use it throughout",
                    expr,
                )
        reals, imaginaries, is_read = self._arguments(written)
        arguments = reals + imaginaries
        if not written:
            term = node("unknown", value=Unknown(name))
            self.assumptions += [_WITH_SIGNS[signs](term)] if len(signs) < 3 else []
            self.assumptions += [whole(term)] * is_whole
        elif set(imaginaries) == {ZERO} and (not needs(all_of(*reals)) or self._binds_a_symbol()):
            term = node("unknown", *reals, value=Unknown(name, signs, is_whole))
        else:  # a proof does without the arguments, and so without their having values
            term = node("unknown", value=Unknown(f"{name} at {sp.srepr(written)}", signs, is_whole))
            self.cautions += needs(all_of(*arguments)) if is_read else [FALSE]
        self.entries[term] = Entry(expr, name, arguments)
        self._restrict(expr.args[0] if is_part else expr, term, arguments)
        return term

    def _binds_a_symbol(self) -> bool:
        """Tell whether the claim has a quantifier or an integral, and so needs all arguments."""
        return self._is_inner

    def _arguments(self, written: tuple[sp.Expr, ...]) -> tuple[_Terms, _Terms, bool]:
        try:
            reals, imaginaries = zip((ZERO, ZERO), *map(self.parts, written))
        except InvalidInputError:
            return (), (), False
        return reals[1:], imaginaries[1:], True

    def _restrict(self, expr: sp.Expr, term: Term, arguments: tuple[Term, ...]) -> None:
        """What an index, a subscript or a derivative brings along."""
        if isinstance(expr, sp.Idx) and expr.lower is not None:
            ends = [(expr.lower, -sp.oo, Term.__ge__), (expr.upper, sp.oo, Term.__le__)]
            self.ranges += [side(term, self.real(end)) for end, far, side in ends if end != far]
        elif isinstance(expr, sp.Indexed | MatrixElement):
            self.cautions += map(whole, arguments)
            for index, size in zip(arguments, expr.args[0].shape or ()):
                self.cautions += [index >= 0] + ([index < self.real(size)] if size != sp.oo else [])
        elif isinstance(expr, sp.Derivative | sp.Subs):
            # Where a function that keeps one sign is 0, its derivatives are not free.
            while isinstance(expr, sp.Derivative | sp.Subs):
                expr = expr.expr
            signs, is_whole, others = kind_of(expr)
            if not is_complex(expr) and (is_whole or others or signs in ({0}, {0, 1}, {-1, 0})):
                self.cautions.append(FALSE)


def _where_it_converges(term: Term) -> Term:
    return node("provided", term, converges(term))


def _ranges_of(formula: Term) -> list[Term]:
    """List what it needs so as to be real, and not only so as to be finite."""
    finite = {need for term in subterms([formula]) for need in no_pole(term)}
    return [need for need in needs(formula) if need not in finite]


def _factorial(n: Term) -> Term:
    return series("product", unknown("k"), unknown("k"), ONE, n)


def _remedy(expr: sp.Expr) -> str:
    if expr.is_number and not expr.args or isinstance(expr, sp.CRootOf):
        return "it is not a finite real number"
    if isinstance(expr, sp.Derivative):
        return "evaluate it first with .doit()"
    return (
        f"the function {expr.func.__name__} is not among those that can be read; replace it by a "
        "new symbol, and put what you know of it in `given`"
    )
