"""Tokens to an expression, a statement or a matrix, by recursive descent.

From the loosest binding to the tightest there are: the comma, "implies", "or", "and", "not",
comparisons, sums, products, and powers.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction
from sympy.logic.boolalg import Boolean

from ..errors import InvalidInputError
from ..limits import MAX_NESTING, MAX_TERMS
from ..reading.coercion import compare
from ..reading.constants import enclose, is_constant
from ..trees import build, default_switches
from .arithmetic import Arithmetic
from .names import FUNCTIONS, ROOTS, Names, is_function
from .tokens import Token, decimal, syntax_error, tokenize

_RELATIONS = (">=", ">", "<=", "<", "==", "!=")
_OPENINGS = ("(", "⌊", "⌈", "√", "frac")
_CLOSINGS = {"(": ")", "|": "|", "⌊": "⌋", "⌈": "⌉"}
_NOT_FINITE = ("nan", "inf", "infinity", "oo", "zoo")
_ALWAYS_FUNCTIONS = ("sqrt", "cbrt", "abs", "Abs", "exp")  # any other may also name a symbol
_CONNECTIVES = {"And": sp.And, "Or": sp.Or, "Not": sp.Not, "Implies": sp.Implies}
_COMPARISONS = {"Eq": "==", "Ne": "!=", "Ge": ">=", "Gt": ">", "Le": "<=", "Lt": "<"}
_SPECIAL_FORMS = (*_CONNECTIVES, *_COMPARISONS, "Piecewise", "Matrix", "Derivative", "diff")
_SIGN_OF_A_TERM = re.compile(r"(?<![eE^(*])[-+−]")


def parse(text: str, symbols: Iterable[Any] = (), *, positive: bool = False) -> Any:
    """Read an expression, a matrix, or a statement that is left unevaluated.

    A chain such as `0 <= x <= 1`, or statements joined by commas or "and", gives a tuple. Names in
    `symbols` stand for those. Other symbols have no assumptions, or are all `positive`.

    >>> parse("x² + 2.5e-1 y^2 ≥ x y")
    x**2 + y**2/4 >= x*y
    >>> parse("E + I").free_symbols == set(sp.symbols("E I"))
    True
    """
    if not isinstance(text, str):
        raise InvalidInputError(f"expected text, not a {type(text).__name__}", text)
    return parse_together([text], Names(symbols, positive))[0]


def parse_together(texts: Iterable[str], names: Names, claim_first: bool = False) -> list[Any]:
    """A name means the same in all the texts, and is ambiguous if it is so in any two."""
    try:
        with default_switches():
            parsers = [_Parser(text, names) for text in texts]
            results = [p.whole(is_claim=claim_first and not k) for k, p in enumerate(parsers)]
    except RecursionError:
        raise InvalidInputError("the expression is nested too deeply; expand it") from None
    for parser in parsers:
        parser.refuse_joined_names()
    return results


class _Chain(tuple[sp.Basic, ...]):
    """Statements that all hold, in the order written."""


class _Parser:
    def __init__(self, text: str, names: Names) -> None:
        self.text, self.names = text.replace("\r\n", "\n").replace("\r", "\n"), names
        if len(_SIGN_OF_A_TERM.findall(text)) > MAX_TERMS:
            raise InvalidInputError(f"the formula passes the limit of {MAX_TERMS:,} terms")
        self.tokens = list(tokenize(self.text))
        names.notice(self.tokens)
        self.arithmetic = Arithmetic()
        self.index = self.depth = 0
        self.in_bars = False

    def whole(self, is_claim: bool) -> Any:
        items, starts = [self.implication()], [self.tokens[0]]
        while self.next.kind in (",", ";"):
            comma = self.take()
            if self.tokens[self.index - 2].kind == self.next.kind == "number" and not (
                self.next.follows_space
            ):
                raise self.error(
                    comma, "write a decimal point, as in 1.5, or a space after a comma"
                )
            if is_claim:
                raise self.error(comma, 'join claims with "and", and give constraints apart')
            starts.append(self.next)
            items.append(self.implication())
        if self.next.kind != "end":
            raise self.error(self.next, f"unexpected {self.next.text}")
        result = self.constraints(items, starts) if len(items) > 1 else items[0]
        if isinstance(result, list):
            return self.matrix(starts[0], result)
        return tuple(result) if isinstance(result, _Chain) else result

    def constraints(self, items: list[Any], starts: list[Token]) -> _Chain:
        """In a, b, c > 0, the comparison holds for each of the symbols."""
        found: list[sp.Basic] = []
        waiting: list[sp.Symbol] = []
        for item, start in zip(items, starts):
            if isinstance(item, sp.Symbol):
                waiting.append(item)
                continue
            parts = item if isinstance(item, _Chain) else [self.statement(start, item)]
            if found and _might_share_ends(found[-1], parts[0], bool(waiting)):
                raise self.error(start, "l <= x, y <= u is ambiguous; give each symbol its limits")
            if waiting and not (len(parts) == 1 and item.is_Relational and item.lhs.is_Symbol):
                raise self.error(start, "a list of symbols must end in one like x > 0")
            found += [compare(symbol, item.rel_op, item.rhs) for symbol in waiting] + [*parts]
            waiting = []
        if waiting:
            raise self.error(starts[-1], "give one expression only, or a list of constraints")
        return _Chain(found)

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def error(self, token: Token, problem: str) -> InvalidInputError:
        return syntax_error(self.text, token.position, problem)

    def located(self, token: Token, make: Callable[..., Any], *args: Any) -> Any:
        try:
            return make(*args)
        except (ValueError, TypeError) as error:
            raise self.error(token, str(error)) from None

    def expression(self, token: Token, thing: Any) -> sp.Expr:
        if not isinstance(thing, sp.Expr) or isinstance(thing, sp.MatrixBase | sp.IndexedBase):
            raise self.error(token, "a number is needed here, not a statement or a list")
        return thing

    def statement(self, token: Token, thing: Any) -> sp.Basic:
        if isinstance(thing, _Chain):
            return build(sp.And, *thing)
        if not isinstance(thing, Boolean) or isinstance(thing, sp.Expr):
            hint = "; for 'at least', write >=" if token.kind == "=>" else ""
            raise self.error(token, f"a statement such as x > 0 is needed here{hint}")
        return thing

    def implication(self) -> Any:
        premise = self.disjunction()
        if self.next.kind != "=>":
            return premise
        arrow = self.take()
        sides = [self.statement(arrow, premise), self.statement(arrow, self.implication())]
        return build(sp.Implies, *sides)

    def disjunction(self) -> Any:
        parts = [self.conjunction()]
        while self.next.kind == "or" or (self.next.kind == "|" and not self.in_bars):
            word = self.take()
            if word.kind == self.next.kind == "|" and not self.next.follows_space:
                self.take()
            parts = [self.statement(word, part) for part in (*parts, self.conjunction())]
        return build(sp.Or, *parts) if len(parts) > 1 else parts[0]

    def conjunction(self) -> Any:
        result = self.denial()
        while self.next.kind == "and":
            word = self.take()
            parts: list[sp.Basic] = []
            for part in (result, self.denial()):
                parts += part if isinstance(part, _Chain) else [self.statement(word, part)]
            result = _Chain(parts)
        return result

    def denial(self) -> Any:
        if self.next.kind != "not":
            return self.comparison()
        word = self.take()
        return build(sp.Not, self.statement(word, self.denial()))

    def comparison(self) -> Any:
        left, parts = self.sum(), []
        while self.next.kind in _RELATIONS:
            relation = self.take()
            right = self.expression(relation, self.sum())
            parts.append(compare(self.expression(relation, left), relation.kind, right))
            left = right
        return _Chain(parts) if len(parts) > 1 else (parts or [left])[0]

    def sum(self) -> Any:
        first, terms = self.next, [self.product()]
        while self.next.kind in ("+", "-"):
            terms.append(self.product())
        if len(terms) == 1:
            return terms[0]
        return self.arithmetic.sum([self.expression(first, term) for term in terms])

    def product(self) -> Any:
        first, factors, divided = self.next, [sp.Integer(self.sign()), self.power()], False
        if factors[0] == 1 and not isinstance(factors[1], sp.Expr):
            return factors[1]
        while True:
            token = self.next
            if token.kind in ("*", "/"):
                divided = self.take().kind == "/"
                factors += [sp.Integer(self.sign()), self.power()]
                if divided:
                    factors[-1] = self.raised(token, factors[-1], sp.S.NegativeOne)
            elif self.starts_factor():
                self.refuse_ambiguous_product(token, divided)
                factors.append(self.power())
            else:
                break
        factors = [self.expression(first, factor) for factor in factors]
        return self.located(first, self.arithmetic.product, factors)

    def starts_factor(self) -> bool:
        if self.next.kind != "|":
            return self.next.kind in ("name", "number", *_OPENINGS)
        if self.in_bars:
            return False
        # Two bars mean "or", unless they open an absolute value that closes before any comparison.
        rest = self.tokens[self.index + 1 : self.index + 200]
        ends = [token.kind for token in rest[1:] if token.kind in ("|", *_RELATIONS, "end")]
        doubled = rest[0].kind == "|" and not rest[0].follows_space
        return not (doubled and (rest[1].follows_space or ends[:1] != ["|"]))

    def sign(self) -> int:
        sign = 1
        while self.next.kind in ("+", "-"):
            sign *= -1 if self.take().kind == "-" else 1
        return sign

    def power(self) -> Any:
        self.depth += 1
        if self.depth > MAX_NESTING // 2:
            raise self.error(
                self.next, f"more than {MAX_NESTING // 2} levels of brackets and powers"
            )
        result, token = self.atom(), self.next
        if token.kind in ("raised", "^"):
            result = self.raised(token, result, self.exponent())
        self.depth -= 1
        return result

    def exponent(self) -> sp.Expr:
        token = self.take()
        if token.kind == "raised":
            size = self.located(token, decimal, token.text.lstrip("+-"))
            return -size if token.text[0] == "-" else size
        factors = [sp.Integer(self.sign()), self.expression(token, self.power())]
        return self.located(token, self.arithmetic.product, factors)

    def raised(self, token: Token, base: Any, power: sp.Expr) -> sp.Expr:
        return self.located(token, self.arithmetic.power, self.expression(token, base), power)

    def atom(self) -> Any:
        token = self.next
        if token.kind not in ("number", "name", "|", *_OPENINGS):
            raise self.error(
                token, f"expected a number, a name or a bracket, but found {token.text}"
            )
        self.take()
        if token.kind == "number":
            return self.located(token, decimal, token.text)
        if token.kind == "name":
            return self.named(token)
        if token.kind == "frac":
            above, below = self.group(), self.raised(token, self.group(), sp.S.NegativeOne)
            return self.located(token, self.arithmetic.product, [above, below])
        if token.text == "√":
            return self.raised(token, self.power(), sp.S.Half)
        if token.kind == "√":
            degree = self.group() if self.next.text == "[" else sp.Integer(2)
            return self.raised(token, self.group(), self.raised(token, degree, sp.S.NegativeOne))
        items = self.enclosed(token)
        if token.kind == "(":
            return items if len(items) > 1 else items[0]
        return self.applied(token, {"|": "abs", "⌊": "floor", "⌈": "ceiling"}[token.kind], items)

    def group(self) -> sp.Expr:
        """An argument of a LaTeX command. Without braces it is one character: \\frac12 is 1/2."""
        token = self.next
        if token.kind == "number" and len(token.text) > 1 and token.text.isdigit():
            self.tokens[self.index] = token._replace(text=token.text[1:])
            return decimal(token.text[0])
        return self.expression(token, self.atom())

    def enclosed(self, opening: Token) -> list[Any]:
        """The items up to the closing bracket. Semicolons divide them into rows, as in MATLAB."""
        outside, self.in_bars = self.in_bars, opening.kind == "|"
        rows, closing = [[self.implication()]], _CLOSINGS[opening.kind]
        while self.next.kind in (",", ";"):
            if self.take().kind == ";":
                rows.append([])
            rows[-1].append(self.implication())
        if self.next.kind == "end":
            raise self.error(opening, f"this {opening.text} is never closed")
        if self.next.kind != closing:
            raise self.error(self.next, f"expected {closing}, but found {self.next.text}")
        self.take()
        self.in_bars = outside
        return rows if len(rows) > 1 else rows[0]

    def named(self, token: Token) -> Any:
        name, following = token.text, self.next.kind
        if name in self.names.declared or name in self.names.implied:
            thing = self.names[name]
            if isinstance(thing, UndefinedFunction | sp.IndexedBase):
                return self.unknown(token, thing)
            return thing
        if name in _SPECIAL_FORMS and following == "(":
            return self.special_form(token, self.enclosed(self.take()))
        takes_argument = following in ("name", "number", "|", *_OPENINGS) and not (
            following == "|" and self.in_bars
        )
        if is_function(name) and (takes_argument or self.is_power_of_function()):
            return self.call(token)
        if name in _ALWAYS_FUNCTIONS:
            raise self.error(token, f"{name} is a function; write {name}(...)")
        if name.lower() in _NOT_FINITE:
            raise self.error(token, f"{name} is not a finite number")
        constants = {"pi": sp.pi, "π": sp.pi, "True": sp.true, "False": sp.false}
        return constants[name] if name in constants else self.names[name]

    def is_power_of_function(self) -> bool:
        """As in sin^2 x, or sin^{2}(x)."""
        kinds = [token.kind for token in self.tokens[self.index : self.index + 7]]
        for start in (["raised"], ["^", "number"], ["^", "-", "number"], ["^", "(", "number", ")"]):
            if kinds[: len(start)] == start:
                return kinds[len(start)] in ("name", "(")
        return kinds[:3] == ["^", "(", "-"]

    def call(self, token: Token) -> sp.Expr:
        power = self.exponent() if self.next.kind in ("raised", "^") else sp.S.One
        if not (power.is_Integer and power > 0):
            raise self.error(
                token, f"a power of {token.text} is ambiguous; put it after the argument"
            )
        if self.next.kind == "(":
            opening = self.take()
            arguments = self.enclosed(opening)
            if token.text == "Log" and opening.text == "[":
                arguments.reverse()  # Mathematica puts the base first
        else:
            arguments = [self.bare_argument(token)]
        return self.raised(token, self.applied(token, token.text.lower(), arguments), power)

    def bare_argument(self, function: Token) -> sp.Expr:
        """As in sin x or cos 2x. It must be plain where the argument ends."""
        factors = [self.power()] if self.next.kind == "number" else []
        if not factors or (self.starts_factor() and not is_function(self.next.text)):
            factors.append(self.power())
        ends = not self.starts_factor() or is_function(self.next.text)
        if not ends or self.next.kind == "/":
            raise self.error(function, f"write the argument of {function.text} in brackets")
        factors = [self.expression(function, factor) for factor in factors]
        return self.located(function, self.arithmetic.product, factors)

    def applied(self, token: Token, name: str, items: list[Any]) -> sp.Expr:
        arguments = [self.expression(token, item) for item in items]
        if name in (*ROOTS, "exp") and len(arguments) > 1:
            raise self.error(token, f"{name} takes one argument")
        if name in ROOTS:
            return self.raised(token, arguments[0], ROOTS[name])
        if name == "exp":
            return self.raised(token, sp.E, arguments[0])
        value = self.located(token, FUNCTIONS[name], *arguments)
        if not is_constant(value):
            return value
        self.located(token, enclose, value, 64)
        return value.func(*arguments)

    def unknown(self, token: Token, head: Any) -> sp.Expr:
        """An entry A[i], a value f(t), or a derivative f''(t)."""
        primes = 0
        while self.next.kind == "'" and not isinstance(head, sp.IndexedBase):
            primes += len(self.take().text)
        if self.next.kind != "(":
            raise self.error(token, f"{token.text} needs its argument, in brackets")
        arguments = [self.expression(token, item) for item in self.enclosed(self.take())]
        if isinstance(head, sp.IndexedBase):
            return self.located(token, head.__getitem__, tuple(arguments))
        if not primes:
            return head(*arguments)
        if len(arguments) > 1 or not arguments[0].is_Symbol:
            raise self.error(token, "a derivative is written f'(t), for a symbol t")
        return sp.Derivative(head(*arguments), (arguments[0], primes))

    def special_form(self, token: Token, items: list[Any]) -> Any:
        name = token.text
        if name in _CONNECTIVES:
            parts = [self.statement(token, item) for item in items]
            return self.located(token, build, _CONNECTIVES[name], *parts)
        if name == "Matrix":
            return self.matrix(token, items[0] if len(items) == 1 else items)
        if name == "Piecewise":
            if len(items) == 1 and isinstance(items[0], list) and isinstance(items[0][0], list):
                items = [*items[0], [sp.S.Zero, sp.true]]  # Mathematica's form, and its default
            if not all(isinstance(item, list) and len(item) == 2 for item in items):
                raise self.error(token, "write Piecewise((value, condition), ..., (value, True))")
            pairs = [(self.expression(token, v), self.statement(token, c)) for v, c in items]
            return self.located(token, build, sp.Piecewise, *pairs)
        if name in _COMPARISONS:
            if len(items) != 2:
                raise self.error(token, f"{name} takes two arguments")
            left, right = (self.expression(token, item) for item in items)
            return compare(left, _COMPARISONS[name], right)
        if not isinstance(type(items[0]), UndefinedFunction) or len(items) < 2:
            raise self.error(token, f"write {name}(f(t), t), for an unknown function f")
        orders = [tuple(item) if isinstance(item, list) else item for item in items[1:]]
        return self.located(token, sp.Derivative, items[0], *orders)

    def matrix(self, token: Token, rows: Any) -> sp.ImmutableMatrix:
        rows = rows if isinstance(rows, list) else []
        if not rows or not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
            raise self.error(token, "a list must be a square matrix, as in [[1, x], [x, 2]]")
        return sp.ImmutableMatrix(
            [[self.expression(token, entry) for entry in row] for row in rows]
        )

    def refuse_ambiguous_product(self, token: Token, divided: bool) -> None:
        before, after = self.tokens[self.index - 1], self.tokens[self.index + 1 : self.index + 3]
        two_words = self.is_word(before) and self.is_word(token)
        if token.kind == "number" or token.starts_line or two_words:
            raise self.error(token, f"an operator is missing before {token.text}")
        if divided:
            raise self.error(token, "a/b c is ambiguous; write (a/b)*c or a/(b*c)")
        if before.kind == "number" and token.kind == "frac" and self.is_fraction_of_numbers():
            raise self.error(token, "a mixed number is ambiguous; write a sum or a product")
        bare_argument = [t.kind for t in after] == ["name", ")"] and token.text != "{"
        if before.kind == "name" and token.kind == "(" and (self.is_word(before) or bare_argument):
            raise self.error(
                before,
                f"unknown function {before.text}; declare it if it is one of your own. "
                f"For a product, write {before.text}*(...)",
            )

    def is_fraction_of_numbers(self) -> bool:
        kinds = [token.kind for token in self.tokens[self.index + 1 : self.index + 7]]
        is_exponent = self.tokens[max(self.index - 2, 0)].kind == "^"
        return not is_exponent and (kinds == ["(", "number", ")"] * 2 or kinds[0] == "number")

    def is_word(self, token: Token) -> bool:
        is_command = self.text[token.position : token.position + 1] == "\\"
        return (
            token.kind == "name"
            and len(token.text) > 1
            and token.text[:2].isalpha()
            and not (is_function(token.text) or token.text == "pi" or is_command)
        )

    def refuse_joined_names(self) -> None:
        for token in self.tokens:
            if token.text in self.names.symbols and (pieces := self.names.joined(token.text)):
                raise self.error(
                    token, f"{token.text} is ambiguous; write {'*'.join(pieces)}, or rename it"
                )


def _might_share_ends(before: sp.Basic, after: sp.Basic, symbols_between: bool) -> bool:
    """0 <= x, y <= 1 may be two constraints, or four."""
    if not (before.is_Relational and after.is_Relational and before.rel_op[0] in "<>"):
        return False
    inner_symbols = before.rhs.is_Symbol and after.lhs.is_Symbol
    outer_numbers = before.lhs.is_number or symbols_between
    return bool(inner_symbols and outer_numbers and before.rel_op[0] == after.rel_op[0])
