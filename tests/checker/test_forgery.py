"""A forged proof is refused."""

from dataclasses import FrozenInstanceError, replace

import pytest
import sympy as sp
from claims import MOTZKIN, NEEDS_RADICALS, SIGN_GAP, x
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from sympy_sonc import InvalidCertificateError, certify_sonc, sonc_lower_bound
from sympy_sonc.checker import steps
from sympy_sonc.checker.checking import check
from sympy_sonc.checker.polynomials.binomials import Block, Squares
from sympy_sonc.checker.polynomials.compact import CompactBlock
from sympy_sonc.checker.polynomials.goal import NO_BACKGROUND, Background, Case, Fact, Goal, Link
from sympy_sonc.checker.polynomials.identity import Term
from sympy_sonc.checker.polynomials.quotient import Quotient
from sympy_sonc.checker.polynomials.taylor import Bound
from sympy_sonc.checker.proof import Proof
from sympy_sonc.checker.translation.statements import Translation


def p(text):
    """A polynomial in x, or in x and y."""
    symbols = sp.symbols("x y")[: 1 + ("y" in text)]
    terms = sp.Poly(sp.sympify(text), *symbols).terms()
    return {e: mpq(c.p, c.q) for e, c in terms if c}


CERTIFICATES = [certify_sonc(MOTZKIN), certify_sonc(NEEDS_RADICALS), sonc_lower_bound(SIGN_GAP)]


@settings(max_examples=200)
@given(data=st.data(), change=st.fractions(-3, 3).filter(bool).map(mpq), tiny=st.booleans())
def test_any_change_is_refused(data, change, tiny):
    certificate = data.draw(st.sampled_from(CERTIFICATES))
    change /= 10**40 if tiny else 1
    proof = certificate._plain_proof
    leaf = (proof.children or [proof])[0].step
    k = data.draw(st.integers(0, len(leaf.blocks) - 1))
    block, part = (
        leaf.blocks[k],
        data.draw(st.sampled_from(["weight", "ratio", "exponent", "bound", "claim"])),
    )
    forged = {}
    if part == "bound":
        forged = {"bound": certificate.bound + sp.Rational(str(change))}
    elif part == "claim":
        left = certificate.expr + sp.Rational(str(change)) * x**2
        forged = {"_translation": Translation(sp.Ge(left, 0, evaluate=False))}
    else:
        name, column = ("points", 0) if part == "exponent" else ("squares", part == "ratio")
        rows = [list(row) for row in getattr(block, name)]
        data.draw(st.sampled_from(rows))[column] += (
            int(change.numerator) if part == "exponent" else change
        )
        blocks = (
            *leaf.blocks[:k],
            replace(block, **{name: tuple(map(tuple, rows))}),
            *leaf.blocks[k + 1 :],
        )
        new = Proof(replace(leaf, blocks=blocks))
        new = replace(proof, children=(new,)) if proof.children else new
        forged = {"_proof": replace(certificate._proof, children=(new,))}
    with pytest.raises(InvalidCertificateError):
        replace(certificate, **forged)


def test_a_certificate_is_immutable():
    with pytest.raises(FrozenInstanceError):
        CERTIFICATES[0].bound = 1


def one_square(v, w, weight=1, ratio=1, scale=1):
    points = ((v,), (w,), ((v + w) // 2,))
    return Squares((Block(scale, points, ((weight, ratio, 0, 1, 2),)),), {})


REAL, UNSIGNED, PLANE = ("real",), ("nonnegative",), ("real", "real")
MIXED = ("nonnegative", "real")
ABOVE_ONE, X_ABOVE_ONE = (Fact(p("x - 1"), ">="),), (Fact(p("x - 1 + 0*y"), ">="),)
SWAP = ((0, 1), (1, 0))
WHOLE = Background(integers=(0,))


def identity(weight, exponent, facts, base, permutations=((0,),)):
    return steps.Identity((Term(weight, exponent, facts, base),), permutations)


def compact(**changes):
    """Without changes, this is (x - 1)**2."""
    block = CompactBlock(1, ((2,), (0,), (1,)), (1, 1), 2, (0,), (1,), (1,), (1,))
    return steps.Compact((replace(block, **changes),))


def linked(function):
    """y is the function of x."""
    links = (Link(function, p("x + 0*y"), p("y")),)
    return Goal(p("y"), ("real", "positive"), background=Background(links=links))


def taylor(rule, order, centre=0, ceiling=0):
    return steps.Taylor((Bound(rule, ((0, 1),), order, centre, ceiling),))


@pytest.mark.parametrize(
    "goal, step, failure",
    [
        (Goal(p("x**3 - 2*x**2 + x"), REAL), one_square(3, 1), "not real"),
        (Goal({(-2,): 1, (-1,): -2, (0,): 1}, UNSIGNED), one_square(-2, 0), "undefined at 0"),
        (Goal(p("-(x - 1)**2"), REAL), one_square(2, 0, weight=-1), "not positive"),
        (Goal(p("(x - 1)**2"), REAL), one_square(2, 0, weight=1.0), "holds a float"),
        (Goal(p("(x - 1)**2"), REAL, strict=True), one_square(2, 0), "not shown to be positive"),
        (Goal(p("x"), REAL), Squares((), p("x")), "can be negative"),
        (Goal(p("x**2"), REAL, strict=True), Squares((), p("x**2")), "not shown to be positive"),
        (Goal(p("1"), REAL, denominators=((p("x"), 1),)), Squares((), p("1")), "not cleared"),
        (Goal(p("1"), REAL, denominators=((p("x"), 1),)), steps.Denominators(()), "do not match"),
        (Goal(p("x"), REAL), steps.Orthants(((),)), "case is missing"),
        (Goal(p("x*y - x"), PLANE), steps.Orthants(((), (0,), (0, 1))), "case is missing"),
        (Goal(p("-x"), REAL, ABOVE_ONE), steps.Orthants(((),)), "case is missing"),
        (Goal(p("x"), REAL), steps.Multiplier(p("x")), "can be negative"),
        (Goal(p("-1"), REAL), steps.Multiplier({}), "zero"),
        (Goal(p("x**2"), REAL, strict=True), steps.Multiplier(p("x**2")), "can vanish"),
        (Goal(p("x - 1"), REAL), steps.Constraints(((p("1"), (0,)),)), "not given"),
        (
            Goal(p("1 - x"), REAL, ABOVE_ONE),
            steps.Constraints(((p("-1"), (0,)),)),
            "can be negative",
        ),
        (Goal(p("x"), REAL), steps.Slack(0), "not given"),
        (Goal(p("2 - x"), REAL, ABOVE_ONE), steps.Substitution(0, 0, 1, p("1")), "no equality"),
        (
            Goal(p("x"), REAL, (Fact(p("x**2 - x"), "=="),)),
            steps.Substitution(0, 0, 1, p("1")),
            "misses part",
        ),
        (
            Goal(p("x + 0*y"), PLANE, (Fact(p("x*y - y"), "=="),)),
            steps.Substitution(0, 0, 1, p("1 + 0*y")),
            "misses part",
        ),
        (
            Goal(p("x"), REAL, (Fact(p("x**2 - 1"), "=="),)),
            steps.Substitution(0, 0, 2, p("1")),
            "leaves a root",
        ),
        (
            Goal(p("x"), REAL, (Fact(p("x**2 - 1"), "=="),)),
            steps.Alternatives(0, (p("x - 1"),)),
            "do not cover",
        ),
        (Goal(p("-x**2"), REAL), identity(-1, (0,), (), p("x")), "can be negative"),
        (Goal(p("x"), REAL), identity(1, (1,), (), p("1")), "can be negative"),
        (Goal(p("x**2 - 1"), REAL), identity(1, (0,), (), p("x")), "do not sum"),
        (Goal(p("x - 1"), REAL), identity(1, (0,), (0,), p("1")), "not given"),
        (Goal({(1,): 1}, REAL), identity(1, (0,), (), {(mpq(1, 2),): 1}), "undefined"),
        (Goal(p("x**2"), REAL, strict=True), identity(1, (0,), (), p("x")), "not shown"),
        (Goal(p("x - 1"), REAL, ABOVE_ONE, True), identity(1, (0,), (0,), p("1")), "not shown"),
        (Goal(p("x + y"), MIXED), identity(1, (1, 0), (), p("1 + 0*y"), SWAP), "the domain"),
        (
            Goal(p("x + y - 2"), PLANE, X_ABOVE_ONE),
            identity(1, (0, 0), (0,), p("1 + 0*y"), SWAP),
            "the domain",
        ),
        (Goal(p("x"), REAL), steps.Box(((0, -1, 1),), (-1,)), "is negative"),
        (Goal(p("x"), REAL), steps.Box(((0, -1, 1),), ()), "do not make up"),
        (Goal(p("1 - x"), REAL), steps.Box(((0, 0, 2),), (0, -1)), "do not make up"),
        (Goal(p("x"), REAL, strict=True), steps.Box(((0, 0, 1),), (-1,)), "is negative"),
        (Goal(p("x + y"), PLANE), steps.Box(((0, 0, 1),), (-1,)), "not in the variables"),
        (Goal(p("x"), REAL), steps.Box(((0, 1, 0),), (-1,)), "no length"),
        (Goal(p("x"), REAL), steps.Fractions((Quotient(p("x**2"), ()),)), "do not sum"),
        (Goal(p("-1"), REAL), steps.Cofactor({}, True), "zero"),
        (Goal(p("x**2"), REAL, strict=True), steps.Cofactor(p("x**2"), True), "can vanish"),
        (Goal(p("-1"), REAL), steps.Powers(p("1"), 0, False), "not positive"),
        (Goal(p("x"), REAL), steps.Forget((0,)), "not given"),
        (Goal(p("x"), REAL), steps.Cases(0), "not given"),
        (Goal(p("x**2 - x"), REAL), steps.Integrality(p("x")), "may not be whole"),
        (Goal(p("x"), REAL, background=WHOLE), steps.Integrality(p("x/2")), "may not be whole"),
        (Goal(p("x - y"), PLANE), steps.Symmetry(SWAP[1:]), "not a symmetry"),
        (Goal(p("x + y"), MIXED), steps.Symmetry(SWAP[1:]), "not a symmetry"),
        (Goal(p("x + y"), PLANE, X_ABOVE_ONE), steps.Symmetry(SWAP[1:]), "not a symmetry"),
        (Goal(p("x + y"), PLANE), steps.Symmetry(((0, 0),)), "not a symmetry"),
        (
            Goal(p("x - 3"), ("positive",), enclosures=((0, 2, 4),)),
            steps.Intervals(((0, 3, 5),)),
            "not known",
        ),
        (linked("exp"), taylor("exp", 2, 0, 1), "wrong side"),
        (linked("exp"), taylor("exp", 1, 1, mpq(1, 3)), "rounded down"),
        (linked("exp"), taylor("log", 2, 1, 0), "wrong side"),
        (linked("exp"), taylor("log", 1, 2, mpq(2, 3)), "rounded down"),
        (linked("exp"), taylor("log", 1, -1, 0), "not positive"),
        (linked("cos"), taylor("sin", 1), "does not have"),
        (linked("cos"), taylor("cos", 1), "no such bound"),
        (Goal(p("(x - 1)**2"), REAL), compact(), "may not be real"),
        (Goal(p("(x - 1)**2"), UNSIGNED), compact(demand=3), "more than there is"),
        (Goal(p("(x - 1)**2"), UNSIGNED), compact(a=(2,)), "more than there is"),
        (Goal(p("(x - 1)**2"), UNSIGNED), compact(terms=((3,), (0,), (1,))), "cross term"),
        (Goal(p("(x - 1)**2"), UNSIGNED), compact(terms=((3,), (-1,), (1,))), "undefined at 0"),
        (Goal(p("(x - 1)**2"), UNSIGNED), compact(unit=-1), "bad block"),
        (Goal(p("(x - 1)**2"), UNSIGNED), compact(v=(3,)), "comes after"),
        (Goal(p("(x - 1)**2"), UNSIGNED), compact(v=(-1,)), "negative"),
        (Goal(p("x"), REAL), steps.Sum((p("x**2"), p("1"))), "do not sum"),
        (Goal(p("x**2 - 1"), REAL), steps.Product(((p("x - 1"), 2),)), "do not multiply"),
        (Goal(p("1"), REAL), steps.Product(((p("x + 1"), 10**9),)), "too large"),
        (
            Goal(p("x - 3"), ("positive",), enclosures=((0, mpq(2), mpq(4)),)),
            steps.Enclosure({}, ()),
            "unsafe side",
        ),
        (
            Goal(p("x*y"), ("positive", "real"), enclosures=((0, mpq(2), mpq(4)),)),
            steps.Enclosure(p("2*y"), ()),
            "unsafe side",
        ),
    ],
)
def test_a_wrong_step_is_refused(goal, step, failure):
    with pytest.raises(InvalidCertificateError, match=failure):
        check(goal, Proof(step))


@pytest.mark.parametrize(
    "goal, step, half_a_proof",
    [
        (
            Goal(p("x - 1"), REAL),
            steps.Dichotomy(p("x - 1")),
            Proof(steps.Constraints(((p("1"), (0,)),)), (Proof(Squares((), {})),)),
        ),
        (
            Goal(p("1"), REAL, denominators=((p("x"), 1),)),
            steps.Denominators((1,)),
            Proof(Squares((), p("1"))),
        ),
    ],
)
def test_each_claim_that_a_step_leaves_needs_its_proof(goal, step, half_a_proof):
    for children in ((half_a_proof,), (half_a_proof, half_a_proof)):
        with pytest.raises(InvalidCertificateError):
            check(goal, Proof(step, children))


def test_a_multiplier_that_vanishes_cannot_hide_an_isolated_point():
    # On x**2 <= 0, which is the point 0, x**2 * (-1) >= 0 holds and -1 >= 0 does not.
    goal = Goal(p("-1"), REAL, (Fact(p("-x**2"), ">="),))
    rest = Proof(steps.Constraints(((p("1"), (0,)),)), (Proof(Squares((), {})),))
    check(replace(goal, polynomial=p("-x**2")), rest)
    with pytest.raises(InvalidCertificateError, match="not given"):
        check(goal, Proof(steps.Multiplier(p("x**2")), (rest,)))


def test_the_pn_form_forgets_facts_about_signs():
    [goal] = steps.Magnitudes().reduce(Goal(p("x + 1"), REAL, (Fact(p("-x - 1"), ">="),)))
    assert (goal.polynomial, goal.facts) == (p("1 - x"), ())


@pytest.mark.parametrize(
    "goal, step, left",
    [
        (Goal(p("(x - 1)**2"), UNSIGNED), compact(), [{}]),
        (Goal(p("x"), REAL), steps.Box(((0, 0, 1),), (-1,)), [p("x"), p("1 - x")]),
        (Goal(p("-1"), REAL), steps.Cofactor(p("-1"), False), [p("-1"), p("1")]),
        (Goal(p("x - 1"), REAL), steps.Powers(p("x"), 2, False), [p("x"), p("x**2 - 1")]),
        (linked("sin"), taylor("sin", 1), [p("x + 0*y"), p("y")]),
        (
            Goal(p("1"), REAL),
            steps.Fractions((Quotient(p("x"), ((p("x"), 1),)),)),
            [p("x"), p("x")],
        ),
    ],
)
def test_a_step_leaves_its_side_conditions_to_be_proved(goal, step, left):
    assert [subgoal.polynomial for subgoal in step.reduce(goal)] == left


@pytest.mark.parametrize(
    "function, step, facts, expected",
    [
        ("exp", taylor("exp", 1, 0, 1), [], ">="),
        ("exp", taylor("exp", 1, 0, 1), [("x + 0*y", ">=")], ">="),
        ("exp", taylor("exp", 1, 0, 1), [("x + 1 + 0*y", ">")], ">="),
        ("exp", taylor("exp", 1, 0, 1), [("x + 0*y", "==")], ">="),
        ("exp", taylor("exp", 1, 0, 1), [("x - y + 1", "==")], ">="),
        ("exp", taylor("exp", 1, 1, 1), [("x + 0*y", ">")], ">="),
        ("cos", taylor("cos", 0), [("x + 0*y", ">")], ">="),
        ("cos", taylor("cos", 2), [("x + 0*y", ">")], ">"),
        ("exp", taylor("exp", 1, 0, 1), [("-2*x + 0*y", ">")], ">"),
        ("exp", taylor("exp", 1, 0, 1), [("x**2 + 0*y", ">")], ">"),
        ("exp", taylor("exp", 1, 0, 1), [("x + y", "==")], ">"),
        ("exp", taylor("log", 1, 1, 0), [("y - 1 + 0*x", ">")], ">"),
    ],
)
def test_a_taylor_bound_is_strict_only_away_from_its_centre(function, step, facts, expected):
    goal = replace(linked(function), strict=True).assuming(*(Fact(p(g), r) for g, r in facts))
    assert step.reduce(goal)[-1].facts[-1].relation == expected


def test_every_case_of_a_choice_is_left_to_be_proved():
    choice = (Case(ABOVE_ONE), Case((Fact(p("-x"), ">"),)))
    goal = Goal(p("x"), REAL, background=Background(choices=(choice,)))
    assert [case.facts for case in steps.Cases(0).reduce(goal)] == [case.facts for case in choice]


def test_the_contrary_of_a_weak_claim_is_strict_and_of_a_strict_one_weak():
    for strict, relation in ((False, ">"), (True, ">=")):
        [goal] = steps.Contrary().reduce(Goal(p("x"), REAL, strict=strict))
        assert (goal.facts, goal.polynomial, goal.strict) == ((Fact(p("-x"), relation),), {}, True)


def test_ordering_the_variables_drops_what_may_not_share_the_symmetry():
    [goal] = steps.Symmetry(SWAP[1:]).reduce(Goal(p("x + y"), PLANE, background=WHOLE))
    assert (goal.facts, goal.background) == ((Fact(p("x - y"), ">="),), NO_BACKGROUND)
