"""Exact numbers, polynomials and lists, each with its way to JSON and back.

A step needs no code of its own here: `Codecs` follows the types of its fields. A reader raises
ValueError at anything unexpected.
"""

import re
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import cache
from typing import Any, Literal, NamedTuple, get_args, get_origin, get_type_hints

from gmpy2 import mpq, mpz

from ..base.budget import tick
from ..base.messages import abbreviate
from ..checker.polynomials.polynomial import Polynomial, Power, Rational, Signed
from ..checker.polynomials.radicals import Number, Radical
from ..checker.terms import Term

_type_hints = cache(get_type_hints)

_LONGEST_NUMBER = 200_000  # characters
_RATIONAL = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")


class Codec(NamedTuple):
    write: Callable[[Any], Any]
    read: Callable[[Any], Any]


def expect(value: Any, kind: type) -> Any:
    if kind is list:
        tick()
    if type(value) is not kind:
        raise ValueError(f"expected a {kind.__name__}, not {abbreviate(repr(value), 40)}")
    return value


def fields(value: Any, *names: str) -> list[Any]:
    if expect(value, dict).keys() != set(names):
        raise ValueError(f"expected the keys {sorted(names)}, not {abbreviate(sorted(value))}")
    return [value[name] for name in names]


def many(item: Codec) -> Codec:
    return Codec(
        lambda values: [*map(item.write, values)],
        lambda data: tuple(map(item.read, expect(data, list))),
    )


def row(*items: Codec) -> Codec:
    return Codec(
        lambda values: [c.write(v) for c, v in zip(items, values, strict=True)],
        lambda data: tuple([c.read(v) for c, v in zip(items, expect(data, list), strict=True)]),
    )


# Files of version 3 lack these fields, and so does any step that leaves them at their defaults.
_LATER = {("Termwise", "primitive"), ("Termwise", "bounding")}


class Codecs(dict[Any, Codec]):
    """The codec of each type. Terms have one for each file, as they stand in its table."""

    def __init__(self, terms: Codec) -> None:
        super().__init__({**_SIMPLE, Term: terms})

    def __missing__(self, kind: Any) -> Codec:
        # A type may hold itself, so it is looked up again when it is used.
        self[kind] = Codec(lambda v: self[kind].write(v), lambda data: self[kind].read(data))
        self[kind] = _derived(kind, self.__getitem__)
        return self[kind]


def _derived(kind: Any, codec_of: Callable[[Any], Codec]) -> Codec:
    """A dataclass is saved as an object, and a tuple, named or not, as a list."""
    if get_origin(kind) is Literal:
        return Codec(str, lambda data: get_args(kind)[get_args(kind).index(data)])
    if not isinstance(kind, type) or get_args(kind):
        items = get_args(kind)
        return many(codec_of(items[0])) if items[-1] is ... else row(*map(codec_of, items))
    members = {n: codec_of(t) for n, t in _type_hints(kind, include_extras=True).items()}
    if not is_dataclass(kind):
        plain = row(*members.values())
        return Codec(plain.write, lambda data: kind(*plain.read(data)))

    def read(data: Any) -> Any:
        names = [n for n in members if n in expect(data, dict) or (kind.__name__, n) not in _LATER]
        return kind(**{n: members[n].read(v) for n, v in zip(names, fields(data, *names))})

    def write(value: Any) -> Any:
        later = (n for n in members if (kind.__name__, n) in _LATER)
        unused = {n for n in later if getattr(value, n) == getattr(kind, n)}
        return {n: c.write(getattr(value, n)) for n, c in members.items() if n not in unused}

    return Codec(write, read)


def _read_index(data: Any) -> int:
    if expect(data, int) < 0:
        raise ValueError("an index is negative")
    return int(data)


def _read_rational(data: Any) -> Rational:
    match = _RATIONAL.fullmatch(data) if len(expect(data, str)) <= _LONGEST_NUMBER else None
    if match is None:
        raise ValueError(f"{abbreviate(repr(data), 40)} is not an exact rational of usable length")
    return mpq(mpz(match[1], 10), mpz(match[2] or "1", 10))


def _write_number(number: Number) -> Any:
    if not isinstance(number, Radical):
        return RATIONAL.write(number)
    [(roots, coefficient)] = number.terms
    return {"coefficient": RATIONAL.write(coefficient), "roots": _ROOTS.write(roots)}


def _read_number(data: Any) -> Number:
    if not isinstance(data, dict):
        return _read_rational(data)
    coefficient, written = fields(data, "coefficient", "roots")
    roots = _ROOTS.read(written)
    if not all(base > 1 and base.denominator == 1 and 0 < power < 1 for base, power in roots):
        raise ValueError("a root needs an integer base above 1 and a power between 0 and 1")
    return Radical(
        ((tuple((int(base), power) for base, power in roots), mpq(1)),)
    ) * _read_rational(coefficient)


def _read_polynomial(data: Any) -> Polynomial:
    f = {exponent: c for c, exponent in _TERMS.read(data)}
    if len(f) < len(data) or not all(f.values()):
        raise ValueError("a polynomial has a repeated exponent or a zero coefficient")
    return f


INTEGER = Codec(int, lambda data: expect(data, int))
INDEX = Codec(int, _read_index)
RATIONAL = Codec(lambda number: str(mpq(number)), _read_rational)
NUMBER = Codec(_write_number, _read_number)
POWER = Codec(
    lambda a: int(a) if a.denominator == 1 else str(a),
    lambda data: data if type(data) is int else _read_rational(data),
)
_ROOTS = many(row(RATIONAL, RATIONAL))
_TERMS = many(row(RATIONAL, many(POWER)))
POLYNOMIAL = Codec(lambda f: _TERMS.write((f[e], e) for e in sorted(f)), _read_polynomial)
_SIMPLE: dict[Any, Codec] = {
    int: INDEX,
    Signed: INTEGER,
    bool: Codec(bool, lambda data: expect(data, bool)),
    str: Codec(str, lambda data: expect(data, str)),
    Rational: RATIONAL,
    Power: POWER,
    Number: NUMBER,
    Polynomial: POLYNOMIAL,
}
