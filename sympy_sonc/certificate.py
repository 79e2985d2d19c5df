"""The result: a claim with its proof, which exists only once the checker has accepted it."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy as sp
from gmpy2 import mpq
from sympy.printing.defaults import Printable

from .attempts import attempt
from .budget import OutOfTime, time_limit
from .checker.goal import Goal, Proof, check, require
from .checker.identity import Identity
from .checker.polynomial import Exponent
from .checker.radicals import Number, Radical
from .checker.squares import Squares
from .checker.steps import name_of
from .errors import InvalidCertificateError, InvalidInputError
from .guard import confirm_proof
from .options import checking_within
from .reading.claim import Claim
from .reading.coercion import greater_first, to_mpq
from .reading.constants import is_constant, sign_of
from .reading.writing import number_expr
from .trees import Sealed, default_switches

if TYPE_CHECKING:
    from .display.document import Document
    from .display.narrative import Explanation, Narrator
    from .display.replay import Node
    from .paper.circuits import CircuitPolynomial
    from .witnesses.points import Found

_MOST_POINTS_OF_EQUALITY = 40
_SECONDS_FOR_THE_GAP = 3
_VISIBLE_GAP = 1e-4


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


class PolynomialSquare(NamedTuple):
    """`weight * factor * base**2`, with `weight > 0`, and `factor >= 0` where it is used."""

    weight: sp.Rational
    factor: sp.Expr
    base: sp.Expr


class BestPoint(NamedTuple):
    """An exact point of the domain, and how far the expression there is above the bound."""

    point: dict[sp.Expr, sp.Expr]
    value: sp.Expr
    gap: sp.Expr  # value - bound
    relative_gap: sp.Expr  # gap / |value|, the paper's relative optimality gap


@dataclass(frozen=True, repr=False, eq=False)
class Certificate(Printable):
    """An exact proof that `expr >= bound`, or of a logical claim.

    Get one from `certify_sonc`, from `sonc_lower_bound`, or from an `Optimum`.

    Attributes
    ----------
    bound : number
        Rational, except in the certificate of an optimum that is not.
    solver : str or None
        What guided the search, if anything was needed: "circuit", "socp", "clarabel" or "schur",
        or several joined by "+".
    converged : bool
        False if a time limit or the solver's accuracy kept the bound short of its tolerance.
    """

    _claim: Claim
    _proofs: tuple[Proof, ...]  # one for each part of the claim
    bound: sp.Expr
    solver: str | None = None
    converged: bool = True
    _is_bound: bool = False  # whether `sonc_lower_bound` chose the bound

    @default_switches()
    def __post_init__(self) -> None:
        require(
            isinstance(self.bound, sp.Expr) and is_constant(self.bound), "the bound is no number"
        )
        require(self.bound == 0 or self._claim.is_inequality, "only an inequality has a bound")
        _check_all(self._goals(self._read), self._proofs)

    @property
    @default_switches()
    def expr(self) -> sp.Basic:
        """The expression; for an inequality, its greater side minus its lesser; else the claim."""
        return self._claim.expr

    @property
    def strict(self) -> bool:
        return self._claim.is_inequality and self._claim.statement.rel_op in ("<", ">")

    @property
    def given(self) -> tuple[sp.Basic, ...]:
        return tuple(map(greater_first, self._claim.given))

    @cached_property
    def variables(self) -> tuple[sp.Expr, ...]:
        """What the exponents refer to: the symbols, and anything else treated as a variable."""
        known = self._read.variables
        widest = max((node.variables.meanings for node in self._nodes), key=len, default=())
        return known + widest[len(known) :]

    @cached_property
    def steps(self) -> tuple[str, ...]:
        """The kinds of step, in order, other than the sums of binomial squares."""
        return tuple(name_of(n.step) for n in self._nodes if not isinstance(n.step, Squares))

    @cached_property
    @default_switches()
    def squares(self) -> tuple[Square, ...]:
        from .display.replay import merged_squares

        return tuple(
            Square(_public(weight), self._padded(left), _public(ratio), self._padded(right))
            for _, leaf in self._leaves
            for weight, left, ratio, right in merged_squares(leaf.blocks)
        )

    @cached_property
    @default_switches()
    def monomials(self) -> tuple[Monomial, ...]:
        terms = []
        for _, leaf in self._leaves:
            terms += sorted(leaf.monomials.items(), reverse=True)
            terms += [(block.exponent(i), c) for block in leaf.blocks for c, i in block.monomials]
        return tuple(Monomial(_public(c), self._padded([*map(mpq, e)])) for e, c in terms)

    @cached_property
    @default_switches()
    def polynomial_squares(self) -> tuple[PolynomialSquare, ...]:
        """The squares that are not the paper's binomials."""
        from .display.replay import all_terms

        squares = []
        for node in self._nodes:
            write = node.variables.polynomial
            for term, facts in (
                all_terms(node.goal, node.step) if isinstance(node.step, Identity) else ()
            ):
                factor = sp.Mul(node.variables.term(term.exponent), *map(write, facts))
                squares.append(PolynomialSquare(number_expr(term.weight), factor, write(term.base)))
        return tuple(squares)

    @cached_property
    def circuits(self) -> tuple[CircuitPolynomial, ...]:
        """The binomial squares as weighted AM-GM inequalities."""
        from .display.replay import circuit

        return tuple(circuit(node.variables, b) for node, leaf in self._leaves for b in leaf.blocks)

    @default_switches()
    def as_expr(self) -> sp.Expr:
        """The sum with its squares unexpanded: at most `expr - bound` on the domain."""
        from .display.expression import as_expression

        return as_expression(self._roots[-1]) if self._roots else sp.S.Zero

    @default_switches()
    def verify(self, symbolic: bool = False) -> bool:
        """Read the claim again and replay the proof. True, or `InvalidCertificateError`.

        With `symbolic`, SymPy also expands the claim and each sum of squares.
        """
        claim = Claim(self._read.statement, self._read.given, self._read.version)
        _check_all(self._goals(claim), self._proofs)
        if symbolic:
            from .display.second_opinion import expand_with_sympy

            expand_with_sympy(claim, self._nodes)
        return True

    @default_switches()
    def explain(self, circuits: int = 12) -> Explanation:
        """The proof for a student, with at most this many circuits of each sum written out."""
        from .display.classical import equality_lines
        from .display.document import finished
        from .display.narrative import Explanation
        from .witnesses.points import PointSearch
        from .witnesses.tightness import tight_points

        narrator = self._narrator(max(circuits, 1))
        lines = narrator.tell()
        if self._claim.is_inequality and not self.strict:
            points = []
            with attempt("the search for a point of equality"):
                found = tight_points(PointSearch(self._claim), self.bound, self._plain_proof)
                points = list(itertools.islice(found, _MOST_POINTS_OF_EQUALITY))
            lines += equality_lines(self._read, self._roots[-1], narrator.is_short, points)
        return Explanation(finished(lines))

    @default_switches()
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

    @default_switches()
    def to_json(self) -> str:
        """The saved form. It is read back first, so that nothing is written that will not load."""
        from .storage.schema import Document, encode

        text = encode(Document(*self._members))
        try:
            same = Certificate.from_json(text) == self
        except InvalidCertificateError as error:
            raise InvalidInputError(f"the certificate cannot be saved, as {error}") from None
        if not same:
            raise InvalidInputError("the certificate cannot be saved, as its claim would change")
        return text

    def save(self, path: str | PathLike[str]) -> None:
        """Write the JSON form. If that fails, a file already at `path` stays whole."""
        from .files import write_atomically

        write_atomically(path, self.to_json())

    @classmethod
    def from_json(cls, text: str | bytes, *, time_limit: float | None = None) -> Certificate:
        """Read and check a saved certificate, or raise `InvalidCertificateError`.

        The work is limited by the size of the file. At `time_limit`, `NoCertificateError` is
        raised.
        """
        from .storage.schema import decoded

        with checking_within(time_limit), decoded(text) as document:
            certificate = cls(*document)
        confirm_proof(document.claim.statement, document.claim.given, document.bound)
        return certificate

    @classmethod
    def load(cls, path: str | PathLike[str], *, time_limit: float | None = None) -> Certificate:
        from .files import read_bytes

        return cls.from_json(read_bytes(path), time_limit=time_limit)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Certificate) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity[:3])

    def __reduce__(self) -> tuple[Any, ...]:
        claim, proofs, bound, *notes = self._members
        return _restore, (
            Sealed((claim.statement, claim.given, claim.version, bound)),
            proofs,
            *notes,
        )

    @property
    def _members(self) -> tuple[Claim, tuple[Proof, ...], sp.Expr, str | None, bool, bool]:
        return self._claim, self._proofs, self.bound, self.solver, self.converged, self._is_bound

    @property
    def _identity(self) -> tuple[Any, ...]:
        return self._claim.statement, self._claim.given, self.bound, self._proofs

    @cached_property
    def _read(self) -> Claim:
        """The claim that the proofs are of. An irrational bound has to be read as a part of it."""
        return self._claim if self.bound.is_Rational else self._claim.with_bound(self.bound)

    def _goals(self, claim: Claim) -> list[Goal]:
        goals = [part.goal for part in claim.parts]
        if self.bound.is_Rational and self.bound != 0:
            goals[-1] = claim.goal(to_mpq(self.bound))
        return goals

    @cached_property
    @default_switches()
    def _roots(self) -> list[Node]:
        from .display.replay import replay

        return [replay(self._read, *pair) for pair in zip(self._goals(self._read), self._proofs)]

    @property
    def _nodes(self) -> list[Node]:
        return [node for root in self._roots for node in root.walk()]

    @property
    def _leaves(self) -> list[tuple[Node, Squares]]:
        return [leaf for root in self._roots for leaf in root.leaves()]

    @property
    def _plain_proof(self) -> Proof | None:
        """The last proof, if it is in the claim's own variables."""
        return self._proofs[-1] if self._read is self._claim else None

    @cached_property
    def _lowest(self) -> Found | None:
        from .witnesses.points import PointSearch
        from .witnesses.tightness import lowest_point

        if self._claim.is_inequality:
            with attempt("the search for a low point"):
                return lowest_point(PointSearch(self._claim), self.bound, self._plain_proof)
        return None

    def _padded(self, exponent: Sequence[Any]) -> Exponent:
        return (*exponent, *[mpq(0)] * (len(self.variables) - len(exponent)))

    def _narrator(self, circuits: int) -> Narrator:
        from .display.narrative import Narrator

        return Narrator(self._claim, self.bound, list(zip(self._read.parts, self._roots)), circuits)

    @cached_property
    def _brief(self) -> Document:
        from .display.document import Sentence, finished

        lines = self._narrator(0).tell()
        if self._is_bound and (value := self._least_value_seen()) is not None:
            gap = value - self.bound.evalf(20)
            if gap > _VISIBLE_GAP * max(1, abs(value)):
                words = [
                    "This is a bound by circuits. A local search reaches ",
                    value.evalf(6),
                ]
                words += [
                    ", a gap of ",
                    gap.evalf(3),
                    ". For the minimum itself, use certified_minimum.",
                ]
                lines.append(Sentence(words))
        return finished(lines)

    def _least_value_seen(self) -> sp.Expr | None:
        from .witnesses.points import PointSearch
        from .witnesses.tightness import least_value_seen

        with (
            attempt("the search for a low point"),
            suppress(OutOfTime),
            time_limit(_SECONDS_FOR_THE_GAP),
        ):
            return least_value_seen(
                PointSearch(self._claim), float(self.bound.evalf()), self._proofs[-1]
            )
        return None

    @default_switches()
    def _sympystr(self, printer: Any) -> str:
        from .display.document import as_text

        return as_text(self._brief)

    @default_switches()
    def _pretty(self, printer: Any) -> Any:
        from .display.document import as_pretty

        return as_pretty(self._brief, printer)

    @default_switches()
    def _latex(self, printer: Any) -> str:
        from .display.document import as_latex_math

        return as_latex_math(self._brief)


def _check_all(goals: Sequence[Goal], proofs: Sequence[Proof]) -> None:
    require(
        len(goals) == len(proofs), f"the claim has {len(goals)} parts, but {len(proofs)} proofs"
    )
    for goal, proof in zip(goals, proofs):
        check(goal, proof)


@default_switches()
def _restore(claim: tuple[Any, ...], proofs: tuple[Proof, ...], *notes: Any) -> Certificate:
    *statement, bound = claim
    return Certificate(Claim(*statement), proofs, bound, *notes)


def _public(number: Number) -> Any:
    return number_expr(number) if isinstance(number, Radical) else number
