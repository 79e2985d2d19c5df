"""Random trees, written as people write them in six notations, and their values.

A tree is a tuple: the name of a SymPy class, and then the arguments. A leaf is a name or a
Fraction. Nothing here shares code with the reader, or with SymPy's printers.
"""

from fractions import Fraction

import sympy as sp
from evaluation import RELATIONS, Undefined, mp

SYMBOLS = ["x", "y", "a", "b", "alpha", "t_1", "t_2"]
UNARY = ["sin", "cos", "tan", "tanh", "atan", "asinh", "exp", "log", "erf", "floor", "sqrt"]
UNARY += ["gamma", "factorial", "Abs", "Abs", "Abs", "Abs"]
SUM, PRODUCT, POWER, ATOM = range(4)  # how tightly a piece of text binds


def tree(draw, depth, names=SYMBOLS):
    if depth == 0 or draw.random() < 0.1:
        if draw.random() < 0.7:
            return draw.choice([*names, "pi"])
        return Fraction(draw.choice([1, 2, 2, 3, 7, 10, 12]), draw.choice([1, 1, 1, 4]))
    first, second = tree(draw, depth - 1, names), tree(draw, draw.randrange(depth), names)
    first, second = draw.sample([first, second], 2)
    kind = draw.choices(
        ["Add", "Sub", "Mul", "Div", "Neg", "Pow", "unary", "binary", "series"],
        [3, 3, 6, 2, 1, 3, 6, 1, 1],
    )[0]
    if kind == "Pow":
        return kind, first, draw.choice([Fraction(2), Fraction(3), ("Neg", Fraction(1)), second])
    if kind == "unary":
        return draw.choice(UNARY), first
    if kind == "binary":
        head = draw.choice(["Max", "Min", "binomial", "log", "atan2"])
        return head, first, draw.choice([Fraction(2), Fraction(10), second])
    if kind == "series" and "k" not in names:
        term = "Add", "k", tree(draw, depth - 1, [*names, "k", "k"])
        return draw.choice(["Sum", "Product"]), term, Fraction(draw.randrange(2)), Fraction(3)
    return ("Neg", first) if kind in ("Neg", "series") else (kind, first, second)


def as_tree(expr):
    if expr.is_Rational:
        return Fraction(expr.p, expr.q)
    if expr.is_Atom:
        return {"α": "alpha", "t1": "t_1", "t2": "t_2"}.get(str(expr), str(expr))
    if isinstance(expr, sp.Sum | sp.Product):
        [(_, first, last)] = expr.limits
        return type(expr).__name__, *map(as_tree, (expr.function, first, last))
    return type(expr).__name__, *map(as_tree, expr.args)


_OPERATIONS = {
    "Add": lambda *terms: mp.fsum(terms),
    "Mul": lambda *factors: mp.fprod(factors),
    "Sub": lambda u, v: u - v,
    "Div": lambda u, v: u / v,
    "Neg": lambda u: -u,
    "Pow": mp.power,
    "Abs": abs,
    "Max": lambda *us: max(us),
    "Min": lambda *us: min(us),
}


def value(node, point):
    """Raises Undefined where a part is not a real number of moderate size, or near a jump."""
    if isinstance(node, Fraction):
        return mp.mpf(node.numerator) / node.denominator
    if isinstance(node, str):
        return {"pi": +mp.pi, "E": +mp.e, **point}[node]
    head, *args = node
    if head in ("Sum", "Product"):
        terms = [
            value(args[0], point | {"k": mp.mpf(k)})
            for k in range(*map(int, (args[1], args[2] + 1)))
        ]
        return mp.fsum(terms) if head == "Sum" else mp.fprod(terms)
    args = [value(arg, point) for arg in args]
    if head == "floor" and 0 < abs(args[0] - mp.nint(args[0])) < 1e-20:
        raise Undefined
    try:
        result = (_OPERATIONS.get(head) or getattr(mp, head))(*args)
    except ZeroDivisionError, ValueError:
        raise Undefined from None
    if not isinstance(result, mp.mpf) or not abs(result) < 1e9 or 0 < abs(result) < 1e-9:
        raise Undefined
    return result


class Python:
    """Each method that writes a node returns its text, and how tightly that binds."""

    power_mark, times, over, minus = "**", ["*", " * "], "/", "-"
    relations = {mark: mark for mark in RELATIONS}
    names = {"Abs": "abs", "Max": "max", "Min": "min"}

    def __init__(self, draw):
        self.draw, self.space = draw, draw.choice(["", " "])

    def text(self, node, tightness=SUM):
        text, binding = self.written(node)
        return text if binding >= tightness else self.bracket(text)

    def bracket(self, text):
        return f"({text})"

    def written(self, node):
        if isinstance(node, Fraction):
            return str(node.numerator if node.denominator == 1 else float(node)), ATOM
        if isinstance(node, str):
            return self.names.get(node, node), ATOM
        head, *args = node
        if head in ("Add", "Sub"):
            mark = f"{self.space}{'+' if head == 'Add' else self.minus}{self.space}"
            return self.text(args[0]) + mark + self.text(args[1], PRODUCT), SUM
        if head == "Neg":
            return self.minus + self.text(args[0], PRODUCT), SUM
        if head in ("Sum", "Product"):
            return self.series(head, *args)
        own = {"Mul": self.product, "Div": self.quotient, "Pow": self.power}.get(head)
        return own(*args) if own else self.call(head, *args)

    def product(self, u, v):
        return self.text(u, PRODUCT) + self.draw.choice(self.times) + self.text(v, POWER), PRODUCT

    def quotient(self, u, v):
        return self.text(u, PRODUCT) + self.over + self.text(v, POWER), PRODUCT

    def power(self, u, v):
        return self.text(u, ATOM) + self.power_mark + self.text(v, ATOM), POWER

    def call(self, head, *args):
        return f"{self.names.get(head, head)}({', '.join(map(self.text, args))})", ATOM

    def series(self, head, term, first, last):
        return f"{head}({self.text(term)}, (k, {first}, {last}))", ATOM


class Matlab(Python):
    power_mark, times, over = ".^", [".*", "*"], "./"
    relations = Python.relations | {"!=": "~="}
    names = Python.names | {"binomial": "nchoosek"}


class Plain(Python):
    power_mark = "^"
    relations = Python.relations | {"==": "="}
    names = Python.names | {"atan": "arctan"}

    def product(self, u, v):
        """Side by side, where the manual says that this is a product."""
        left, right = self.text(u, POWER), self.text(v, POWER)
        is_letter = isinstance(u, str) or (left[-1].isalnum() and not isinstance(u, Fraction))
        if right[0].isdigit() or (is_letter and right[0] == "(") or self.draw.random() < 0.2:
            return left + self.draw.choice(self.times) + right, PRODUCT
        is_glued = isinstance(u, Fraction) and right[0] != "e" or left[-1] + right[0] == ")("
        return f"{left}{'' if is_glued else ' '}{right}", PRODUCT

    def call(self, head, *args):
        if head == "Abs":
            return f"|{self.text(args[0])}|", ATOM
        if head == "factorial":
            return self.bracket(f"{self.text(args[0], ATOM)}!"), ATOM
        if head == "exp" and args[0] in SYMBOLS:
            return self.power("e", args[0])
        if head == "log" and len(args) == 2 and args[1] in (2, 10):
            return super().call(self.draw.choice(["log", "log_"]) + str(args[1]), args[0])
        return super().call(head, *args)


class Unicode(Plain):
    times, minus = ["·", " × "], "−"
    relations = Plain.relations | {">=": "≥", "<=": "≤", "!=": "≠"}
    names = Plain.names | {"alpha": "α", "pi": "π", "t_1": "t₁", "t_2": "t₂", "gamma": "Γ"}

    def power(self, u, v):
        exponent = self.text(v)
        if set(exponent) <= set("0123456789−xyab"):
            raised = exponent.translate(str.maketrans("0123456789−xyab", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ˣʸᵃᵇ"))
            return self.text(u, ATOM) + raised, POWER
        return super().power(u, v)

    def call(self, head, *args):
        if head == "sqrt":
            return f"√({self.text(args[0])})", POWER
        if head == "floor":
            return f"⌊{self.text(args[0])}⌋", ATOM
        return super().call(head, *args)


class Mathematica(Plain):
    relations = Python.relations
    names = {"pi": "Pi", "atan": "ArcTan", "atan2": "ArcTan", "asinh": "ArcSinh"}

    def call(self, head, *args):
        arguments = ", ".join(map(self.text, args[::-1] if head in ("log", "atan2") else args))
        return f"{self.names.get(head, head.capitalize())}[{arguments}]", ATOM

    def series(self, head, term, first, last):
        return f"{head}[{self.text(term)}, {{k, {first}, {last}}}]", ATOM

    def written(self, node):
        # Pi is the constant only in a text that is plainly Mathematica's.
        return ("Abs[Pi]", ATOM) if node == "pi" else super().written(node)


class Latex(Plain):
    times = [r" \cdot ", r" \times "]
    relations = Plain.relations | {">=": r"\geq", "<=": r"\le", "!=": r"\neq"}
    names = {"alpha": r"\alpha ", "pi": r"\pi ", "t_2": "t_{2}", "gamma": r"\Gamma"}
    names |= {name: "\\" + name for name in ["sin", "cos", "tan", "tanh", "exp"]}
    names |= {"Max": r"\max", "Min": r"\min", "log": r"\ln", "atan": r"\arctan"}

    def bracket(self, text):
        return self.draw.choice(["({})", r"\left({}\right)", r"\bigl({}\bigr)"]).format(text)

    def product(self, u, v):
        left, right = self.text(u, POWER), self.text(v, POWER)
        is_bracket = right.startswith(("(", r"\left(", r"\bigl("))
        may_be_call = is_bracket and isinstance(u, str)
        is_mixed = isinstance(u, Fraction) and right.startswith(r"\frac")
        if right[0].isdigit() or may_be_call or is_mixed or self.draw.random() < 0.2:
            return left + self.draw.choice(self.times) + right, PRODUCT
        is_glued = isinstance(u, Fraction) or (isinstance(u, str) and isinstance(v, str))
        return left + self.draw.choice(["" if is_glued else " ", " ", r"\,"]) + right, PRODUCT

    def quotient(self, u, v):
        return rf"\frac{{{self.text(u)}}}{{{self.text(v)}}}", POWER

    def power(self, u, v):
        return f"{self.text(u, ATOM)}^{{{self.text(v)}}}", POWER

    def call(self, head, *args):
        inner = [*map(self.text, args)]
        forms = {
            "Abs": self.draw.choice([r"\left|{}\right|", r"\lvert {}\rvert ", "|{}|"]),
            "sqrt": r"\sqrt{{{}}}",
            "floor": r"\lfloor {}\rfloor ",
            "binomial": r"\binom{{{}}}{{{}}}",
        }
        if head in forms:
            return forms[head].format(*inner), ATOM
        if head == "factorial":
            return super().call(head, *args)
        name = self.names.get(head, rf"\operatorname{{{head}}}")
        if head == "log" and len(inner) == 2:
            name = rf"\log_{{{inner.pop()}}}"
        if head in ("sin", "cos", "log") and isinstance(args[0], str):
            return f"{name} {inner[0]}", SUM
        return name + self.bracket(", ".join(inner)), POWER

    def series(self, head, term, first, last):
        mark = r"\sum" if head == "Sum" else r"\prod"
        return f"{mark}_{{k={first}}}^{{{last}}} {self.text(term, POWER)}", SUM


NOTATIONS = [Python, Matlab, Plain, Unicode, Mathematica, Latex]
