"""One budget of time and work for a call, which covers every stage of it.

Reading, searching, checking and loading all call `tick` in their loops, and it raises `OutOfTime`
once the call's deadline has passed. Work is counted too, in products of two terms, so that an
input that is too large is refused in the same way on every machine. The budget is kept in context
variables: each thread has its own, and no function has to pass it along.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InvalidInputError

# A result that was found in time may still be rounded and checked for this much longer.
_GRACE_SECONDS = 0.7
_GRACE_SHARE = 0.15
_LONGEST_NATIVE_CALL = 60  # seconds


class OutOfTime(Exception):
    """The deadline has passed."""


class _Deadlines(NamedTuple):
    current: float = math.inf
    final: float = math.inf


@dataclass
class _Work:
    limit: float
    outer: _Work | None
    spent: float = 0


_NO_DEADLINES = _Deadlines()
_DEADLINES: ContextVar[_Deadlines] = ContextVar("deadlines", default=_NO_DEADLINES)
_WORK: ContextVar[_Work | None] = ContextVar("work", default=None)


def tick() -> None:
    if time.monotonic() > _DEADLINES.get().current:
        raise OutOfTime


def spend(work: float) -> None:
    """Count work that is about to be done, and refuse it if it would pass the limit."""
    tick()
    counter = _WORK.get()
    while counter is not None:
        counter.spent += work
        if counter.spent > counter.limit:
            raise InvalidInputError(
                f"the expansions pass the limit of {counter.limit:,.0f} multiplications in all"
            )
        counter = counter.outer


def is_metered() -> bool:
    return _WORK.get() is not None


def afford(seconds: float) -> None:
    """Before a call that cannot be interrupted, and is estimated to take at most so long.

    One that is very long is refused whatever the time limit, as it may also exhaust the memory.
    """
    tick()
    if seconds > _LONGEST_NATIVE_CALL:
        raise InvalidInputError("an exact computation would be too large")
    if seconds > seconds_left() + _GRACE_SECONDS:
        raise OutOfTime


def seconds_left() -> float:
    return max(_DEADLINES.get().current - time.monotonic(), 0)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Stop after so many seconds, or at an earlier deadline that is already in force."""
    outer, end = _DEADLINES.get(), time.monotonic() + seconds
    final = end + max(_GRACE_SECONDS, _GRACE_SHARE * seconds)
    with _setting(_DEADLINES, _Deadlines(min(end, outer.current), min(final, outer.final))):
        yield


@contextmanager
def stopping_early(seconds: float) -> Iterator[None]:
    """Bring the deadline forward, to leave time for finishing what has been found by then."""
    outer = _DEADLINES.get()
    with _setting(_DEADLINES, outer._replace(current=outer.current - seconds)):
        yield


@contextmanager
def overtime() -> Iterator[None]:
    """Run on into the grace period. This is for finishing a result, and not for searching."""
    final = _DEADLINES.get().final
    with _setting(_DEADLINES, _Deadlines(final, final)):
        yield


@contextmanager
def work_limit(multiplications: float) -> Iterator[None]:
    """Refuse expansions past this total. A limit that is already in force counts them too."""
    with _setting(_WORK, _Work(multiplications, _WORK.get())):
        yield


@contextmanager
def _setting[Value](variable: ContextVar[Value], value: Value) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
