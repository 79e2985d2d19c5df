"""The functions that Coq can be told of."""

from typing import NamedTuple

from ...errors import InvalidInputError


class Function(NamedTuple):
    """The tactic proves the signs, facts and definition in the checker's row, of arguments u0, u1.

    It is checked against every row by a test.
    """

    name: str
    tactic: str = ""
    reach: float = 0  # Coq's Interval encloses it sharply, for arguments up to this size
    rises: str = ""  # the lemma that it increases


_ALL = float("inf")
_WAVE = "pose proof (sin2_cos2 u0); pose proof ({}_sign u0); unfold Rsqr in *; lra"

FUNCTIONS = {
    "pi": Function("PI", reach=_ALL),
    "abs": Function("Rabs", "unfold Rabs; by_branches", _ALL),
    "max": Function("Rmax", "unfold Rmax; by_branches"),
    "min": Function("Rmin", "unfold Rmin; by_branches"),
    "sign": Function("sign", "unfold sign; by_branches"),
    "heaviside": Function("heaviside", "unfold heaviside; by_branches"),
    "floor": Function("floor", "floors u0; lra"),
    "ceiling": Function("ceiling", "unfold ceiling; floors (- u0); lra"),
    "exp": Function("exp", "pose proof (exp_sign u0); lra", 1000, "exp_increasing"),
    "log": Function("ln", "pose proof (ln_sign u0); lra", _ALL, "ln_increasing"),
    "pow": Function("real_power", "unfold real_power, Rpower; by_branches"),
    "sin": Function("sin", _WAVE.format("sin"), 3),
    "cos": Function("cos", _WAVE.format("cos"), 3),
    "tan": Function("tan", "reflexivity"),
    "atan": Function("atan", "pose proof (atan_sign u0); lra", _ALL, "atan_increasing"),
    "sinh": Function("sinh", "pose proof (sinh_sign u0); unfold sinh in *; lra", rises="sinh_lt"),
    "cosh": Function("cosh", "unfold cosh; lra"),
    "tanh": Function("tanh", "pose proof (tanh_sign u0); rewrite tanh_by_exp in *; lra"),
    "asinh": Function("arcsinh", "now rewrite (Rplus_comm 1)", rises="arcsinh_lt"),
    "atanh": Function("arctanh", "unfold arctanh; lra"),
}


def function(head: str) -> Function:
    if head not in FUNCTIONS:
        raise refusal(f"there is no rule for the function {head}")
    return FUNCTIONS[head]


def refusal(reason: str) -> InvalidInputError:
    return InvalidInputError(f"the proof cannot be written for Coq, as {reason}")
