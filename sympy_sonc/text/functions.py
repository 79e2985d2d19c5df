"""The functions, by each of their names. In lower case, these take in Mathematica's spellings."""

import re

import sympy as sp

from ..base.limits import MAX_TERMS
from ..checker.functions import ROWS
from ..checker.translation.expressions import FUNCTIONS
from .spellings import GREEK

_INVERSES = (sp.asin, sp.acos, sp.atan, sp.asinh, sp.acosh, sp.atanh)
_CIRCULAR = (sp.sin, sp.cos, sp.tan, sp.cot, sp.csc, sp.sinc)
_HYPERBOLIC = (sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch)


def _by_name(*heads: type) -> dict[str, type]:
    return {head.__name__.lower(): head for head in heads}


# These are never symbols, and their argument needs no brackets.
_ELEMENTARY = {
    **_by_name(*_CIRCULAR, *_HYPERBOLIC, *_INVERSES, sp.exp, sp.log, sp.Abs, sp.erf, sp.erfc),
    **{f"arc{head.__name__[1:]}": head for head in _INVERSES},
    **{"arsinh": sp.asinh, "arcosh": sp.acosh, "artanh": sp.atanh, "cosec": sp.csc},
    **{"ln": sp.log, "sqrt": sp.Pow, "cbrt": sp.Pow},
}
# These are symbols where no argument follows.
_ALSO_SYMBOLS = {
    **_by_name(sp.sec, sp.sign, sp.floor, sp.ceiling, sp.frac, sp.Heaviside),
    **_by_name(sp.re, sp.im, sp.conjugate),
    **{"sgn": sp.sign, "ceil": sp.ceiling, "conj": sp.conjugate},
}
# These are symbols where no bracket follows, so "gamma x" is a product.
_WITH_BRACKETS = {
    **_by_name(sp.Max, sp.Min, sp.Mod, sp.Pow, sp.atan2, sp.gamma, sp.loggamma, sp.LambertW),
    **_by_name(sp.factorial, sp.binomial, sp.harmonic, sp.fibonacci),
    **dict.fromkeys(["log2", "log10"], sp.log),
    **dict.fromkeys(["lgamma", "gammaln"], sp.loggamma),
    **dict.fromkeys(["comb", "nchoosek"], sp.binomial),
    **{"maximum": sp.Max, "minimum": sp.Min, "power": sp.Pow, "fabs": sp.Abs, "tg": sp.tan},
    **{"arctan2": sp.atan2, "productlog": sp.LambertW, "harmonicnumber": sp.harmonic},
}
_WITH_BRACKETS |= {
    name: head for head, name in FUNCTIONS.items() if name not in _ELEMENTARY | _ALSO_SYMBOLS
}
HEADS = _ELEMENTARY | _ALSO_SYMBOLS | _WITH_BRACKETS

# The second argument, where the name gives it.
IMPLIED_ARGUMENTS = {
    "sqrt": sp.S.Half,
    "cbrt": sp.Rational(1, 3),
    "log2": sp.Integer(2),
    "log10": sp.Integer(10),
}
# How many arguments a function takes, where that is not just one.
ARITIES = {
    **dict.fromkeys([sp.log, sp.Heaviside, sp.harmonic], range(1, 3)),
    **dict.fromkeys([sp.Mod, sp.Pow, sp.atan2, sp.binomial], range(2, 3)),
    **{head: range(2, 3) for head, name in FUNCTIONS.items() if ROWS[name].orders},
    **dict.fromkeys([sp.Max, sp.Min], range(2, MAX_TERMS)),
}

_GLUED = re.compile(
    rf"([^\W\d_]??)({'|'.join(sorted(_ELEMENTARY, key=len, reverse=True))}|sec)"
    rf"(\d*(?:{'|'.join(GREEK)}|[^\W\d_](?:_?\d+)?)|\d+)"
)


def is_function(name: str) -> bool:
    return name.lower() in HEADS


def is_elementary(name: str) -> bool:
    return name.lower() in _ELEMENTARY


def needs_brackets(name: str) -> bool:
    return name.lower() in _WITH_BRACKETS


def unbracketed_call(name: str) -> str | None:
    """Give the call that a name such as xlnx may stand for, or None."""
    match = _GLUED.fullmatch(name)
    return match and f"{match[1] and match[1] + '*'}{match[2]}({match[3]})"
