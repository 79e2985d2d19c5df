"""The words for weighted AM-GM. A reader knows that law, so its own proof is left out."""

import sympy as sp

from ..checker.analysis.rewriting import General, Restate
from ..checker.sequent import Lemma
from ..checker.terms import ZERO, Term
from ..symbolic.signomials import is_a_use_of_means
from .document import Equation, Line, Sentence, listed
from .stages import Stage
from .telling import Teller, is_routine


def starts_with_means(stage: Stage) -> bool:
    """Tell whether the law comes next, after any lemmas about the signs of its coefficients."""
    return is_a_use_of_means(_past_the_signs(stage).step)


def means_lines(teller: Teller, stage: Stage, depth: int, label: str) -> list[Line]:
    """Tell each use of the law, with the comparison of coefficients that it leaves."""
    lines: list[Line] = []
    uses = 0
    while is_a_use_of_means((stage := _past_the_signs(stage)).step):
        assert isinstance(stage.step, General)
        mean, *values = (value for _, value in stage.step.instances[0])
        weights, numbers = values[: len(values) // 2], values[len(values) // 2 :]
        terms = [_written(teller, w * u) for w, u in zip(weights, numbers)]
        words = ["Likewise" if uses else "By the weighted AM-GM inequality", ", with the weights "]
        *first, last = map(teller.expr, weights)
        lines.append(Sentence([*words, *listed(first), " and ", last, ","], depth))
        lines.append(Equation([terms, [_written(teller, mean)]], [">="], depth))
        uses, stage = uses + 1, stage.children[-1]
        if isinstance(stage.step, Lemma) and not _is_a_sign(stage.step.formula):
            lines += _comparison(teller, stage.children[0], depth, label)
            stage = stage.children[1]
    if not (isinstance(stage.step, Restate) and is_routine(stage)):
        return lines + teller.tell(stage, depth, label)
    if len(stage.step.inequality.args[0].args) > uses:
        ending = "The claim follows."
    else:
        ending = "That is the claim." if uses == 1 else "The sum of these is the claim."
    return [*lines, Sentence([ending], depth)]


def _comparison(teller: Teller, stage: Stage, depth: int, label: str) -> list[Line]:
    claim = stage.sequent.conclusion
    if not claim.is_constant:
        return teller.then(["It is enough that"], stage, depth, label)
    reach, asked = map(teller.expr, claim.args)
    digits = next((k for k in range(4, 60) if str(reach.evalf(k)) != str(asked.evalf(k))), 60)
    words = ["Its coefficient is about ", reach.evalf(digits), ", where ", asked, " would do."]
    return [Sentence(words, depth)]


def _past_the_signs(stage: Stage) -> Stage:
    while isinstance(stage.step, Lemma) and _is_a_sign(stage.step.formula):
        stage = stage.children[1]
    return stage


def _is_a_sign(formula: Term) -> bool:
    return ZERO in formula.args


def _written(teller: Teller, term: Term) -> sp.Expr:
    return teller.expr(teller.tidied(term))
