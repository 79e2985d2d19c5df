"""Rational bounds on a constant, from its leaves up. Algebraic ones need no more than `lra`."""

import math

from gmpy2 import mpq

from ...checker.evaluation import enclosure
from ...checker.intervals import Interval, is_finite
from ...checker.meaning import equation_of
from ...checker.terms import Term, all_of, node, number
from .functions import FUNCTIONS, refusal
from .notation import U, V, in_decimal, text, view
from .script import File

_OPERATIONS = {
    "+": (U + V, "lra"),
    "-": (U - V, "lra"),
    "opp": (-U, "lra"),
    "*": (U * V, "apply (between_mul H H0); lra"),
    "/": (U / V, "apply (between_div H H0); lra"),
}
_DIGITS_OF_A_ROOT = 40


def bounds(file: File, term: Term, digits: int) -> tuple[Interval, str] | None:
    """Two rationals, and a proof that the constant is between them."""
    op, *parts = view(term)
    if term.head == "number":
        ends = term.value, term.value
        return ends, file.general([between(term, ends)], "lra", {})
    if op == "()":
        return bounds(file, parts[0], digits)
    if op == "root":
        return _rounded(enclosure(term, bits=256), _DIGITS_OF_A_ROOT), f"{file.text(term)}_between"
    k = parts.pop() if op in ("^", "radical") else 1
    bits = 4 * digits + 40
    inner = [bounds(file, part, digits) for part in parts]
    box = {x: found[0] for x, found in zip((U, V), inner) if found}
    if len(box) < len(parts):
        return None
    if op in _OPERATIONS:
        form, tactic = _OPERATIONS[op]
    elif op == "^" and box[U][0] >= 0:
        form, tactic = U**k, "apply (between_power H); numbers"
    elif op == "radical" and box[U][0] >= 0:
        form, tactic = U ** mpq(1, k), f"apply (between_root {k} H); numbers"
    elif op in FUNCTIONS and FUNCTIONS[op].reach > max(map(abs, box.get(U, [0]))):
        form, tactic = node(op, *box), f"enclose {bits}%positive"
    else:
        return None
    ends = enclosure(form, box, bits)
    if not all(map(is_finite, ends)) or op == "/" and box[V][0] * box[V][1] <= 0:
        return None
    # Near a zero of a function, the error of Coq's Interval is not small beside the value.
    ends = _rounded(ends, digits, op in FUNCTIONS and op != "exp")
    formulas = [*(between(*pair) for pair in box.items()), between(form, ends)]
    proofs = [found[1] for found in inner if found]
    return ends, file.general(formulas, tactic, dict(zip(box, parts)), *proofs)


def define_root(file: File, root: Term) -> None:
    """A root of a polynomial is the one that it has between two close rationals."""
    name, equation = file.text(root), equation_of(U, root.value[0])
    ends = _rounded(enclosure(root, bits=256), _DIGITS_OF_A_ROOT)
    values = [enclosure(equation.args[0], {U: (x, x)}, 4096) for x in ends]
    if not min(high for _, high in values) < 0 < max(low for low, _ in values):
        raise refusal("a root of a polynomial is too close to another")
    formulas = all_of(between(U, ends), equation), equation.args[0]
    wanted, f = (in_decimal(text(formula, {U: "x"}.get)) for formula in formulas)
    file.paragraphs.append(
        f"Lemma {name}_exists : {{x | {wanted}}}.\n"
        f"Proof. apply (IVT_cor (fun x => {f})); [reg | numbers..]. Qed.\n"
        f"Definition {name} := proj1_sig {name}_exists.\n"
        f"Definition {name}_between := proj1 (proj2_sig {name}_exists).\n"
        f"Definition {name}_equation := proj2 (proj2_sig {name}_exists)."
    )


def between(term: Term, ends: Interval) -> Term:
    return all_of(node("<=", number(ends[0]), term), node("<=", term, number(ends[1])))


def _rounded(ends: Interval, digits: int, is_absolute: bool = False) -> Interval:
    """Outwards, with room for Coq's own rounding."""
    size = max(*map(abs, ends), mpq(is_absolute)) or mpq(1)
    magnitude = math.log10(2) * (size.numerator.bit_length() - size.denominator.bit_length())
    unit = mpq(10) ** (round(magnitude) - digits)
    return (ends[0] // unit - 1) * unit, (ends[1] // unit + 2) * unit
