"""The user's claim as the theorem `claim`, which follows from the lemma of the first step."""

import itertools
import re
from collections.abc import Container, Iterable, Iterator, Sequence

import sympy as sp
from sympy.core.relational import Relational

from ...checker.meaning import holds, needs, no_pole, poles
from ...checker.proof import Proof
from ...checker.steps import name_of
from ...checker.terms import ZERO, Term, all_of, any_of, negation, node, subterms
from ...checker.translation.statements import Translation, as_hypothesis
from ...symbolic.spelling import Spelling, natural_order
from ...symbolic.structure import conjuncts
from . import (
    algebra_rules,
    analysis_rules,
    case_rules,
    derivative_rule,
    identity_rule,
    rewriting_rules,
    square_rules,
    term_rules,
)
from .constants import define_root
from .facts import Unproved
from .functions import refusal
from .identities import equate
from .notation import gap, in_decimal, text
from .place import Place, declared
from .scope import CoqScope
from .script import File, implication, indented, words

RULES = term_rules.RULES | square_rules.RULES | algebra_rules.RULES | case_rules.RULES
RULES |= identity_rule.RULES | analysis_rules.RULES | rewriting_rules.RULES | derivative_rule.RULES
REPLAYED = RULES.keys() - {"pieces"}  # whose rule is for the simplest cases only

_KEYWORDS = """
    R as at by cofix else end exists exists2 fix for forall fun if in is let match mod of return
    then using when where with Axiom CoFixpoint Definition Fixpoint Hypothesis IF Parameter Prop
    SProp Set Theorem Type Variable λ Π Σ
"""
_NOT_IN_A_NAME = re.compile(r"[^A-Za-z0-9_'Α-ΡΣ-Ωα-ω]+")


def coq_file(translation: Translation, bound: sp.Expr, proof: Proof) -> str:
    try:
        return _file(translation, bound, proof)
    except Unproved:
        raise refusal("its denominators cannot be stated") from None
    except RecursionError:
        raise refusal("it is nested too deeply") from None


def _file(translation: Translation, bound: sp.Expr, proof: Proof) -> str:
    file, sequent = File(), translation.sequent(bound)
    claim = translation.with_bound(bound)
    for term in subterms([*sequent.hypotheses, claim]):
        if term.head == "root":
            define_root(file, term)
    constraints = [*translation.constraints, *translation.ranges]
    hypotheses = [*translation.assumptions, *declared(claim, *constraints)]
    hypotheses += conjuncts([_stated(constraint, False) for constraint in constraints])
    if claim.head in ("and", "or"):
        conclusion = _stated(claim, True)
    else:
        hypotheses += _denominators(claim)
        is_bound = bound != 0 and translation.conclusion.args[1] is ZERO
        conclusion = node(claim.head, claim.args[0], claim.args[1].args[1]) if is_bound else claim
    # The checker puts the greater side first, and the user may not have.
    lesser_first = {
        term: node(term.head.replace(">", "<"), *term.args[::-1])
        for term in map(translation.formula, _upward([translation.statement, *translation.given]))
    }
    *hypotheses, conclusion = (
        lesser_first.get(f, f) for f in (*dict.fromkeys(hypotheses), conclusion)
    )
    file.text(all_of(*hypotheses, conclusion))  # so that a function with no rule is named first
    _require_rules(proof)

    scope = CoqScope(file, hypotheses, conclusion)
    for part in _disjunctions([claim]):
        scope.follows(_stated(part, True), holds(part))
    for part in _disjunctions(constraints):
        scope.follows(as_hypothesis(part), _stated(part, False))
    scope.apply(Place(RULES, sequent, proof).lemma(file), {})
    if claim.head in ("and", "or"):
        scope.prove(conclusion)
    else:
        for pole in poles(claim):
            scope.prove(negation(pole))
        if bound != 0:
            equate(scope, gap(*conclusion.args), gap(*claim.args))
    return file.ending_with(_theorem(scope, translation))


def _require_rules(proof: Proof) -> None:
    pending = [proof]
    for own in pending:
        if name_of(own.step) not in RULES:
            raise refusal(f"there is no rule for the step {name_of(own.step)}")
        pending += own.children


def _upward(statements: Iterable[sp.Basic]) -> Iterator[Relational]:
    """The comparisons that are written with < or <=."""
    for statement in statements:
        if isinstance(statement, sp.And | sp.Implies):
            yield from _upward(statement.args)
        elif isinstance(statement, Relational) and statement.rel_op[0] == "<":
            yield statement


def _stated(formula: Term, is_claimed: bool) -> Term:
    """Coq divides by 0. So a claim is excused there, and a constraint says that it does not."""
    if formula.head in ("and", "or"):
        return node(formula.head, *(_stated(part, is_claimed) for part in formula.args))
    if not (below := _denominators(formula)):
        return formula
    return any_of(*map(negation, below), formula) if is_claimed else all_of(*below, formula)


def _denominators(comparison: Term) -> list[Term]:
    """That each is not 0, in the branch where it stands."""
    own = {need for term in subterms([comparison]) for need in no_pole(term)}

    def is_pole(need: Term) -> bool:
        return need in own or need.head == "or" and any(map(is_pole, need.args[-1:]))

    return [*filter(is_pole, needs(comparison))]


def _disjunctions(formulas: Iterable[Term]) -> Iterator[Term]:
    for formula in (f for f in formulas if f.head in ("and", "or")):
        yield from [formula] * (formula.head == "or")
        yield from _disjunctions(formula.args)


def _theorem(scope: CoqScope, translation: Translation) -> str:
    file, script = scope.file, scope.script()
    formulas: Sequence[Term] = [*scope.hypotheses.values(), scope.goal]
    taken = words(" ".join([_KEYWORDS, *map(file.text, formulas)]))
    cites = taken | words(script)
    variables = [x for x, name in file.names.items() if x.head == "unknown" and name in cites]
    spelling = Spelling(translation)
    spelt = {x: spelling.expr(x) for x in variables}
    variables.sort(key=lambda x: natural_order(spelt[x]))
    own = {x: entry.expr for x, entry in translation.entries.items()}
    names = _names(
        own | {x: spelt[x] for x in variables}, own, taken - {file.names[x] for x in variables}
    )
    written = [text(formula, lambda t: names.get(t) or file.name(t)) for formula in formulas]
    statement = in_decimal(implication([names[x] for x in variables], written))
    opening = " ".join(["intros", *(file.names[x] for x in variables), *scope.hypotheses])
    return f"Theorem claim :{statement}.\nProof.\n  {opening}.\n{indented(script)}\nQed."


def _names(spelt: dict[Term, sp.Expr], own: Container[Term], taken: set[str]) -> dict[Term, str]:
    """A name for each unknown. Nothing else of the user's text gets into the file.

    The user's `own` symbols choose first, and of those, the ones whose names Coq can take.
    """
    wanted = {x: str(expr) for x, expr in spelt.items()}
    plain = {x: _plain(name) for x, name in wanted.items()}
    names = {}
    for x in sorted(spelt, key=lambda x: (x not in own, plain[x] != wanted[x], plain[x] in taken)):
        primed = (plain[x] + "'" * k for k in itertools.count())
        names[x] = next(name for name in primed if name not in taken)
        taken = taken | {names[x]}
    return names


def _plain(name: str) -> str:
    if _NOT_IN_A_NAME.search(name) or not name[:1].isalpha():
        name = _NOT_IN_A_NAME.sub("_", name).strip("_'")
    return name if name[:1].isalpha() else f"x{name}"
