"""The claim, as the user wrote it: its sides and its constraints in the order given."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from ..base.quantifiers import ForAll, Quantifier
from ..checker.context import Context
from ..checker.meaning import needs, poles
from ..checker.quantifiers import is_an_indicator
from ..checker.terms import RELATIONS, Term, all_of, any_of, negation, subterms, whole
from ..checker.translation.coercion import compare, greater_first
from ..checker.translation.statements import Translation
from ..checker.translation.unknowns import is_complex
from ..symbolic.entries import totals_in
from ..symbolic.spelling import Spelling
from .document import Equation, Line, Sentence, joined, listed, negated
from .printers import Words, decimal
from .regularity import regularity_in_words

_MOST_TERMS_SORTED = 120
_SIGNS = {
    frozenset({0}): "zero",
    frozenset({1}): "positive",
    frozenset({-1}): "negative",
    frozenset({0, 1}): "nonnegative",
    frozenset({-1, 0}): "nonpositive",
    frozenset({-1, 1}): "nonzero",
}
_WORDS = {sp.And: " and ", sp.Or: " or ", sp.Equivalent: " if and only if "}


class Between(sp.Basic):
    """Two comparisons that share their middle, as in 0 <= x < 1."""

    def _sympystr(self, printer: Any) -> str:
        first, second = self.args
        return f"{printer._print(first)} {second.rel_op} {printer._print(second.rhs)}"

    def _latex(self, printer: Any) -> str:
        first, second = self.args
        relation = r"\leq" if second.rel_op == "<=" else "<"
        return f"{printer._print(first)} {relation} {printer._print(second.rhs)}"

    def _pretty(self, printer: Any) -> Any:
        first, second = self.args
        return printer._print(
            second.func(Words(str(printer.doprint(first))), second.rhs, evaluate=False)
        )


def statement_lines(claim: Translation, bound: sp.Expr) -> Iterator[Line]:
    spelling, statement = Spelling(claim), claim.statement
    symbols = _symbols(claim, spelling)
    said_whole = {sp.Q.integer(s): s for s in symbols if sp.Q.integer(s) in claim.given}
    assumed = Context(claim.assumptions)
    kinds: dict[str, list[sp.Expr]] = {}
    for symbol in symbols:
        is_said_whole = symbol in said_whole.values()
        kinds.setdefault(_kind(symbol, assumed, spelling, is_said_whole), []).append(symbol)
    domain = [[f"{kind} ", *listed(members)] for kind, members in kinds.items()]
    parts = ["Claim: for all " if domain else "Claim:", *joined(domain, "; ")]
    given = [constraint for constraint in claim.given if constraint not in said_whole]
    if given := [*given, *map(spelling.expr, claim.ranges)]:
        are_relations = all(constraint.is_Relational for constraint in given)
        constraints = _with_intervals(given)
        parts += [
            " with " if are_relations else " such that ",
            *joined((in_words(c, is_inside=len(constraints) > 1) for c in constraints), ", "),
        ]
    parts += regularity_in_words(claim)
    if may_have_poles(claim):
        parts.append(", wherever both sides are defined")
    yield Sentence([*parts, ","] if domain else parts)
    if isinstance(statement, Relational):
        sides = [*map(_cut_short, sides_of(claim, bound))]
        yield Equation(sides, [statement.rel_op.replace("==", "=")])
    elif isinstance(statement, sp.MatrixBase):
        yield Sentence([statement, " is positive semidefinite."], 1)
    else:
        yield Sentence([*in_words(statement), "."], 1)
    plain = [s for s in symbols if s.is_real is None and not is_complex(s)]
    if plain := [s for s in plain if s not in said_whole.values()]:
        yield Sentence(["Taken as real, for want of assumptions: ", *listed(plain), "."])


def sides_of(claim: Translation, bound: sp.Expr) -> list[list[sp.Expr]]:
    """The terms of the left and of the right side. A bound goes to the right."""
    left, right = claim.statement.args
    if bound == 0:
        return [terms_of(left), terms_of(right)]
    level = bound if greater_first(claim.statement) is claim.statement else -bound
    if right.is_number:
        return [terms_of(left), [*map(decimal, terms_of(right + level))]]
    return [terms_of(left), [*terms_of(right), decimal(level)]]


def _cut_short(terms: list[sp.Expr]) -> list[sp.Expr]:
    is_long = len(terms) > _MOST_TERMS_SORTED
    return [*terms[:3], Words(f"({len(terms) - 3} more terms)")] if is_long else terms


def terms_of(expr: sp.Expr) -> list[sp.Expr]:
    terms = sp.Add.make_args(expr)
    if not 1 < len(terms) <= _MOST_TERMS_SORTED:
        return list(terms)
    ordered = expr.as_ordered_terms()
    first = next((k for k, term in enumerate(ordered) if term.as_coeff_Mul()[0] > 0), 0)
    return [ordered[first], *ordered[:first], *ordered[first + 1 :]]  # b - a, and not -a + b


def difference_of(greater: Sequence[sp.Expr], lesser: Sequence[sp.Expr]) -> list[sp.Expr]:
    terms = [*greater, *map(negated, lesser)]
    return [term for term in terms if term != 0]


def in_words(statement: sp.Basic, is_inside: bool = False) -> list[Any]:
    if statement is sp.true or statement is sp.false:
        return ["true" if statement else "false (so the constraints cannot all hold)"]
    if isinstance(statement, sp.AppliedPredicate):
        what = "an integer" if statement.function == sp.Q.integer else "real"
        return [statement.arguments[0], f" is {what}"]
    if isinstance(statement, Relational | Between):
        return [statement]
    if isinstance(statement, Quantifier):
        symbols = [f"{_kind_of_a_bound_symbol(x)} " for x in statement.variables]
        names = joined(([kind, x] for kind, x in zip(symbols, statement.variables)), ", ")
        lead = "for all " if isinstance(statement, ForAll) else "for some "
        words = [lead, *names, ", ", *in_words(statement.statement, is_inside=True)]
        return ["(", *words, ")"] if is_inside else words
    parts = [in_words(arg, is_inside=True) for arg in statement.args]
    if isinstance(statement, sp.Not):
        return ["not (", *in_words(statement.args[0]), ")"]
    if isinstance(statement, sp.Implies):
        words = ["if ", *in_words(statement.args[0]), ", then ", *in_words(statement.args[1])]
    elif isinstance(statement, sp.ITE):
        words = ["if ", *parts[0], ", then ", *parts[1], ", and otherwise ", *parts[2]]
    elif isinstance(statement, sp.Xor):
        words = ["an odd number hold of ", *joined(parts, "; ")]
    else:
        words = joined(parts, _WORDS[statement.func])
    return ["(", *words, ")"] if is_inside else words


def _kind_of_a_bound_symbol(x: sp.Symbol) -> str:
    sign = next(
        (
            s
            for s in ("positive", "negative", "nonnegative", "nonpositive", "nonzero", "zero")
            if getattr(x, f"is_{s}")
        ),
        "",
    )
    return f"{sign} {'integer' if x.is_integer else '' if sign else 'real'}".strip()


def formula_in_words(formula: Term, spelling: Spelling, is_inside: bool = False) -> list[Any]:
    if any(map(is_an_indicator, formula.args)):
        return in_words(spelling.expr(formula), is_inside)
    if formula.head in RELATIONS:
        relation, (left, right) = formula.head, map(spelling.expr, formula.args)
        if left.is_number and relation[0] == ">":
            return [compare(right, relation.replace(">", "<"), left)]
        return [compare(left, relation, right)]
    if len(formula.args) < 2:
        empty = ["true" if formula.head == "and" else "false"]
        return formula_in_words(formula.args[0], spelling, is_inside) if formula.args else empty
    parts = (formula_in_words(part, spelling, is_inside=True) for part in formula.args)
    words = joined(parts, f" {formula.head} ")
    return ["(", *words, ")"] if is_inside else words


def conditions_in_words(formulas: Sequence[Term], spelling: Spelling) -> list[Any]:
    """Of several numbers that bound one thing on one side, only the last is kept."""
    kept = {
        tuple(None if side.is_constant else side for side in f.args) if f.head[0] == ">" else f: f
        for f in formulas
    }
    words = [formula_in_words(formula, spelling, is_inside=True) for formula in kept.values()]
    if all(len(own) == 1 for own in words):
        return listed(_with_intervals([own[0] for own in words]), " and ")
    return joined(words, " and ")


def _with_intervals(given: Sequence[sp.Basic]) -> list[sp.Basic]:
    """x >= 0 followed by x <= 1, or the other way round, is written 0 <= x <= 1."""
    found: list[sp.Basic] = []
    for constraint in given:
        pair = [greater_first(c) for c in (*found[-1:], constraint)]
        if len(pair) == 2 and all(isinstance(c, sp.Ge | sp.Gt) for c in pair):
            for above, below in (pair, pair[::-1]):
                if above.lhs == below.rhs and above.rhs.is_number and not above.lhs.is_number:
                    ascending = (
                        compare(c.rhs, c.rel_op.replace(">", "<"), c.lhs) for c in (above, below)
                    )
                    found[-1] = Between(*ascending)
                    break
            else:
                found.append(constraint)
        else:
            found.append(constraint)
    return found


def may_have_poles(claim: Translation) -> bool:
    """Whether the claim may be excused somewhere, for dividing by 0."""
    context = Context([*claim.assumptions, *(c for c in claim.constraints if not needs(c))])
    return not context.shows(negation(any_of(*poles(all_of(claim.conclusion, *claim.constraints)))))


def _symbols(claim: Translation, spelling: Spelling) -> list[sp.Expr]:
    """All that the claim ranges over. A proof may use what is assumed of a mere argument, too."""
    formulas = claim.conclusion, *claim.constraints, *claim.ranges, *claim.assumptions
    found = [term for term in subterms(formulas) if term.head == "unknown"]
    # A summand is no subterm, and its index is no symbol of the claim.
    in_summands = subterms(map(spelling.term, spelling.symbols(*totals_in(*found))))
    parts = spelling.symbols(*found, *(t for t in in_summands if t.head == "unknown" and t.args))
    symbols = dict.fromkeys(s.args[0] if isinstance(s, sp.re | sp.im) else s for s in parts)
    return [symbol for symbol in symbols if symbol not in claim.vector]


def _kind(symbol: sp.Expr, assumed: Context, spelling: Spelling, is_said_whole: bool) -> str:
    """What the checker assumes of it. SymPy may say less, as it does for positive=False."""
    if is_complex(symbol):
        return "integer" if is_said_whole else "imaginary" if symbol.is_imaginary else "complex"
    term = spelling.term(symbol)
    sign = _SIGNS.get(frozenset(assumed.signs(term)), "")
    is_whole = is_said_whole or term.value.is_whole or assumed.shows(whole(term))
    return f"{sign} integer".strip() if is_whole else sign or "real"
