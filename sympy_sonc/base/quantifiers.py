"""`ForAll` and `Exists`, as SymPy Booleans. The assumptions of a bound symbol are its range.

>>> x, c = sp.symbols("x c", real=True)
>>> ForAll(x, x**2 >= c).free_symbols, ForAll(x, x**2 >= c).subs({c: 0, x: 5})
({c}, ForAll(x, True))
"""

from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..errors import InvalidInputError
from .messages import abbreviate
from .trees import build, replaced


class Quantifier(Boolean):
    """A statement about all values of some symbols, or about some."""

    _sign: str  # in LaTeX

    def __new__(cls, symbols: Any, statement: Any) -> Any:
        bound = tuple(symbols) if isinstance(symbols, list | tuple | sp.Tuple) else (symbols,)
        if (
            not bound
            or not all(isinstance(x, sp.Symbol) for x in bound)
            or len({*bound}) < len(bound)
        ):
            raise InvalidInputError(
                f"{cls.__name__} binds a symbol, or a list of distinct symbols, "
                f"not {abbreviate(symbols)}",
                symbols,
            )
        if isinstance(statement, tuple) and all(isinstance(part, Boolean) for part in statement):
            statement = build(sp.And, *statement)  # a chain, as `parse` gives it
        if not isinstance(statement, Boolean) or isinstance(statement, sp.Expr):
            raise InvalidInputError(
                f"{cls.__name__} takes a statement such as an inequality, Eq or Ne, "
                f"not {abbreviate(statement)}",
                statement,
            )
        return sp.Basic.__new__(cls, sp.Tuple(*bound), statement)

    @property
    def variables(self) -> tuple[sp.Symbol, ...]:
        return tuple(self.args[0])

    bound_symbols = variables

    @property
    def statement(self) -> Boolean:
        return self.args[1]

    @property
    def free_symbols(self) -> set[sp.Basic]:
        return set(self.statement.free_symbols) - set(self.variables)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> Quantifier:
        """A bound symbol is never replaced, and is renamed if the new expression has it."""
        if old.free_symbols & set(self.variables):
            return self
        renamed = {
            x: sp.Dummy(x.name, **x.assumptions0) for x in self.variables if x in new.free_symbols
        }
        symbols = [renamed.get(x, x) for x in self.variables]
        return type(self)(symbols, replaced(self.statement, renamed)._subs(old, new))

    def _sympystr(self, printer: Any) -> str:
        symbols = self.variables[0] if len(self.variables) == 1 else list(self.variables)
        return f"{type(self).__name__}({printer._print(symbols)}, {printer._print(self.statement)})"

    def _latex(self, printer: Any) -> str:
        symbols = ", ".join(map(printer._print, self.variables))
        return rf"{self._sign} {symbols} \left({printer._print(self.statement)}\right)"


class ForAll(Quantifier):
    """The statement holds for all values of the symbols that their assumptions allow."""

    _sign = r"\forall"


class Exists(Quantifier):
    """The statement is true for some values of the symbols that their assumptions allow."""

    _sign = r"\exists"
