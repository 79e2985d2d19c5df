"""A formula to prove, and the lines that lead to it: by cases, by lemmas, or for given reasons."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from ...checker.terms import Term, all_of, any_of, negation, node, substituted, subterms
from .facts import Unproved, opposite
from .identities import equate, learn_equal
from .linear_facts import LinearFacts
from .notation import U, gap
from .script import File, applied, cited, indented, words


class CoqLemma(NamedTuple):
    name: str
    variables: Sequence[Term]
    hypotheses: Sequence[Term]
    conclusion: Term


class CoqScope(LinearFacts):
    def __init__(self, file: File, hypotheses: Sequence[Term], goal: Term) -> None:
        super().__init__(file)
        self.goal = goal
        # Ways to show a formula, which are tried only if it is asked for.
        self.reasons: dict[Term, tuple[Callable[[CoqScope], object], ...]] = {}
        self.hypotheses = self.suppose(hypotheses)

    def suppose(self, formulas: Sequence[Term]) -> dict[str, Term]:
        """With the names that `intros` is to give them."""
        named = {self.file.fresh("h"): formula for formula in formulas}
        for name, formula in named.items():
            self.have(formula, name)
        return named

    def script(self, ending: str | None = None) -> str:
        """The lines that lead to this proof; or else to the goal, which must be evident by now."""
        ending = ending or self.shown(self.goal)
        return "\n".join(cited(self.lines, f"exact {ending}."))

    def as_lemma(self) -> CoqLemma:
        """It has only those hypotheses that the proof takes."""
        file, script = self.file, self.script()
        cites = words(script)
        used = {name: formula for name, formula in self.hypotheses.items() if name in cites}
        formulas = [file.text(formula) for formula in (*used.values(), self.goal)]
        cites |= words(" ".join(formulas))
        bound = {name: x for x, name in file.names.items() if name in cites and name[0] == "x"}
        name = file.lemma(bound, formulas, f"{' '.join(['intros', *bound, *used])}.\n{script}")
        return CoqLemma(name, [*bound.values()], [*used.values()], self.goal)

    def apply(self, lemma: CoqLemma, values: Mapping[Term, Term]) -> Term:
        """Learn its conclusion. The values must be `held`."""
        proofs = [self.prove(substituted(formula, values)) for formula in lemma.hypotheses]
        arguments = [self.file.text(substituted(x, values), 0) for x in lemma.variables]
        conclusion = substituted(lemma.conclusion, values)
        self.have(conclusion, applied(lemma.name, *arguments, *proofs))
        return conclusion

    def because(self, formula: Term, reason: Callable[[CoqScope], object]) -> None:
        self.reasons[formula] = (*self.reasons.get(formula, ()), reason)

    def follows(self, target: Term, source: Term) -> None:
        """Each case of one disjunction gives that case of the other."""

        def by_cases(scope: CoqScope) -> None:
            scope.prove(source)
            with scope.proving(target) as inner:
                for given, wanted in zip(source.args, target.args):
                    with inner.case(given) as case:
                        case.prove(wanted)

        if target is not source:
            self.because(target, by_cases)

    def alike(self, target: Term, source: Term) -> None:
        """The two formulas differ only in how Coq groups their terms."""

        def by_sides(scope: CoqScope) -> None:
            proof = scope.prove(source)
            if self.file.text(target) == self.file.text(source):
                scope.have(target, proof)
            else:
                equate(scope, gap(*target.args), gap(*source.args))

        if target.head in ("and", "or"):
            for pair in zip(target.args, source.args):
                self.alike(*pair)
            if target.head == "or":
                self.follows(target, source)
        elif target is not source:
            self.because(target, by_sides)

    def prove(self, formula: Term) -> str:
        """Learn it, and give the proof."""
        reasons = self.reasons.pop(formula, ())  # so that none can lead back to itself
        for reason in (*reasons, lambda scope: scope._unfold(formula)):
            if not self.evident(formula):
                with suppress(Unproved):
                    reason(self)
        if self.reasons.get(formula):  # a reason may leave another to finish its work
            self.prove(formula)
        self.reasons[formula] = reasons
        self.have(formula, self.shown(formula))
        return self.known[formula]

    def learn_ranges(self, formula: Term) -> None:
        """How each exponential, sine and cosine in it compares with 1."""
        for term in subterms([formula]):
            if term.head in ("exp", "pow"):
                self.learn_row(term)
            elif term.head in ("sin", "cos"):
                wave, tactic = node(term.head, U), f"pose proof ({term.head.upper()}_bound u0); lra"
                self.by_tactic([all_of(wave >= -1, wave <= 1)], tactic, {U: term.args[0]})

    def _unfold(self, formula: Term) -> None:
        if formula.head == "and":
            for part in formula.args:
                self.prove(part)
        elif formula.head == "or" and formula.args:
            with self.proving(formula) as inner:
                inner.rule_out(*formula.args[:-1])
                inner.prove(formula.args[-1])
        else:
            self.learn_ranges(formula)
            if formula.head in ("==", ">=") and not self.evident(formula):
                learn_equal(self, *formula.args)

    @contextmanager
    def proving(self, formula: Term) -> Iterator[CoqScope]:
        inner = self.branch()
        inner.goal = formula
        yield inner
        self.have(formula, self.block(formula, inner.script()))

    def block(self, formula: Term, script: str) -> str:
        return self.line(formula, f".\n{_braced(script)}")

    @contextmanager
    def case(self, formula: Term) -> Iterator[CoqScope]:
        """Inside, prove the goal where the formula holds. Afterwards it is known to fail."""
        inner, either = self.branch(), self.file.text(any_of(formula, negation(formula)))
        [name] = inner.suppose([formula])
        yield inner
        split = f"destruct (proj1 {opposite(formula)} : {either}) as [{name} | {name}]."
        self.lines.append(([name], f"{split}\n{_braced(inner.script())}"))
        self.have(negation(formula), name)

    def rule_out(self, *formulas: Term) -> None:
        """Each of these makes the goal evident."""
        for formula in formulas:
            with self.case(formula):
                pass


def _braced(script: str) -> str:
    return f"{{ {indented(script).lstrip()} }}"
