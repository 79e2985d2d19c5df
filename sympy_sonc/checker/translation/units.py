"""Quantities with units, as numbers. Each unit stands for its size in SymPy's base units.

Symbols have no dimension. The terms of a sum and the sides of a comparison must agree in theirs,
except that 0 has any.
"""

import sys

import sympy as sp

from ...base.messages import abbreviate, refusal
from ...base.trees import replaced
from ...errors import InvalidInputError
from .coercion import as_expression, nodes_of
from .unknowns import is_unknown

Dimension = dict[str, sp.Rational]  # the power of each base dimension

# Importing it is slow, and whoever has a quantity has already done so.
_UNITS = "sympy.physics.units"
# The functions whose value has the dimension of their arguments.
_ALIKE = (sp.Add, sp.Abs, sp.Max, sp.Min, sp.Mod, sp.re, sp.im, sp.conjugate)


def is_quantity(node: sp.Basic) -> bool:
    units = sys.modules.get(_UNITS)
    return units is not None and isinstance(node, (units.Quantity, units.prefixes.Prefix))


def without_units(*sides: sp.Expr) -> list[sp.Expr]:
    sizes = {
        node: as_expression(node.scale_factor) for node in nodes_of(*sides) if is_quantity(node)
    }
    if sizes:
        _common(list(sides), "sides")
    return [replaced(side, sizes) for side in sides]


def require_plain_scale(expr: sp.Expr) -> None:
    """A bound is a bare number. SymPy counts mass in grams, so that 1 newton would be 1000."""
    has_units = _UNITS in sys.modules and any(map(is_quantity, nodes_of(expr)))
    if has_units and "mass" in _dimension(expr):
        raise refusal(expr, "a bound is a number without a unit; divide by the unit that you want")


def _dimension(expr: sp.Expr) -> Dimension:
    if is_quantity(expr):
        from sympy.physics.units.systems.si import dimsys_SI

        dimension = getattr(expr, "dimension", 1)
        powers = dimsys_SI.get_dimensional_dependencies(dimension) if dimension != 1 else {}
        return {str(base.name): sp.S(power) for base, power in powers.items()}
    if is_unknown(expr) or not any(map(is_quantity, sp.preorder_traversal(expr))):
        return {}
    if isinstance(expr, _ALIKE):
        return _common(list(expr.args), "terms")
    if isinstance(expr, sp.Piecewise):
        for node in nodes_of(*(condition for _, condition in expr.args)):
            if node.is_Relational:
                _common(list(node.args), "sides")
        return _common([value for value, _ in expr.args], "branches")
    if expr.is_Pow and expr.exp.is_Rational:
        return {base: k * expr.exp for base, k in _dimension(expr.base).items() if expr.exp}
    parts = [*map(_dimension, expr.args)]
    if expr.is_Mul:
        total = {base: sum(part.get(base, 0) for part in parts) for base in set().union(*parts)}
        return {base: power for base, power in total.items() if power}
    if any(parts) and not isinstance(expr, sp.sign | sp.Heaviside):
        raise refusal(expr, "its arguments must have no dimension")
    return {}


def _common(parts: list[sp.Expr], what: str) -> Dimension:
    first, *others = [part for part in parts if part != 0] or parts
    dimension = _dimension(first)
    for other in others:
        if _dimension(other) != dimension:
            raise InvalidInputError(
                f"the {what} have different dimensions: {_described(first)}, "
                f"but {_described(other)}",
                other,
            )
    return dimension


def _described(expr: sp.Expr) -> str:
    dimension = sp.Mul(*(sp.Symbol(base) ** power for base, power in _dimension(expr).items()))
    return f"{abbreviate(expr)} has {'none' if dimension == 1 else dimension}"
