"""The result: a claim with its proof, which exists only once the checker has accepted it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy as sp
from gmpy2 import mpq
from sympy.printing.defaults import Printable

from .checker.goal import Proof, check, require
from .checker.polynomial import Exponent
from .checker.radicals import Number, Radical
from .checker.squares import Squares
from .reading.claim import Claim
from .reading.coercion import Comparison, to_mpq
from .reading.constants import sign_of
from .reading.writing import Variables, number_expr

if TYPE_CHECKING:
    from .display.narrative import Explanation
    from .display.replay import Node
    from .paper.circuits import CircuitPolynomial


class Square(NamedTuple):
    """`weight * (x**left - ratio * x**right)**2`, with `weight > 0`."""

    weight: Any
    left: Exponent
    ratio: Any
    right: Exponent


class Monomial(NamedTuple):
    """`weight * x**exponent`, with `weight > 0`."""

    weight: Any
    exponent: Exponent


class BestPoint(NamedTuple):
    """An exact point of the domain, and how far the expression there is above the bound."""

    point: dict[sp.Expr, sp.Expr]
    value: sp.Expr
    gap: sp.Expr  # value - bound
    relative_gap: sp.Expr  # gap / |value|, the paper's relative optimality gap


@dataclass(frozen=True, repr=False, eq=False)
class Certificate(Printable):
    """An exact proof that `expr >= bound`. Get one from `certify_sonc` or `sonc_lower_bound`.

    Attributes
    ----------
    bound : Rational
    solver : str or None
        "socp", "circuit" or "circuit+socp": what guided the search, if anything was needed.
    converged : bool
        False if a time limit or the solver's accuracy kept the bound short of its tolerance.
    """

    _claim: Claim
    _proof: Proof
    bound: sp.Rational
    solver: str | None = None
    converged: bool = True

    def __post_init__(self) -> None:
        require(isinstance(self.bound, sp.Rational), "the bound is not a rational number")
        check(self._claim.goal(to_mpq(self.bound)), self._proof)

    @property
    def expr(self) -> sp.Expr:
        """The expression; for a relational, its greater side minus its lesser."""
        return self._claim.expr

    @property
    def strict(self) -> bool:
        return self._claim.inequality.relation == ">"

    @property
    def given(self) -> tuple[sp.Basic, ...]:
        return tuple(constraint.as_relational() for constraint in self._claim.given)

    @cached_property
    def variables(self) -> tuple[sp.Expr, ...]:
        """What the exponents refer to: the symbols, and anything else treated as a variable."""
        known = self._claim.variables
        widest = max((node.variables.meanings for node in self._root.walk()), key=len)
        return known + widest[len(known) :]

    @cached_property
    def steps(self) -> tuple[str, ...]:
        """The kinds of step before the squares, in order."""
        kinds = (type(node.step) for node in self._root.walk())
        return tuple(kind.__name__.lower() for kind in kinds if kind is not Squares)

    @cached_property
    def squares(self) -> tuple[Square, ...]:
        from .display.replay import merged_squares

        return tuple(
            Square(_public(weight), self._padded(left), _public(ratio), self._padded(right))
            for _, leaf in self._root.leaves()
            for weight, left, ratio, right in merged_squares(leaf.blocks)
        )

    @cached_property
    def monomials(self) -> tuple[Monomial, ...]:
        terms = []
        for _, leaf in self._root.leaves():
            terms += sorted(leaf.monomials.items(), reverse=True)
            terms += [(block.exponent(i), c) for block in leaf.blocks for c, i in block.monomials]
        return tuple(Monomial(_public(c), self._padded([*map(mpq, e)])) for e, c in terms)

    @cached_property
    def circuits(self) -> tuple[CircuitPolynomial, ...]:
        """The same proof as weighted AM-GM inequalities."""
        from .display.replay import circuit

        return tuple(circuit(node, b) for node, leaf in self._root.leaves() for b in leaf.blocks)

    def as_expr(self) -> sp.Expr:
        """The sum with its squares unexpanded: at most `expr - bound` on the domain."""
        return self._root.as_expr()

    def verify(self, symbolic: bool = False) -> bool:
        """Read the expression again and replay the proof. True, or `InvalidCertificateError`.

        With `symbolic`, SymPy also expands the expression and each sum of squares.
        """
        claim = Claim(self._claim.inequality, self._claim.given)
        check(claim.goal(to_mpq(self.bound)), self._proof)
        if symbolic:
            self._expand_with_sympy(claim)
        return True

    def explain(self, circuits: int = 12) -> Explanation:
        """The proof for a student, with at most this many circuits of each sum written out."""
        from .display.narrative import Explanation, Narrator, equality_lines

        lines = Narrator(self._claim, self.bound, max(circuits, 1)).tell(self._root)
        point = None if self.strict else self.equality_case()
        return Explanation((*lines, *equality_lines(self._claim, point)))

    def best_point(self) -> BestPoint | None:
        """The point of least value that a local search finds; None if it finds none at all."""
        if self._lowest is None:
            return None
        point, value = self._lowest
        gap = value - self.bound
        if sign_of(gap) == 0:
            return BestPoint(dict(point), self.bound, sp.S.Zero, sp.S.Zero)
        return BestPoint(dict(point), value, gap, gap / abs(value) if value != 0 else sp.oo)

    def equality_case(self) -> dict[sp.Expr, sp.Expr] | None:
        """An exact point where `expr` equals `bound`, if one is found."""
        best = self.best_point()
        return best.point if best is not None and best.gap == 0 else None

    def to_json(self) -> str:
        from .storage.schema import encode

        return encode(self._claim, self._proof, self.bound, self.solver, self.converged)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the JSON form. If that fails, a file already at `path` stays whole."""
        from .files import write_atomically

        write_atomically(path, self.to_json())

    @classmethod
    def from_json(cls, text: str | bytes) -> Certificate:
        """Read and check a saved certificate, or raise `InvalidCertificateError`."""
        from .storage.schema import decode

        return decode(text, cls)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Certificate:
        from .files import read_bytes

        return cls.from_json(read_bytes(path))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Certificate) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity[:3])

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (*self._identity, self.solver, self.converged)

    @property
    def _identity(self) -> tuple[Any, ...]:
        return self._claim.inequality, self._claim.given, self.bound, self._proof

    @cached_property
    def _root(self) -> Node:
        from .display.replay import replay

        return replay(self._claim, self._claim.goal(to_mpq(self.bound)), self._proof)

    @cached_property
    def _lowest(self) -> tuple[dict[sp.Expr, sp.Expr], sp.Expr] | None:
        from .search.equality import lowest_point
        from .search.points import PointSearch

        return lowest_point(PointSearch(self._claim), self.bound, self._proof)

    def _padded(self, exponent: Sequence[Any]) -> Exponent:
        return (*exponent, *[mpq(0)] * (len(self.variables) - len(exponent)))

    def _expand_with_sympy(self, claim: Claim) -> None:
        from .display.replay import summands

        goal, reader = claim.goal(), claim.reader
        read = Variables(claim.variables, goal.real_variables)
        difference = self.expr - read.polynomial(goal.polynomial) / sp.Mul(
            *(read.polynomial(f) ** k for f, k in goal.denominators)
        )
        # SymPy splits sqrt(a*b) only for symbols that it knows to be positive.
        signed = {
            s: d * sp.Dummy(**{"real" if sign == "real" else "positive": True})
            for s in reader.symbols
            for d, sign in [reader.sign(s)]
        }
        difference = sp.expand(claim.substitute(difference, signed).doit())
        require(difference == 0 or sp.cancel(difference) == 0, "SymPy reads the claim differently")
        for node, leaf in self._root.leaves():
            formal = Variables(tuple(sp.Dummy(positive=True) for _ in node.goal.signs))
            total = sp.Add(*map(sp.expand, summands(formal, leaf)))
            require(
                sp.expand(total.doit() - formal.polynomial(node.goal.polynomial)) == 0,
                "SymPy does not expand the squares to the claim",
            )

    def _brief(self) -> Any:
        from .display.narrative import Narrator

        return tuple(Narrator(self._claim, self.bound).tell(self._root))

    def _sympystr(self, printer: Any) -> str:
        from .display.document import as_text

        return as_text(self._brief())

    def _pretty(self, printer: Any) -> Any:
        from .display.document import as_pretty

        return as_pretty(self._brief(), printer)

    def _latex(self, printer: Any) -> str:
        from .display.document import as_latex_math

        return as_latex_math(self._brief())


def _restore(
    inequality: Comparison,
    given: tuple[Comparison, ...],
    bound: sp.Rational,
    proof: Proof,
    solver: str | None,
    converged: bool,
) -> Certificate:
    return Certificate(Claim(inequality, given), proof, bound, solver, converged)


def _public(number: Number) -> Any:
    return number_expr(number) if isinstance(number, Radical) else number
