"""The ways a call can fail. False, undecided and malformed are different types."""

from __future__ import annotations

from typing import Any


class SoncError(Exception):
    """Base class of every error this package raises."""

    def __reduce__(self) -> tuple[Any, ...]:
        # The default would call __init__ with the message alone.
        return _restore, (type(self), self.args), self.__dict__


def _restore(kind: type[SoncError], args: tuple[Any, ...]) -> SoncError:
    return kind.__new__(kind, *args)


class DisprovedError(SoncError):
    """The claim is false.

    Attributes
    ----------
    point : dict
        Exact values of the symbols, inside the domain, at which the claim fails.
    value : Expr
        The exact value there of the greater side minus the lesser.
    """

    def __init__(self, message: str, point: dict[Any, Any], value: Any) -> None:
        super().__init__(message)
        self.point = point
        self.value = value


class UnboundedError(SoncError):
    """The expression has no lower bound.

    Attributes
    ----------
    curve : dict
        Each symbol as an expression in `parameter`. For every large enough integer value of
        the parameter the point is in the domain, and the expression tends to minus infinity.
    parameter : Symbol
    """

    def __init__(self, message: str, curve: dict[Any, Any], parameter: Any) -> None:
        super().__init__(message)
        self.curve = curve
        self.parameter = parameter


class NoCertificateError(SoncError):
    """Undecided: neither a proof nor a counterexample was found.

    Attributes
    ----------
    reason : str
        "outside the cone", "on the boundary", "time limit" or "solver failure".
    best : Rational or None
        The best lower bound that was certified, if any.
    certificate : Certificate or None
        The proof of `best`.
    """

    def __init__(self, message: str, reason: str, certificate: Any = None) -> None:
        super().__init__(message)
        self.reason = reason
        self.certificate = certificate
        self.best = None if certificate is None else certificate.bound


class InvalidInputError(SoncError, ValueError):
    """The input is unsupported, malformed or too large.

    Attributes
    ----------
    subexpression : object
        The offending part, where there is one.
    """

    def __init__(self, message: str, subexpression: Any = None) -> None:
        super().__init__(message)
        self.subexpression = subexpression


class InvalidCertificateError(SoncError):
    """A certificate fails the exact check, or its file is damaged."""
