"""Sums, products and powers that stay within the limits and keep their poles.

SymPy evaluates as it builds. So each power and product is measured before it is made. And where
evaluation would cancel a divisor or a root, as in x^3/x or sqrt(x)^2, the formula is kept as it
was written: the claim is not about the points where that is undefined.

Each method raises ValueError, with the reason, at what it cannot build.
"""

from collections.abc import Sequence

import sympy as sp

from ..base.limits import MAX_BITS, MAX_DEGREE, MAX_DIGITS
from ..base.trees import build, tidy
from ..symbolic.numbers import enclose, is_constant

Restriction = tuple[str, sp.Expr]  # what must be nonzero, be nonnegative, or simply exist

_NONE: frozenset[Restriction] = frozenset()
_MOST_BITS_IN_A_ROOT = 2_000  # SymPy factors the base of a root


class ExpressionBuilder:
    """A builder of expressions, which remembers where each one is defined."""

    def __init__(self) -> None:
        self._restrictions: dict[sp.Expr, frozenset[Restriction]] = {}

    def sum(self, terms: Sequence[sp.Expr]) -> sp.Expr:
        return self._combine(sp.Add, terms) if len(terms) > 1 else terms[0]

    def product(self, factors: Sequence[sp.Expr]) -> sp.Expr:
        if sum(map(_bits, factors)) > 2 * MAX_BITS:
            raise ValueError(f"the product passes the limit of {MAX_DIGITS:,} digits")
        factors = [factor for factor in factors if factor is not sp.S.One] or [sp.S.One]
        return self._combine(sp.Mul, factors) if len(factors) > 1 else factors[0]

    def power(self, base: sp.Expr, power: sp.Expr) -> sp.Expr:
        if base.is_Symbol and power.is_Integer and 0 < power.p <= MAX_DEGREE:
            return base**power
        if power.is_Rational:
            size = max(abs(power.p) // power.q, 1)
            if max(size, power.q // 10) > MAX_DEGREE or size * _bits(base) > MAX_BITS:
                raise ValueError(
                    f"the power passes the limits (degree {MAX_DEGREE:,}, {MAX_DIGITS:,} digits)"
                )
            if base == 0 and power < 0:
                raise ValueError("division by zero")
        written = build(sp.exp, power) if base is sp.E else build(sp.Pow, base, power)
        if is_constant(written) and not (base.is_Rational and power.is_Integer) and base != 0:
            enclose(written, 64)
        if not power.is_Rational or (power.q > 1 and _bits(base) * power.q > _MOST_BITS_IN_A_ROOT):
            return written
        return self._combine(sp.Pow, [base, power])

    def _combine(self, head: type, args: Sequence[sp.Expr]) -> sp.Expr:
        """Let SymPy evaluate the node, unless that would lose a restriction."""
        needed = self._own_restrictions(head, args).union(*map(self._restrictions_of, args))
        if not any(kind == "as written" for kind, _ in needed):
            evaluated = head(*args)
            if not needed or needed <= self._restrictions_of(evaluated):
                return evaluated
        return tidy(head, args)

    def _restrictions_of(self, expr: sp.Expr) -> frozenset[Restriction]:
        """Find what must hold for the expression to be defined."""
        if expr.is_Atom:
            return _NONE
        if expr not in self._restrictions:
            if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational):
                found = self._own_restrictions(expr.func, expr.args).union(
                    *map(self._restrictions_of, expr.args)
                )
            elif self._may_be_huge(expr):
                found = frozenset({("as written", expr)})
            elif expr.func in (sp.Abs, sp.exp) and not expr.has(sp.log):
                found = self._restrictions_of(expr.args[0])
            else:
                found = frozenset({("exists", expr)})
            self._restrictions[expr] = found
        return self._restrictions[expr]

    def _may_be_huge(self, expr: sp.Expr) -> bool:
        """Tell whether it may be a tower such as ((9!)!)!, which SymPy would approximate."""
        if expr.is_number:
            return not all(map(is_constant, expr.args))
        parts = [self._restrictions_of(arg) for arg in expr.args if isinstance(arg, sp.Expr)]
        return any(kind == "as written" for part in parts for kind, _ in part)

    def _own_restrictions(self, head: type, args: Sequence[sp.Expr]) -> frozenset[Restriction]:
        """Find what this one node asks of its arguments."""
        if head is not sp.Pow:
            return _NONE
        base, power = args
        if power.q > 1 and _bits(base) * power.q > _MOST_BITS_IN_A_ROOT:
            return frozenset({("as written", base)})
        factors = [f.base if f.is_Pow else f for f in sp.Mul.make_args(base)]
        factors = [f for f in factors if not (f.is_Atom and f.is_positive)]
        found = {("nonzero", f) for f in factors if power < 0 and not f.is_Rational}
        if power.q > 1 and not all(f.is_Atom and f.is_nonnegative for f in factors):
            found.add(("nonnegative", base.as_content_primitive()[1] if base.is_Mul else base))
        return frozenset(found)


def _bits(expr: sp.Expr) -> int:
    """Count the bits of the numbers that SymPy would multiply out."""
    if expr.is_Rational:
        return int(max(expr.p.bit_length(), expr.q.bit_length()) - 1)
    if expr.is_Pow and expr.base.is_Rational:
        return _bits(expr.base)
    return sum(map(_bits, expr.args)) if expr.is_Mul else 0
