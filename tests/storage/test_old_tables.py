"""A table of signs from a file of version 3 becomes the step that the checker has now."""

import json
from pathlib import Path

import pytest
from gmpy2 import mpq

from sympy_sonc import Certificate, InvalidCertificateError
from sympy_sonc.checker.checking import check
from sympy_sonc.checker.functions import PI, log
from sympy_sonc.checker.proof import Proof
from sympy_sonc.checker.sequent import Sequent
from sympy_sonc.checker.terms import any_of, number, unknown, whole
from sympy_sonc.old_formats.signs import TableOfSigns
from sympy_sonc.symbolic.rows import rows_of

SAVED = Path(__file__).parents[1] / "certificates" / "v3" / "signs.json"
x = unknown("x")


def test_a_saved_table_opens_and_is_still_printed_as_one():
    certificate = Certificate.load(SAVED)
    assert "The signs, at the real roots" in str(certificate)
    assert Certificate.from_json(certificate.to_json()) == certificate
    altered = json.loads(SAVED.read_text())
    altered["claim"].pop(1)
    with pytest.raises(InvalidCertificateError):
        Certificate.from_json(json.dumps(altered))


@pytest.mark.parametrize(
    "right, wrong, given",
    [
        (any_of(x**2 > PI, x < 2), any_of(x**2 > PI, x < mpq(17, 10)), ()),
        (
            any_of(x >= log(number(4)), x < 2 * log(number(2))),
            any_of(x > log(number(4)), x < 2 * log(number(2))),
            (),
        ),
        (x**2 >= x, x**2 >= 2 * x, (whole(x),)),
    ],
)
def test_constants_and_whole_numbers_are_carried_over(right, wrong, given):
    def migrate(claim):
        check(Sequent(given, claim), Proof(TableOfSigns(x, (), rows_of(claim, x)).migrated()))

    migrate(right)
    with pytest.raises(InvalidCertificateError):
        migrate(wrong)
