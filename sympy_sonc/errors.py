"""The ways a call can fail. False, undecided and malformed are different types."""

from typing import Any

from .base.trees import Sealed


class SoncError(Exception):
    """Base class of every error this package raises."""

    def __reduce__(self) -> tuple[Any, ...]:
        # The default would call __init__ with the message alone.
        return _restore, (type(self), self.args), Sealed(self.__dict__)


def _restore(kind: type[SoncError], args: tuple[Any, ...]) -> SoncError:
    return kind.__new__(kind, *args)


class DisprovedError(SoncError):
    """The claim is false.

    Attributes
    ----------
    point : dict
        Exact values of the symbols, inside the domain, at which the claim fails.
    value : Expr
        The exact value there of the greater side minus the lesser. For a logical claim, that is
        of the comparison that fails; for a matrix M, it is v'Mv for some vector v.
    points, certificate
        From `find_parameters`, in place of those two. Whatever the unknowns are, the claim fails
        at one of the points, and the certificate proves that.
    """

    points: tuple[dict[Any, Any], ...] = ()
    certificate: Any = None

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
        "outside the cone", "on the boundary", "too large", "time limit" or "solver failure".
    best : number or None
        The best lower bound that was certified, if any.
    certificate : Certificate or None
        The proof of `best`.
    """

    def __init__(self, message: str, reason: str, certificate: Any = None) -> None:
        super().__init__(message)
        self.reason = reason
        self.certificate = certificate
        self.best = None if certificate is None else certificate.bound


class DisprovedAssertionError(DisprovedError, AssertionError):
    """From `assert_nonnegative`: the claim is false."""


class UndecidedAssertionError(NoCertificateError, AssertionError):
    """From `assert_nonnegative`: the claim is undecided."""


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


class InternalError(SoncError, RuntimeError):
    """The package's verdict disagrees with an independent evaluation of the claim."""

    def __init__(self, disagreement: str, claim: Any) -> None:
        super().__init__(
            f"internal error, and no verdict, for the claim {str(claim)[:2000]}: {disagreement}. "
            "Please report this"
        )
