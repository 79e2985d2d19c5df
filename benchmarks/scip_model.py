"""A problem in SymPy as a model for SCIP, which solves it in floats."""

import math
from functools import reduce

import pyscipopt as scip
import sympy as sp

FUNCTIONS = {sp.exp: scip.exp, sp.log: scip.log, sp.sin: scip.sin, sp.cos: scip.cos, sp.Abs: abs}
NEARLY_ZERO = 1e-9  # the lower bound of a positive symbol


def model_of(function, given):
    """To minimise the function. Raises NotImplementedError if SCIP has no way to say it."""
    model = scip.Model()
    model.hideOutput()
    variables = {}
    for x in sorted(sp.Tuple(function, *given).free_symbols, key=str):
        least = (1 if x.is_integer else NEARLY_ZERO) if x.is_positive else 0
        kind = "I" if x.is_integer else "C"
        variables[x] = model.addVar(str(x), kind, lb=least if x.is_nonnegative else None)
    for constraint in given:
        if not constraint.is_Relational or constraint.rel_op == "!=":
            raise NotImplementedError(constraint)
        gap = translated(constraint.lhs - constraint.rhs, variables)
        model.addCons({"=": gap == 0, ">": gap >= 0, "<": gap <= 0}[constraint.rel_op[0]])
    height = model.addVar("the objective", lb=None)  # SCIP's objective has to be linear
    model.addCons(height >= translated(function, variables))
    model.setObjective(height)
    return model


def translated(expr, variables):
    if expr.is_number:
        return float(expr)
    if expr in variables:
        return variables[expr]
    args = [translated(arg, variables) for arg in expr.args]
    if expr.is_Add or expr.is_Mul:
        return reduce((lambda a, b: a + b) if expr.is_Add else (lambda a, b: a * b), args)
    if expr.is_Pow and expr.exp.is_number:
        # pyscipopt would multiply out the power of a polynomial, which hides that it is one.
        return (args[0] if expr.base in variables else scip.scip.buildGenExprObj(args[0])) ** args[
            1
        ]
    if expr.is_Pow:
        return scip.exp(args[1] * (math.log if expr.base.is_number else scip.log)(args[0]))
    if expr.func in FUNCTIONS:
        return FUNCTIONS[expr.func](*args)
    raise NotImplementedError(expr.func)
