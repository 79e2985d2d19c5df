"""Opt-in handlers for SymPy's `ask`: signs of an expression, and relations.

For `ask`, True means that the predicate holds everywhere, and False that it holds nowhere. So each
answer is a proof, and a counterexample gives None. SymPy does not take a symbol without assumptions
to be real, or pass over the poles of an expression, and so neither do we here.
"""

import threading
from contextlib import suppress
from functools import partial
from typing import Any

import sympy as sp
from sympy.assumptions.assume import Predicate, global_assumptions

from ..base.budget import OutOfTime
from ..base.budget import time_limit as limited_to
from ..base.trees import build, default_switches
from ..checker.meaning import poles
from ..checker.translation.coercion import as_claim, as_constraints, compare
from ..checker.translation.statements import Translation
from ..errors import InvalidInputError, SoncError
from ..symbolic.spelling import Spelling
from .certify import certify_sonc
from .options import seconds_of

_SIGNS = {"nonnegative": ">=", "positive": ">", "nonpositive": "<=", "negative": "<"}
_SIGNS |= {"nonzero": "!=", "zero": "=="}
_RELATIONS = {"ge": ">=", "gt": ">", "le": "<=", "lt": "<", "ne": "!=", "eq": "=="}
_SHARE_FOR_TRUE = 0.7  # of the time; the rest is for proving the opposite


class _State(threading.local):
    is_busy = False  # SymPy's handlers ask about subexpressions, which are not worth a proof each


_STATE = _State()


def enable_ask(time_limit: float = 2) -> None:
    """Let `ask` try for a proof where SymPy has no answer, for so many seconds a question.

    It covers `Q.positive`, `Q.negative`, `Q.nonnegative`, `Q.nonpositive`, `Q.nonzero`, `Q.zero`
    and the six relations, on any expression that `certify_sonc` reads.
    """
    if not (isinstance(time_limit, int | float) and time_limit > 0):
        raise InvalidInputError(f"time_limit must be a positive number, not {time_limit!r}")
    for name, relation in (_SIGNS | _RELATIONS).items():
        # A handler cannot be unregistered, so the predicate's own method is shadowed instead.
        predicate = getattr(sp.Q, name)
        vars(predicate)["eval"] = partial(_evaluate, predicate, relation, seconds_of(time_limit))


def disable_ask() -> None:
    """Leave `ask` to SymPy's own handlers again."""
    for name in _SIGNS | _RELATIONS:
        vars(getattr(sp.Q, name)).pop("eval", None)


def _evaluate(
    predicate: Predicate, relation: str, seconds: float, args: Any, assumptions: Any = True
) -> bool | None:
    was_busy, _STATE.is_busy = _STATE.is_busy, True
    try:
        known: bool | None = type(predicate).eval(predicate, args, assumptions)
        if known is not None or was_busy:
            return known
        with suppress(SoncError, OutOfTime), default_switches():
            left, right = (*args, sp.S.Zero)[:2]
            return _answer(compare(left, relation, right), sp.S(assumptions), seconds)
        return None
    finally:
        _STATE.is_busy = was_busy


def _poles(statement: sp.Basic) -> list[sp.Basic]:
    """A claim passes over these. For `ask` a predicate is false there, and its denial true."""
    translation = Translation(as_claim(statement))
    formulas = translation.conclusion, *translation.constraints
    return [Spelling(translation).expr(pole) for formula in formulas for pole in poles(formula)]


def _answer(question: sp.Basic, assumptions: sp.Basic, seconds: float) -> bool | None:
    def is_about_reals(statement: sp.Basic) -> bool:
        symbols = [entry.expr for entry in Translation(as_claim(statement)).entries.values()]
        return all(s.is_real or sp.ask(sp.Q.real(s), assumptions) for s in symbols)

    with limited_to(seconds):
        if not all(isinstance(side, sp.Expr) for side in question.args):
            return None
        # As an inequality, it is refused unless both sides are real.
        if not is_about_reals(compare(question.lhs, ">=", question.rhs)):
            return None
        given = []
        for assumption in (*sp.And.make_args(assumptions), *global_assumptions):
            with suppress(InvalidInputError):  # a proof needs no more than some of them
                given += [c for c in as_constraints(assumption) if is_about_reals(c)]
        given = [c for c in given if c.is_Relational or not _poles(c)]
        for pole in _poles(question):
            certify_sonc(build(sp.Not, pole), given=given, time_limit=None)
        with suppress(SoncError):
            certify_sonc(question, given=given, time_limit=seconds * _SHARE_FOR_TRUE)
            return True
        certify_sonc(build(sp.Not, question), given=given, time_limit=None)
        return False
