"""The words for the steps on terms: cases, derivatives, lemmas and enclosures.

Each is told when the reader already has its claim. What a textbook leaves out is left out here too,
though it is checked: that terms have values, that a function is smooth, and plain signs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sympy as sp

from ..checker.analysis.derivative import Derivative, derivative
from ..checker.analysis.pieces import Pieces
from ..checker.analysis.rewriting import General, Monotone, Replace, Restate, Split
from ..checker.meaning import needs
from ..checker.sequent import Evident, Lemma, Unfold
from ..checker.terms import ONE, RELATIONS, ZERO, Term, all_of, negation, unknowns
from ..checker.translation.coercion import compare
from ..claims.spelling import Spelling
from .document import Equation, Line, Sentence, joined, listed, run_together
from .enclosures import enclosure_words
from .printers import text
from .replay import Node
from .stages import Stage, unguarded
from .statement import conditions_in_words, difference_of, formula_in_words, terms_of

# The lines for a proof about polynomials: from its root, the claim's terms, a depth and a label.
Algebra = Callable[[Node, Sequence[sp.Expr], int, str], Iterator[Line]]

_LONGEST_IN_A_SENTENCE = 40
_LONGEST_DISPLAYED = 240
_MOST_DERIVATIVES_SHOWN = 3


class Reasoning:
    def __init__(self, spelling: Spelling, algebra: Algebra) -> None:
        self._spelling, self._algebra = spelling, algebra

    def tell(self, stage: Stage, depth: int = 0, label: str = "") -> list[Line]:
        stage = _main(stage)
        match step := stage.step:
            case Evident():
                return []
            case Unfold():
                return self._unfolded(stage, depth, label)
            case Lemma():
                return self._lemma(stage, depth, label)
            case Split():
                return self._both_sides(stage, depth) or self._cases(stage, depth, label)
            case Derivative():
                return self._derivatives(stage, depth, label)
            case General():
                return self._general(stage, step, depth, label)
            case Pieces():
                return [Sentence(enclosure_words(stage.sequent, step, self._spelling), depth)]
            case Replace() | Restate() | Monotone():
                return self._rewriting(stage, depth, label)
        assert stage.node is not None
        sides = (terms_of(self._spelling.expr(side)) for side in stage.sequent.conclusion.args)
        return (
            []
            if stage.node.is_obvious
            else list(self._algebra(stage.node, difference_of(*sides), depth, label))
        )

    def _stated(self, lead: list[Any], claim: Term, depth: int, end: str = ".") -> list[Line]:
        """The words and then the claim: in the same sentence if it is short, and else below it."""
        words = formula_in_words(claim := unguarded(claim), self._spelling)
        length = sum(len(part if isinstance(part, str) else text(part)) for part in words)
        if length <= _LONGEST_IN_A_SENTENCE or claim.head not in RELATIONS:
            return [Sentence([*lead, " ", *words, end], depth)]
        if length > _LONGEST_DISPLAYED:
            return [Sentence([*lead, " the inequality that results holds", end], depth)]
        sides = [terms_of(side) for side in words[0].args]
        return [Sentence(lead, depth), Equation(sides, [words[0].rel_op.replace("==", "=")], depth)]

    def _then(self, lead: list[Any], stage: Stage, depth: int, label: str) -> list[Line]:
        """State what is left, and prove it."""
        proof, claim = self.tell(stage, depth, label), _main(stage).sequent.conclusion
        return _in_one_paragraph(
            self._stated(lead, claim, depth, "." if proof else ", as it is."), proof
        )

    def _unfolded(self, stage: Stage, depth: int, label: str) -> list[Line]:
        claim = stage.sequent.conclusion
        if claim.head in ("and", "=="):
            told = [child for child in stage.children if not isinstance(child.step, Evident)]
            return [
                line for child in told for line in self._then(["We show that"], child, depth, label)
            ]
        supposed = (
            negation(claim) if claim.head != "or" else all_of(*map(negation, claim.args[:-1]))
        )
        words = ["Suppose that ", *formula_in_words(unguarded(supposed), self._spelling), "."]
        return run_together(words, self.tell(stage.children[0], depth, label), depth)

    def _lemma(self, stage: Stage, depth: int, label: str) -> list[Line]:
        lemmas: list[Stage] = []
        while isinstance(stage.step, Lemma):
            lemmas, stage = [*lemmas, stage.children[0]], _main(stage.children[1])
        lines: list[Line] = []
        for lemma in lemmas:
            if not is_routine(lemma) or len(lemmas) > 1:
                stated = self._stated(
                    ["Next," if lines else "First,"], lemma.sequent.conclusion, depth
                )
                lines += _in_one_paragraph(stated, self.tell(lemma, depth + 1, label))
        if len(lemmas) > 1 and not any(
            s.node or isinstance(s.step, Derivative | Pieces)
            for s in stage.walk()
            if isinstance(s, Stage)
        ):
            return [*lines, Sentence(["Together these give the claim."], depth)]
        rest = self.tell(stage, depth, label)
        return lines + run_together(["Now for the claim."] * bool(lines and rest), rest, depth)

    def _cases(self, stage: Stage, depth: int, label: str) -> list[Line]:
        cases = [(where, child) for where, child in _leaves(stage, ()) if not _is_empty(child)]
        if len(cases) == 1:
            return self.tell(cases[0][1], depth, label)
        lines: list[Line] = []
        for k, (where, child) in enumerate(cases, 1):
            proof = self.tell(child, depth + 1, f"{label}{k}.")
            words = [f"Case {label}{k}: ", *conditions_in_words(where, self._spelling), "."]
            lines += run_together(words, proof or [Sentence(["Then it is plain."])], depth)
        return lines

    def _rewriting(self, stage: Stage, depth: int, label: str) -> list[Line]:
        expr, step, rest = self._spelling.expr, stage.step, _main(stage.children[-1])
        if isinstance(step, Replace):
            pairs = [compare(expr(step.old), "==", expr(step.new))]
            while isinstance(rest.step, Replace):
                pairs.append(compare(expr(rest.step.old), "==", expr(rest.step.new)))
                rest = _main(rest.children[-1])
            return self._then(
                ["With ", *listed(pairs, " and "), ", the claim is that"], rest, depth, label
            )
        if isinstance(step, Monotone):
            return self._then(self._increasing(stage, step), rest, depth, label)
        assert isinstance(step, Restate)
        if step.inequality in stage.sequent.context.known or _is_a_sum_of_known(stage, step):
            scaled = [] if step.factor is ONE else [", times ", expr(step.factor), ","]
            return [
                Sentence(
                    ["That", *scaled, " is the claim."]
                    if step.inequality in stage.sequent.context.known
                    else ["The sum of these is the claim."],
                    depth,
                )
            ]
        kind = "positive" if stage.sequent.conclusion.head == ">" else "nonnegative"
        factor = (
            [expr(step.factor)]
            if len(text(expr(step.factor))) <= 2 * _LONGEST_IN_A_SENTENCE
            else []
        )
        lead = [
            "Take out the ",
            kind,
            " factor ",
            *factor,
            "." if factor else "that the terms share.",
            " It is enough that",
        ]
        lines = self._then(
            ["It is enough that"] if step.factor is ONE else lead, rest, depth, label
        )
        sign = _main(stage.children[0])
        return lines + (
            [] if is_routine(sign) else self._then(["For the factor,"], sign, depth + 1, label)
        )

    def _increasing(self, stage: Stage, step: Monotone) -> list[Any]:
        head = step.greater.head
        if (
            head == "exp"
            and step.greater not in stage.sequent.conclusion.args
            or head == "exp"
            and step.lesser not in stage.sequent.conclusion.args
        ):
            return ["Take logarithms: it is enough that"]
        if head in ("pow", "^"):
            is_base = head == "^" or step.greater.args[0] is not step.lesser.args[0]
            moving = "base" if is_base else "exponent"
            return [f"This power increases with its {moving}, so it is enough that"]
        return [
            f"As {self._spelling.expr(step.greater).func.__name__} is increasing, it is enough that"
        ]

    def _general(self, stage: Stage, step: General, depth: int, label: str) -> list[Line]:
        expr, general = self._spelling.expr, stage.children[0]
        new = dict.fromkeys(x for instance in step.instances for x, _ in instance)
        lead = ["For all ", *listed(map(expr, new))]
        lead += (
            [" with ", *conditions_in_words(step.hypotheses, self._spelling)]
            if step.hypotheses
            else []
        )
        claim = _main(general).sequent.conclusion
        if (start := self._tangent_point(general, step)) is not None:
            lead = ["Compare ", expr(claim.args[0]), " with its tangent at ", start, ". ", *lead]
        stated = self._stated([*lead, ","], claim, depth)
        lines = _in_one_paragraph(stated, self.tell(general, depth + 1, label))
        uses = (
            listed(compare(expr(x), "==", expr(value)) for x, value in i) for i in step.instances
        )
        for child in stage.children[1:-1]:
            lines += [] if is_routine(child) else self._hypotheses(child, depth, label)
        rest = self.tell(stage.children[-1], depth, label)
        words = ["Put in ", *joined(uses, "; then "), "." if rest else ": that is the claim."]
        return lines + run_together(words, rest, depth)

    def _tangent_point(self, general: Stage, step: General) -> sp.Basic | None:
        """If the lemma serves several summands, and its right side is a line."""
        starts = (s.step for s in general.walk() if isinstance(s.step, Derivative))
        first, line = next(starts, None), _main(general).sequent.conclusion.args[1]
        if (
            first is None
            or not first.start
            or len(step.instances) < 2
            or derivative(line, first.x) is ZERO
        ):
            return None
        if first.x in unknowns(derivative(line, first.x)):
            return None
        return self._start(first)

    def _hypotheses(self, stage: Stage, depth: int, label: str) -> list[Line]:
        parts = stage.children if isinstance(stage.step, Unfold) else [stage]
        return [
            line
            for part in parts
            if not is_routine(part)
            for line in self._then(["We also have"], part, depth + 1, label)
        ]

    def _derivatives(self, stage: Stage, depth: int, label: str) -> list[Line]:
        """Several in a row that start from one point of equality are told together."""
        chain, rest = _chain(stage)
        first, expr = chain[0], self._spelling.expr
        start = self._start(first)
        if not first.start:
            limit = "0" if _starts_at_equality(stage) else "a limit that is not negative"
            far = sp.oo * (-1 if first.is_upward else 1)
            lead, checked = (
                [
                    "As ",
                    expr(first.x),
                    " tends to ",
                    far,
                    f", the difference of the sides tends to {limit}.",
                ],
                [],
            )
        elif not _starts_at_equality(stage):
            lead = ["The claim holds at ", start, "."]
            lead = lead if is_routine(stage.children[1]) else ["We start from ", start, "."]
            checked = (
                []
                if is_routine(stage.children[1])
                else self._then(["There we have"], stage.children[1], depth + 1, label)
            )
        else:
            lead, checked = ["The two sides are equal at ", start, "."], []
        way = conditions_in_words(
            [
                *(first.x > c if first.is_upward else first.x < c for c in first.start),
                *(h.args[0] > h.args[1] for h in first.limits),
            ],
            self._spelling,
        )
        if len(chain) > 1:
            which = "derivative" if len(chain) == 2 else f"first {len(chain) - 1} derivatives"
            lead = [f"The difference of the sides and its {which} are 0 at ", start, "."]
        which = "its next derivative" if len(chain) > 1 else "the derivative of their difference"
        by = [" by ", expr(first.x)] if len(unknowns(stage.sequent.conclusion)) > 1 else []
        sign = _sign_in_words(chain[-1], (first.is_upward or len(chain) % 2 == 0))
        words = [f" So it is enough that {which}", *by, f" is {sign}", *[" for "] * bool(way), *way]
        return self._slope([*lead, *words], checked, rest, len(chain), depth, label)

    def _start(self, step: Derivative) -> sp.Basic:
        return compare(
            self._spelling.expr(step.x), "==", self._spelling.expr((*step.start, ZERO)[0])
        )

    def _slope(
        self, words: list[Any], checked: list[Line], rest: Stage, count: int, depth: int, label: str
    ) -> list[Line]:
        claim = formula_in_words(rest.sequent.conclusion, self._spelling)[0]
        sides, relation = [terms_of(side) for side in claim.args], claim.rel_op
        if count % 2 == 0 and relation[0] == "<":  # the checker has the opposite of the derivative
            sides, relation = [difference_of([], sides[0]), []], relation.replace("<", ">")
        proof = self.tell(rest, depth, label)
        if len(text(claim)) > _LONGEST_DISPLAYED // (
            1 if count <= _MOST_DERIVATIVES_SHOWN else 4
        ) and isinstance(rest.step, Pieces):
            return [*run_together([*words, "."], proof, depth), *checked]
        equation = Equation(sides, [relation], depth)
        return [Sentence([*words, ":"], depth), equation, *proof, *checked]

    def _both_sides(self, stage: Stage, depth: int) -> list[Line]:
        """The two sides of a point of equality, where the same derivatives serve for both."""
        sides = [_main(child) for child in stage.children]
        if not all(
            isinstance(side.step, Derivative) and _starts_at_equality(side) for side in sides
        ):
            return []
        (up, above), (down, below) = sorted(map(_chain, sides), key=lambda c: not c[0][0].is_upward)
        is_alike = (
            len(up) == len(down) and up[0].start == down[0].start != () and up[0].x is down[0].x
        )
        if not is_alike or not all(map(is_routine, (above, below))):
            return []
        expr, step = self._spelling.expr, up[-1]
        start, slope = self._start(step), terms_of(expr(step.slope))
        if len(up) % 2:
            side = [
                " has the sign of ",
                expr(step.x if ZERO in step.start else step.x - step.start[0]),
            ]
            which = "the derivative of their difference" if len(up) == 1 else "the next"
            lead = (
                ["The two sides are equal at ", start]
                if len(up) == 1
                else [
                    f"The difference and its first {len(up) - 1} derivatives are 0 at ",
                    start,
                ]
            )
            return [
                Sentence([*lead, f", and {which}", *side, ". It is"], depth),
                Equation([slope], [], depth),
            ]
        which = "derivative" if len(up) == 2 else f"first {len(up) - 1} derivatives"
        words = [
            f"The difference of the sides and its {which} are 0 at ",
            start,
            ", and its next derivative is",
        ]
        return [Sentence(words, depth), Equation([slope, []], [">="], depth)]


def _main(stage: Stage) -> Stage:
    """Past the parts of a conjunction that only say that the last has values."""
    while (
        isinstance(stage.step, Unfold) and stage.sequent.conclusion.head == "and" and stage.children
    ):
        *others, last = stage.sequent.conclusion.args
        is_guard = [other.head == "and" or other in needs(last) for other in others]
        if not all(is_guard):
            break
        stage = stage.children[-1]
    return stage


def is_routine(stage: Stage) -> bool:
    """Whether a reader would see it unaided."""
    if isinstance(stage.step, Unfold):
        return all(map(is_routine, stage.children))
    if isinstance(stage.step, Restate):
        return all(map(is_routine, stage.children)) and stage.step.factor.is_constant
    if isinstance(stage.step, Pieces):
        return stage.step.cuts == ((-1, 0),)
    return isinstance(stage.step, Evident) or stage.node is not None and stage.node.is_obvious


def _is_empty(stage: Stage) -> bool:
    return stage.sequent.context.is_absurd


def _leaves(stage: Stage, where: tuple[Term, ...]) -> Iterator[tuple[tuple[Term, ...], Stage]]:
    """Cuts of one variable at several numbers are told as one list of cases, from left to right."""
    assert isinstance(stage.step, Split)
    formula = stage.step.formula
    cases = list(zip((formula, negation(formula)), stage.children))
    is_a_cut = formula.head in (">=", ">") and any(side.is_constant for side in formula.args)
    for condition, child in cases[::-1] if is_a_cut and formula.args[1].is_constant else cases:
        inner = _main(child).step
        if (
            is_a_cut
            and isinstance(inner, Split)
            and set(unknowns(inner.formula)) == set(unknowns(formula))
            and {a.head for a in (*inner.formula.args, *formula.args) if not a.is_constant}
            == {"unknown"}
        ):
            yield from _leaves(_main(child), (*where, condition))
        else:
            yield (*where, condition), child


def _chain(stage: Stage) -> tuple[list[Derivative], Stage]:
    """The derivatives in a row, and the stage whose claim is the sign of the last."""
    steps: list[Derivative] = []
    while isinstance(step := stage.step, Derivative):
        is_next = not steps or (
            step.x is steps[0].x
            and step.start == steps[0].start != ()
            and _starts_at_equality(stage)
        )
        if not is_next:
            break
        steps.append(step)
        is_tight, stage = _starts_at_equality(stage), _slope_stage(stage)
        if not is_tight:
            break
    return steps, stage


def _slope_stage(stage: Stage) -> Stage:
    last = stage.children[-1]
    if isinstance(last.step, Unfold):
        return _main(last.children[-1])
    return Stage(last.sequent.claiming(last.sequent.conclusion.args[-1]), last.step, (), None)


def _starts_at_equality(stage: Stage) -> bool:
    first = stage.children[1].sequent
    return first.context.same(*first.conclusion.args)


def _sign_in_words(step: Derivative, is_positive: bool) -> str:
    if step.is_strict:
        return "positive" if is_positive else "negative"
    return "not negative" if is_positive else "not positive"


def _is_a_sum_of_known(stage: Stage, step: Restate) -> bool:
    return (
        step.factor is ONE
        and isinstance(stage.children[-1].step, Evident)
        and step.inequality.args[0].head == "+"
    )


def _in_one_paragraph(stated: list[Line], proof: list[Line]) -> list[Line]:
    last = stated[-1]
    if isinstance(last, Sentence):
        return [*stated[:-1], *run_together(list(last.parts), proof, last.depth)]
    return [*stated, *proof]
