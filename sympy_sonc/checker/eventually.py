"""Signs and growth as one unknown t tends to infinity, for the check of a curve.

Any power of exp(t) outgrows all powers of t, and those all powers of log(t). So a sum of products
of these has, in the end, the sign of its greatest term.
"""

from __future__ import annotations

from collections.abc import Set

from gmpy2 import mpq

from . import intervals as iv
from .context import Context
from .evaluation import enclosure, signs_in
from .functions import exp, log
from .intervals import WHOLE_LINE, Interval
from .meaning import needs
from .normal_form import Atom, Form
from .terms import Term, whole

Growth = tuple[mpq, ...]  # the powers of exp(t), t and log(t)

_CONSTANT: Growth = (mpq(0),) * 3


class Eventually(Context):
    """What holds for all whole t that are large enough."""

    def __init__(self, t: Term) -> None:
        self._scales = (exp(t), t, log(t))
        super().__init__([t > 1, whole(t)])

    def falls_without_bound(self, term: Term) -> bool:
        growth, (_, high) = self._leading(term)
        return growth > _CONSTANT and high < 0

    def _own_signs(self, term: Term) -> Set[int]:
        if term.is_constant or term in self._scales:
            return super()._own_signs(term)
        self._signs[term] = plain = super()._own_signs(term)  # the normal form will ask for these
        return plain if len(plain) == 1 else plain & signs_in(self._leading(term)[1])

    def _leading(self, term: Term) -> tuple[Growth, Interval]:
        if not all(map(self._is_evident, needs(term))):
            return _CONSTANT, WHOLE_LINE
        with iv.precision(256):
            return self._of_form(self.forms.of(term))

    def _of_form(self, form: Form) -> tuple[Growth, Interval]:
        """The form over the growth tends to a limit in the interval.

        That interval is (0, 0) only if the form is 0, and otherwise never has 0 in it, unless it is
        the whole line: then nothing is known.
        """
        numerator, divisors = self.forms.cleared(form)
        limits: dict[Growth, Interval] = {}
        for monomial, c in numerator.items():
            # The other atoms are real, so the imaginary parts of the constants cancel in the sum.
            constant = frozenset(pair for pair in monomial if pair[0].term.is_constant)
            growth, limit = _CONSTANT, enclosure(self.forms.as_term({constant: c}), bits=256)
            for atom, k in (*monomial - constant, *((atom, -k) for atom, k in divisors)):
                own, size = self._of_atom(atom)
                if size[0] <= 0 <= size[1] or (size[0] < 0 and k.denominator > 1):
                    return _CONSTANT, WHOLE_LINE
                growth = tuple(a + k * b for a, b in zip(growth, own))
                limit = iv.multiply(limit, iv.power(size, k))
            limits[growth] = iv.add(limits.get(growth, (mpq(0), mpq(0))), limit)
        if not limits:
            return _CONSTANT, (mpq(0), mpq(0))
        low, high = limits[max(limits)]
        return max(limits), WHOLE_LINE if low <= 0 <= high else (low, high)

    def _of_atom(self, atom: Atom) -> tuple[Growth, Interval]:
        if atom.head == "turn":
            return _CONSTANT, WHOLE_LINE
        if atom.term.is_constant:
            return _CONSTANT, enclosure(atom.term, bits=256)
        if atom.term in self._scales:
            return tuple(mpq(atom.term is scale) for scale in self._scales), (mpq(1), mpq(1))
        return self._of_form(atom.args[0]) if atom.head == "base" else (_CONSTANT, WHOLE_LINE)
