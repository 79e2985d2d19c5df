"""Exact proofs of inequalities in SymPy.

>>> from sympy.abc import x, y
>>> cert = certify_sonc(x**4*y**2 + x**2*y**4 + 1 - 3*x**2*y**2)
>>> len(cert.squares), cert.verify()
(3, True)

An untrusted search proposes, and a small trusted checker decides:

    SymPy expression  ->  terms  ->  question  ->  search  ->  gate  ->  printed proof
              checker/translation/   questions/    search/    checker/   display/

First the negative terms are covered by circuits, each a weighted AM-GM inequality, and a mediated
set turns each circuit into binomial squares (Wang and Magron, arXiv:1906.06179). Where that is not
enough, squares of longer polynomials join the circuits, with products of the constraints. Roots and
other functions are variables, with facts that are true of them. The method is incomplete, so a true
claim may stay undecided.
"""

from .api.ask import disable_ask, enable_ask
from .api.batch import certify_many, lower_bound_many
from .api.certificate import Certificate
from .api.certify import assert_nonnegative, certify_sonc, is_nonnegative, sonc_lower_bound
from .api.condition import Condition, certified_condition
from .api.optimum import Optimum, certified_maximum, certified_minimum
from .api.parameters import Parameters, find_parameters
from .api.preloading import load_solvers_if_hypothesis_is_in_use as _preload
from .api.solution import Solution, certified_solution
from .base.converters import register_converters as _register_converters
from .base.moved import register_old_paths as _register_old_paths
from .base.quantifiers import Exists, ForAll
from .errors import (
    DisprovedError,
    InvalidCertificateError,
    InvalidInputError,
    NoCertificateError,
    SoncError,
    UnboundedError,
)
from .text import parse, read_file

_register_converters()
_register_old_paths()
_preload()

__version__ = "0.2.0"

__all__ = [
    "Certificate",
    "Condition",
    "DisprovedError",
    "Exists",
    "ForAll",
    "InvalidCertificateError",
    "InvalidInputError",
    "NoCertificateError",
    "Optimum",
    "Parameters",
    "Solution",
    "SoncError",
    "UnboundedError",
    "assert_nonnegative",
    "certified_condition",
    "certified_maximum",
    "certified_minimum",
    "certified_solution",
    "certify_many",
    "certify_sonc",
    "disable_ask",
    "enable_ask",
    "find_parameters",
    "parse",
    "read_file",
    "is_nonnegative",
    "lower_bound_many",
    "sonc_lower_bound",
]
