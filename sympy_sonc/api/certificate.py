"""The result: a claim with its proof, which exists only once the checker has accepted it."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy as sp
from gmpy2 import mpq
from sympy.printing.defaults import Printable

from ..base.attempts import attempt
from ..base.budget import OutOfTime, time_limit
from ..base.limits import FORMAT_VERSION
from ..base.quantifiers import Quantifier
from ..base.trees import Sealed, default_switches, difference
from ..checker.context import Context
from ..checker.meaning import needs
from ..checker.polynomials.binomials import Squares
from ..checker.polynomials.constraints import Constraints
from ..checker.polynomials.identity import Identity
from ..checker.polynomials.polynomial import Exponent
from ..checker.polynomials.radicals import Number, Radical
from ..checker.proof import Proof
from ..checker.sequent import Lemma, Unfold
from ..checker.steps import name_of
from ..checker.terms import Term, all_of
from ..checker.translation.coercion import greater_first
from ..checker.translation.expressions import Translator
from ..checker.translation.statements import Translation
from ..checker.verdicts import Theorem
from ..errors import InvalidCertificateError, InvalidInputError, NoCertificateError
from ..symbolic.numbers import sign_of
from ..symbolic.values import has_long_root
from ..symbolic.writing import number_expr
from .guard import confirm_proof
from .options import checking_within

if TYPE_CHECKING:
    from ..checker.verdicts import Reached
    from ..display.document import Document, Line
    from ..display.narrative import Explanation, Narrator
    from ..display.replay import Node
    from ..display.stages import Stage
    from ..paper.circuits import CircuitPolynomial
    from ..questions.optima.relaxation import Relaxation
    from ..questions.tightness import Tightness

_MOST_POINTS_OF_EQUALITY = 40
_SECONDS_FOR_THE_GAP = 3
_VISIBLE_GAP = 1e-4
_MOST_TERMS_SIMPLIFIED = 30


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


class ConstraintMultiple(NamedTuple):
    """`multiplier * constraint`, which is not negative on the domain.

    `constraint` is at least 0 there, and so is `multiplier`; or else `constraint` is 0.
    """

    multiplier: sp.Expr
    constraint: sp.Expr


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

    _translation: Translation
    _proof: Proof
    bound: sp.Expr
    solver: str | None = None
    converged: bool = True
    _is_bound: bool = False  # whether `sonc_lower_bound` chose the bound

    _theorem: Theorem = field(init=False)

    def __post_init__(self) -> None:
        theorem = Theorem(self._translation, self._proof, self.bound)
        self.__dict__.update(_theorem=theorem, _proof=theorem.proof)

    @cached_property
    @default_switches()
    def expr(self) -> sp.Basic:
        """The expression; for an inequality, its greater side minus its lesser; else the claim."""
        if not self._translation.is_inequality:
            return self._translation.statement
        left, right = greater_first(self._translation.statement).args
        if right == 0:
            return left
        # What cancels may have a pole, or be out of range, and the claim says nothing there.
        if own := needs(self._translation.conclusion):
            kept: tuple[Term, ...] = ()
            with suppress(InvalidInputError):
                kept = needs(Translator().real(left - right))
            if not Context([*self._translation.assumptions, *kept]).shows(all_of(*own)):
                return difference(left, right)
        return left - right

    @property
    def strict(self) -> bool:
        return self._translation.is_inequality and self._translation.conclusion.head == ">"

    @property
    def given(self) -> tuple[sp.Basic, ...]:
        return tuple(map(greater_first, self._translation.given))

    @cached_property
    def variables(self) -> tuple[sp.Expr, ...]:
        """What the exponents refer to: the symbols, and anything else treated as a variable."""
        found = max((root.variables.meanings for root in self._roots), key=len, default=())
        named = (x for root in self._roots for x in _meanings(root))
        return found + tuple(x for x in dict.fromkeys(named) if x not in found)

    @cached_property
    def steps(self) -> tuple[str, ...]:
        """The kinds of step, in order, other than the sums of binomial squares."""
        from ..display.stages import SCAFFOLDING

        steps = (node.step for node in self._stage.walk())
        return tuple(name_of(s) for s in steps if not isinstance(s, (Squares, *SCAFFOLDING)))

    @cached_property
    @default_switches()
    def squares(self) -> tuple[Square, ...]:
        from ..display.replay import merged_squares

        return tuple(
            Square(_public(weight), padded(left), _public(ratio), padded(right))
            for padded, leaf in self._padded_leaves()
            for weight, left, ratio, right in merged_squares(leaf.blocks)
        )

    @cached_property
    @default_switches()
    def monomials(self) -> tuple[Monomial, ...]:
        terms = []
        for padded, leaf in self._padded_leaves():
            own = sorted(leaf.monomials.items(), reverse=True)
            own += [(block.exponent(i), c) for block in leaf.blocks for c, i in block.monomials]
            terms += [Monomial(_public(c), padded([*map(mpq, e)])) for e, c in own]
        return tuple(terms)

    @cached_property
    @default_switches()
    def polynomial_squares(self) -> tuple[PolynomialSquare, ...]:
        """The squares that are not the paper's binomials."""
        from ..display.replay import all_terms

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
    @default_switches()
    def multipliers(self) -> tuple[ConstraintMultiple, ...]:
        """The multiples of constraints that, taken from the claim, leave a sum of circuits."""
        return tuple(
            ConstraintMultiple(
                node.variables.polynomial(multiplier),
                sp.Mul(*(node.variables.polynomial(node.goal.facts[k].polynomial) for k in facts)),
            )
            for node in self._nodes
            if isinstance(node.step, Constraints) and node.goal.polynomial
            for multiplier, facts in node.step.terms
        )

    @cached_property
    def circuits(self) -> tuple[CircuitPolynomial, ...]:
        """The binomial squares as weighted AM-GM inequalities."""
        from ..display.replay import circuit

        return tuple(circuit(node.variables, b) for node, leaf in self._leaves for b in leaf.blocks)

    @default_switches()
    def as_expr(self) -> sp.Expr:
        """The sum with its squares unexpanded: at most `expr - bound` on the domain."""
        from ..display.as_expression import as_expression

        return as_expression(self._main) if self._main else sp.S.Zero

    @default_switches()
    def verify(self, symbolic: bool = False) -> bool:
        """Read the claim again and replay the proof. True, or `InvalidCertificateError`.

        With `symbolic`, SymPy also expands the claim and each sum of squares.
        """
        again = Translation(self._translation.statement, self._translation.given)
        Theorem(again, self._proof, self.bound)
        if symbolic:
            from ..display.second_opinion import expand_with_sympy

            expand_with_sympy(self._stage)
        return True

    @default_switches()
    # The quotes let `inspect.signature` work, though the class is imported only on demand.
    def explain(self, circuits: int = 12) -> "Explanation":  # noqa: UP037
        """The proof for a student, with at most this many circuits of each sum written out."""
        from ..display.classical import equality_lines
        from ..display.document import finished
        from ..display.narrative import Explanation

        narrator = self._narrator(max(circuits, 1))
        lines = [*self._headline(), *narrator.tell()]
        if self._translation.is_inequality and not self.strict:
            points = []
            with attempt("the search for a point of equality"):
                found = (dict(own.point) for own in self._tightness.tight_points(self.bound))
                points = list(itertools.islice(found, _MOST_POINTS_OF_EQUALITY))
            lines += equality_lines(self._translation, self._main, narrator.is_short, points)
        return Explanation(finished(lines))

    @default_switches()
    def best_point(self) -> BestPoint | None:
        """The point of least value that a local search finds; None if it finds none at all."""
        if self._lowest is None:
            return None
        value, point, _ = self._lowest
        if sign_of(difference(value, self.bound)) == 0:
            return BestPoint(dict(point), self.bound, sp.S.Zero, sp.S.Zero)
        if len(value.args) > _MOST_TERMS_SIMPLIFIED or has_long_root(value):  # SymPy is slow there
            gap, size = difference(value, self.bound), sp.Abs(value, evaluate=False)
            relative = sp.Mul(gap, sp.Pow(size, -1, evaluate=False), evaluate=False)
            return BestPoint(dict(point), value, gap, relative)
        gap = value - self.bound
        return BestPoint(dict(point), value, gap, gap / abs(value) if value != 0 else sp.oo)

    def equality_case(self) -> dict[sp.Expr, sp.Expr] | None:
        """An exact point where `expr` equals `bound`, if one is found."""
        best = self.best_point()
        return best.point if best is not None and best.gap == 0 else None

    @default_switches()
    def to_json(self) -> str:
        """The saved form. It is read back first, so that nothing is written that will not load."""
        text = self._encoded()
        try:
            same = Certificate.from_json(text) == self
        except InvalidCertificateError as error:
            cause = str(error).removeprefix("the certificate is damaged: ")  # for this one is not
            raise InvalidInputError(f"the certificate cannot be saved, as {cause}") from None
        if not same:
            raise InvalidInputError("the certificate cannot be saved, as its claim would change")
        return text

    @default_switches()
    def to_coq(self, *, time_limit: float | None = 60) -> str:
        """A Coq file that proves the theorem `claim`. What has no rule is `InvalidInputError`.

        In the place of a step with no rule, squares are sought for up to `time_limit` seconds.
        """
        from ..display.coq.theorem import REPLAYED, coq_file
        from ..questions.replayable import other_proofs

        if sp.Tuple(self._translation.statement, *self._translation.given).has(Quantifier):
            raise InvalidInputError(
                "a claim with ForAll or Exists cannot be exported to Coq; save it with to_json"
            )
        try:
            return coq_file(self._translation, self.bound, self._proof)
        except InvalidInputError as error:
            refusal = error
        with suppress(NoCertificateError), checking_within(time_limit):
            for proof in other_proofs(REPLAYED, self._translation, self.bound):
                Theorem(self._translation, proof, self.bound)
                with suppress(InvalidInputError):
                    return coq_file(self._translation, self.bound, proof)
        raise refusal

    def save(self, path: str | PathLike[str]) -> None:
        """Write the JSON form. If that fails, a file already at `path` stays whole."""
        from ..base.files import write_atomically

        write_atomically(path, self.to_json())

    @classmethod
    def from_json(cls, text: str | bytes, *, time_limit: float | None = None) -> Certificate:
        """Read and check a saved certificate, or raise `InvalidCertificateError`.

        The work is limited by the size of the file. At `time_limit`, `NoCertificateError` is
        raised.
        """
        from ..storage.schema import decoded

        with checking_within(time_limit), decoded(text) as document:
            certificate = _restore(document[:4], *document[4:])
        confirm_proof(document.statement, document.given, document.bound)
        return certificate

    @classmethod
    def load(cls, path: str | PathLike[str], *, time_limit: float | None = None) -> Certificate:
        from ..base.files import read_bytes

        return cls.from_json(read_bytes(path), time_limit=time_limit)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Certificate) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity[:3])

    @default_switches()
    def __reduce__(self) -> tuple[Any, ...]:
        """As its JSON. A claim that JSON cannot hold, as with a user's own unit, goes as it is."""
        from ..storage.schema import decoded

        with (
            suppress(InvalidInputError, InvalidCertificateError),
            decoded(text := self._encoded(), is_metered=False) as document,
        ):
            if document[:2] == self._identity[:2]:
                return _unpickled, (text,)
        claim = Sealed((*self._identity[:2], FORMAT_VERSION, self.bound))
        return _restore, (claim, (self._proof,), self.solver, self.converged, self._is_bound)

    def _encoded(self) -> str:
        from ..storage.schema import Document, encode

        claim = self._translation.statement, self._translation.given, FORMAT_VERSION, self.bound
        return encode(Document(*claim, (self._proof,), self.solver, self.converged, self._is_bound))

    @property
    def _identity(self) -> tuple[Any, ...]:
        return self._translation.statement, self._translation.given, self.bound, self._proof

    @cached_property
    @default_switches()
    def _stage(self) -> Stage:
        from ..display.stages import staged
        from ..symbolic.spelling import Spelling

        return staged(
            self._translation.sequent(self.bound), self._proof, Spelling(self._translation)
        )

    @cached_property
    def _roots(self) -> list[Node]:
        return self._stage.roots()

    @cached_property
    def _main(self) -> Node | None:
        """The proof of the last inequality of the claim, if that is one about polynomials."""
        from ..display.stages import inequalities

        return next((i.stage.node for i in reversed([*inequalities(self._stage)])), None)

    @property
    def _nodes(self) -> list[Node]:
        return [node for root in self._roots for node in root.walk()]

    @property
    def _leaves(self) -> list[tuple[Node, Squares]]:
        return [leaf for root in self._roots for leaf in root.leaves()]

    @cached_property
    def _tightness(self) -> Tightness:
        """The last proof says where it is tight, if it is about the claim's own polynomial."""
        from ..checker.naming import Name
        from ..questions.tightness import Tightness

        proof, named = self._proof, None
        while isinstance(proof.step, Unfold | Lemma) and proof.children:
            proof = proof.children[-1]
        if isinstance(proof.step, Name) and self._main is not None:
            named = proof.step, self._main.goal, proof.children[0]
        return Tightness(self._translation, named)

    @cached_property
    def _relaxation(self) -> Relaxation | None:
        """This is that of a signomial program, if its dual gives the minimiser."""
        from ..questions.optima.relaxation import relaxation_of

        found = relaxation_of(self._translation) if self._translation.given else None
        return found if found and found.is_tight else None

    @cached_property
    def _lowest(self) -> Reached | None:
        from ..questions.user_points import reached_at

        if self._translation.is_inequality:
            with attempt("the search for a low point"):
                dual = self._relaxation
                point = dual and not dual.has_few_variables and dual.exact_point()
                if point and (found := reached_at(self._translation, point)):
                    return found
                return self._tightness.lowest_point(self.bound)
        return None

    def _padded_leaves(self) -> Iterator[tuple[Callable[[Sequence[Any]], Exponent], Squares]]:
        """Each with the way from its own exponents to those in all the variables."""
        for root in self._roots:
            places = [*map(self.variables.index, own := _meanings(root))]
            is_prefix = own == self.variables[: len(own)]
            padded = partial(_padded, None if is_prefix else places, len(self.variables))
            yield from ((padded, leaf) for _, leaf in root.leaves())

    def _narrator(self, circuits: int) -> Narrator:
        from ..display.narrative import Narrator

        return Narrator(self._translation, self.bound, self._stage, circuits)

    def _headline(self) -> list[Line]:
        """Whoever asked for a bound wants the number before the claim, which may be long."""
        from ..display.document import Sentence
        from ..display.printers import decimal

        ending = "." if self.converged else ". The tolerance was not met."
        return [Sentence(["Lower bound: ", decimal(self.bound), ending])] * self._is_bound

    @cached_property
    def _brief(self) -> Document:
        from ..display.document import Sentence, finished

        lines = [*self._headline(), *self._narrator(0).tell()]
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
        with (
            attempt("the search for a low point"),
            suppress(OutOfTime),
            time_limit(_SECONDS_FOR_THE_GAP),
        ):
            if self._relaxation:
                return sp.Float(self._relaxation.tree.lowest.attained)
            return self._tightness.least_value_seen(float(self.bound.evalf()))
        return None

    @default_switches()
    def _sympystr(self, printer: Any) -> str:
        from ..display.document import as_text

        return as_text(self._brief)

    @default_switches()
    def _pretty(self, printer: Any) -> Any:
        from ..display.document import as_pretty

        return as_pretty(self._brief, printer)

    @default_switches()
    def _latex(self, printer: Any) -> str:
        from ..display.document import as_latex_math

        return as_latex_math(self._brief)


@default_switches()
def _restore(claim: tuple[Any, ...], proofs: tuple[Proof, ...], *notes: Any) -> Certificate:
    """From a file of any version. Old pickles call this too, with these arguments."""
    statement, given, version, bound = claim
    translation = Translation(statement, given)
    if version < 3:
        from ..old_formats.migration import migrated

        proofs = (migrated(translation, bound, proofs, version),)
    return Certificate(translation, proofs[0], bound, *notes)


@default_switches()
def _unpickled(text: str) -> Certificate:
    """A pickle can run any code, so there is nothing to gain by metering it."""
    from ..storage.schema import decoded

    with decoded(text, is_metered=False) as document:
        return _restore(document[:4], *document[4:])


def _padded(places: Sequence[int] | None, size: int, exponent: Sequence[Any]) -> Exponent:
    if places is None:
        return (*exponent, *[mpq(0)] * (size - len(exponent)))
    return tuple(sum((a for i, a in zip(places, exponent) if i == k), mpq(0)) for k in range(size))


def _meanings(root: Node) -> tuple[sp.Expr, ...]:
    """With the names that its steps bring in, and without the absolute values that they take."""
    own = root.variables.meanings
    return own + max((node.variables.meanings for node in root.walk()), key=len)[len(own) :]


def _public(number: Number) -> Any:
    return number_expr(number) if isinstance(number, Radical) else number
