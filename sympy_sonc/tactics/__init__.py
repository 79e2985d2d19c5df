"""Ideas for a proof, one in each file, and the order in which they are tried.

A tactic is a generator function of a `Situation`. It returns at once where it does not apply. It
yields a `Cost` before work that is dear, and then the `Reduction`s or finished proofs that it
finds. `situation.py` has these types, and `rewriting.py`, `root_fitting.py` and
`taylor_candidates.py` help the tactics.
"""

from . import (
    boxes,
    cases,
    circuits,
    completing,
    constants,
    denominators,
    factors,
    forgetting,
    homogenising,
    integers,
    known,
    margins,
    multipliers,
    ordering,
    powers,
    root_bounds,
    signs,
    squares,
    substitution,
    tangent_lines,
    taylor_bounds,
    visible,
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
    circuits.plain_sonc,
    constants.round_coarsely,
    substitution.use_definitions,
    factors.take_out_squares,
    powers.replace_powers_of_roots,
    visible.follow_the_input,
    factors.factorise,
    forgetting.drop_facts,
    squares.lowest_level,
    boxes.subdivide,
    substitution.solve_for_variables,
    homogenising.homogenise,
    integers.branch,
    powers.isolate_and_raise,
    cases.split,
    substitution.name_the_facets,
    root_bounds.bound_each_root,
    taylor_bounds.bound_functions,
    squares.higher_levels,
    squares.with_circuits,
    ordering.without_loss_of_generality,
    completing.complete_squares,
    constants.round_finely,
    signs.split_into_orthants,
    substitution.solve_at_a_loss,
    multipliers.with_circuits_alone,
    homogenising.with_a_conjugate,
    margins.set_a_little_aside,
    ordering.compare_two_variables,
)
