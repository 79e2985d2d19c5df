"""The replay of a proof, and the inspection of everything that enters the checker from outside.

The steps take for granted that their fields have the types that they declare: a float or a plain
`int` among rationals would spoil exact arithmetic. So each step is first built anew from its
fields. The checker then works on, and a certificate keeps, a copy that nobody else holds.
"""

import weakref
from collections.abc import Callable, Iterable
from dataclasses import is_dataclass
from functools import cache, partial
from typing import Any, Literal, get_args, get_origin, get_type_hints

from gmpy2 import mpq, mpz

from ..errors import InvalidCertificateError, InvalidInputError
from .functions import ROWS, real_roots
from .polynomials.goal import Goal
from .polynomials.polynomial import Polynomial, Power, Rational, Signed
from .polynomials.radicals import Number, Radical, Roots
from .proof import Proof, Step, reduced, require
from .quantifiers import is_an_indicator
from .sequent import Sequent
from .steps import STEPS
from .terms import ANY_SIGN, RELATIONS, Term, Unknown, is_formula, subterms

_LISTED = frozenset(STEPS.values())
_WELL_FORMED: weakref.WeakSet[Term] = weakref.WeakSet()
_WHOLE = (int, mpz)
_EXACT = (int, mpz, mpq)


def check(goal: Sequent | Goal, proof: Proof) -> Proof:
    """Return a copy of the proof if it proves the goal; else raise `InvalidCertificateError`."""
    taken: list[tuple[Step, int]] = []
    pending = [(goal, proof)]
    while pending:
        goal, proof = pending.pop()
        require(type(proof) is Proof and type(proof.step) in _LISTED, "a step is of no known kind")
        try:
            step, children = inspected(type(proof.step), proof.step), tuple(proof.children)
            subgoals = reduced(goal, step)
        except InvalidInputError as error:
            raise InvalidCertificateError(f"a step is too large: {error}") from None
        require(
            len(subgoals) == len(children),
            f"a step leaves {len(subgoals)} claims, but has {len(children)} proofs",
        )
        taken.append((step, len(children)))
        pending += reversed(list(zip(subgoals, children)))
    built: list[Proof] = []
    for step, count in reversed(taken):
        built.append(Proof(step, tuple([built.pop() for _ in range(count)])))
    return built[0]


def inspected(kind: Any, value: Any) -> Any:
    """Return a copy of the value that is exactly of the declared type, or else raise."""
    try:
        return _copier(kind)(value)
    except (TypeError, ValueError, AttributeError) as error:
        raise InvalidCertificateError(f"a step is malformed: {error}") from None


def of_the_grammar(root: Term) -> Term:
    """Return the term if all its nodes are of the grammar, and otherwise raise."""
    if _exactly(root, Term) not in _WELL_FORMED:
        for term in subterms([root], _WELL_FORMED):
            is_right = term in _WELL_FORMED or _has_its_arguments(term) and _has_its_value(term)
            require(is_right, "a term is not of the grammar")
            _WELL_FORMED.add(term)
    return root


def _has_its_arguments(term: Term) -> bool:
    head, count, are_formulas = term.head, len(term.args), [*map(is_formula, term.args)]
    if head in ("and", "or"):
        return all(are_formulas)
    if head == "cases":
        return count > 0 and are_formulas == [True, False] * (count // 2)
    if head == "provided":
        return are_formulas == [False, True]
    if head in ROWS:
        arity = ROWS[head].arity
    else:
        arities = {"number": 0, "root": 0, "unknown": count, "^": 1, "+": None, "*": None}
        arity = (arities | dict.fromkeys(RELATIONS, 2)).get(head, -1)
    return (count > 0 if arity is None else count == arity) and not any(are_formulas)


def _has_its_value(term: Term) -> bool:
    if term.head == "root":
        coefficients, index = term.value
        is_integral = all(type(c) is int for c in (*coefficients, index))
        is_polynomial = is_integral and len(coefficients) > 1 and coefficients[0] != 0
        return is_polynomial and 0 <= index < len(real_roots(coefficients, 64))
    if term.head == "unknown":
        name, signs, is_whole, summand = _exactly(term.value, Unknown)
        is_plain = (type(name), type(signs), type(is_whole)) == (str, frozenset, bool)
        is_closed = summand is None or is_formula(of_the_grammar(summand)) == is_an_indicator(term)
        return is_plain and is_closed and bool(signs) and signs <= ANY_SIGN
    return term.head in ("number", "^") or term.value is None


@cache
def _copier(kind: Any) -> Callable[[Any], Any]:
    if kind in _SIMPLE:
        return _SIMPLE[kind]
    items = get_args(kind)
    if get_origin(kind) is Literal:
        return lambda value: items[items.index(value)]
    if items and items[-1] is ...:
        return partial(_copied_many, items[0])
    if items:
        return lambda row: tuple([_copier(k)(v) for k, v in zip(items, row, strict=True)])
    make, members = kind, get_type_hints(kind, include_extras=True)
    if is_dataclass(kind):
        return lambda value: make(*[_copier(k)(getattr(value, n)) for n, k in members.items()])
    return lambda row: make(*[_copier(k)(v) for k, v in zip(members.values(), row, strict=True)])


def _copied_many(kind: Any, values: Iterable[Any]) -> tuple[Any, ...]:
    values = tuple(values)
    if kind is Power and {*map(type, values)} <= {*_EXACT}:
        return values
    if kind in (int, Signed) and {*map(type, values)} == {int}:  # the bulk of a large proof
        return values if kind is not int or min(values) >= 0 else _index(min(values))
    return tuple(map(_copier(kind), values))


def _exactly(value: Any, *kinds: type) -> Any:
    if type(value) not in kinds:
        raise TypeError(f"it holds a {type(value).__name__} in the place of a {kinds[-1].__name__}")
    return value


def _index(value: Any) -> Any:
    require(_exactly(value, *_WHOLE) >= 0, "an index is negative")
    return int(value)


def _rational(value: Any) -> Rational:
    return value if type(value) is mpq else mpq(_exactly(value, *_EXACT))


def _number(value: Any) -> Number:
    if type(value) is not Radical:
        return _rational(value)
    radical = Radical(_copier(tuple[tuple[Roots, Rational], ...])(value.terms))
    are_real = all(base > 0 for roots, _ in radical.terms for base, _ in roots)
    require(radical.terms and are_real, "a root is of no positive integer")
    return radical


def _polynomial(f: Any) -> Polynomial:
    copy = {_copied_many(Power, e): _rational(c) for e, c in f.items()}
    require(all(copy.values()), "a polynomial has a coefficient of 0")
    return copy


_SIMPLE: dict[Any, Callable[[Any], Any]] = {
    int: _index,
    Signed: lambda value: int(_exactly(value, *_WHOLE)),
    bool: bool,
    str: lambda value: _exactly(value, str),
    Rational: _rational,
    Power: lambda value: _exactly(value, *_EXACT),
    Number: _number,
    Polynomial: _polynomial,
    Term: of_the_grammar,
}
