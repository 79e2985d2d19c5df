"""The words for the steps on quantifiers."""

from ..checker.quantifiers import Choose, Instance, body_at
from ..checker.terms import negation
from .document import Line, Sentence
from .stages import Stage
from .statement import formula_in_words
from .telling import Teller


def quantifier_lines(teller: Teller, stage: Stage, depth: int, label: str) -> list[Line]:
    step, [rest] = stage.step, stage.children
    assert isinstance(step, Instance | Choose)
    if isinstance(step, Instance):
        words = ["Use the hypothesis at ", teller.expr(step.value), "."]
    elif step.indicator in stage.sequent.conclusion.args:
        words = ["Let ", teller.expr(step.x), " be arbitrary."]
    else:
        body = negation(body_at(step.indicator, step.x))
        words = [
            "Choose ",
            teller.expr(step.x),
            " with ",
            *formula_in_words(body, teller.spelling),
            ".",
        ]
    return [Sentence(words, depth), *teller.tell(rest, depth, label)]
