"""The one table of rules. A new idea is one function, and one line here.

Each line has the kind of goal that the rule takes, and the least budget at which it is asked.

    formula      any sequent
    inequality   a sequent whose conclusion is one
    difference   an inequality whose sides vary
    quotient     a goal on polynomials that has denominators
    polynomial   one that has none
"""

from ..proposals import Rule
from .polynomials import (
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
from .sequences import first_cases, induction, schemes, termwise, unrolling
from .signs import tables
from .terms import (
    comparing,
    enclosing,
    generalising,
    growth,
    jensen,
    line,
    linear,
    logic,
    parts,
    preparing,
    quantifiers,
    refuting,
    separating,
    symmetry,
    tails,
    to_polynomials,
)

TABLE = (
    # First come the rules that lose nothing, or that refute the claim.
    Rule(logic.see_that_it_is_evident, "inequality", 2),
    Rule(quantifiers.choose_a_name, "inequality", 2),
    Rule(refuting.look_for_a_counterexample, "inequality", 2),
    Rule(first_cases.look_at_the_first_cases, "inequality", 2),
    Rule(unrolling.take_off_guards, "formula", 2),
    Rule(tables.tabulate_logic, "formula", 8),
    Rule(logic.unfold, "formula"),
    Rule(logic.show_values, "inequality"),
    Rule(logic.find_a_contradiction, "inequality", 4),
    Rule(separating.separate_the_parts, "difference"),
    Rule(preparing.put_in_a_definition, "difference", 2),
    # Then those that close a goal cheaply, and the paper's method before any other squares.
    Rule(linear.combine_linearly, "inequality", 1),
    Rule(to_polynomials.try_circuits, "inequality", 1),
    Rule(schemes.divide_with_remainder, "formula", 8),
    Rule(unrolling.unroll, "formula", 4),
    Rule(symmetry.untangle_nested_cases, "difference", 8),
    Rule(parts.split_a_product, "difference", 128),  # once squares have had a round of their own
    Rule(parts.split_a_sum, "difference", 128),
    Rule(to_polynomials.name_the_terms, "inequality", 1),
    Rule(enclosing.enclose_at_once, "inequality", 2),
    Rule(tables.tabulate_signs, "inequality", 2),
    # The rest compete by cost. What a textbook would do comes first.
    Rule(termwise.compare_term_by_term, "difference", 4),
    Rule(comparing.compare_the_arguments, "difference", 2),
    Rule(induction.induct, "formula", 8),
    Rule(enclosing.enclose_if_it_has_room, "inequality", 4),
    Rule(parts.drop_summands, "difference", 4),
    Rule(generalising.change_a_variable, "difference", 4),
    Rule(parts.split_a_product, "difference", 8),
    Rule(parts.split_a_sum, "difference", 8),
    Rule(generalising.compare_extremes, "difference", 4),
    Rule(jensen.tangent_lines, "difference", 8),
    Rule(preparing.solve_an_equation, "inequality", 4),
    Rule(preparing.settle_a_case, "difference", 2),
    Rule(symmetry.assume_an_order, "difference", 8),
    Rule(preparing.drop_an_absolute_value, "difference", 4),
    Rule(preparing.take_a_case, "inequality", 2),
    Rule(generalising.one_ratio, "difference", 8),
    Rule(comparing.compare_the_logarithms, "difference", 8),
    Rule(growth.from_equality, "difference", 8),
    Rule(growth.from_both_ends, "difference", 8),
    Rule(comparing.join_logarithms, "difference", 4),
    Rule(tails.from_infinity, "difference", 8),
    Rule(preparing.take_out_factors, "difference", 4),
    Rule(comparing.compare_powers, "difference", 8),
    Rule(growth.isolate_a_function, "difference", 8),
    Rule(growth.clear_denominators, "difference", 8),
    Rule(growth.from_an_end, "difference", 8),
    Rule(growth.from_the_ends_of_a_line, "difference", 8),
    Rule(line.cut_at_the_special_points, "difference", 4),
    Rule(generalising.name_a_subterm, "difference", 8),
    Rule(preparing.step_past_a_whole_number, "difference", 8),
    Rule(induction.put_in_closed_forms, "difference", 16),
    Rule(induction.strengthen, "difference", 16),
    Rule(to_polynomials.name_the_functions, "inequality", 16),
    # On polynomials, shorter proofs come before stronger methods.
    Rule(tangent_lines.bound_by_tangents, "quotient"),
    Rule(root_bounds.bound_each_root, "quotient"),
    Rule(denominators.clear, "quotient"),
    Rule(known.use_a_fact, "polynomial"),
    Rule(sum_of_circuits.refute_by_circuits, "polynomial", 2),
    Rule(sum_of_circuits.plain_sonc, "polynomial"),
    Rule(rounding_constants.round_coarsely, "polynomial"),
    Rule(substitution.use_definitions, "polynomial"),
    Rule(factors.take_out_squares, "polynomial"),
    Rule(powers.replace_powers_of_roots, "polynomial"),
    Rule(visible.follow_the_input, "polynomial"),
    Rule(factors.factorise, "polynomial"),
    Rule(substitution.shift_to_the_bounds, "polynomial"),
    Rule(powers.isolate_and_raise, "polynomial"),
    Rule(forgetting.drop_facts, "polynomial"),
    Rule(gram_squares.lowest_level, "polynomial"),
    Rule(boxes.subdivide, "polynomial"),
    Rule(substitution.solve_for_variables, "polynomial"),
    Rule(homogenising.homogenise, "polynomial"),
    Rule(whole_numbers.branch, "polynomial"),
    Rule(splitting.split, "polynomial"),
    Rule(substitution.name_the_facets, "polynomial"),
    Rule(root_bounds.bound_each_root, "polynomial"),
    Rule(taylor_bounds.bound_functions, "polynomial"),
    Rule(gram_squares.higher_levels, "polynomial"),
    Rule(gram_squares.with_circuits, "polynomial"),
    Rule(ordering.without_loss_of_generality, "polynomial"),
    Rule(completing.complete_squares, "polynomial"),
    Rule(rounding_constants.round_finely, "polynomial"),
    Rule(sign_cases.split_into_orthants, "polynomial"),
    Rule(circuit_multipliers.with_circuits_alone, "polynomial"),
    Rule(homogenising.with_a_conjugate, "polynomial"),
    Rule(ordering.compare_two_variables, "polynomial"),
)

_LEADING_TO_CIRCUITS = (
    refuting.look_for_a_counterexample,
    first_cases.look_at_the_first_cases,
    logic.unfold,
    logic.show_values,
)
# With `cone="sonc"`, a claim goes straight to the rules on polynomials.
CIRCUITS_ALONE = (
    *(rule for rule in TABLE if rule.function in _LEADING_TO_CIRCUITS),
    Rule(to_polynomials.name_everything, "inequality"),
    *(rule for rule in TABLE if rule.kind in ("quotient", "polynomial")),
)
