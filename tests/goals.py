"""A claim as the rules on polynomials get it, and the search with other rules in its table."""

from sympy_sonc.base.settings import Run
from sympy_sonc.checker.meaning import needs
from sympy_sonc.checker.sequent import Sequent
from sympy_sonc.checker.terms import RELATIONS
from sympy_sonc.checker.translation.coercion import as_claim
from sympy_sonc.checker.translation.statements import Translation
from sympy_sonc.search import prover
from sympy_sonc.search.proposals import Rule
from sympy_sonc.search.rules import table
from sympy_sonc.search.rules.terms import logic, to_polynomials
from sympy_sonc.symbolic.spelling import meaning_of


class Named:
    """An inequality with its terms named, where its sides are taken to have values."""

    def __init__(self, expr, *given):
        claim = Translation(as_claim(expr), given)
        conclusion = claim.conclusion
        assert conclusion.head in RELATIONS
        sequent = Sequent((*claim.sequent().hypotheses, *needs(conclusion)), conclusion)
        search = prover.Prover(claim, Run())
        step, self.goal = search.situation(sequent, lambda _: False).named
        self.variables = [meaning_of(x, search.workspace.spelling) for x in step.variables]


def on_polynomials(monkeypatch, *functions, keeping=False):
    """Put these rules first. Unless `keeping`, there are no others on polynomials."""
    for name in ("TABLE", "CIRCUITS_ALONE"):
        kept = [
            rule
            for rule in getattr(table, name)
            if keeping or rule.function in (*LEADING, to_polynomials.name_everything)
        ]
        monkeypatch.setattr(prover, name, [*(Rule(f, "polynomial") for f in functions), *kept])


LEADING = (logic.unfold, to_polynomials.name_the_terms)
