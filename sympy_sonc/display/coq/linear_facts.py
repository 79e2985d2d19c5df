"""The signs that take an identity as well, such as that of 2*x + 2 where x > -1."""

from collections.abc import Iterator
from contextlib import suppress

from ...checker.evaluation import enclosure, signs_in
from ...checker.terms import ZERO, Term, substituted
from .facts import Facts, Signed, Unproved, combined, meet
from .identities import equation
from .notation import gap, held, plus, times
from .script import applied


class LinearFacts(Facts):
    _is_busy = False  # an identity asks for signs in its turn, and those must not ask for it

    def _own_signs(self, term: Term) -> Signed:
        found = super()._own_signs(term)
        found = meet(self._stated.get(term, found), found)
        for other, (signs, proof) in self._other_forms(term) if len(found.signs) > 1 else ():
            if not (found.signs <= signs or self._is_busy):
                self._is_busy = True
                with suppress(Unproved):
                    moved = applied("same", equation(self, term, other), proof)
                    found = meet(found, Signed(signs, moved))
                self._is_busy = False
        return found

    def _other_forms(self, term: Term) -> Iterator[tuple[Term, Signed]]:
        """A constant may be 0. And a*u + b is a*(u - c) plus its value at an end c of u."""
        if term.is_constant:
            if term.args and 0 in signs_in(enclosure(term, bits=512)):
                yield ZERO, self.signs(ZERO)
            return
        u, factors = term, list[Term]()
        while True:
            for end in self._ends.get(u, ()):
                if (term is not u or end is not ZERO) and gap(u, end) in self._stated:
                    slope, value = held(times(*factors)), substituted(term, {u: held(end)})
                    rise = combined("*", [self.signs(slope), self._stated[gap(u, end)]])
                    signs = combined("+", [rise, self.signs(value)])
                    yield plus(times(slope, gap(u, end)), value), signs
            moving = [arg for arg in u.args if not arg.is_constant]
            if u.head not in ("+", "*") or len(moving) != 1:
                return
            factors += [arg for arg in u.args if arg.is_constant and u.head == "*"]
            [u] = moving
