"""What `explain` adds to a proof: the classical inequalities in it, and when equality holds."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import sympy as sp

from ..base.trees import build
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.algebra import Fractions
from ..checker.polynomials.binomials import Block, Squares
from ..checker.polynomials.goal import Fact
from ..checker.polynomials.radicals import Radical
from ..checker.translation.coercion import compare, to_sympy
from ..checker.translation.statements import Point, Translation
from ..errors import InvalidCertificateError
from .document import Equation, Line, Sentence, joined, listed
from .equality import equal_monomials
from .folding import Folded, Summand, binomial_squares, fold
from .printers import Bracketed, text
from .replay import Node, circuit
from .summands import collected, written
from .wording import fact_shown

_LONGEST_NUMBER = 30
_MOST_CONDITIONS = 6
_MOST_POINTS = 4
_MOST_ALIKE = 24  # circuits that differ only in the order of the variables


def classical_steps(
    node: Node, summands: Sequence[Summand], most: int, depth: int, are_shown: bool = False
) -> Iterator[Line]:
    """For the steps that one identity stands for. Its binomial squares may be shown already."""
    if isinstance(node.step, Fractions):
        has_roots = any(x.is_Pow for x in node.shown.meanings)
        what = "a root and its bound by AM-GM" if has_roots else "a fraction and its tangent line"
        yield Sentence([f"Each term but the last is the gap between {what}."], depth)
    if _is_lagrange(summands):
        yield Sentence(["This is the Cauchy-Schwarz inequality, by Lagrange's identity."], depth)
        return
    blocks = [(leaf, block) for leaf, step in node.leaves() for block in step.blocks]
    kinds: dict[Hashable, tuple[Node, Block]] = {}
    for leaf, block in blocks[: most * _MOST_ALIKE]:
        terms = block.expand().items()
        kinds.setdefault(tuple(sorted((tuple(sorted(e)), c) for e, c in terms)), (leaf, block))
    for leaf, block in list(kinds.values())[:most]:
        try:
            yield from _am_gm(leaf, block, len(blocks) > 1 or not are_shown, depth)
        except InvalidCertificateError:  # a saved file need not group its squares by circuits
            continue
    if others := len(blocks) - min(len(kinds), most):
        yield Sentence([f"The other circuits ({others:,}) are AM-GM in the same way."], depth)


def equality_lines(
    claim: Translation, root: Node | None, is_short: bool, points: Sequence[Point]
) -> Iterator[Line]:
    if not points:
        yield Sentence(["No point of equality was found."])
        return
    folded = fold(root) if root and is_short else None
    if root and folded and (chains := equal_monomials(root, folded)):
        yield Sentence(["Equality holds exactly where ", *joined(chains, ", and "), "."])
        return
    conditions = _conditions(root, folded) if root and folded else []
    if conditions:
        choices = [_any_of(condition, len(conditions) > 1) for condition in conditions]
        yield Sentence(["Equality holds exactly where ", *joined(choices, ", and "), "."])
        if all(equation.lhs.is_Symbol for condition in conditions for equation in condition):
            return  # the reader can see the points
    is_form = root is not None and _is_form(claim, root)
    distinct = _without_multiples(points) if is_form else _without_periods(points)
    shared = {x: v for x, v in distinct[0].items() if all(point.get(x) == v for point in distinct)}
    lead = "So it holds at " if conditions else "Equality holds at "
    if len(distinct) > _MOST_POINTS and shared:
        lead, distinct, ending = "Equality was found only where ", [shared], "."
    elif len(distinct) > _MOST_POINTS:
        ending = "; and at more points."
    else:
        ending = ", and at their positive multiples." if is_form else "."
    cases = [listed(compare(x, "==", value) for x, value in point.items()) for point in distinct]
    yield Sentence([lead, *joined(cases[:_MOST_POINTS], "; at "), ending])


def _without_periods(points: Sequence[Point]) -> list[Point]:
    """Of points that differ by whole turns, only the first, which is the simplest."""

    def is_a_repeat(point: Point, earlier: Point) -> bool:
        return all(
            ((value - earlier.get(x, 0)) / (2 * sp.pi)).is_Integer for x, value in point.items()
        )

    return [p for k, p in enumerate(points) if not any(is_a_repeat(p, q) for q in points[:k])]


def _is_form(claim: Translation, root: Node) -> bool:
    """Whether multiplying all the user's symbols alike keeps the domain, and keeps equality.

    The goal may be homogeneous in variables that do not scale so, such as pi or exp(x).
    """
    symbols = [-x if x.could_extract_minus_sign() else x for x in root.variables.meanings]
    if not all(x.is_Symbol and x.is_integer is None and x.is_rational is None for x in symbols):
        return False
    polynomials = [root.goal.polynomial, *(f for f, _ in root.goal.denominators)]
    return not claim.given and all(len({*map(sum, f)}) == 1 for f in polynomials)


def _any_of(equations: Sequence[sp.Basic], is_inside: bool) -> list[Any]:
    words = listed(equations, " or ")
    return ["(", *words, ")"] if is_inside and len(equations) > 1 else words


def _without_multiples(points: Sequence[Point]) -> list[Point]:
    directions: dict[tuple[sp.Expr, ...], Point] = {}
    for point in points:
        unit = next((abs(value) for value in point.values() if value != 0), None)
        if unit is not None:
            directions.setdefault(tuple(value / unit for value in point.values()), point)
    return list(directions.values()) or list(points)


def _am_gm(node: Node, block: Block, with_squares: bool, depth: int) -> Iterator[Line]:
    found, variables = circuit(node.shown, block), node.shown
    terms = [written(Summand(c, a), variables) for a, c in found.outer]
    inner, weights = variables.term(found.inner), [*map(to_sympy, found.weights)]
    size = inner if node.goal.is_even(found.inner) else sp.Abs(inner, evaluate=False)
    theta, needed = found.circuit_number, abs(to_sympy(found.d))
    if max(len(text(number)) for number in (theta, *terms)) > 2 * _LONGEST_NUMBER:
        yield Sentence(
            ["AM-GM with the weights ", *listed(weights), " pays for a multiple of ", inner, "."],
            depth,
        )
        return
    yield Sentence(["AM-GM with the weights ", *listed(weights), " gives"], depth)
    means = build(sp.Mul, *(build(sp.Pow, _as_base(t / w, w), w) for w, t in zip(weights, terms)))
    if text(means) == text(theta * size):
        yield Equation([terms, [means]], [">="], depth)
    else:
        yield Equation([terms, [means], [theta * size]], [">=", "="], depth)
    if not found.is_tight:
        about = [] if theta.is_Rational else [", about ", theta.evalf(6), ","]
        yield Sentence(
            ["This coefficient", *about, " is more than the ", needed, " that we need."], depth
        )
    if with_squares:
        squares = collected(
            list(binomial_squares(node, Squares((block,), {}))), joins_factors=False
        )
        yield Sentence(["As a sum of squares:"], depth)
        own = [*terms, written(Summand(-found.d, found.inner), variables)]
        yield Equation([own, [written(s, variables) for s in squares]], ["="], depth)


def _as_base(term: sp.Expr, power: sp.Expr) -> sp.Expr:
    return term if term.is_Symbol or term.is_Integer or power == sp.S.Half else Bracketed(term)


def _is_lagrange(summands: Sequence[Summand]) -> bool:
    """Whether every term is the square of a determinant, a*y - b*x."""

    def is_determinant(summand: Summand) -> bool:
        squares = [f for f, power in summand.factors if power == 2]
        if len(squares) != 1 or len(squares[0]) != 2 or len(poly.variables_of(squares[0])) != 4:
            return False
        return all(sum(e) == 2 for e in squares[0]) and sum(squares[0].values()) == 0

    return bool(summands) and all(map(is_determinant, summands))


def _conditions(root: Node, folded: Folded) -> list[list[sp.Basic]]:
    """The sum is 0 exactly where each term is. Empty unless that is short to say.

    Each condition is a list of equations, of which one has to hold.
    """
    if folded.aside or folded.may_vanish:
        return []
    goal = root.goal
    conditions: list[list[sp.Basic]] = []
    for _, exponent, factors in collected(folded.summands):
        vanishing = [f for f, power in factors if power > 0 and not goal.plainly_positive(f)]
        vanishing += [
            poly.variable(i, goal.size)
            for i, a in enumerate(exponent)
            if a > 0 and goal.signs[i] != "positive"
        ]
        if not vanishing or any(isinstance(c, Radical) for f in vanishing for c in f.values()):
            return []
        if any(len(f) > 2 and max(map(sum, f)) > 1 for f in vanishing):
            return []
        condition = list(dict.fromkeys(fact_shown(root, Fact(f, "==")) for f in vanishing))
        # A condition with fewer choices implies one with more.
        if not any({*other} <= {*condition} for other in conditions):
            conditions = [other for other in conditions if not {*condition} < {*other}]
            conditions.append(condition)
    return conditions if len(conditions) <= _MOST_CONDITIONS else []
