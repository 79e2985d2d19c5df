"""About how long a proof is to read, in printed terms. The search prefers the shorter of two."""

from collections.abc import Iterable

from ..checker.analysis.derivative import Concave, Derivative
from ..checker.analysis.pieces import Pieces
from ..checker.analysis.rewriting import General, Monotone, Replace, Restate
from ..checker.analysis.signs import Signs
from ..checker.analysis.totals import Termwise
from ..checker.induction import Induction, Law
from ..checker.naming import Name
from ..checker.polynomials.algebra import Denominators, Fractions, Multiplier, Powers, Product, Sum
from ..checker.polynomials.bernstein import Box
from ..checker.polynomials.binomials import Squares
from ..checker.polynomials.compact import Compact
from ..checker.polynomials.constraints import Constraints, Contrary, Forget, Slack, Substitution
from ..checker.polynomials.goal import Goal
from ..checker.polynomials.identity import Identity
from ..checker.polynomials.orthants import Magnitudes
from ..checker.polynomials.polynomial import Polynomial, Rational, bits
from ..checker.polynomials.radicals import Radical
from ..checker.polynomials.taylor import Taylor
from ..checker.proof import Proof, Step
from ..checker.sequent import Evident, Lemma, Sequent, Unfold
from ..checker.terms import is_formula, is_variable, subterms
from ..symbolic.signomials import is_a_use_of_means

_A_SENTENCE = 7
_WITH_SILENT_CONDITIONS = (
    Derivative,
    Concave,
    Replace,
    Monotone,
    Law,
    Induction,
    Termwise,
    Denominators,
)
_A_FURTHER_DERIVATIVE = 3  # a run of them is told in one sentence
_A_FACT = 2.5
_BITS_IN_A_TERM = 10
_SHORT_ENOUGH = 10  # and a little more for each term of the claim
_MOST_TERMS_FOR_A_BLACKBOARD = 40
_LONG = (12, 28)  # a proof on terms that is longer gets one round more, or two


def is_worth_shortening(goal: Goal, proof: Proof) -> bool:
    is_small = len(goal.polynomial) <= _MOST_TERMS_FOR_A_BLACKBOARD
    is_obvious = isinstance(proof.step, Squares) and not proof.step.blocks
    return (
        is_small and not is_obvious and length(proof) > _SHORT_ENOUGH + 1.5 * len(goal.polynomial)
    )


def is_the_papers(proof: Proof) -> bool:
    """Tell whether it is a sum of circuits, perhaps once its denominators are cleared."""
    is_plain = isinstance(proof.step, Squares | Compact | Magnitudes | Denominators)
    return is_plain and all(map(is_the_papers, proof.children))


def efforts_for_a_sequent(claim: Sequent, proof: Proof) -> int:
    """Tell how many rounds a shorter proof is worth. A claim that is not small gets one at most."""
    efforts = sum(length(proof) > limit for limit in _LONG)
    if efforts and not is_for_a_blackboard(claim):
        return efforts - 1 if isinstance(proof.step, Name) else 0
    return efforts


def is_for_a_blackboard(claim: Sequent) -> bool:
    parts = [t for t in subterms([claim.conclusion, *claim.hypotheses]) if not is_formula(t)]
    numbers = [part.value for part in parts if part.head == "number"]
    return len(parts) <= _MOST_TERMS_FOR_A_BLACKBOARD and all(bits(n) <= 7 for n in numbers)


def length(proof: Proof) -> float:
    if isinstance(proof.step, Derivative) and isinstance(
        _main(proof.children[-1]).step, Derivative
    ):
        return _A_FURTHER_DERIVATIVE + length(proof.children[-1])
    if isinstance(proof.step, Powers):  # putting in the powers of roots goes without saying
        *signs, raised = proof.children
        while isinstance(raised.step, Constraints):
            raised = raised.children[-1]
        return _A_SENTENCE + sum(map(length, signs)) / 2 + length(raised)
    if isinstance(proof.step, _WITH_SILENT_CONDITIONS) or is_a_use_of_means(proof.step):
        return _own_length(proof) + length(proof.children[-1])
    return _own_length(proof) + sum(map(length, proof.children))


def length_of_steps(steps: Iterable[Step]) -> float:
    """Return the least that a proof which begins with these steps can come to."""
    own = (step for step in steps if getattr(step, "on_terms", False))
    return sum(
        _A_FURTHER_DERIVATIVE if isinstance(s, Derivative) else _own_length(Proof(s)) for s in own
    )


def _main(proof: Proof) -> Proof:
    return _main(proof.children[-1]) if isinstance(proof.step, Unfold) and proof.children else proof


def _own_length(proof: Proof) -> float:
    match step := proof.step:
        case Squares():
            squares = {  # one that several circuits share is printed once
                (block.points[u], block.points[v], ratio): weight
                for block in step.blocks
                for weight, ratio, u, v, _ in block.squares
            }
            return _of(step.monomials) + sum(
                2 + _extra(w) + _extra(s[2]) for s, w in squares.items()
            )
        case Identity():
            once = sum(_of(t.base) + _A_FACT * len(t.facts) + _extra(t.weight) for t in step.terms)
            return once * min(len(step.permutations), 1.5)  # a cyclic sum is written once
        case Evident() | Unfold() | Lemma() | Name():
            return 0
        case Pieces():
            return 1 if step.cuts == ((-1, 0),) else 8 * _A_SENTENCE
        case Derivative():
            return _A_SENTENCE + len(subterms([step.slope])) / 3
        case Concave():
            return _A_SENTENCE + len(subterms([step.bend])) / 3
        case Signs():
            return 30
        case Induction():
            return _A_SENTENCE + step.bases
        case Law():
            return 0.5
        case Replace() if (
            step.old.head == "provided" or step.old.is_polynomial and not is_variable(step.old)
        ):
            return 0  # it only tidies, and is not printed
        case General() | Termwise():
            return _A_SENTENCE
        case Replace() | Restate() | Monotone():
            return _A_SENTENCE / 2
        case Compact():
            return 10 * sum(len(block.v) for block in step.blocks)
        case Box():
            return 10 * _A_SENTENCE + len(step.cuts)
        case Taylor():
            return 1.6 * _A_SENTENCE * (len(step.bounds) + len(proof.children) - 1)
        case Contrary():
            return 3 * _A_SENTENCE
        case Fractions():
            return _of(step.parts[-1].numerator)
        case Constraints():
            return sum(min(_of(multiplier), _A_SENTENCE) for multiplier, _ in step.terms)
        case Multiplier():  # a reader asks where it comes from
            return 2 * _of(step.polynomial) - 1
        case Product():
            return sum(_of(factor) for factor, power in step.factors if power % 2 == 0)
        case Sum() | Denominators() | Forget() | Slack() | Substitution():
            return 0.5
    return _A_SENTENCE * len(proof.children)


def _of(f: Polynomial) -> float:
    return sum(1 + _extra(c) for c in f.values())


def _extra(number: Rational | Radical) -> float:
    return 2 if isinstance(number, Radical) else (bits(number) - 1) / _BITS_IN_A_TERM
