"""The decomposition agrees with z3 on random formulas. SONC_SCALE=50 tries fifty times as many."""

import itertools
import os
import random
from collections import Counter

import sympy as sp
import z3
from flint import fmpq, fmpz_poly
from random_formulas import by_z3, decide, question, sentence

from sympy_sonc.checker.cells.numbers import between, rational, roots_of
from sympy_sonc.checker.terms import TRUE
from sympy_sonc.questions.conditions.elimination import Elimination
from sympy_sonc.symbolic.spelling import Spelling

SCALE = int(os.environ.get("SONC_SCALE", "1"))
RELATIONS = {"==": "eq", "!=": "ne", ">": "gt", ">=": "ge", "<": "lt", "<=": "le"}


def test_sentences_have_the_truth_that_z3_finds():
    outcomes = Counter()
    for seed in range(60 * SCALE):
        ours, theirs, order = sentence(random.Random(seed))
        outcomes[decide(ours, order), by_z3(theirs)] += 1
    assert not outcomes[True, False] and not outcomes[False, True]
    assert outcomes[True, True] >= 30 and outcomes[False, False] >= 10


def test_conditions_are_equivalent_for_z3():
    """A cell that is too large shows here, though it seldom changes the truth of a sentence."""
    outcomes = Counter()
    for seed in range(40 * SCALE):
        ours, theirs = question(random.Random(seed))
        found = Elimination(ours, TRUE, Spelling()).formula()
        for first, second in itertools.permutations([in_z3(found), theirs]):
            outcomes[differs := by_z3(z3.And(first, z3.Not(second)))] += 1
            assert not differs, (seed, found)
    assert outcomes[False] >= 45


def in_z3(tree):
    if tree.is_Symbol:
        return z3.Real(tree.name)
    if tree.is_Rational:
        return z3.RealVal(str(tree))
    if tree in (sp.true, sp.false):
        return z3.BoolVal(bool(tree))
    if tree.is_Pow:
        return z3.Product([in_z3(tree.base)] * int(tree.exp))
    parts = [*map(in_z3, tree.args)]
    if tree.is_Relational:
        return getattr(parts[0], f"__{RELATIONS[tree.rel_op]}__")(parts[1])
    return {sp.Add: z3.Sum, sp.Mul: z3.Product, sp.And: z3.And, sp.Or: z3.Or}[tree.func](parts)


def test_roots_are_isolated_and_ordered_as_sympy_has_them():
    rng, x, count = random.Random(0), sp.Symbol("x"), 0
    close = [-2, 4 * 10**6, -2 * 10**12, 0, 0, 0, 0, 1]  # Mignotte's, with two roots near 1e-6
    for coefficients in [close, *([rng.randint(-99, 99) for _ in range(7)] for _ in range(20))]:
        for f, _ in fmpz_poly(coefficients).factor()[1]:
            theirs = sp.Poly(list(map(int, f.coeffs()))[::-1], x).intervals(
                eps=sp.Rational(1, 10**40)
            )
            for root, ((low, high), _) in zip(roots_of(f), theirs, strict=True):
                assert not root < rational(fmpq(low.p, low.q))
                assert not rational(fmpq(high.p, high.q)) < root
                assert between(None, root) < root < between(root, None)
                count += 1
    assert count > 30
