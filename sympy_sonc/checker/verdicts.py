"""The gate. Every verdict that leaves the package is what one of these functions returns.

Each takes the user's claim and the evidence that the search has found, and raises
`InvalidCertificateError` unless the evidence settles the matter.

    proved           Theorem          a proof
    false            refuted          a point
    unbounded        unbounded        a curve
    contradictory    contradictory    a proof of 0 > 0
    an optimum       optimum          a theorem for one end, and a point for the other
    a solution set   solution_sets    stretches, with theorems about each
    a condition      condition        a formula, with a theorem for one implication
    a function       least_value      a value and a point in the parameters, a theorem and a proof
    parameters       with_values      numbers; the claim with those put in then needs its theorem
    no parameters    no_parameters    points, and a theorem that it fails at one of them
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from ..base.quantifiers import ForAll, Quantifier
from ..base.trees import default_switches, replaced
from ..errors import InvalidCertificateError, InvalidInputError
from .analysis.existence import AtASolution
from .analysis.rewriting import gap_of
from .analysis.signs import require_that
from .analysis.solutions import Cut, Stretch, complement, union
from .attainment import has_a_minimum
from .checking import check, inspected
from .context import Context
from .evaluation import enclosure
from .intervals import End, is_finite
from .meaning import holds, is_true, needs
from .polynomials.polynomial import Rational
from .proof import Proof, require
from .sequent import ABSURD, Sequent
from .terms import FALSE, ONE, Term, all_of, equal, negation, node, number, substituted, unknown
from .translation.coercion import compare, nodes_of, to_mpq
from .translation.expressions import COUNTING, Translator
from .translation.questions import Writer, as_set, question_about
from .translation.ranges import SERIES
from .translation.sequences import without_hypotheses_met
from .translation.statements import Point, Translation
from .translation.unknowns import kind_of

_BITS = 256
_Assignment = tuple[tuple[Term, Term], ...]


@dataclass(frozen=True, eq=False)
class Theorem:
    """A claim with its proof. An inequality's greater side passes the other by the bound."""

    claim: Translation
    proof: Proof
    bound: sp.Expr = sp.S.Zero

    @default_switches()
    def __post_init__(self) -> None:
        require(isinstance(self.bound, sp.Expr), "the bound is no number")
        try:
            sequent = self.sequent
        except InvalidInputError as error:
            raise InvalidCertificateError(str(error)) from None
        object.__setattr__(self, "proof", check(sequent, self.proof))

    @property
    def sequent(self) -> Sequent:
        return self.claim.sequent(self.bound)


class SolvedEquations(NamedTuple):
    """Some coordinates of a point are known only to solve these equations, within these ends."""

    equations: tuple[Term, ...]
    box: tuple[tuple[Term, Rational, Rational], ...]
    inverse: tuple[tuple[Rational, ...], ...]  # of the Jacobian, roughly


class Reached(NamedTuple):
    """The expression has this value at the point; or, if that is only solved for, no greater."""

    value: sp.Expr
    point: Point
    solved: SolvedEquations | None = None


class Ends(NamedTuple):
    """What is known of an infimum. An end that is not known is infinite."""

    lower: sp.Expr
    upper: sp.Expr
    is_within_tolerance: bool
    is_attained: bool  # the infimum itself, at a point that may not be known
    is_never_attained: bool  # the lower end


class Piece(NamedTuple):
    """Every value in the stretch is a solution; or none is, as the witness shows.

    With no witness, one theorem says that each solution is outside the stretch.
    """

    holds: bool
    stretch: Stretch
    witness: Mapping[Term, Term] | None
    theorems: Sequence[Theorem]


@default_switches()
def refuted(claim: Translation, point: Point) -> dict[sp.Expr, sp.Expr]:
    """Return the point if it meets all that the user said, and the claim is false there."""
    point = dict(point)
    claim = without_hypotheses_met(claim, point)
    if any(isinstance(part, Quantifier) for part in nodes_of(claim.statement, *claim.given)):
        try:
            question, values = question_about(claim, []), claim.values_at(point, Translator())
        except InvalidInputError as error:
            raise InvalidCertificateError(f"a point cannot be checked: {error}") from None
        require(values is not None and _are_numbers(values.values()), "a point has no value")
        fails = all_of(question.limits, question.domain, is_true(negation(question.claim)))
        require_that(substituted(fails, values or {}))
        return point
    claim = written_out_at(claim, point)
    require(claim.meets(point, negation(claim.conclusion)), "a point is no counterexample")
    return point


@default_switches()
def unbounded(claim: Translation, curve: Point, t: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """Return the curve if, as the integer t grows, it stays in the domain and the gap falls."""
    curve = dict(curve)
    require(claim.falls_without_bound(curve, t), "the expression does not fall along a curve")
    return curve


@default_switches()
def contradictory(claim: Translation, proof: Proof) -> None:
    """Return if no point meets the assumptions and the constraints."""
    check(claim.sequent().claiming(ABSURD), proof)


@default_switches()
def optimum(
    claim: Translation,
    theorem: Theorem | None,
    reached: Reached | None,
    tolerance: Rational,
    strict_proof: Proof | None = None,
) -> Ends:
    """Enclose the infimum of an inequality's greater side less the other."""
    require(claim.is_inequality, "only an inequality has an optimum")
    require(theorem is None or theorem.claim is claim, "a bound is of another claim")
    lower = -sp.oo if theorem is None else theorem.bound
    if theorem is not None and strict_proof is not None:
        check(strict_sequent(claim, lower), strict_proof)
    is_never_attained = theorem is not None and strict_proof is not None
    if reached is None:
        return Ends(lower, sp.oo, False, False, is_never_attained)
    high, context = value_reached(claim, reached), Context()
    if theorem is None:
        return Ends(lower, reached.value, False, _has_a_minimum(claim, high), False)
    gap = high - Translator().real(lower)
    if context.signs(gap) == {0}:
        return Ends(lower, lower, True, True, False)
    is_near = any(context.shows(gap <= tolerance * size) for size in (ONE, high, -high))
    return Ends(lower, reached.value, is_near, _has_a_minimum(claim, high), is_never_attained)


def strict_sequent(claim: Translation, bound: sp.Expr) -> Sequent:
    """State that the bound is never reached."""
    return Sequent(claim.sequent().hypotheses, holds(node(">", *claim.with_bound(bound).args)))


@default_switches()
def value_reached(claim: Translation, reached: Reached) -> Term:
    """Return the value as a term, if some point of the domain is as low as that."""
    claim, context = written_out_at(claim, reached.point), Context()
    gap, written = gap_of(claim.conclusion), reached.value
    # A rational may be too long for the translator, which is meant for claims.
    value = number(to_mpq(written)) if written.is_Rational else Translator().real(written)
    values = claim.values_at(reached.point, Translator())
    are_numbers = values is not None and all(v.is_constant for v in (value, *values.values()))
    require(are_numbers, "a point or its value is not made of numbers")
    if reached.solved is None:
        require(claim.meets(reached.point, equal(gap, value)), "a point has another value")
    else:
        high = _highest_at_a_solution(
            claim, values or {}, inspected(SolvedEquations, reached.solved)
        )
        require(is_finite(high) and context.shows(is_true(value >= high)), "a point is higher")
    return value


@default_switches()
def solution_sets(
    claim: Translation, unknown: sp.Symbol, pieces: Iterable[Piece], write: Writer
) -> tuple[sp.Set, sp.Set]:
    """Return a set of solutions, and a set outside which there is none."""
    question = question_about(claim, [unknown])
    inside, outside = [], []
    for holds_there, stretch, witness, theorems in pieces:
        ends = (cut and inspected(Cut, cut) for cut in stretch)
        stretch, proved = Stretch(*ends), [*map(_sequent_of, theorems)]
        if holds_there:
            question.check_inside(stretch, proved)
            inside.append(stretch)
        elif witness is None:
            require(len(proved) == 1, "a stretch is ruled out without one theorem")
            beyond = negation(all_of(*question.bounds(stretch)))
            question.check_necessary(beyond, proved[0], _bound_in(theorems[0], claim))
            outside.append(stretch)
        else:
            question.check_outside(stretch, _inspected(witness), proved)
            outside.append(stretch)
    inner = as_set(union(inside), question.is_whole, write)
    is_decided = not complement([*inside, *outside])
    return inner, inner if is_decided else as_set(complement(outside), question.is_whole, write)


@default_switches()
def condition(
    claim: Translation,
    parameters: Sequence[sp.Symbol],
    formula: sp.Basic,
    theorem: Theorem,
    is_sufficient: bool,
) -> sp.Basic:
    """Return the formula if it implies the claim; or, if it is to be necessary, follows from it."""
    question, written = question_about(claim, parameters), Translation(formula)
    is_plain = not any(isinstance(part, Quantifier) for part in nodes_of(formula))
    require(is_plain and formula.free_symbols <= set(parameters), "a condition has other symbols")
    met = is_true(question_about(written, []).claim)
    if is_sufficient:
        question.check_sufficient(met, _sequent_of(theorem))
    else:
        question.check_necessary(met, _sequent_of(theorem), _bound_in(theorem, claim))
    return formula


@default_switches()
def least_value(
    claim: Translation, value: sp.Expr, point: Point, theorem: Theorem, attained: Proof
) -> None:
    """Return if the left side is never beyond the value, and has that value at the point.

    The point gives some symbols in terms of the others, which the value is in terms of too.
    """
    statement = compare(claim.statement.lhs, claim.statement.rel_op, value)
    wanted = Translation(statement, claim.given).sequent()
    require(_sequent_of(theorem) == wanted, "a bound is of another claim")
    check(attaining(claim, value, point), attained)


def attaining(claim: Translation, value: sp.Expr, point: Point) -> Sequent:
    """State that, whatever the others are, the point is in the domain and gives the value."""
    symbols = {entry.expr for entry in claim.entries.values()}
    require(claim.is_inequality and symbols >= point.keys(), "a point is of other symbols")
    question = question_about(claim, sorted(symbols - point.keys(), key=str))
    level, *values = map(Translator().real, (value, *point.values()))
    require(all(map(question.is_own, (level, *values))), "a value is not in the parameters alone")
    there = all_of(question.domain, is_true(equal(claim.real(claim.statement.lhs), level)))
    there = substituted(there, dict(zip(map(claim.real, point), values)))
    have_values = (is_true(equal(v, v)) for v in values if needs(v))
    return Sequent((question.limits,), all_of(*have_values, there))


@default_switches()
def with_values(
    claim: Translation, values: Point, tidied: Mapping[sp.Expr, sp.Expr]
) -> Translation:
    """Return the claim with numbers for some symbols, if those meet what is asked of them alone.

    `tidied` may give a neater form for a polynomial part, once the numbers are in it.
    """
    question, reader = question_about(claim, [*values]), Translator()
    numbers = dict(zip(question.sought, map(reader.real, values.values())))
    require(
        _are_numbers(numbers.values()) and question.admits(numbers), "the values are not allowed"
    )
    for part, neater in tidied.items():
        term = claim.terms.get(part)
        is_same = (
            term
            and term.is_polynomial
            and Context().same(substituted(term, numbers), reader.real(neater))
        )
        require(is_same, "a part of the claim is rewritten as another")
    given = [g for g in claim.given if not question.is_own(claim.formula(g))]
    trees = [replaced(tree, {**tidied, **values}) for tree in (claim.statement, *given)]
    return Translation(trees[0], trees[1:])


@default_switches()
def no_parameters(
    claim: Translation,
    symbols: Sequence[sp.Symbol],
    points: Sequence[Mapping[Term, Term]],
    theorem: Theorem,
) -> None:
    """Return if, whatever values the symbols have, the claim fails at one of the points."""
    question_about(claim, symbols).check_none([*map(_inspected, points)], [_sequent_of(theorem)])


def written_out_at(claim: Translation, point: Point) -> Translation:
    """Return the claim with the point's integers for what its sums and factorials count to."""
    if FALSE not in claim.cautions:
        return claim
    counting = (
        e for e in nodes_of(claim.statement, *claim.given) if type(e) in (*SERIES, *COUNTING)
    )
    ranges = (part for e in counting for part in (e.args[1:] if type(e) in SERIES else e.args))
    symbols = [x for x in nodes_of(*ranges) if x.is_Symbol and x in point and x in claim.terms]
    return claim.at({x: int(point[x]) for x in symbols if point[x].is_Integer})


def _sequent_of(theorem: Theorem) -> Sequent:
    require(type(theorem) is Theorem, "a claim is used without its proof")
    return theorem.sequent


def _bound_in(theorem: Theorem, claim: Translation) -> list[Term]:
    """List the claim's unknowns that the theorem's last constraint is about all values of."""
    last = theorem.claim.given[-1:]
    symbols = last[0].variables if last and isinstance(last[0], ForAll) else ()
    free = {entry.expr for entry in claim.entries.values()}
    own = (x for x in symbols if any(expr.has(x) for expr in free))
    return [part for x in own for part in Translator().parts(x)]


def _are_numbers(values: Iterable[Term]) -> bool:
    return all(value.is_constant and Context().has_value(value) for value in values)


def _inspected(values: Mapping[Term, Term]) -> dict[Term, Term]:
    return dict(inspected(_Assignment, values.items()))


def _has_a_minimum(claim: Translation, level: Term) -> bool:
    if claim.cautions or any(kind_of(entry.expr)[2] for entry in claim.entries.values()):
        return False  # the terms do not say all that a point has to meet
    conditions = (*claim.assumptions, *claim.ranges, *claim.constraints)
    with suppress(InvalidInputError):  # it is too large
        return has_a_minimum(gap_of(claim.conclusion), conditions, level)
    return False


def _highest_at_a_solution(
    claim: Translation, values: dict[Term, Term], solved: SolvedEquations
) -> End:
    """Bound the gap at a point of the domain: the given one, but for the unknowns of the box."""
    box = {x: (low, high) for x, low, high in solved.box}
    require(set(box) <= set(values), "a box is not of the claim's unknowns")
    require(not any(isinstance(claim.entries[x].expr, sp.re | sp.im) for x in box), "not real")
    # Plain variables, as no sign or whole value may be taken for granted of a solution.
    values = values | {x: unknown(f"u{k}") for k, x in enumerate(box)}
    around = {values[x]: ends for x, ends in box.items()}
    equations = [substituted(equation, values) for equation in solved.equations]
    there, gap = AtASolution(equations, around, solved.inverse, _BITS), gap_of(claim.conclusion)
    require(claim.is_met(values, equal(gap, gap), there), "a point is not in the domain")
    return enclosure(substituted(gap, values), around, _BITS)[1]
