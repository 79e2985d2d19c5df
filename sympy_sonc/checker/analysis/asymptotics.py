"""Expansions of a term in powers of x, as that tends to infinity.

An expansion is a sum of rational powers of x, and an error. A coefficient is a polynomial in
log(x). The error is a power too: what is left out grows more slowly than any higher power of x.

>>> from ..terms import unknown
>>> x = unknown("x")
>>> Expansions(x, Context()).limit(x * log(1 + 2 / x))
2
"""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from gmpy2 import mpq

from ...base.budget import spend
from ..context import Context
from ..functions import ROWS, exp, log
from ..intervals import INFINITY, End
from ..proof import require
from ..terms import ONE, ZERO, Term, Unknown, node, number, subterms

_0 = mpq(0)
_MOST_POWERS = 5
_NEGLIGIBLE = mpq(-1000)  # the error of what falls exponentially
# No hypothesis can be about an unknown whose name is no string.
_LOG_X = node("unknown", value=Unknown(object()))  # type: ignore[arg-type]


class Expansion(NamedTuple):
    """The coefficients by their powers, all of which are above the error."""

    coefficients: dict[mpq, Term]
    error: End = -INFINITY

    @property
    def growth(self) -> End:
        return max(self.coefficients, default=self.error)


class Expansions:
    """The term must have a value for all large x. The context is about the other unknowns."""

    def __init__(self, x: Term, context: Context) -> None:
        self._x, self._context = x, context
        self._found = {x: Expansion({mpq(1): ONE})}

    def limit(self, term: Term) -> Term:
        return self._split(self.of(term))[0]

    def of(self, term: Term) -> Expansion:
        if term not in self._found:
            self._found[term] = self._expand(term)
        return self._found[term]

    def _expand(self, term: Term) -> Expansion:
        head, args, row = term.head, term.args, ROWS.get(term.head)
        if self._is_fixed(term):
            return self._collected([(_0, term)])
        if head == "+":
            return self._sum(map(self.of, args))
        if (
            head in ("sin", "cos")
            and self.of(args[0]).growth > 0
            or head == "pow"
            and args[0] is -ONE
        ):
            return Expansion({}, _0)
        if head in ("*", "exp", "pow"):
            return self._of_a_product(args if head == "*" else [term])
        if head == "^":
            return self._power(self.of(args[0]), term.value)
        if head == "log":
            return self._logarithm(args[0])
        if row and row.same_as and not row.far_out:
            return self.of(row.same_as(*args))
        is_smooth = row and row.derivative and all(map(self._is_fixed, args[: row.orders]))
        require(is_smooth, "a function has no expansion")
        assert row and row.derivative
        *orders, u = args
        if row.far_out and self._sign_far_out(self.of(u)) == {1}:
            main, rest = map(self.of, row.far_out(*args))
            return self._sum([main, Expansion({}, rest.growth)])
        c, small = self._split(self.of(u))
        value = node(head, *orders, c)
        return self._at([value, row.derivative(value, *orders, c)], small)

    def _of_a_product(self, factors: Sequence[Term]) -> Expansion:
        """Its exponentials are joined, for one may outweigh another."""
        exponents, others = [], []
        for factor in factors:
            f, k = (factor.args[0], factor.value) if factor.head == "^" else (factor, 1)
            if self._is_fixed(f) or f.head not in ("exp", "pow") or f.args[0] is -ONE:
                others.append(self.of(factor))
            else:  # the logarithm refuses a base that is not positive in the end
                exponents.append(
                    self.of(k * (f.args[0] if f.head == "exp" else f.args[1] * log(f.args[0])))
                )
        return reduce(self._times, others, self._exponential(self._sum(exponents)))

    def _exponential(self, u: Expansion) -> Expansion:
        if self._sign_far_out(u) == {-1}:
            return Expansion({}, _NEGLIGIBLE)
        c, small = self._split(u)
        return self._at([exp(c) / math.factorial(k) for k in range(_MOST_POWERS)], small)

    def _logarithm(self, term: Term) -> Expansion:
        if term.head == "gamma" and self._sign_far_out(self.of(term.args[0])) == {1}:
            return self.of(node("loggamma", *term.args))
        c, growth, small = self._factored(self.of(term))
        others = (number(mpq(-((-1) ** k), k)) for k in range(1, _MOST_POWERS))
        return self._at([log(c) + growth * _LOG_X, *others], small)

    def _power(self, u: Expansion, k: mpq) -> Expansion:
        if k in range(_MOST_POWERS):
            return reduce(self._times, [u] * int(k), Expansion({_0: ONE}))
        c, growth, small = self._factored(u)
        binomials = (math.prod((k - i) / (i + 1) for i in range(j)) for j in range(_MOST_POWERS))
        return self._times(
            self._collected([(growth * k, c**k)]), self._at([*map(number, binomials)], small)
        )

    def _split(self, u: Expansion) -> tuple[Term, Expansion]:
        """Write it as a finite limit, plus what tends to 0."""
        c = u.coefficients.get(_0, ZERO)
        require(u.error < 0 >= u.growth and _LOG_X not in subterms([c]), "a limit is not found")
        return c, Expansion({k: a for k, a in u.coefficients.items() if k}, u.error)

    def _factored(self, u: Expansion) -> tuple[Term, mpq, Expansion]:
        """Write it as c*x**growth*(1 + small)."""
        c = u.coefficients.get(u.growth, _LOG_X)
        require(_LOG_X not in subterms([c]), "a leading term is not found")
        return c, u.growth, self._split(self._times(u, self._collected([(-u.growth, 1 / c)])))[1]

    def _sign_far_out(self, u: Expansion) -> set[int]:
        """Return the signs that it may have in the end, if it grows as a power does."""
        c = u.coefficients.get(u.growth, _LOG_X)
        return {0} if u.growth <= 0 or _LOG_X in subterms([c]) else {*self._context.signs(c)}

    def _at(self, taylor: Sequence[Term], small: Expansion) -> Expansion:
        """Put what tends to 0 into a function that is smooth there, by the start of its series."""
        total = Expansion({})
        for c in reversed(taylor):
            total = self._sum([self._times(total, small), self._collected([(_0, c)])])
        return self._sum([total, Expansion({}, len(taylor) * small.growth)])

    def _sum(self, parts: Iterable[Expansion]) -> Expansion:
        parts = list(parts)
        error = max((u.error for u in parts), default=-INFINITY)
        return self._collected([pair for u in parts for pair in u.coefficients.items()], error)

    def _times(self, u: Expansion, v: Expansion) -> Expansion:
        pairs = [
            (j + k, a * b) for j, a in u.coefficients.items() for k, b in v.coefficients.items()
        ]
        return self._collected(pairs, max(u.error + v.growth, v.error + u.growth))

    def _collected(self, pairs: Sequence[tuple[mpq, Term]], error: End = -INFINITY) -> Expansion:
        forms, kept = self._context.forms, dict[mpq, Term]()
        for power in sorted({k for k, _ in pairs if k > error}, reverse=True):
            spend(50)
            if len(kept) == _MOST_POWERS:
                return Expansion(kept, power)
            c = node("+", *(a for k, a in pairs if k == power))
            require(self._context.has_value(c), "a coefficient has no value")
            if not forms.is_zero(forms.of(c)):
                kept[power] = forms.as_term(forms.of(c))
        return Expansion(kept, error)

    def _is_fixed(self, term: Term) -> bool:
        return self._x not in subterms([term])
