"""No verdict disagrees with the user's own claim, and the last guard would say so if one did."""

import pickle
from contextlib import suppress

import pytest
import sympy as sp
from claims import a, b, x, y
from evaluation import Undefined, holds, seeds, tally
from odd_trees import ALGEBRAIC, FUNCTIONS, Drawer
from printed import assert_true_as_printed

from sympy_sonc import (
    Certificate,
    DisprovedError,
    InvalidInputError,
    NoCertificateError,
    certify_sonc,
)
from sympy_sonc.checker.expansion import Expander
from sympy_sonc.checker.translation.statements import Translation
from sympy_sonc.errors import InternalError


def likely_claim(drawer):
    """Random statements are mostly false, so half of these are made to be true or nearly so."""
    if drawer.draw.random() < 0.5:
        return drawer.statement(2)
    u, v = drawer.tree(2), drawer.tree(1)
    spare = drawer.draw.choice([0, 0, 1, -sp.Rational(1, 1000)])
    with sp.evaluate(False):
        left, right = drawer.draw.choice(
            [(u**2 + v**2, 2 * u * v), (sp.Abs(u) + sp.Abs(v), u + v), (u**2 + 1, u), (u**2, 0)]
        )
        return sp.Rel(left + spare, right, drawer.draw.choice([">=", ">=", ">"]))


def checked_verdict(seed):
    drawer = Drawer(f"verdict {seed}", FUNCTIONS if seed % 2 else ALGEBRAIC)
    claim, given = likely_claim(drawer), [drawer.statement(1) for _ in range(seed % 3)]
    try:
        certificate = certify_sonc(claim, given=given, time_limit=1.5)
    except DisprovedError as error:
        assert pickle.loads(pickle.dumps(error)).point == error.point
        assert all(sp.check_assumptions(v, s) for s, v in error.point.items())
        with suppress(Undefined):
            assert all(holds(g, error.point) for g in given) and not holds(claim, error.point)
            return "disproved"
        return None
    except InvalidInputError, NoCertificateError:
        return None
    points = list(drawer.points(given, 30))
    for point in points:
        with suppress(Undefined):
            assert holds(claim, point), point
    if isinstance(claim, sp.Implies):  # its proof is for where the premise holds
        points = list(drawer.points([*given, claim.args[0]], 30))
    assert_true_as_printed(certificate, points[:6])
    for copy in (
        Certificate.from_json(certificate.to_json()),
        pickle.loads(pickle.dumps(certificate)),
    ):
        assert copy == certificate and str(copy) == str(certificate)
    return "proved"


@pytest.mark.parametrize("batch", seeds(1))
def test_a_verdict_agrees_with_the_values_and_survives_transit(batch):
    outcomes = tally(checked_verdict, batch, 24)
    assert outcomes["proved"] >= 3 and outcomes["disproved"] >= 2


def test_a_proof_of_a_misread_claim_is_an_internal_error(monkeypatch):
    read = Expander.difference
    monkeypatch.setattr(Expander, "difference", lambda self, p, q: read(self, q, p))
    with pytest.raises(InternalError, match=r"2\*x\*y"):
        certify_sonc(x**2 + y**2 <= 2 * x * y)


def test_a_counterexample_outside_the_constraints_is_an_internal_error(monkeypatch):
    monkeypatch.setattr(Translation, "meets", lambda *_: True)
    monkeypatch.setattr(
        "sympy_sonc.claims.points.polynomial_values.Conditions.hold", lambda s, p, *_: p[:, 0] > 0
    )
    with pytest.raises(InternalError, match="taken for a counterexample"):
        certify_sonc(a >= 3, given=a * b > 2 * b + 100)


def test_a_claim_that_sympy_has_decided_says_so_and_how_to_keep_it():
    certificate = certify_sonc(a + b > 0)
    for shown in (certificate, certificate.explain()):
        assert "already True" in str(shown) and "evaluate=False" in str(shown)
    with pytest.raises(DisprovedError, match="already False.*evaluate=False"):
        certify_sonc(a + b < 0)
    assert "a + b > 0" in str(certify_sonc(sp.Gt(a + b, 0, evaluate=False)))
    with pytest.raises(DisprovedError, match="left side is 2"):
        certify_sonc(sp.Lt(a + b, 0, evaluate=False))
