"""The whole proof: brief for printing, or explained for a student."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp
from gmpy2 import mpq

from ..base.limits import MAX_BITS
from ..base.trees import HOW_TO_KEEP_A_CLAIM, build, default_switches
from ..checker.analysis.derivative import Derivative
from ..checker.analysis.pieces import Pieces
from ..checker.polynomials.algebra import Product
from ..checker.polynomials.bernstein import Box
from ..checker.polynomials.binomials import Squares
from ..checker.polynomials.compact import Compact
from ..checker.polynomials.constraints import Substitution
from ..checker.polynomials.goal import Fact
from ..checker.polynomials.identity import Identity
from ..checker.polynomials.orthants import Magnitudes
from ..checker.polynomials.polynomial import Polynomial, bits
from ..checker.polynomials.radicals import Radical
from ..checker.sequent import ABSURD
from ..checker.terms import all_of
from ..checker.translation.coercion import compare, greater_first
from ..checker.translation.statements import Translation
from ..symbolic.spelling import Spelling
from .classical import classical_steps
from .document import (
    WIDTH,
    Document,
    Equation,
    Line,
    Sentence,
    as_latex,
    as_latex_math,
    as_text,
    listed,
    run_together,
)
from .enclosures import digit_words
from .folding import Folded, Summand, fold, is_plain
from .printers import Bracketed, CyclicSum, SymmetricSum, Words, text
from .reasoning import Reasoning
from .replay import Node
from .stages import SCAFFOLDING, Stage, inequalities, subject_of, unguarded
from .statement import difference_of, formula_in_words, sides_of, statement_lines, terms_of
from .summands import Cycle, collected, cycles, in_sums, of_polynomial, tidied, written
from .telling import is_routine
from .total_words import is_about_convergence
from .wording import Wording, fact_shown, wording

_MOST_LINES = 40
# The limits on a proof that is written out, by whether it is explained.
_MOST_TERMS = {False: 400, True: 4_000}
_MOST_BITS = {False: 40, True: MAX_BITS // 4}
_MOST_DIVISORS = 2
_MOST_SQUARES_IN_FULL = 12  # more may be gathered into cyclic sums


@dataclass(frozen=True, repr=False)
class Explanation:
    """A proof in words. It shows as text in a terminal, and as mathematics in Jupyter."""

    _document: Document

    @default_switches()
    def __repr__(self) -> str:
        return as_text(self._document)

    @default_switches()
    def latex(self, standalone: bool = False) -> str:
        """LaTeX that needs only amsmath; with `standalone`, a whole document."""
        body = as_latex(self._document)
        preamble = (
            "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\sloppy\n"
        )
        preamble += "\\setlength{\\parindent}{0pt}\n\\setlength{\\parskip}{1ex}\n"
        return f"{preamble}\\begin{{document}}\n{body}\n\\end{{document}}\n" if standalone else body

    @default_switches()
    def _repr_latex_(self) -> str:
        """Jupyter sets only formulas, so it would show a paragraph's indentation as source."""
        return rf"$\displaystyle {as_latex_math(self._document)}$"


@dataclass
class Narrator:
    claim: Translation
    bound: sp.Expr
    stage: Stage
    circuits: int = 0  # how many to explain for each identity; 0 is the brief form
    is_short: bool = False  # whether the proof was written out
    _cycle: Cycle | None = None
    _conditions: list[Polynomial] = field(default_factory=list)  # of the case that is being told
    _defined: set[type] = field(default_factory=set)

    def __post_init__(self) -> None:
        self._spelling, self._roots = Spelling(self.claim), self.stage.roots()
        steps = [part.step for part in self.stage.walk() if not isinstance(part.step, SCAFFOLDING)]
        self._is_plain = all(isinstance(step, Squares | Compact | Magnitudes) for step in steps)

    def tell(self) -> list[Line]:
        if self.claim.statement is sp.true:
            words = (
                "Claim: True. It was already True when it arrived, so there is no proof to show."
            )
            return [Sentence([f"{words} {HOW_TO_KEEP_A_CLAIM}."])]
        statement, explained = list(statement_lines(self.claim, self.bound)), self.circuits > 0
        terms, longest = _size([node for root in self._roots for node in root.walk()])
        if terms <= _MOST_TERMS[explained] and longest <= _MOST_BITS[explained]:
            lines = run_together(["Proof."], list(self._all_parts()), 0)
            if explained or as_text(lines).count("\n") < _MOST_LINES:
                self.is_short = True
                return statement + lines
        lines = [self._summary(terms <= _MOST_TERMS[True] and longest <= _MOST_BITS[True])]
        if explained and self._roots:
            lines += classical_steps(self._roots[-1], [], self.circuits, 0)
        return statement + lines

    def _all_parts(self) -> Iterator[Line]:
        parts = [p for p in inequalities(self.stage) if not (p.is_lemma and is_routine(p.stage))]
        if not parts:
            digits = digit_words(unguarded(self.stage.sequent.conclusion), self._spelling)
            reasons = "the signs and the constraints" if self.claim.given else "the signs"
            yield Sentence(digits or [f"This is plain from {reasons}."])
        for part in parts:
            root, conclusion = part.stage.node, part.stage.sequent.conclusion
            sides = (terms_of(self._spelling.expr(side)) for side in conclusion.args)
            left = difference_of(*sides) if root else []
            lead: list[Any] = []
            if part.suppositions:
                supposed = formula_in_words(all_of(*part.suppositions), self._spelling)
                lead = ["Suppose that ", *supposed, ". "]
            claimed = formula_in_words(conclusion, self._spelling)
            if part.is_lemma and is_about_convergence(conclusion):
                pass  # its own proof says what it is about
            elif part.is_lemma and (subject := subject_of(conclusion, self.stage.sequent)):
                lead += [
                    "First, ",
                    self._spelling.expr(subject),
                    " exists, because ",
                    *claimed,
                    ".",
                ]
            elif conclusion is ABSURD:
                lead += ["We derive a contradiction."]
            elif part.is_lemma:
                lead += ["First we show that ", *claimed, "."]
            elif self.claim.vector:
                lead += ["Take its quadratic form in ", *listed(self.claim.vector), "."]
                left = self._polynomial(root) if root else left
            elif self.claim.is_inequality:
                left = self._claimed(root is not None and bool(root.goal.denominators))
                lead += ["Now for the claim."] * (len(parts) > 1)
            elif len(parts) > 1 or part.suppositions:
                lead += ["We show that ", *claimed, "."]
            if root is None:
                is_lesser_first = greater_first(self.claim.statement) is not self.claim.statement
                proof = Reasoning(self._spelling, is_lesser_first, self._node).tell(part.stage)
                proof = proof or [Sentence(["This is plain."])]
            else:
                proof = list(self._node(root, left, 0, ""))
            yield from run_together(lead, proof, 0)

    def _claimed(self, has_denominators: bool) -> list[sp.Expr]:
        """The greater side minus the lesser. The sides are named if they are long."""
        sides, names = sides_of(self.claim, self.bound), [[Words("LHS")], [Words("RHS")]]
        if greater_first(self.claim.statement) is not self.claim.statement:
            sides, names = sides[::-1], names[::-1]
        left = difference_of(*sides)
        if _width(left) <= (WIDTH // 2 if has_denominators else WIDTH - 14):
            return left
        return difference_of(*(name if side != [0] else [] for name, side in zip(names, sides)))

    def _node(
        self, node: Node, left: Sequence[sp.Expr] | None, depth: int, label: str
    ) -> Iterator[Line]:
        """`left` is the goal as the reader already has it, or None if it is still to be shown."""
        if impossible := next(filter(node.goal.rules_out, node.goal.facts), None):
            need = fact_shown(node, impossible)
            yield Sentence(["There is no such point: it would need ", need, "."], depth)
            return
        if (folded := fold(node)) is not None:
            yield from self._identity(node, folded, left, depth, label)
            return
        said = wording(node)
        is_the_case = (
            isinstance(node.step, Substitution)
            and node.goal.facts[node.step.fact].polynomial in self._conditions
        )
        tell = self._cases if said.cases else self._what_follows
        lines = list(tell(node, said, left, depth, label))
        yield from run_together([] if is_the_case else [*said.words], lines, depth)

    def _cases(
        self, node: Node, said: Wording, left: Sequence[sp.Expr] | None, depth: int, label: str
    ) -> Iterator[Line]:
        for k, (case, child) in enumerate(zip(said.cases, node.children), 1):
            outer = self._conditions
            self._conditions = outer + [g for g, _ in node.new_facts(child)]
            lines = list(
                self._node(child, left if said.same_claim else None, depth + 1, f"{label}{k}.")
            )
            self._conditions = outer
            yield from run_together([f"Case {label}{k}: ", *case, "."], lines, depth)

    def _what_follows(
        self, node: Node, said: Wording, left: Sequence[sp.Expr] | None, depth: int, label: str
    ) -> Iterator[Line]:
        is_last = isinstance(node.step, Box) or not node.children
        yield from self._aside(node.children if is_last else node.children[:-1], depth, label)
        if is_last:
            return
        child = node.children[-1]
        if said.same_claim and said.words and child.is_obvious and isinstance(child.step, Identity):
            yield Sentence(["That is what was to be shown."], depth)
            return
        left = said.left or (left if said.same_claim else None)
        if left is None and child.goal.polynomial and _needs_restating(child):
            left = self._polynomial(child)
            yield from self._legend(left, depth)
            yield Sentence(["It remains to show that"], depth)
            yield Equation([left, []], [">" if child.goal.strict else ">="], depth)
        yield from self._node(child, left, depth, label)

    def _aside(self, nodes: Sequence[Node], depth: int, label: str) -> Iterator[Line]:
        nodes = [node for node in nodes if not is_plain(node)]
        for k, node in enumerate(nodes, 1):
            left, relation = self._polynomial(node), ">" if node.goal.strict else ">="
            yield from self._legend(left, depth)
            lines = list(
                self._node(node, left, depth + 1, f"{label}{k}." if len(nodes) > 1 else label)
            )
            if _width(left) <= WIDTH // 2:
                yield from run_together(
                    ["To see that ", compare(sp.Add(*left, evaluate=False), relation, 0), ":"],
                    lines,
                    depth,
                )
            else:
                yield Sentence(["It remains to see that"], depth)
                yield Equation([left, []], [relation], depth)
                yield from lines

    def _identity(
        self, node: Node, folded: Folded, left: Sequence[sp.Expr] | None, depth: int, label: str
    ) -> Iterator[Line]:
        goal = node.goal
        left = self._polynomial(node) if left is None else left
        multiplier, summands, zeros, used = _arranged(
            node, folded, self._conditions, self._is_plain
        )
        is_in_full = self._is_plain and len(summands) <= _MOST_SQUARES_IN_FULL
        right = (
            [written(s, node.shown) for s in summands]
            if is_in_full
            else self._in_sums(summands, node)
        )
        right += [written(zero, node.shown) for zero in zeros]
        if multiplier is not None:
            claim = left[0] if len(left) == 1 and isinstance(left[0], Words) else _InOrder(*left)
            left = [build(sp.Mul, *sp.Mul.make_args(written(multiplier, node.shown)), claim)]
        facts = [s for g in used if (s := fact_shown(node, Fact(g, "=="))).lhs != s.rhs]
        lead = ["With ", *listed(dict.fromkeys(facts), " and "), ", "] if facts else []
        if not right and goal.strict:  # conditions cancel that should have a positive sum
            factors = [f for summand in folded.summands for f, _ in summand.factors]
            needs = [fact_shown(node, fact) for fact in goal.facts if fact.polynomial in factors]
            reason = [": it would need ", *listed(needs, " and ")] if needs else []
            yield Sentence(["There is no such point", *reason, "."], depth)
        elif not right:
            yield Sentence(_capitalised([*lead, "the two sides are equal."]), depth)
        elif node.is_obvious and isinstance(node.step, Identity):
            yield Sentence(["This holds by the constraints and definitions."], depth)
        elif len(left) == len(right) and {*map(_factors, right)} == {*map(_factors, left)}:
            kind = "positive" if goal.strict else "nonnegative"
            part = "factor" if len(left) == 1 else "term"
            ending = " and not all can be 0" if goal.strict and len(left) > 1 else ""
            yield Sentence(
                [f"Each {part} is {'nonnegative' if ending else kind}{ending}, so"], depth
            )
            yield Equation([left, []], [">" if goal.strict else ">="], depth)
        else:
            yield from self._legend([*left, *right], depth)
            yield Sentence(
                _capitalised([*lead, _reason(node, folded, bool(zeros), len(right))]), depth
            )
            yield Equation([left, right], ["="], depth)
        if self.circuits and not folded.aside:
            yield from classical_steps(node, summands, self.circuits, depth, self._is_plain)
        yield from self._aside(folded.aside, depth, label)

    def _polynomial(self, node: Node) -> list[sp.Expr]:
        goal = node.goal
        if not goal.denominators:
            f = goal.polynomial
            return self._in_sums(of_polynomial(min(node.without_slacks(f) or f, f, key=len)), node)
        below = tuple((f, -power) for f, power in goal.denominators)
        return [
            written(
                tidied(Summand(mpq(1), (0,) * goal.size, ((goal.polynomial, 1), *below))),
                node.shown,
            )
        ]

    def _in_sums(self, summands: Sequence[Summand], node: Node) -> list[sp.Expr]:
        """The first cycle that shortens a sum is kept for the rest of the proof."""
        own = replace(
            node.shown, meanings=node.shown.meanings[: len(self._root_of(node).shown.meanings)]
        )
        best, chosen = in_sums(summands, node.shown, None), None
        for cycle in cycles(own):
            if self._cycle is None or cycle.runs == self._cycle.runs:
                terms = in_sums(summands, node.shown, cycle)
                if len(terms) < len(best):
                    best, chosen = terms, cycle
        self._cycle = self._cycle or chosen
        return best

    def _root_of(self, node: Node) -> Node:
        return next(root for root in self._roots if any(n is node for n in root.walk()))

    def _legend(self, terms: Sequence[sp.Expr], depth: int) -> Iterator[Line]:
        for kind, name in ((CyclicSum, "cyclic shifts"), (SymmetricSum, "orders")):
            if self._cycle and kind not in self._defined and any(term.has(kind) for term in terms):
                self._defined.add(kind)
                runs = listed((sp.Tuple(*run) for run in self._cycle.runs), " together with ")
                words = ["A sum marked ", kind.kind_of_sum, f" is over the {name} of ", *runs, "."]
                yield Sentence(words, depth)

    def _summary(self, can_be_explained: bool) -> Sentence:
        nodes, counts = [node for root in self._roots for node in root.walk()], Counter[str]()
        for step in (node.step for node in nodes):
            if isinstance(step, Squares):
                counts["binomial squares"] += sum(len(block.squares) for block in step.blocks)
                counts["circuits"] += len(step.blocks)
            elif isinstance(step, Identity):
                counts["squares of polynomials"] += len(step.terms) * len(step.permutations)
            elif isinstance(step, Box):
                counts["pieces of a box"] += step.cuts.count(-1)
            elif not isinstance(step, Magnitudes):
                counts["other steps"] += 1
        for stage in self.stage.walk():
            if isinstance(stage.step, Pieces):
                counts["pieces of the domain"] += sum(cut.variable < 0 for cut in stage.step.cuts)
            elif isinstance(stage.step, Derivative):
                counts["derivatives"] += 1
        tally = ", ".join(f"{name}: {count:,}" for name, count in counts.items() if count)
        rest = (
            "explain() writes it out"
            if can_be_explained
            else "save(path) writes all of it to a file"
        )
        return Sentence(
            [f"Proof: checked exactly, but too long to print ({tally}). Its method {rest}."]
        )


class _InOrder(Bracketed):
    """Terms in brackets, in the order given."""

    def _print_with(self, write: Any) -> str:
        pieces = Equation([self.args], []).pieces()
        return " ".join(f"{sign} {write(term)}".strip() for sign, term in pieces)

    def _sympystr(self, printer: Any) -> str:
        return f"({self._print_with(printer._print)})"

    def _latex(self, printer: Any) -> str:
        return rf"\left({self._print_with(printer._print)}\right)"

    def _pretty(self, printer: Any) -> Any:
        return printer._print(Bracketed(build(sp.Add, *self.args)))


def _arranged(
    node: Node, folded: Folded, understood: Sequence[Polynomial], is_plain_sonc: bool
) -> tuple[Summand | None, list[Summand], list[Summand], list[Polynomial]]:
    """The multiplier, the summands, the zeros worth showing, and the equalities used besides."""
    size = node.goal.size
    multiplier = tidied(Summand(mpq(1), (0,) * size, folded.multiplier))
    folded = folded.times(Summand(1 / mpq(multiplier.weight), (0,) * size))
    multiplier = multiplier._replace(weight=mpq(1))
    summands, zeros, used = collected(folded.summands), folded.zeros, list(folded.used)
    # Binomial squares stay apart, each one visible, unless joining them halves a longer proof.
    apart = collected(folded.summands, joins_factors=False)
    are_binomials = all(isinstance(n.step, Squares) for n in node.walk() if not n.children)
    if is_plain_sonc or (are_binomials and len(apart) < 2 * len(summands)):
        summands = apart
    zeros = [zero for zero in zeros if zero.factors[-1][0] not in understood]
    # A multiple of an equality is shown only if that is short. Otherwise the equality is named.
    if any(len(f) > 1 for zero in zeros for f, _ in zero.factors[:-1]) or folded.zeros != zeros:
        used += [g for zero in zeros if (g := zero.factors[-1][0]) not in used]
        zeros = []
    used = [g for g in used if g not in understood]
    zeros = [*map(tidied, zeros)]
    # Dividing by the multiplier reads better, if most of it then cancels.
    inverse = Summand(
        mpq(1),
        tuple(-a for a in multiplier.exponent),
        tuple((f, -k) for f, k in multiplier.factors),
    )
    divided = [tidied(summand.times(inverse)) for summand in summands + zeros]
    divisors = max((sum(power < 0 for _, power in s.factors) for s in divided), default=0)
    cancels = divisors < len(multiplier.factors) or not multiplier.factors or len(divided) <= 1
    if not folded.may_vanish and cancels and (divisors <= _MOST_DIVISORS or len(divided) <= 1):
        return None, divided[: len(summands)], divided[len(summands) :], used
    return (
        (multiplier if multiplier.factors or any(multiplier.exponent) else None),
        summands,
        zeros,
        used,
    )


def _reason(node: Node, folded: Folded, has_zeros: bool, count: int) -> str:
    if not node.goal.polynomial and node.goal.strict:
        return "this sum is positive, and yet it is 0:"
    words = "the right side is nonnegative" if count == 1 else "no term on the right is negative"
    if node.goal.strict:
        words = "the right side is positive" if count == 1 else f"{words}, and not all can be 0"
    if has_zeros:
        words += ", as the multiple of an equality is 0"
    if folded.may_vanish:
        words += "; where the multiplier is 0, use continuity"
    return f"{words}:"


def _needs_restating(node: Node) -> bool:
    """Whether cases or other words come before the goal would show in an identity."""
    if fold(node) is not None:
        return False
    words, cases, same_claim, _ = wording(node)
    if cases or isinstance(node.step, Box):
        return True
    return same_claim and bool(node.children) and _needs_restating(node.children[-1])


def _capitalised(words: list[Any]) -> list[Any]:
    return [words[0][0].upper() + words[0][1:], *words[1:]]


def _factors(term: sp.Expr) -> tuple[str, ...]:
    """The same for two ways to order and bracket one product, but not for other signs."""
    words = text(term).replace("(", "").replace(")", "")
    signed = re.findall(r"(?<=- )[\w.]+", words)
    return (*sorted(words), *sorted(signed))


def _width(terms: Sequence[sp.Expr]) -> int:
    return sum(len(text(term)) + 3 for term in terms) if len(terms) < WIDTH else 2 * WIDTH


def _size(nodes: Sequence[Node]) -> tuple[int, int]:
    """About how many terms the proof has, and the bits in its longest number."""
    terms, longest = len(nodes), 0
    for step in (node.step for node in nodes):
        numbers = []
        if isinstance(step, Squares):
            numbers = [n for block in step.blocks for square in block.squares for n in square[:2]]
            numbers += [*step.monomials.values(), *(c for b in step.blocks for c, _ in b.monomials)]
        elif isinstance(step, Identity):
            numbers = [c for term in step.terms for c in (term.weight, *term.base.values())]
            terms += len(numbers) * (len(step.permutations) // 12)
        elif isinstance(step, Product):
            terms += sum(len(f) for f, _ in step.factors)
        terms += len(numbers)
        longest = max([longest, *(bits(n) for n in numbers if not isinstance(n, Radical))])
    return terms, longest
