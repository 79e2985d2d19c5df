"""What is said of several symbols at once: "a, b > 0", "positive integers m, n", "x in [0, 1]"."""

import re

import sympy as sp

from ..checker.translation.coercion import compare
from .cursor import Conjunction
from .expressions import Expressions
from .names import CONSTANTS, INFINITIES, is_word
from .tokens import LINKS, RELATIONS, Gap

_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<="}
_SIGNS |= {"nonzero": "!="}
_SETS = {"R": "real", "Reals": "real", "Z": "integer", "Integers": "integer"}
_PREDICATES = (*RELATIONS, "in", "property")
_AFTER_A_SUBJECT = (*_PREDICATES, *LINKS, *",;.)", "and", "then", "end")


def declaration(reader: Expressions) -> Conjunction | None:
    """Read a declaration. Give None if an ordinary comparison or expression stands here."""
    is_quantified = reader.peek(-1).kind == "all"
    properties = reader.take() if reader.next.kind == "property" else None
    count = _count_subjects(reader, properties is not None)
    following = reader.peek(2 * count - 1).kind
    if properties is None:
        if count == 0 or (count == 1 and following in RELATIONS):
            return None
        if following not in _PREDICATES and not is_quantified:
            return None
    elif count == 0:
        raise reader.error(properties, f"name the symbols after {properties.text}, as in real x, y")

    is_shared = following == "and" and reader.peek(2 * count + 1).kind in (*RELATIONS, "in")
    if is_shared and properties is None:
        problem = '"x and y > 0" is ambiguous; write x, y > 0, or real x and y > 0'
        raise reader.error(reader.next, problem)

    is_prose = is_quantified or properties is not None or following == "property"
    subjects = [_subject(reader, is_prose)]
    for _ in range(count - 1):
        reader.take()
        subjects.append(_subject(reader, is_prose))
    if reader.next.kind == "property" and properties is None:
        properties = reader.take()
    facts = _facts(subjects, properties.text) if properties else []
    if reader.next.kind == "in":
        facts += membership(reader, subjects)
    elif reader.next.kind in RELATIONS:
        relation = reader.take()
        bound = reader.as_expression(relation, reader.sum())
        if properties and not bound.is_number:
            problem = f"it is unclear which symbols are {properties.text}; list them first"
            raise reader.error(relation, problem)
        facts += [compare(subject, relation.kind, bound) for subject in subjects]
    return Conjunction(facts)


def membership(reader: Expressions, subjects: list[sp.Expr]) -> Conjunction:
    """Read "in" and a set, and say of each subject that it is a member."""
    word, opening = reader.take(), reader.take()
    if opening.kind == "set" or opening.text in _SETS:
        return Conjunction(_facts(subjects, _SETS.get(opening.text, opening.text)))
    remedy = f"after {word.text}, write an interval such as [0, 1), or R or Z"
    if opening.text not in ("(", "["):
        raise reader.error(opening, remedy)
    lower = _interval_end(reader, "-")
    reader.expect(",", remedy)
    upper, closing = _interval_end(reader, "+"), reader.expect(")", remedy)
    limits = [
        (">" if opening.text == "(" else ">=", lower),
        ("<" if closing.text == ")" else "<=", upper),
    ]
    return Conjunction(
        compare(x, op, end) for x in subjects for op, end in limits if end is not None
    )


def _count_subjects(reader: Expressions, has_properties: bool) -> int:
    """Count the names that a declaration here would be about.

    A name that comes again starts the claim, as in "for all x, y, x <= x + y^2".
    """
    seen: set[str] = set()
    while True:
        before, token, after = (reader.peek(2 * len(seen) + k) for k in (-1, 0, 1))
        ends = after.kind in _AFTER_A_SUBJECT or (after.gap == Gap.BREAK and after.kind == "name")
        if token.kind != "name" or token.text in seen or token.text in CONSTANTS or not ends:
            return len(seen)
        # "real x and n >= 1" and "positive x, n integer" say something else of n.
        is_own = has_properties if after.kind == "property" else before.kind == "and"
        if seen and is_own and after.kind in _PREDICATES:
            return len(seen)
        seen.add(token.text)
        if after.kind not in (",", "and"):
            return len(seen)


def _subject(reader: Expressions, is_prose: bool) -> sp.Expr:
    """Read a declared name, and refuse a word such as the last in "for all triangles"."""
    token = reader.next
    if is_prose and is_word(token) and reader.names.counts[token.text] == 1:
        raise reader.error(token, f"{token.text} is not a symbol of the claim; name the symbols")
    if is_prose:
        reader.names.variables.add(token.text)
    return reader.as_expression(token, reader.atom())


def _facts(subjects: list[sp.Expr], properties: str) -> list[sp.Basic]:
    """Turn words such as "positive integers" into statements about each subject."""
    words = re.findall(r"\w+", properties.lower().replace("-", ""))
    facts = []
    for x in subjects:
        facts += [compare(x, _SIGNS[word], sp.S.Zero) for word in words if word in _SIGNS]
        if {"integer", "integers"}.intersection(words):
            facts.append(sp.Q.integer(x))
        # A symbol is taken as real in any case, unless it is declared complex.
        elif not x.is_real and (x.is_complex or not x.is_Symbol):
            facts.append(sp.Q.real(x))
    return facts


def _interval_end(reader: Expressions, sign: str) -> sp.Expr | None:
    """Read an end of an interval. Give None if it is the infinity of this sign."""
    signs = int(reader.next.kind == sign)
    token = reader.peek(signs)
    if (token.kind == "∞" or token.text.lower() in INFINITIES) and (signs or sign == "+"):
        reader.index += signs + 1
        return None
    return reader.as_expression(reader.next, reader.sum())
