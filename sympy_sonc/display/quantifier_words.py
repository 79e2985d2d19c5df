"""The words for the steps on quantifiers."""

from ..checker.analysis.rewriting import Replace
from ..checker.quantifiers import Choose, Instance, body_at
from ..checker.sequent import Lemma
from ..checker.terms import negation
from .document import Line, Sentence, listed, run_together
from .stages import Stage
from .statement import formula_in_words
from .telling import Teller, is_routine


def quantifier_lines(teller: Teller, stage: Stage, depth: int, label: str) -> list[Line]:
    step, [rest] = stage.step, stage.children
    assert isinstance(step, Instance | Choose)
    if isinstance(step, Instance) and step.indicator in stage.sequent.conclusion.args:
        return _witness_lines(teller, stage, depth, label)
    if isinstance(step, Instance):
        places = [step.value]
        while isinstance(rest.step, Instance) or _is_tidying(teller, rest):
            places += [rest.step.value] if isinstance(rest.step, Instance) else []
            rest = rest.children[-1]
        values = dict.fromkeys(teller.expr(teller.tidied(place)) for place in places)
        if is_routine(rest):
            return [Sentence(["This follows from the hypothesis at ", *listed(values), "."], depth)]
        words = ["Use the hypothesis at ", *listed(values), "."]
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
    return run_together(words, teller.tell(rest, depth, label), depth)


def _is_tidying(teller: Teller, stage: Stage) -> bool:
    step = stage.step
    return isinstance(step, Replace) and teller.tidied(step.old) is teller.tidied(step.new)


def _witness_lines(teller: Teller, stage: Stage, depth: int, label: str) -> list[Line]:
    """The values for several quantifiers in a row are told together."""
    values = []
    while (
        isinstance(step := stage.step, Instance) and step.indicator in stage.sequent.conclusion.args
    ):
        values.append(teller.expr(step.value))
        [stage] = stage.children
        stage = stage.children[0] if isinstance(stage.step, Lemma) else stage
    lead = [f"Take the value{'s' * (len(values) > 1)} ", *listed(values), ". We need that"]
    return teller.then(lead, stage, depth, label)
