"""Every number that is handed out is a rational in plain Python, and stays exact in SymPy."""

import os
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy as sp
from claims import MOTZKIN, a, x

from sympy_sonc import certify_sonc, paper

TRELLIS, INNER = [(0, 0), (4, 2), (2, 4)], (2, 2)


def numbers_in(thing):
    if isinstance(thing, list | tuple):
        return [number for part in thing for number in numbers_in(part)]
    return [thing]


def test_the_squares_and_monomials_rebuild_the_claim():
    f = a**3 + sp.Rational(7, 3) - 3 * a
    certificate = certify_sonc(f)
    total = sum(w * (a**v - r * a**u) ** 2 for w, (v,), r, (u,) in certificate.squares)
    total += sum(weight * a**power for weight, (power,) in certificate.monomials)
    assert not total.has(sp.Float) and sp.expand(total) == f


def test_each_number_is_the_same_rational_everywhere():
    certificate = certify_sonc(MOTZKIN + sp.Rational(1, 7))
    handed_out = [
        certificate.squares,
        certificate.monomials,
        [(c.outer, c.inner, c.d, c.weights) for c in certificate.circuits],
        paper.barycentric_coordinates(TRELLIS, INNER),
        paper.mediated_set(TRELLIS, INNER),
        paper.odd_mediated_set(TRELLIS, INNER),
        paper.small_mediated_set(TRELLIS, INNER),
        list(paper.sim_sel(INNER, TRELLIS, TRELLIS[0]).values()),
    ]
    for number in numbers_in(handed_out):
        fraction = Fraction(int(number.numerator), int(number.denominator))
        exact = sp.Rational(fraction)
        assert number + fraction == 2 * fraction and hash(number) == hash(fraction)
        assert pickle.loads(pickle.dumps(number)) == fraction
        assert number * x ** (2 * number) == exact * x ** (2 * exact)
        assert sp.S(number.numerator) / number.denominator == exact


@pytest.mark.parametrize("ground_types", ["python", "gmpy", "flint"])
def test_under_each_of_sympys_ground_types(ground_types):
    script = (
        "from sympy.abc import x; from sympy_sonc.paper import barycentric_coordinates\n"
        "print([w * x**w.denominator for w in barycentric_coordinates([[0], [3]], [1])])"
    )
    environment = os.environ | {"SYMPY_GROUND_TYPES": ground_types}
    printed = subprocess.check_output([sys.executable, "-c", script], text=True, env=environment)
    assert printed == "[2*x**3/3, x**3/3]\n"
