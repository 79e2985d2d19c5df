"""What each name in a text stands for, and which names may have been meant otherwise."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from ..errors import InvalidInputError
from ..reading.functions import TABLE
from ..reading.units import is_quantity
from ..trees import Named, build
from .tokens import Token

# By their names in lower case, which takes in Mathematica's spellings.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    head.__name__.lower(): partial(build, head)
    for head in (*TABLE, sp.re, sp.im, sp.conjugate)
    if not issubclass(head, Named | sp.UnevaluatedExpr)
}
_OTHER_NAMES = {
    "ln": "log",
    "arctan": "atan",
    "ceil": "ceiling",
    "sgn": "sign",
    "conj": "conjugate",
}
FUNCTIONS |= {other: FUNCTIONS[name] for other, name in _OTHER_NAMES.items()}
ROOTS = {"sqrt": sp.S.Half, "cbrt": sp.Rational(1, 3)}

# One of these shows that a text has units. The others might as well be symbols, unless two occur.
_PLAIN_UNITS = re.compile(
    r"(?:kilo|centi|milli|micro|nano)?(?:meter|gram|liter)s?|joule|watt|newton|pascal|kelvin|ampere"
)
_OTHER_UNITS = re.compile(
    r"(?:second|millisecond|minute|hour|day|mile|yard|pound)s?|inch|foot|feet"
)
_UNREAD_FUNCTIONS = {"erf", "lg", "arcsin", "arccos", "asin", "acos", "tg", "ctg", "Pi"}


class Names:
    """The names of one claim and its constraints. A name is a symbol unless it is declared."""

    def __init__(self, declared: Iterable[Any], positive: bool) -> None:
        listed = [declared] if isinstance(declared, sp.Basic | type) else list(declared)
        kinds = sp.Symbol | sp.IndexedBase | UndefinedFunction
        if not all(isinstance(thing, kinds) or is_quantity(thing) for thing in listed):
            raise InvalidInputError(
                "`symbols` must hold SymPy symbols, functions, indexed bases or units", declared
            )
        self.declared: dict[str, Any] = {str(thing.name): thing for thing in listed}
        self.symbols: dict[str, sp.Symbol] = {}  # the others, as they are met
        self.implied: dict[str, Any] = {}  # what a text shows a name to be, by how it is used
        self._assumptions = {"positive": True} if positive else {}

    def __getitem__(self, name: str) -> Any:
        if name in self.declared or name in self.implied:
            return self.declared.get(name) or self.implied[name]
        if name not in self.symbols:
            self.symbols[name] = sp.Symbol(name, **self._assumptions)
        return self.symbols[name]

    def notice(self, tokens: Sequence[Token]) -> None:
        """Learn from a text which names are functions, indexed bases, constants or units."""
        words = {token.text for token in tokens if token.kind == "name"} - self.declared.keys()
        units = {word for word in words if _PLAIN_UNITS.fullmatch(word)}
        others = {word for word in words if _OTHER_UNITS.fullmatch(word)}
        if units or len(others) > 1:
            from sympy.physics import units as known

            self.implied |= {w: getattr(known, w) for w in units | others if hasattr(known, w)}
        for k, token in enumerate(tokens[:-1]):
            if token.kind != "name" or token.text not in words or tokens[k + 1].kind in "+-*/":
                continue
            name, before, after = token.text, tokens[max(k - 2, 0)], tokens[k + 1 : k + 5]
            kinds = [t.kind for t in after]
            if kinds[0] == "'" or (before.text in ("Derivative", "diff") and kinds[0] == "("):
                if not is_function(name):
                    self.implied[name] = sp.Function(name)
            elif after[0].text == "[" and is_function(name):
                self.implied["Pi"] = sp.pi
            elif (
                after[0].text == "[" and not after[0].follows_space and kinds[2:3] in ([")"], [","])
            ):
                if len(name) < 3 or name.islower():
                    self.implied[name] = sp.IndexedBase(name, **self._assumptions)
            elif name in ("e", "E") and kinds[0] == "^" and _has_name(tokens, k + 2):
                self.implied[name] = sp.E

    def joined(self, name: str) -> list[str]:
        """In x^2 + y^2 - 2xy, the name xy is surely not meant as a third symbol."""
        pieces = re.findall(r"\D\d*", name)
        known = self.symbols.keys() | self.declared.keys()
        return pieces if len(pieces) > 1 and known.issuperset(pieces) else []

    def doubt(self) -> str | None:
        """Why a name might not be the symbol that it was read as.

        A proof holds whatever a symbol stands for, so this matters only to a counterexample.
        """
        for name in self.symbols:
            pieces = re.findall(r"\D\d*", name)
            others = [other for other in (*self.symbols, *self.declared) if other != name]
            near = {p for other in others if len(other) <= 4 for p in re.findall(r"\D\d*", other)}
            if 1 < len(pieces) <= 4 and name[0].isalpha() and "_" not in name and near & {*pieces}:
                return f"{name} was read as one symbol; write {'*'.join(pieces)} for a product"
            glued = any(name[:-k].lower() in (*FUNCTIONS, *ROOTS) for k in (1, 2))
            if name in _UNREAD_FUNCTIONS or (glued and not name.startswith(("re", "im"))):
                return f"{name} was read as a symbol; write a function's argument in brackets"
        return None


def is_function(name: str) -> bool:
    return name.lower() in FUNCTIONS or name.lower() in ROOTS


def _has_name(tokens: Sequence[Token], start: int) -> bool:
    """Whether the exponent that starts here is more than a number."""
    depth = 0
    for token in tokens[start : start + 50]:
        depth += {"(": 1, ")": -1}.get(token.kind, 0)
        if token.kind == "name" or (depth <= 0 and token.kind not in ("+", "-")):
            return token.kind == "name"
    return False
