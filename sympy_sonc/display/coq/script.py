"""The file, and the lines of one proof in it.

Whatever might be of use is written down under a name, and at the end only what is cited is kept.
So a rule need not know beforehand which facts its proof will take.
"""

import itertools
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files

from ...checker.terms import Term
from .functions import refusal
from .notation import text

_HEADER = """\
(* Written by sympy-sonc. The theorem `claim` is at the end. *)
Require Import QArith Qreals List Lia Reals Lra.
Import ListNotations.
Open Scope R_scope."""
_DEFINED = re.compile(r"\b(?:Lemma|Definition|Fixpoint|Inductive|Ltac|Notation) \W*(\w+)")
_COMMENT = re.compile(r"\(\*.*?\*\)", re.DOTALL)


class File:
    def __init__(self) -> None:
        library = (files(__package__) / name for name in ("algebra.v", "analysis.v"))
        self.paragraphs = [p for f in library for p in f.read_text("utf-8").strip().split("\n\n")]
        self.names: dict[Term, str] = {}
        self._lemmas: dict[str, str] = {}
        self._count = itertools.count(1)

    def fresh(self, letter: str) -> str:
        return f"{letter}{next(self._count)}"

    def name(self, term: Term) -> str | None:
        """No name of the user's occurs in a proof, so none can hide what a tactic refers to."""
        if term.head in ("unknown", "root") and term not in self.names:
            self.names[term] = self.fresh("x" if term.head == "unknown" else "r")
        return self.names.get(term)

    def text(self, term: Term, level: int = 100) -> str:
        return text(term, self.name, level)

    def lemma(self, variables: Iterable[str], formulas: Sequence[str], proof: str) -> str:
        """The name of a lemma that the last formula follows from the others."""
        statement = implication(variables, formulas)
        if statement not in self._lemmas:
            name = self._lemmas[statement] = self.fresh("l")
            self.paragraphs.append(f"Lemma {name} :{statement}.\nProof.\n{indented(proof)}\nQed.")
        return self._lemmas[statement]

    def definition(self, kind: str, body: str) -> str:
        name = self.fresh("d")
        self.paragraphs.append(f"Definition {name} : {kind} :=\n  {body}.")
        return name

    def general(
        self, formulas: Sequence[Term], tactic: str, at: Mapping[Term, Term], *proofs: str
    ) -> str:
        """A proof of the last formula from the others, whose `proofs` are given.

        The tactic shows it for all values u0, u1, ... of the keys of `at`. It is then used there.
        """
        names = {term: f"u{k}" for k, term in enumerate(at)}

        def name_of(term: Term) -> str | None:
            if term.head == "unknown" and term not in names:
                raise refusal("a lemma would have a free variable")
            return names.get(term) or self.name(term)

        written = [text(formula, name_of) for formula in formulas]
        name = self.lemma(names.values(), written, f"intros; {tactic}.")
        return applied(name, *(self.text(value, 0) for value in at.values()), *proofs)

    def ending_with(self, theorem: str) -> str:
        named = [(_DEFINED.findall(paragraph), paragraph) for paragraph in self.paragraphs]
        return "\n\n".join([_HEADER, *cited(named, theorem)]) + "\n"


def cited(parts: Sequence[tuple[Sequence[str], str]], last: str) -> list[str]:
    """The last text, after those earlier parts whose names it needs."""
    kept, needed = [last], words(last)
    for names, part in reversed(parts):
        if not needed.isdisjoint(names):
            kept.append(part)
            needed |= words(part)
    return kept[::-1]


def words(source: str) -> set[str]:
    return set(re.findall(r"\w+", _COMMENT.sub("", source)))


def implication(variables: Iterable[str], formulas: Sequence[str]) -> str:
    bound = " ".join(variables)
    return f"{f' forall {bound} : R,' if bound else ''}\n" + indented(" ->\n".join(formulas))


def applied(function: str, *arguments: object) -> str:
    return f"({' '.join(map(str, [function, *arguments]))})" if arguments else function


def indented(lines: str) -> str:
    return textwrap.indent(lines, "  ")
