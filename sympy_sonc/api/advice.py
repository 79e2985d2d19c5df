"""The errors for a claim that is undecided or out of range, with advice that applies to it."""

from collections.abc import Mapping

import sympy as sp

from ..base.attempts import faults
from ..base.messages import abbreviate, described, refusal
from ..base.trees import tidy
from ..checker.context import Context
from ..checker.integrals import may_diverge, subject_of_convergence
from ..checker.intervals import is_finite
from ..checker.meaning import in_range, needs
from ..checker.sequent import Sequent
from ..checker.series import is_series
from ..checker.terms import Term, is_formula, substituted, subterms, unknowns
from ..checker.translation.expressions import Translator
from ..checker.translation.statements import Translation
from ..errors import InvalidInputError, NoCertificateError, SoncError
from ..points.landscape import Landscape
from ..symbolic.spelling import Spelling, natural_order
from ..symbolic.structure import conjuncts, is_transcendental, summands
from .certificate import Certificate

_CAUSES = {
    "outside the cone": "it is not a sum of nonnegative circuits, and no other step gave a proof",
    "on the boundary": "it is too close to the boundary of the SONC cone to be settled exactly",
    "too large": "the next program for squares would be too large for the memory allowed, and "
    "nothing smaller gave a proof. Fewer variables or a lower degree would help",
    "time limit": "the time limit was reached. Raise time_limit, or pass None",
    "solver failure": "the numerical solvers did not converge. Try another solver or cover",
}


def undecided(
    summary: str,
    reason: str,
    best: Certificate | None = None,
    claim: Translation | None = None,
    left: Sequent | None = None,
) -> NoCertificateError:
    """Make the error. `left` is a simpler claim that the user's has come down to."""
    sentences = [f"{summary}, because {_cause(reason, claim)}"]
    if claim is not None and left is not None:
        sentences.append(
            f"It comes down to {abbreviate(Spelling(claim).expr(left.conclusion), 200)}"
        )
    if best is not None:
        sentences.append(f"The best bound proved is {abbreviate(best.bound)}")
    if faults():
        sentences.append(f"A part of the search failed ({'; '.join(faults())}). Please report this")
    return NoCertificateError(". ".join(sentences), reason, best)


def out_of_range(
    claim: Translation, need: Term, values: Mapping[Term, sp.Expr] | None
) -> SoncError:
    """Make the error for a requirement that fails at these values, or that is not proved."""
    spelling, parts = Spelling(claim), subterms([claim.conclusion, *claim.constraints])
    for total in filter(None, map(subject_of_convergence, unknowns(need))):
        return NoCertificateError(
            f"the claim is undecided, because {abbreviate(spelling.expr(total))} is not shown to "
            "converge absolutely, and until then it has no value",
            "outside the cone",
        )
    inner = [n for n in subterms([need])[::-1] if is_formula(n)]
    owners = ((t, n) for n in inner for t in parts if n in in_range(t))
    term, need = next(owners, (claim.conclusion, need))
    if series := [
        t
        for t in parts
        if t.head == "provided"
        and t.args[1].head == "=="
        and is_series(t.args[0])
        and need in subterms(needs(t))
    ]:
        term = series[0]
    subject = spelling.expr(term)
    if values is None:
        summary = f"{abbreviate(subject)} is not shown to be a real number throughout"
        return undecided(summary, "outside the cone", claim=claim)
    if term.head == "provided":
        return _without_a_value(term, need, values, spelling)
    point = {claim.entries[x].expr: values[x] for x in claim.entries if x in values}
    where = (
        f" at {described(dict(sorted(point.items(), key=lambda p: natural_order(p[0]))))}"
        if point
        else ""
    )
    need = need.args[-1] if term.head == "pow" else need
    wanted = spelling.expr(need)
    advice = f"add the constraint {abbreviate(wanted)} to `given`"
    if isinstance(subject, sp.Piecewise):
        advice = "end it with a branch for True, or add a constraint to `given`"
    elif isinstance(subject, sp.gamma):
        advice = f"add a constraint such as {abbreviate(subject.args[0])} > 0 to `given`"
    elif wanted.is_Relational and wanted.lhs.is_Symbol and wanted.rhs == 0:
        signs = "positive" if wanted.rel_op == ">" else "positive or nonnegative"
        advice += f", or declare {wanted.lhs} {signs}"
    return refusal(subject, f"it is not a real number{where}; {advice}")


def _without_a_value(
    term: Term, need: Term, values: Mapping[Term, sp.Expr], spelling: Spelling
) -> InvalidInputError:
    """Make the error for a sum, a factorial or the like, or for a number that may be complex."""
    subject, condition = spelling.expr(term), term.args[1]
    if is_series(term.args[0]) and condition.head == "==":
        return refusal(
            subject, "one of its terms has no real value; change its limits, or add a constraint"
        )
    if condition.head == "==":
        imaginary = tidy(sp.Mul, [sp.I, spelling.expr(condition.args[0])])
        whole_number = tidy(sp.Add, [subject, imaginary])
        return refusal(whole_number, "it is not a finite real number; take its Abs, re or im")
    numbers = {x: Translator().real(value) for x, value in values.items()}
    failing = next(
        (c for c in conjuncts([condition]) if not Context().shows(substituted(c, numbers))),
        condition,
    )
    if failing.head == "==" and (loose := unknowns(failing)):
        return refusal(
            subject, f"{spelling.expr(loose[0])} has to be whole here; say that it is an integer"
        )
    return refusal(subject, f"it needs {abbreviate(spelling.expr(failing))}; add that to `given`")


def _cause(reason: str, claim: Translation | None) -> str:
    if claim is None or reason in ("time limit", "too large"):
        return _CAUSES[reason]
    conclusion, context = claim.conclusion, claim.sequent().context
    cause, hints = _CAUSES[reason], []
    if any(map(may_diverge, subterms([conclusion]))):
        cause = "no comparison that was tried bounds its integrals and series closely enough"
    elif any(map(is_series, subterms([conclusion]))):
        cause = "no induction that was tried carries it from one number to the next"
        hints.append("a stronger claim is often easier, such as one with a term 1/n to spare")
    elif is_transcendental(conclusion):
        cause = "neither derivatives nor intervals gave a proof"
        box = Landscape(claim.sequent().claiming(conclusion)).box or {}
        hints += ["bound the symbols in `given`"] * any(
            not is_finite(b - a) for a, b in box.values()
        )
        hints.append("leave a little room where the two sides come close")
    elif reason == "on the boundary":
        hints += ["if equality is possible, try >= for >"] * (conclusion.head == ">")
        hints.append("leave a little more room")
    elif reason == "outside the cone":
        if unsigned := [e.expr for x, e in claim.entries.items() if context.signs(x) >= {-1, 1}]:
            hints.append(
                f"declare {abbreviate(', '.join(map(str, unsigned)))} positive if that is meant"
            )
        sides = conclusion.args if conclusion.head[0] == ">" else ()
        terms = [part for side in sides for part in summands(side)]
        if len(terms) > 3 and not any(t.head == "+" for t in subterms(terms)):
            hints.append("keep known squares unexpanded")
    return f"{cause}. It may still be true{': ' * bool(hints)}{', or '.join(hints)}"
