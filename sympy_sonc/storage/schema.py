"""Proofs and the whole document. Version 2 of the format only adds to version 1."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from ..budget import OutOfTime, work_limit
from ..checker.goal import Proof
from ..checker.steps import STEPS, name_of
from ..errors import InvalidCertificateError
from ..limits import MAX_FILE_BYTES, MAX_READING_WORK
from ..reading.claim import FORMAT_VERSION, Claim
from ..reading.coercion import abbreviate, compare
from .expressions import TreeReader, TreeWriter
from .values import codec_of, expect, fields

FORMAT = "sympy-sonc certificate"
_KEYS = ("format", "version", "bound", "solver", "converged", "symbols", "claim", "given", "proof")
_IS_BOUND = "is_bound"  # in version 2
_SOLVERS = {"circuit", "clarabel", "schur", "socp"}
_RELATIONS = (">=", ">", "<=", "<", "==", "!=")
# A short file may not ask for a long check. Reading the claim is allowed for twice, because a
# proof often expands the same products again.
_WORK_FOR_ANY_FILE = 2 * MAX_READING_WORK
_WORK_FOR_A_BYTE = 300


class Document(NamedTuple):
    claim: Claim
    proofs: tuple[Proof, ...]
    bound: sp.Expr
    solver: str | None
    converged: bool
    is_bound: bool


def encode(document: Document) -> str:
    claim, trees = document.claim, TreeWriter()

    def statement(tree: sp.Basic) -> Any:
        if not isinstance(tree, Relational):
            return trees.write(tree)
        left, right = map(trees.write, tree.args)
        return {"left": left, "relation": tree.rel_op, "right": right}

    claimed, *given = map(statement, (claim.statement, *claim.given))
    proofs = [*map(_write_proof, document.proofs)]
    values = (
        *(FORMAT, claim.version, trees.write(document.bound), document.solver, document.converged),
        *(trees.symbols(), claimed, given, proofs[0] if len(proofs) == 1 else proofs),
    )
    data = dict(zip(_KEYS, values))
    if claim.version > 1:
        data[_IS_BOUND] = document.is_bound
    return json.dumps(data, separators=(",", ":")) + "\n"


@contextmanager
def decoded(text: str | bytes) -> Iterator[Document]:
    """The document, which is still to be checked. That too happens within the file's limits."""
    if len(text) > MAX_FILE_BYTES:
        raise InvalidCertificateError(
            f"the certificate passes the limit of {MAX_FILE_BYTES:,} bytes"
        )
    try:
        data = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
        document = _read_document(data)
        with work_limit(_WORK_FOR_ANY_FILE + _WORK_FOR_A_BYTE * len(text)):
            yield document
    except (InvalidCertificateError, OutOfTime):
        raise
    except RecursionError:
        raise InvalidCertificateError("the certificate is nested too deeply") from None
    except Exception as error:  # SymPy's constructors raise many kinds at a malformed tree
        raise InvalidCertificateError(
            f"the certificate is damaged: {abbreviate(error, 300)}"
        ) from None


def _read_document(data: Any) -> Document:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InvalidCertificateError(f"this is not a {FORMAT}")
    if type(version := data.get("version")) is not int or not 1 <= version <= FORMAT_VERSION:
        raise InvalidCertificateError(
            f"the format's version is {abbreviate(repr(version), 20)}, and this "
            f"release reads versions up to {FORMAT_VERSION}; a later release may read it"
        )
    is_bound = expect(data.pop(_IS_BOUND, None), bool) if version > 1 else False
    _, _, bound, solver, converged, symbols, claimed, given, proof = fields(data, *_KEYS)
    trees = TreeReader(symbols)

    def statement(data: Any) -> sp.Basic:
        if not isinstance(data, dict):
            return trees.statement(data)
        left, relation, right = fields(data, "left", "relation", "right")
        if relation not in _RELATIONS:
            raise ValueError(f"a relation is not one of {_RELATIONS}")
        return compare(trees.expression(left), relation, trees.expression(right))

    if solver is not None and not set(expect(solver, str).split("+")) <= _SOLVERS:
        raise ValueError(f"the solver is not among {sorted(_SOLVERS)}")
    proofs = tuple(map(_read_proof, proof if isinstance(proof, list) else [proof]))
    bound = trees.expression(bound if isinstance(bound, list) else expect(bound, str))
    claim = Claim(statement(claimed), [*map(statement, expect(given, list))], version)
    return Document(claim, proofs, bound, solver, expect(converged, bool), is_bound)


def _write_proof(proof: Proof) -> dict[str, Any]:
    return {
        "step": name_of(proof.step),
        **codec_of(type(proof.step)).write(proof.step),
        "then": [*map(_write_proof, proof.children)],
    }


def _read_proof(data: Any) -> Proof:
    members = dict(expect(data, dict))
    name, children = members.pop("step", None), members.pop("then", None)
    if expect(name, str) not in STEPS:
        raise ValueError(f"unknown step {abbreviate(repr(name), 40)}")
    step = codec_of(STEPS[name]).read(members)
    return Proof(step, tuple(map(_read_proof, expect(children, list))))
