"""The functions that Coq can be told of."""

from typing import NamedTuple

from ...errors import InvalidInputError


class CoqFunction(NamedTuple):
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
    "pi": CoqFunction("PI", reach=_ALL),
    "abs": CoqFunction("Rabs", "unfold Rabs; by_branches", _ALL),
    "max": CoqFunction("Rmax", "unfold Rmax; by_branches"),
    "min": CoqFunction("Rmin", "unfold Rmin; by_branches"),
    "sign": CoqFunction("sign", "unfold sign; by_branches"),
    "heaviside": CoqFunction("heaviside", "unfold heaviside; by_branches"),
    "floor": CoqFunction("floor", "floors u0; lra"),
    "ceiling": CoqFunction("ceiling", "unfold ceiling; floors (- u0); lra"),
    "exp": CoqFunction("exp", "pose proof (exp_sign u0); lra", 1000, "exp_increasing"),
    "log": CoqFunction("ln", "pose proof (ln_sign u0); lra", _ALL, "ln_increasing"),
    "pow": CoqFunction("real_power", "unfold real_power, Rpower; by_branches"),
    "sin": CoqFunction("sin", _WAVE.format("sin"), 3),
    "cos": CoqFunction("cos", _WAVE.format("cos"), 3),
    "tan": CoqFunction("tan", "reflexivity"),
    "atan": CoqFunction("atan", "pose proof (atan_sign u0); lra", _ALL, "atan_increasing"),
    "sinh": CoqFunction(
        "sinh", "pose proof (sinh_sign u0); unfold sinh in *; lra", rises="sinh_lt"
    ),
    "cosh": CoqFunction("cosh", "unfold cosh; lra"),
    "tanh": CoqFunction("tanh", "pose proof (tanh_sign u0); rewrite tanh_by_exp in *; lra"),
    "asinh": CoqFunction("arcsinh", "now rewrite (Rplus_comm 1)", rises="arcsinh_lt"),
    "atanh": CoqFunction("arctanh", "unfold arctanh; lra"),
}


def function(head: str) -> CoqFunction:
    if head not in FUNCTIONS:
        raise refusal(f"there is no rule for the function {head}")
    return FUNCTIONS[head]


def refusal(reason: str) -> InvalidInputError:
    return InvalidInputError(f"the proof cannot be written for Coq, as {reason}")
