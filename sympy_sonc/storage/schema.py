"""Proofs and the whole document. Loading is metered here, by the size of the file."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from ..base.budget import OutOfTime, work_limit
from ..base.limits import FORMAT_VERSION, MAX_FILE_BYTES, MAX_READING_WORK
from ..base.messages import abbreviate
from ..checker.proof import Proof
from ..checker.steps import STEPS, name_of
from ..checker.translation.coercion import compare
from ..errors import InvalidCertificateError
from .codecs import Codecs, expect, fields
from .sympy_trees import TreeReader, TreeWriter
from .term_table import TermTable

FORMAT = "sympy-sonc certificate"
_KEYS = ("format", "version", "bound", "solver", "converged", "symbols", "claim", "given", "proof")
_SOLVERS = {"circuit", "clarabel", "schur", "socp"}
_RELATIONS = (">=", ">", "<=", "<", "==", "!=")
# A short file may not ask for a long check. Reading the claim is allowed for twice, because a
# proof often expands the same products again.
_WORK_FOR_ANY_FILE = 2 * MAX_READING_WORK
_WORK_FOR_A_BYTE = 300


class Document(NamedTuple):
    statement: sp.Basic
    given: tuple[sp.Basic, ...]
    version: int
    bound: sp.Expr
    proofs: tuple[Proof, ...]  # before version 3, one for each part of the claim
    solver: str | None
    converged: bool
    is_bound: bool


def encode(document: Document) -> str:
    trees, terms = TreeWriter(), TermTable()

    def statement(tree: sp.Basic) -> Any:
        if not isinstance(tree, Relational):
            return trees.write(tree)
        left, right = map(trees.write, tree.args)
        return {"left": left, "relation": tree.rel_op, "right": right}

    claimed, *given = map(statement, (document.statement, *document.given))
    proof = _write_proof(document.proofs[0], Codecs(terms.codec))
    notes = trees.write(document.bound), document.solver, document.converged
    data = dict(
        zip(_KEYS, (FORMAT, FORMAT_VERSION, *notes, trees.symbols(), claimed, given, proof))
    )
    data |= {"terms": terms.rows, "is_bound": document.is_bound}
    return json.dumps(data, separators=(",", ":")) + "\n"


@contextmanager
def decoded(text: str | bytes, is_metered: bool = True) -> Iterator[Document]:
    """The document, which is still to be checked. That too happens within the file's limits."""
    if len(text) > MAX_FILE_BYTES:
        raise InvalidCertificateError(
            f"the certificate passes the limit of {MAX_FILE_BYTES:,} bytes"
        )
    try:
        data = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
        allowance = _WORK_FOR_ANY_FILE + _WORK_FOR_A_BYTE * len(text)
        with work_limit(allowance) if is_metered else nullcontext():
            yield _read_document(data)
    except InvalidCertificateError, OutOfTime:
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
    is_bound = expect(data.pop("is_bound", None), bool) if version > 1 else False
    codecs = Codecs(TermTable(expect(data.pop("terms", None), list) if version > 2 else []).codec)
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
    proofs = tuple(
        _read_proof(p, codecs)
        for p in (proof if isinstance(proof, list) and version < 3 else [proof])
    )
    bound = trees.expression(bound if isinstance(bound, list) else expect(bound, str))
    claim = statement(claimed), tuple(map(statement, expect(given, list)))
    return Document(*claim, version, bound, proofs, solver, expect(converged, bool), is_bound)


def _write_proof(proof: Proof, codecs: Codecs) -> dict[str, Any]:
    return {
        "step": name_of(proof.step),
        **codecs[type(proof.step)].write(proof.step),
        "then": [_write_proof(child, codecs) for child in proof.children],
    }


def _read_proof(data: Any, codecs: Codecs) -> Proof:
    members = dict(expect(data, dict))
    name, children = members.pop("step", None), members.pop("then", None)
    if expect(name, str) not in STEPS:
        raise ValueError(f"unknown step {abbreviate(repr(name), 40)}")
    step = codecs[STEPS[name]].read(members)
    return Proof(step, tuple(_read_proof(child, codecs) for child in expect(children, list)))
