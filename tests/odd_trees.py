"""Seeded expressions and claims of every kind that is read, built with and without evaluation."""

import random

import sympy as sp
from evaluation import Undefined, holds, mp

from sympy_sonc.checker.translation import expressions

ASSUMPTIONS = ["", "real", "real", "positive", "positive", "nonnegative", "negative", "nonpositive"]
ASSUMPTIONS += ["nonzero", "integer", "integer positive", "integer nonnegative", "complex"]
CONSTANTS = [sp.pi, sp.E, sp.sqrt(2), sp.cbrt(3), sp.log(2), sp.cos(2), sp.GoldenRatio]
CONSTANTS += [sp.Float(0.5), sp.Float(0.1), sp.Float(-2.25), 1 - sp.sqrt(5), 1 / sp.pi]
POWERS = [*map(sp.S, (2, 2, 2, 3, -1, -1, -2, 0, 1, 0.5, 2.0))]
POWERS += [*map(sp.S, ("1/2", "1/2", "-1/2", "1/3", "3/2", "2/3"))]
# These have an order or a narrow domain, and are compared with mpmath in test_function_rows.py.
SPECIAL = (sp.polygamma, sp.expint, sp.besselj, sp.besseli, sp.elliptic_k, sp.elliptic_e)
FUNCTIONS = [f for f in (*expressions.FUNCTIONS, *expressions.ABBREVIATIONS) if f not in SPECIAL]
ALGEBRAIC = [sp.Abs, sp.Max, sp.Min]
TWO_ARGUMENTS = (sp.Max, sp.Min, sp.Mod, sp.atan2)
VALUES = [0, 1, -1, 2, -2, 3, 0.5, -0.5, 0.25, 1.5, -3, 5, 0.125, -1.75]


class Drawer:
    def __init__(self, seed, functions=FUNCTIONS, assumptions=ASSUMPTIONS):
        self.draw, self.functions = random.Random(seed), functions
        self.symbols = [
            sp.Symbol(name, **dict.fromkeys(self.draw.choice(assumptions).split(), True))
            for name in "xyz"[: self.draw.randint(1, 3)]
        ]
        self.evaluate = self.draw.random() < 0.5

    def tree(self, depth):
        draw = self.draw
        if depth == 0 or draw.random() < 0.1:
            return self.leaf()
        kind = draw.choices(["add", "mul", "pow", "function", "other"], [5, 4, 4, 4, 1])[0]
        first, second = self.tree(depth - 1), self.tree(draw.randrange(depth))
        if kind == "function":
            head = draw.choice(self.functions)
            return self.built(head, *((first, second) if head in TWO_ARGUMENTS else (first,)))
        if kind == "other" and self.functions is FUNCTIONS:
            if draw.random() < 0.5:
                return self.built(sp.Pow, draw.choice([sp.S(2), sp.S.Half, sp.E, second]), first)
            return self.built(sp.Piecewise, (first, self.relation(depth - 1)), (second, True))
        if kind == "pow":
            return self.built(sp.Pow, first, draw.choice(POWERS))
        return self.built(sp.Mul if kind == "mul" else sp.Add, first, second)

    def leaf(self):
        chance, symbol = self.draw.random(), self.draw.choice(self.symbols)
        if chance < 0.25:
            return sp.Rational(self.draw.randint(-4, 5), self.draw.choice([1, 1, 2, 3]))
        if chance < 0.33:
            return self.draw.choice(CONSTANTS)
        if symbol.is_complex and not symbol.is_real:
            other = self.draw.choice([symbol + 1, symbol**2, symbol * sp.conjugate(symbol) + sp.I])
            return self.draw.choice([sp.re, sp.im, sp.Abs])(self.draw.choice([symbol, other]))
        return symbol

    def built(self, head, *args):
        try:
            if head is sp.UnevaluatedExpr:
                return head(*args)
            built = head(*args, evaluate=self.evaluate)
        except Exception:  # SymPy refuses some, such as a Max of what is not real
            return self.leaf()
        is_tame = not built.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds)
        return built if is_tame else self.leaf()

    def relation(self, depth, relations=(">=", ">", "<=", "<")):
        sides = self.tree(depth), self.tree(self.draw.randint(0, depth))
        return sp.Rel(*sides, self.draw.choice(relations), evaluate=False)

    def statement(self, depth):
        if self.draw.random() < 0.8:
            return self.relation(depth, (">=", ">=", ">=", ">", "<=", "<", "!=", "=="))
        parts = [self.relation(depth - 1), self.relation(depth - 1)]
        head = self.draw.choice([sp.And, sp.Or, sp.Implies, sp.Not])
        return head(*parts[: 1 if head is sp.Not else 2], evaluate=False)

    def point(self):
        return {symbol: self.value(symbol) for symbol in self.symbols}

    def value(self, symbol):
        """Often a small number, so that ties and poles are met."""
        x = self.draw.choice(VALUES) if self.draw.random() < 0.6 else self.draw.gauss(0, 2)
        x = round(x) if symbol.is_integer else x
        if symbol.is_nonnegative or symbol.is_nonpositive:
            x = abs(x) if symbol.is_nonnegative else -abs(x)
        if symbol.is_nonzero and not x:
            return self.value(symbol)
        is_complex = symbol.is_complex and not symbol.is_real
        return mp.mpc(x, self.draw.choice(VALUES)) if is_complex else mp.mpf(x)

    def points(self, given=(), count=12):
        """Points at which the constraints surely hold."""
        for _ in range(count):
            point = self.point()
            try:
                if all(holds(constraint, point) for constraint in given):
                    yield point
            except Undefined:
                continue
