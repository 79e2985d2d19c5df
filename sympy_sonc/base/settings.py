"""The settings and the progress reports of one call. No state outlives it."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

logger = logging.getLogger("sympy_sonc")
logger.addHandler(logging.NullHandler())  # or Python would print each warning on stderr


@dataclass(frozen=True)
class Run:
    solver: str = "auto"
    cover: str = "optimal"
    mediated: str = "small"
    form: str = "abs"
    cone: str = "auto"
    split_signs: bool = True
    multiplier_degree: int = 3
    on_round: Callable[[str], None] = lambda status: None
    solvers_used: list[str] = field(default_factory=list)

    def report(self, status: str) -> None:
        logger.info("%s", status)
        self.on_round(status)


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Log the time of a stage. The record's `stage` and `seconds` are for programs to read."""
    start = time.perf_counter()
    try:
        yield
    finally:
        seconds = time.perf_counter() - start
        logger.debug("%s took %.4f s", name, seconds, extra={"stage": name, "seconds": seconds})
