"""Signs and growth as one unknown t tends to infinity, for the check of a curve.

Any power of exp(t) outgrows all powers of t, and those all powers of log(t). So a sum of products
of these has, in the end, the sign of its greatest term. A sine or a cosine counts as a number
between -1 and 1, unless t turns it by whole circles.
"""

from collections.abc import Set

from gmpy2 import mpq

from . import intervals as iv
from .context import Context
from .evaluation import enclosure, signs_in
from .functions import PI, exp, log
from .intervals import WHOLE_LINE, Interval
from .meaning import needs
from .normal_form import Atom, Form, turns
from .terms import ONE, Term, whole

Growth = tuple[mpq, ...]  # the powers of exp(t), t and log(t)

_CONSTANT: Growth = (mpq(0),) * 3


class Eventually(Context):
    """What holds for all whole t that are large enough."""

    def __init__(self, t: Term, unit: Term = ONE) -> None:
        """The exponential that counts is that of `unit * t`, where the unit is 1 or pi."""
        super().__init__([t > 1, whole(t)])
        [[(self._exponential, _)]] = self.forms.of(exp(unit * t))
        self._t, self._half_turns = t, self.forms.of(PI * t)

    def falls_without_bound(self, term: Term) -> bool:
        growth, (_, high) = self._leading(term)
        return growth > _CONSTANT and high < 0

    def _own_signs(self, term: Term) -> Set[int]:
        if term.is_constant or term.head == "unknown" or term.head == "exp":
            return super()._own_signs(term)
        self._signs[term] = plain = super()._own_signs(term)  # the normal form will ask for these
        return plain if len(plain) == 1 else plain & signs_in(self._leading(term)[1])

    def _leading(self, term: Term) -> tuple[Growth, Interval]:
        if not all(map(self._is_evident, needs(term))):
            return _CONSTANT, WHOLE_LINE
        with iv.precision(256):
            return self._of_form(self.forms.of(term))

    def _of_form(self, form: Form) -> tuple[Growth, Interval]:
        """In the end, the form over the growth comes as near to the interval as one likes.

        That interval is (0, 0) only if the form is 0, and otherwise never has 0 in it, unless it is
        the whole line: then nothing is known.
        """
        numerator, divisors = self.forms.cleared(form)
        limits: dict[Growth, Interval] = {}
        for monomial, c in numerator.items():
            # The sum is real, so the imaginary parts of its terms cancel.
            constant = frozenset(pair for pair in monomial if pair[0].term.is_constant)
            waves = {(atom, k) for atom, k in monomial - constant if atom.head == "turn"}
            growth, limit = _CONSTANT, enclosure(self.forms.as_term({constant: c}), bits=256)
            if any(atom.args[0] != self._half_turns or k % 2 for atom, k in waves):
                size = frozenset(pair for pair in constant if not turns(pair[0]))
                limit = iv.multiply(enclosure(self.forms.as_term({size: c})), (mpq(-1), mpq(1)))
            for atom, k in (*monomial - constant - waves, *((a, -k) for a, k in divisors)):
                own, ends = self._of_atom(atom)
                if ends[0] <= 0 <= ends[1] or (ends[0] < 0 and k.denominator > 1):
                    return _CONSTANT, WHOLE_LINE
                growth = tuple(a + k * b for a, b in zip(growth, own))
                limit = iv.multiply(limit, iv.power(ends, k))
            limits[growth] = iv.add(limits.get(growth, (mpq(0), mpq(0))), limit)
        if not limits:
            return _CONSTANT, (mpq(0), mpq(0))
        low, high = limits[max(limits)]
        return max(limits), WHOLE_LINE if low <= 0 <= high else (low, high)

    def _of_atom(self, atom: Atom) -> tuple[Growth, Interval]:
        if atom.term.is_constant:
            return _CONSTANT, enclosure(atom.term, bits=256)
        scales = atom is self._exponential, atom.term is self._t, atom.term is log(self._t)
        if any(scales):
            return tuple(map(mpq, scales)), (mpq(1), mpq(1))
        return self._of_form(atom.args[0]) if atom.head == "base" else (_CONSTANT, WHOLE_LINE)
