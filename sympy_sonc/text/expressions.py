"""Sums, products, powers and brackets, by recursive descent."""

import re
from typing import Any

import sympy as sp

from .bars import pair_bars
from .calls import apply_function, read_name
from .functions import is_function
from .juxtaposition import refuse_unclear_product, starts_factor
from .reader import Reader
from .series import written_series
from .tokens import OPERAND_STARTS, Token, decimal

_FUNCTION_OF_BRACKET = {"|(": "abs", "⌊": "floor", "⌈": "ceiling"}


class Expressions(Reader):
    """The rules for expressions. Each method reads the part that it is named after."""

    def sum(self) -> Any:
        first, terms = self.next, [self.product()]
        while self.next.kind in ("+", "-"):
            terms.append(self.product())
        if len(terms) == 1:
            return terms[0]
        return self.arithmetic.sum([self.as_expression(first, term) for term in terms])

    def product(self) -> Any:
        first, factors = self.next, self.factors()
        return factors[0] if len(factors) == 1 else self.multiply(first, factors)

    def factors(self) -> list[Any]:
        factors, head, divided = self.sign(), self.next, False
        factors.append(self.power())
        while isinstance(factors[-1], sp.Expr):
            token = self.next
            if self.skip("*", "/"):
                divided = token.kind == "/"
                factors += self.sign()
            elif starts_factor(self):
                refuse_unclear_product(self, head, divided)
            else:
                break
            head, factor = self.next, self.power()
            factors.append(self.reciprocal(token, factor) if divided else factor)
        return factors

    def power(self) -> Any:
        result = self.atom()
        if self.next.kind == "!":
            result = apply_function(self, self.take(), "factorial", [result])
        if self.next.kind == "^":
            self.refuse_unclear_exponent(result)
            result = self.raise_to(self.next, result, self.exponent())
        if self.next.kind in ("!", "^", "_"):
            raise self.error(
                self.next, f"it is unclear what {self.next.text} applies to; add brackets"
            )
        return result

    def exponent(self) -> sp.Expr:
        """Read ^ and its exponent. 2^3^2 is 2^9, but braces end an exponent."""
        token, factors = self.take(), self.sign()
        self.enter_level()
        factors.append(self.atom() if self.next.text == "{" else self.power())
        self.depth -= 1
        return self.multiply(token, factors)

    def refuse_unclear_exponent(self, base: Any) -> None:
        """Refuse 2^2n, n^2n and x^1/2. Unlike x^2y, nobody means those as they would be read."""
        start = 2 if self.peek(1).kind in ("+", "-") else 1
        number, after = self.peek(start), self.peek(start + 1)
        if number.kind != "number" or after.gap:
            return
        is_factor = after.text == "(" or (after.kind == "name" and not is_function(after.text))
        is_constant = isinstance(base, sp.Rational) or base is sp.E
        is_product = is_factor and (is_constant or after.text == self.peek(-1).text)
        if is_product or (number.text, after.kind) == ("1", "/"):
            raise self.error(number, "it is unclear where this exponent ends; add brackets")

    def atom(self) -> Any:
        if self.next.kind == "|" and not pair_bars(self):
            raise self.error(self.next, "this | is never closed")
        token = self.take()
        if token.kind == "number":
            return self.number(token)
        if token.kind == "name":
            return read_name(self, token)
        if token.kind == "frac":
            return self.fraction(token)
        if token.kind == "binom":
            return apply_function(
                self, token, "binomial", [self.latex_argument(), self.latex_argument()]
            )
        if token.kind == "√":
            return self.root(token)
        if token.kind in ("∑", "∏"):
            return written_series(self, token)
        if token.kind == "∞":
            raise self.error(token, "infinity is not a finite number; leave that limit out")
        if token.kind not in OPERAND_STARTS:
            raise self.error(
                token, f"expected a number, a name or a bracket, but found {token.text}"
            )
        is_one_name = (self.next.kind, self.peek(1).kind) == ("name", ")")
        if (
            token.text in ("[", r"\{")
            and is_one_name
            and "[" not in (self.peek(-2).text, self.peek(2).text)
        ):
            raise self.error(token, "this bracket is ambiguous; write floor(x), frac(x) or (x)")
        items = self.bracketed_items(token)
        if token.kind == "(":
            return items if len(items) > 1 else items[0]
        return apply_function(self, token, _FUNCTION_OF_BRACKET[token.kind], items)

    def number(self, token: Token) -> sp.Rational:
        if self.peek(-2).kind == "," and not token.gap and re.match("0[0-9]{2}", token.text):
            raise self.error(token, "write a number without thousands separators")
        is_symbol = "e" in self.names.operands and self.names.known("e") is not sp.E
        if is_symbol and re.fullmatch(r"[0-9]+e[-+−][0-9]+", token.text):
            raise self.error(token, "e is also a symbol here; write 2*e - 1, or 2*10^-1")
        return self.build_at(token, decimal, token.text)

    def fraction(self, token: Token) -> sp.Expr:
        start, above = self.index, self.latex_argument()
        texts = [t.text for t in (*self.tokens[start : start + 2], *map(self.peek, range(3)))]
        if texts[:4] == ["{", "d", "{", "d"] and texts[4] in ("t", "x", "y", "z"):
            raise self.error(token, "this could be a derivative; write f'(t), or cancel the d")
        return self.multiply(token, [above, self.reciprocal(token, self.latex_argument())])

    def root(self, token: Token) -> sp.Expr:
        degree = sp.Integer(2)
        if self.next.text == "[":
            items = self.bracketed_items(self.take())
            degree = self.as_expression(token, items[0] if len(items) == 1 else items)
        is_bare = token.text == "√" and self.next.kind in ("name", "number")
        radicand = self.power() if token.text == "√" else self.latex_argument()
        if is_bare and self.next.kind == "name" and not self.next.gap:
            raise self.error(token, "it is unclear where this root ends; add brackets")
        return self.raise_to(token, radicand, self.reciprocal(token, degree))

    def latex_argument(self) -> sp.Expr:
        """Read an argument of a command. Without braces it is one character: \\frac12 is 1/2."""
        token = self.next
        if token.kind == "number" and len(token.text) > 1 and token.text.isdigit():
            self.tokens[self.index] = token._replace(text=token.text[1:])
            return decimal(token.text[0])
        return self.as_expression(token, self.atom())
