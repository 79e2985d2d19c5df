"""A fault in the untrusted search costs one attempt, and not the whole call.

Any part of the search that only proposes may run as an `attempt`. If it raises, the fault is logged
and the code after the block goes on, as if nothing had been found. So raise a verdict after the
block, and not inside it.

That would also hide faults from us. With SONC_RAISE_FAULTS=1 in the environment, as in the tests,
each is an error.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .budget import OutOfTime
from .settings import logger

_FAULTS: ContextVar[list[str] | None] = ContextVar("faults", default=None)


class SearchFault(Exception):
    """No `SoncError`, so that nothing can take it for a refusal or a verdict."""


@contextmanager
def attempt(name: str) -> Iterator[None]:
    try:
        yield
    except OutOfTime, SearchFault:
        raise
    except Exception as error:
        fault = f"{type(error).__name__} in {name}"
        if os.environ.get("SONC_RAISE_FAULTS") == "1":
            raise SearchFault(fault) from error
        logger.warning("%s; the search goes on without it", fault, exc_info=True)
        if (noted := _FAULTS.get()) is not None and fault not in noted:
            noted.append(fault)


@contextmanager
def noting_faults() -> Iterator[None]:
    """Keep the faults of one call for `faults`. Each thread has its own."""
    token = _FAULTS.set([])
    try:
        yield
    finally:
        _FAULTS.reset(token)


def faults() -> list[str]:
    return list(_FAULTS.get() or ())
