"""Building and pickling SymPy trees without evaluating them.

SymPy simplifies as it builds, and that can change a claim: x**3/x loses its pole, and a + b > 0
becomes True. What it simplifies also depends on global switches. So the package works under the
default switches, and rebuilds a user's tree only as it stands.
"""

import io
import pickle
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cmp_to_key
from typing import Any

import gmpy2
import sympy as sp
from sympy.core.parameters import global_parameters
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanFunction

HOW_TO_KEEP_A_CLAIM = (
    "SymPy decides a comparison as soon as it is written, if it can. To keep it from doing that, "
    "write Ge(left, right, evaluate=False), or Gt, Le or Lt, or give the text to sympy_sonc.parse"
)
_DEFAULT_SWITCHES = {"evaluate": True, "distribute": True, "exp_is_pow": False}
_EVALUATING = (
    sp.Add,
    sp.Mul,
    sp.Pow,
    sp.Function,
    sp.Max,
    sp.Min,
    Relational,
    BooleanFunction,
    sp.Contains,
)


@contextmanager
def default_switches() -> Iterator[None]:
    """Run under SymPy's default switches and gmpy2's default context, whatever the caller set.

    Both belong to one thread, so this disturbs no other.
    """
    saved = {name: getattr(global_parameters, name) for name in _DEFAULT_SWITCHES}
    try:
        for name, value in _DEFAULT_SWITCHES.items():
            setattr(global_parameters, name, value)
        with gmpy2.context():
            yield
    finally:
        for name, value in saved.items():
            setattr(global_parameters, name, value)


def build(head: type, *args: sp.Basic) -> Any:
    """`head(*args)`, with nothing evaluated."""
    if issubclass(head, _EVALUATING):
        return head(*args, evaluate=False)
    return head(*args)


def tidy(head: type, args: Sequence[sp.Basic]) -> Any:
    """The same, but in SymPy's own order, and without a factor or an exponent of 1."""
    if head is sp.Pow and args[1] is sp.S.One:
        return args[0]
    if head in (sp.Add, sp.Mul):
        flat = [part for arg in args for part in (arg.args if arg.func is head else [arg])]
        flat = [arg for arg in flat if arg is not head.identity]  # type: ignore[attr-defined]
        flat.sort(key=cmp_to_key(sp.Basic.compare))
        args = sorted(flat, key=lambda arg: not arg.is_Rational)
    return build(head, *args)


def replaced(tree: sp.Basic, replacements: Mapping[sp.Basic, sp.Basic]) -> Any:
    """`tree.xreplace(replacements)`, with nothing evaluated."""
    done = dict(replacements)

    def visit(node: sp.Basic) -> sp.Basic:
        if node not in done:
            # The variable of a root's polynomial is its own, whatever its name.
            args = [] if isinstance(node, sp.CRootOf) else [*map(visit, node.args)]
            same = all(new is old or new == old for new, old in zip(args, node.args))
            done[node] = node if same else tidy(node.func, args)
        return done[node]

    return visit(tree)


def difference(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    return build(sp.Add, left, build(sp.Mul, sp.S.NegativeOne, right))


class Sealed:
    """A wrapper that pickles as its content. The SymPy trees in that arrive exactly as they are."""

    def __init__(self, content: Any) -> None:
        self.content = content

    def __reduce__(self) -> tuple[Any, ...]:
        file = io.BytesIO()
        _Pickler(file).dump(self.content)
        return _unseal, (file.getvalue(),)


class _Pickler(pickle.Pickler):
    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, sp.IndexedBase):  # SymPy's own way drops the assumptions
            return indexed_base, (thing.args, thing.assumptions0)
        if isinstance(thing, _EVALUATING):
            return build, (type(thing), *thing.args)
        return NotImplemented


def indexed_base(args: tuple[sp.Basic, ...], assumptions: dict[str, bool]) -> sp.IndexedBase:
    return sp.IndexedBase(*args, **assumptions)


def _unseal(data: bytes) -> Any:
    with default_switches():
        return pickle.loads(data)
