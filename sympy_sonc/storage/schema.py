"""Steps, proofs and the whole document, in version 1 of the format."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

import sympy as sp

from ..checker import steps
from ..checker.goal import Proof
from ..checker.squares import Block, Squares
from ..errors import InvalidCertificateError
from ..limits import MAX_FILE_BYTES
from ..reading.claim import Claim
from ..reading.coercion import Comparison, abbreviate, to_mpq, to_sympy
from .expressions import TreeReader, TreeWriter
from .values import (
    INDEX,
    INTEGER,
    NUMBER,
    POLYNOMIAL,
    POWER,
    RATIONAL,
    Codec,
    expect,
    fields,
    many,
    row,
)

FORMAT, VERSION = "sympy-sonc certificate", 1
_SOLVERS = (None, "socp", "circuit", "circuit+socp")


def _record(kind: Any, **members: Codec) -> Codec:
    return Codec(
        lambda value: {name: c.write(getattr(value, name)) for name, c in members.items()},
        lambda data: kind(*(c.read(v) for c, v in zip(members.values(), fields(data, *members)))),
    )


_BLOCK = _record(
    Block,
    scale=INTEGER,
    points=many(many(INTEGER)),
    squares=many(row(NUMBER, NUMBER, INDEX, INDEX, INDEX)),
    monomials=many(row(NUMBER, INDEX)),
)
_MEMBERS: dict[type, dict[str, Codec]] = {
    Squares: {"blocks": many(_BLOCK), "monomials": POLYNOMIAL},
    steps.Magnitudes: {},
    steps.Denominators: {"signs": many(INTEGER)},
    steps.Enclosure: {"polynomial": POLYNOMIAL, "facts": many(row(INDEX, POLYNOMIAL))},
    steps.Sum: {"parts": many(POLYNOMIAL)},
    steps.Product: {"factors": many(row(POLYNOMIAL, INDEX))},
    steps.Multiplier: {"polynomial": POLYNOMIAL},
    steps.Constraints: {"terms": many(row(POLYNOMIAL, many(INDEX)))},
    steps.Slack: {"fact": INDEX},
    steps.Substitution: {"fact": INDEX, "variable": INDEX, "power": POWER, "value": POLYNOMIAL},
    steps.Alternatives: {"fact": INDEX, "factors": many(POLYNOMIAL)},
    steps.Dichotomy: {"polynomial": POLYNOMIAL},
    steps.Orthants: {"cases": many(many(INDEX))},
}
STEPS = {kind.__name__.lower(): _record(kind, **members) for kind, members in _MEMBERS.items()}


def encode(
    claim: Claim, proof: Proof, bound: sp.Rational, solver: str | None, converged: bool
) -> str:
    trees = TreeWriter()
    claimed, *given = (
        {"left": trees.write(c.left), "relation": c.relation, "right": trees.write(c.right)}
        for c in (claim.inequality, *claim.given)
    )
    document = {
        "format": FORMAT,
        "version": VERSION,
        "bound": RATIONAL.write(to_mpq(bound)),
        "solver": solver,
        "converged": converged,
        "symbols": trees.symbols(),
        "claim": claimed,
        "given": given,
        "proof": _write_proof(proof),
    }
    return json.dumps(document, separators=(",", ":")) + "\n"


def decode(text: str | bytes, certificate: Callable[..., Any]) -> Any:
    """Build the certificate, which checks itself."""
    if len(text) > MAX_FILE_BYTES:
        raise InvalidCertificateError(
            f"the certificate passes the limit of {MAX_FILE_BYTES:,} bytes"
        )
    try:
        document = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise InvalidCertificateError(f"this is not a {FORMAT}")
        if type(version := document.get("version")) is not int or version != VERSION:
            raise InvalidCertificateError(
                f"the format's version is {abbreviate(repr(version), 20)}, and this "
                f"release reads version {VERSION}; a later release may read it"
            )
        return _read_document(document, certificate)
    except InvalidCertificateError:
        raise
    except RecursionError:
        raise InvalidCertificateError("the certificate is nested too deeply") from None
    except Exception as error:  # SymPy's constructors raise many kinds at a malformed tree
        raise InvalidCertificateError(
            f"the certificate is damaged: {abbreviate(error, 300)}"
        ) from None


def _read_document(document: dict[str, Any], certificate: Callable[..., Any]) -> Any:
    _, _, bound, solver, converged, symbols, claimed, given, proof = fields(
        document,
        "format",
        "version",
        "bound",
        "solver",
        "converged",
        "symbols",
        "claim",
        "given",
        "proof",
    )
    trees = TreeReader(symbols)

    def comparison(data: Any, relations: tuple[str, ...]) -> Comparison:
        left, relation, right = fields(data, "left", "relation", "right")
        if relation not in relations:
            raise ValueError(f"a relation is not one of {relations}")
        return Comparison(trees.read(left), relation, trees.read(right))

    if solver not in _SOLVERS:
        raise ValueError(f"the solver is not one of {_SOLVERS}")
    claim = Claim(
        comparison(claimed, (">=", ">")),
        tuple(comparison(c, (">=", ">", "==", "!=")) for c in expect(given, list)),
    )
    return certificate(
        claim, _read_proof(proof), to_sympy(RATIONAL.read(bound)), solver, expect(converged, bool)
    )


def _write_proof(proof: Proof) -> dict[str, Any]:
    name = type(proof.step).__name__.lower()
    return {
        "step": name,
        **STEPS[name].write(proof.step),
        "then": [*map(_write_proof, proof.children)],
    }


def _read_proof(data: Any) -> Proof:
    members = dict(expect(data, dict))
    name, children = members.pop("step", None), members.pop("then", None)
    if expect(name, str) not in STEPS:
        raise ValueError(f"unknown step {abbreviate(repr(name), 40)}")
    return Proof(STEPS[name].read(members), tuple(map(_read_proof, expect(children, list))))
