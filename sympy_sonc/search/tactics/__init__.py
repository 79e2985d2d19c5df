"""Ideas for a proof, one in each file, and the order in which they are tried.

A tactic is a generator function of a `Situation`. It returns at once where it does not apply. It
yields a `Cost` before work that is dear, and then the `Reduction`s or finished proofs that it
finds. `situation.py` has these types, and `rewriting.py`, `root_fitting.py` and
`taylor_candidates.py` help the tactics.
"""

from . import (
    boxes,
    circuit_multipliers,
    completing,
    denominators,
    factors,
    forgetting,
    gram_squares,
    homogenising,
    known,
    ordering,
    powers,
    root_bounds,
    rounding_constants,
    sign_cases,
    splitting,
    substitution,
    sum_of_circuits,
    tangent_lines,
    taylor_bounds,
    visible,
    whole_numbers,
)
from .situation import Tactic

# A goal with denominators is given to these alone.
TACTICS_FOR_QUOTIENTS: tuple[Tactic, ...] = (
    tangent_lines.bound_by_tangents,
    root_bounds.bound_each_root,
    denominators.clear,
)

# The paper's method comes first. After it, shorter proofs come before stronger methods.
TACTICS: tuple[Tactic, ...] = (
    known.use_a_fact,
    sum_of_circuits.plain_sonc,
    rounding_constants.round_coarsely,
    substitution.use_definitions,
    factors.take_out_squares,
    powers.replace_powers_of_roots,
    visible.follow_the_input,
    factors.factorise,
    forgetting.drop_facts,
    gram_squares.lowest_level,
    boxes.subdivide,
    substitution.solve_for_variables,
    homogenising.homogenise,
    whole_numbers.branch,
    powers.isolate_and_raise,
    splitting.split,
    substitution.name_the_facets,
    root_bounds.bound_each_root,
    taylor_bounds.bound_functions,
    gram_squares.higher_levels,
    gram_squares.with_circuits,
    ordering.without_loss_of_generality,
    completing.complete_squares,
    rounding_constants.round_finely,
    sign_cases.split_into_orthants,
    circuit_multipliers.with_circuits_alone,
    homogenising.with_a_conjugate,
    ordering.compare_two_variables,
)
