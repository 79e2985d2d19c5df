"""SymPy expressions and statements as trees. Only listed heads are built, and none is evaluated."""

from typing import Any

import sympy as sp
from sympy.assumptions import AppliedPredicate
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import Boolean
from sympy.matrices.expressions.matexpr import MatrixElement

from ..base.budget import spend
from ..base.limits import MAX_BITS, MAX_DIGITS, MAX_NESTING
from ..base.messages import abbreviate
from ..base.quantifiers import Exists, ForAll
from ..base.trees import build, indexed_base
from ..checker.context import Context
from ..checker.evaluation import enclosure
from ..checker.translation.coercion import CONNECTIVES, to_mpq, to_sympy
from ..checker.translation.expressions import (
    ABBREVIATIONS,
    CONSTANTS,
    COUNTING,
    FUNCTIONS,
    Translator,
)
from ..checker.translation.units import is_quantity
from ..errors import InvalidInputError
from .codecs import INDEX, RATIONAL, expect, fields
from .term_table import read_root


def _by_name(*heads: type) -> dict[str, type]:
    return {head.__name__: head for head in heads}


_ATOMS = {str(atom): atom for atom in (*CONSTANTS, sp.I, sp.oo, -sp.oo, sp.true, sp.false)}
_ON_EXPRESSIONS = _by_name(
    *(sp.Add, sp.Mul, sp.Pow, sp.re, sp.im, sp.conjugate),
    *(sp.Ge, sp.Gt, sp.Le, sp.Lt, sp.Eq, sp.Ne),
    *FUNCTIONS,
    *ABBREVIATIONS,
    *COUNTING,
)
_ON_STATEMENTS = _by_name(*CONNECTIVES)
_STRUCTURES = _by_name(sp.Indexed, sp.Tuple, sp.Piecewise, ExprCondPair, sp.Derivative, sp.Subs)
_STRUCTURES |= _by_name(sp.Sum, sp.Product, sp.Integral)
# SymPy compares a subscript with the shape, so inside these there may be only sums and products.
_SHAPED = _by_name(sp.IndexedBase, sp.Idx, MatrixElement, sp.MatrixSymbol)
_INSIDE_SHAPED = _SHAPED | _by_name(sp.Add, sp.Mul, sp.Tuple, sp.Indexed)
_QUANTIFIERS = _by_name(ForAll, Exists)
_HEADS = _QUANTIFIERS | _ON_EXPRESSIONS | _ON_STATEMENTS | _STRUCTURES | _SHAPED
_PREDICATES = {"integer": sp.Q.integer, "real": sp.Q.real}
# Any other keyword would become an attribute of the class, such as is_Mul.
_FACTS = """algebraic antihermitian commutative complex composite even extended_negative
    extended_nonnegative extended_nonpositive extended_nonzero extended_positive extended_real
    finite hermitian imaginary infinite integer irrational negative noninteger nonnegative
    nonpositive nonzero odd polar positive prime rational real transcendental zero"""


class TreeWriter:
    def __init__(self) -> None:
        self._numbers: dict[sp.Symbol, int] = {}

    def write(self, tree: sp.Basic) -> Any:
        if tree.is_Rational:
            return RATIONAL.write(to_mpq(tree))
        if isinstance(tree, sp.Symbol):
            return self._numbers.setdefault(tree, len(self._numbers))
        if isinstance(tree, Str):
            return ["Name", tree.name]
        if isinstance(tree, sp.CRootOf):
            return ["CRootOf", [str(c) for c in tree.poly.all_coeffs()], int(tree.index)]
        if isinstance(tree, sp.MatrixBase):
            return ["Matrix", *([*map(self.write, row)] for row in tree.tolist())]
        if isinstance(tree, AppliedPredicate):
            return ["Q", str(tree.function.name), self.write(tree.arguments[0])]
        if is_quantity(tree):
            return ["Quantity", str(tree.name)]
        if not tree.args and tree in _ATOMS.values():
            return [str(tree)]
        args = [*map(self.write, tree.args)]
        if isinstance(tree, AppliedUndef):
            return ["Function", tree.name, dict(sorted(tree.func._kwargs.items())), *args]
        if isinstance(tree, sp.IndexedBase) and tree.assumptions0 != tree.label.assumptions0:
            return ["AssumedBase", dict(sorted(tree.assumptions0.items())), *args]
        if _HEADS.get(type(tree).__name__) is not type(tree):
            raise InvalidInputError(f"{abbreviate(tree)} cannot be saved; use a plain symbol", tree)
        return [type(tree).__name__, *args]

    def symbols(self) -> list[dict[str, Any]]:
        return [
            {
                "name": symbol.name,
                "assumptions": dict(sorted(symbol._assumptions_orig.items())),
                "dummy": str(symbol.dummy_index) if symbol.is_Dummy else None,
            }
            for symbol in self._numbers
        ]


class TreeReader:
    def __init__(self, symbols: Any) -> None:
        self._symbols = [*map(_symbol, expect(symbols, list))]
        self._translator = Translator()

    def expression(self, data: Any) -> sp.Expr:
        return _expression(self._read(data, 2 * MAX_NESTING, _HEADS), "a comparison")

    def statement(self, data: Any) -> sp.Basic:
        if expect(data, list)[:1] != ["Matrix"]:
            return _statement(self._read(data, 2 * MAX_NESTING, _HEADS), "a statement")
        rows = [[*map(self.expression, expect(row, list))] for row in data[1:]]
        if {*map(len, rows)} != {len(rows)}:
            raise ValueError("a matrix is not square")
        return sp.ImmutableMatrix(rows)

    def _read(self, data: Any, depth: int, heads: dict[str, type]) -> sp.Basic:
        spend(100)
        if type(data) is int:
            return self._symbols[INDEX.read(data)]
        if type(data) is str:
            number = RATIONAL.read(data)
            if max(number.numerator.bit_length(), number.denominator.bit_length()) > MAX_BITS:
                raise ValueError("a number in the claim is too long")
            return to_sympy(number)
        head, *args = expect(data, list)
        if expect(head, str) in _ATOMS and not args:
            return _ATOMS[head]
        if head == "Name" and heads is _INSIDE_SHAPED:
            return Str(*map(_name, args))
        if head in ("CRootOf", "Quantity"):
            return _root(*read_root(*args)) if head == "CRootOf" else _quantity(*args)
        if not depth:
            raise ValueError(f"an expression is nested more than {MAX_NESTING} deep")

        def parts(first: int, allowed: dict[str, type] = heads) -> list[sp.Basic]:
            return [self._read(arg, depth - 1, allowed) for arg in args[first:]]

        if head == "Q":
            return _PREDICATES[args[0]](*(_expression(part, head) for part in parts(1)))
        if head == "Function":
            function = sp.Function(_name(args[0]), **_assumptions(args[1], _FACTS.split()))
            return build(function, *(_expression(part, head) for part in parts(2)))
        if head == "AssumedBase":
            return indexed_base(tuple(parts(1, _INSIDE_SHAPED)), _assumptions(args[0]))
        if head in _QUANTIFIERS:
            symbols, statement = parts(0)
            return _QUANTIFIERS[head](symbols, statement)
        if head not in heads:
            raise ValueError(f"unknown operation {abbreviate(repr(head), 40)}")
        if head in _ON_STATEMENTS:
            return build(heads[head], *(_statement(part, head) for part in parts(0)))
        if head in _ON_EXPRESSIONS:
            return self._not_huge(
                build(heads[head], *(_expression(part, head) for part in parts(0)))
            )
        return build(heads[head], *parts(0, _INSIDE_SHAPED if head in _SHAPED else heads))

    def _not_huge(self, node: sp.Basic) -> sp.Basic:
        """SymPy evaluates numbers when it sorts, so a tower of powers must not get that far."""
        if (node.is_Pow or node.is_Function) and node.is_number:
            for part in self._translator.parts(node):
                size = max(map(abs, enclosure(part, bits=MAX_BITS // 12)))
                if size > 2**MAX_BITS and Context().has_value(part):
                    raise ValueError(f"a number has more than {MAX_DIGITS:,} digits")
        return node


def _expression(tree: sp.Basic, parent: str) -> sp.Expr:
    if not isinstance(tree, sp.Expr) or tree.is_Matrix:
        raise ValueError(f"an argument of {parent} is not an expression")
    return tree


def _statement(tree: sp.Basic, parent: str) -> sp.Basic:
    if not isinstance(tree, Boolean) or isinstance(tree, sp.Expr):
        raise ValueError(f"{parent} holds something that is neither true nor false")
    return tree


def _name(data: Any) -> str:
    if not expect(data, str).isprintable():
        raise ValueError("a name has a control character")
    return str(data)


def _assumptions(data: Any, known: list[str] | None = None) -> dict[str, Any]:
    for fact, value in expect(data, dict).items():
        if not (fact in known if known else fact.isidentifier()) or type(value) not in (
            bool,
            type(None),
        ):
            raise ValueError(f"{abbreviate(repr(fact), 40)} is not an assumption")
    return dict(data)


def _symbol(data: Any) -> sp.Symbol:
    name, assumptions, dummy = fields(data, "name", "assumptions", "dummy")
    if dummy is None:
        return sp.Symbol(_name(name), **_assumptions(assumptions))
    return sp.Dummy(_name(name), dummy_index=int(expect(dummy, str)), **_assumptions(assumptions))


def _quantity(name: Any) -> sp.Expr:
    from sympy.physics import units

    known = {str(unit.name): unit for unit in vars(units).values() if is_quantity(unit)}
    if expect(name, str) not in known:
        raise ValueError(f"SymPy has no unit {abbreviate(repr(name), 40)}")
    return known[name]


def _root(coefficients: tuple[int, ...], index: int) -> sp.Expr:
    return sp.CRootOf(sp.Poly(coefficients, sp.Symbol("x")), index)
