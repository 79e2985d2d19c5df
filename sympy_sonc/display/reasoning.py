"""The words for the steps on terms: logic, lemmas, cases and rewriting; and where the rest are."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sympy as sp

from ..checker.analysis.derivative import Concave, Derivative, Shift, derivative
from ..checker.analysis.pieces import Pieces
from ..checker.analysis.rewriting import General, Monotone, Replace, Restate, Split
from ..checker.analysis.signs import Signs
from ..checker.analysis.totals import Converges, Parts, Quadrature, Termwise
from ..checker.induction import Induction, Law, Remainders
from ..checker.quantifiers import Choose, Instance
from ..checker.sequent import Evident, Lemma, Unfold
from ..checker.terms import ONE, ZERO, Term, all_of, negation, unknowns
from ..checker.translation.coercion import compare
from ..symbolic.entries import is_a_standing_hypothesis
from ..symbolic.spelling import Spelling
from .derivative_words import both_ways, concave_lines, derivative_lines
from .document import Equation, Line, Sentence, joined, listed, run_together
from .enclosures import enclosure_words
from .induction_words import induction_lines, remainder_lines
from .means_words import means_lines, starts_with_means
from .printers import bracketed, text
from .quantifier_words import quantifier_lines
from .replay import Node
from .sign_tables import table_lines
from .stages import Stage, unguarded
from .statement import conditions_in_words, difference_of, formula_in_words, terms_of
from .telling import (
    LONGEST_DISPLAYED,
    LONGEST_IN_A_SENTENCE,
    Teller,
    in_one_paragraph,
    is_routine,
    main,
)
from .total_words import evaluation_lines, total_lines

# The lines for a proof about polynomials: from its root, the claim's terms, a depth and a label.
Algebra = Callable[[Node, Sequence[sp.Expr], int, str], Iterator[Line]]
_THE_SUM = "The sum of these is the claim."


class Reasoning(Teller):
    def __init__(self, spelling: Spelling, is_lesser_first: bool, algebra: Algebra) -> None:
        super().__init__(spelling, is_lesser_first)
        self._algebra = algebra

    def tell(self, stage: Stage, depth: int = 0, label: str = "") -> list[Line]:
        stage = main(stage)
        match step := stage.step:
            case Evident():
                return []
            case Unfold():
                return self._unfolded(stage, depth, label)
            case Lemma() | General() if starts_with_means(stage):
                return means_lines(self, stage, depth, label)
            case Lemma():
                return evaluation_lines(self, stage, depth, label) or self._lemmas(
                    stage, depth, label
                )
            case Split():
                return both_ways(self, stage, depth) or self._cases(stage, depth, label)
            case Derivative():
                return derivative_lines(self, stage, depth, label)
            case Concave():
                return concave_lines(self, stage, depth, label)
            case General():
                return self._in_order(stage, step, depth, label) or self._general(
                    stage, step, depth, label
                )
            case Pieces() if is_routine(stage):
                return [Sentence(["This is plain from the range of each term."], depth)]
            case Pieces():
                return [Sentence(enclosure_words(stage.sequent, step, self.spelling), depth)]
            case Signs():
                return table_lines(stage.sequent, step, self.spelling, depth)
            case Replace() | Law():
                return self._replaced(stage, depth, label)
            case Restate():
                return self._restated(stage, step, depth, label)
            case Monotone():
                lead = [self._why_it_increases(stage, step), " it is enough that"]
                return self.then(lead, stage.children[-1], depth, label)
            case Induction():
                return induction_lines(self, stage, depth, label)
            case Remainders():
                return remainder_lines(self, stage, depth, label)
            case Instance() | Choose():
                return quantifier_lines(self, stage, depth, label)
            case Termwise() | Converges() | Parts() | Quadrature() | Shift():
                return total_lines(self, stage, depth, label)
        assert stage.node is not None
        if stage.node.is_obvious:
            return []
        sides = (terms_of(self.expr(self.tidied(side))) for side in stage.sequent.conclusion.args)
        return list(self._algebra(stage.node, difference_of(*sides), depth, label))

    def _unfolded(self, stage: Stage, depth: int, label: str) -> list[Line]:
        claim = stage.sequent.conclusion
        if claim.head in ("and", "=="):
            told = [child for child in stage.children if not isinstance(child.step, Evident)]
            return [
                line for child in told for line in self.then(["We show that"], child, depth, label)
            ]
        supposed = (
            negation(claim) if claim.head != "or" else all_of(*map(negation, claim.args[:-1]))
        )
        words = ["Suppose that ", *formula_in_words(unguarded(supposed), self.spelling), "."]
        return run_together(words, self.tell(stage.children[0], depth, label), depth)

    def _lemmas(self, stage: Stage, depth: int, label: str) -> list[Line]:
        lemmas: list[Stage] = []
        while isinstance(stage.step, Lemma):
            lemmas, stage = [*lemmas, stage.children[0]], main(stage.children[1])
        are_all_of_it = not any(map(_is_a_proof_of_its_own, stage.walk()))
        lines: list[Line] = []
        for lemma in lemmas:
            if not is_routine(lemma) or (are_all_of_it and len(lemmas) > 1):
                stated = self.stated(
                    ["Next," if lines else "First,"], lemma.sequent.conclusion, depth
                )
                proof = [] if is_routine(lemma) else self.tell(lemma, depth + 1, label)
                lines += in_one_paragraph(stated, proof)
        if are_all_of_it and len(lemmas) > 1:
            return [*lines, Sentence(["Together these give the claim."], depth)]
        if lines and _only_adds(stage) and not is_routine(stage):
            return [*lines, Sentence([_THE_SUM], depth)]
        rest = self.tell(stage, depth, label)
        if lines and (not rest or is_routine(stage)):
            return [*lines, Sentence(["The claim follows."], depth)]
        return lines + run_together(["Now for the claim."] * bool(lines), rest, depth)

    def _cases(self, stage: Stage, depth: int, label: str) -> list[Line]:
        cases = [(where, child) for where, child in _leaves(stage, ()) if not _is_empty(child)]
        if len(cases) == 1:
            return self.tell(cases[0][1], depth, label)
        lines: list[Line] = []
        for k, (where, child) in enumerate(cases, 1):
            proof = self.tell(child, depth + 1, f"{label}{k}.")
            words = [f"Case {label}{k}: ", *conditions_in_words(where, self.spelling), "."]
            lines += run_together(words, proof or [Sentence(["Then it is plain."])], depth)
        return lines

    def _replaced(self, stage: Stage, depth: int, label: str) -> list[Line]:
        """Several replacements in a row are told together, and so is any tidying after them."""
        pairs, claim = [], self.tidied(stage.sequent.conclusion)
        while isinstance(step := stage.step, Replace | Law):
            old, new = (
                (step.term, step.rewriting()[1]) if isinstance(step, Law) else (step.old, step.new)
            )
            if self.tidied(old) is not self.tidied(new):
                pairs.append(self.equation(old, new))
            elif old.head == "pow" and new.head == "^":  # SymPy would join the two exponents again
                pairs.append(compare(self.expr(old), "==", self.expr(new)))
            stage = main(stage.children[-1])
        if not pairs:
            return self.tell(stage, depth, label)
        if self.tidied(stage.sequent.conclusion) is claim and is_routine(stage):
            return [Sentence(["This is plain, as ", *listed(pairs, " and "), "."], depth)]
        if isinstance(stage.step, Restate) and stage.step.factor is ONE and not is_routine(stage):
            stage = stage.children[-1]
        return self.then(
            ["With ", *listed(pairs, " and "), ", the claim is that"], stage, depth, label
        )

    def _restated(self, stage: Stage, step: Restate, depth: int, label: str) -> list[Line]:
        sign, rest = map(main, stage.children)
        factor = self.expr(step.factor)
        if step.inequality in stage.sequent.context.known:
            scaled = [] if step.factor is ONE else [", times ", factor, ","]
            return [Sentence(["That", *scaled, " is the claim."], depth)]
        if step.factor is ONE:
            if _only_adds(stage):
                total = self.expr(step.inequality.args[0])
                if len(text(total)) > LONGEST_DISPLAYED:
                    return [Sentence(["Add up what is known of its terms."], depth)]
                words = ["The difference of the sides is a sum of terms that are not negative:"]
                return [
                    Sentence(words, depth),
                    Equation(
                        [[*map(bracketed, map(self.expr, step.inequality.args[0].args))]], [], depth
                    ),
                ]
            return self.then(["It is enough that"], rest, depth, label)
        whole = step.factor
        while (
            isinstance(rest.step, Restate) and not is_routine(rest) and is_routine(rest.children[0])
        ):
            whole, rest = whole * rest.step.factor, main(rest.children[1])
        factor = self.expr(self.tidied(whole))
        kind = "positive" if stage.sequent.conclusion.head == ">" else "nonnegative"
        if rest.sequent.conclusion.args == (ONE, ZERO) and is_routine(sign):
            return [Sentence(["In factors it is ", factor, f", which is {kind}."], depth)]
        is_short = len(text(factor)) <= 2 * LONGEST_IN_A_SENTENCE
        which = [factor, "."] if is_short else ["that the terms share."]
        lines = self.then(
            [f"Take out the {kind} factor ", *which, " It is enough that"], rest, depth, label
        )
        return lines + (
            [] if is_routine(sign) else self.then(["For the factor,"], sign, depth + 1, label)
        )

    def _why_it_increases(self, stage: Stage, step: Monotone) -> str:
        head, sides = step.greater.head, stage.sequent.conclusion.args
        if head == "exp" and not {step.greater, step.lesser} <= set(sides):
            return "Take logarithms:"
        if head in ("pow", "^"):
            is_base = head == "^" or step.greater.args[0] is not step.lesser.args[0]
            return f"This power increases with its {'base' if is_base else 'exponent'}, so"
        return f"As {self.expr(step.greater).func.__name__} is increasing,"

    def _in_order(self, stage: Stage, step: General, depth: int, label: str) -> list[Line]:
        """A claim for one order, used as it is and once more with its variables exchanged."""
        general, claim = stage.children[0], step.conclusion
        is_an_exchange = len(step.instances) == 2 and not step.instances[0]
        if not (is_an_exchange and claim.head == "or" and isinstance(general.step, Unfold)):
            return []
        pairs: dict[frozenset[Term], tuple[Term, Term]] = {}
        for pair in step.instances[1]:
            pairs.setdefault(frozenset(pair), pair)
        swaps = joined(([self.expr(x), " with ", self.expr(y)] for x, y in pairs.values()), " and ")
        order = formula_in_words(negation(claim.args[0]), self.spelling)
        words = [
            "Exchanging ",
            *swaps,
            " keeps the claim, so assume without loss of generality that ",
        ]
        proof = self.tell(general.children[0], depth, label) or [
            Sentence(["Then it is plain."], depth)
        ]
        return run_together([*words, *order, "."], proof, depth)

    def _general(self, stage: Stage, step: General, depth: int, label: str) -> list[Line]:
        general, *conditions, rest = stage.children
        new = dict.fromkeys(x for instance in step.instances for x, _ in instance)
        lead = [*self._tangent(general, step), "For all ", *listed(map(self.expr, new))]
        if own := [h for h in step.hypotheses if not is_a_standing_hypothesis(h)]:
            lead += [" with ", *conditions_in_words(own, self.spelling)]
        stated = self.stated([*lead, ","], main(general).sequent.conclusion, depth)
        lines = in_one_paragraph(stated, self.tell(general, depth + 1, label))
        for condition in conditions:
            for part in condition.children if isinstance(condition.step, Unfold) else [condition]:
                lines += (
                    [] if is_routine(part) else self.then(["We also have"], part, depth + 1, label)
                )
        uses = (listed(self.equation(*pair) for pair in instance) for instance in step.instances)
        ending: list[Line] = [Sentence([_THE_SUM], depth)]
        ending = ending if _only_adds(main(rest)) else self.tell(rest, depth, label)
        words = ["Put in ", *joined(uses, "; then "), "." if ending else ": that is the claim."]
        return lines + run_together(words, ending, depth)

    def _tangent(self, general: Stage, step: General) -> list[Any]:
        """Words for a lemma that serves several summands, and whose right side is a line."""
        first = next((s.step for s in general.walk() if isinstance(s.step, Derivative)), None)
        if first is None or not first.start or len(step.instances) < 2:
            return []
        curve, line = main(general).sequent.conclusion.args
        if (slope := derivative(line, first.x)) is ZERO or first.x in unknowns(slope):
            return []
        point = self.equation(first.x, first.start[0])
        return ["Compare ", self.expr(curve), " with its tangent at ", point, ". "]


def _is_a_proof_of_its_own(part: Stage | Node) -> bool:
    return isinstance(part, Node) or isinstance(
        part.step, Derivative | Concave | Pieces | Induction
    )


def _only_adds(stage: Stage) -> bool:
    """Tell whether the claim is a sum of terms whose signs are known by now."""
    if not isinstance(step := stage.step, Restate) or step.factor is not ONE:
        return False
    is_known = step.inequality in stage.sequent.context.known
    is_a_sum = step.inequality.args[0].head == "+" and step.inequality.args[1] is ZERO
    return is_a_sum and not is_known and isinstance(main(stage.children[1]).step, Evident)


def _is_empty(stage: Stage) -> bool:
    return stage.sequent.context.is_absurd


def _leaves(stage: Stage, where: tuple[Term, ...]) -> Iterator[tuple[tuple[Term, ...], Stage]]:
    """Cuts of one variable at several numbers are told as one list of cases, from left to right."""
    assert isinstance(stage.step, Split)
    formula = stage.step.formula
    cases = list(zip((formula, negation(formula)), stage.children))
    is_a_cut = formula.head in (">=", ">") and any(side.is_constant for side in formula.args)
    for condition, child in cases[::-1] if is_a_cut and formula.args[1].is_constant else cases:
        inner = main(child).step
        if (
            is_a_cut
            and isinstance(inner, Split)
            and set(unknowns(inner.formula)) == set(unknowns(formula))
            and {a.head for a in (*inner.formula.args, *formula.args) if not a.is_constant}
            == {"unknown"}
        ):
            yield from _leaves(main(child), (*where, condition))
        else:
            yield (*where, condition), child
