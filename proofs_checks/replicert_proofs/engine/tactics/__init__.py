"""The tactics, in the order in which the search tries them."""

from replicert_proofs.engine.prove.search import Search
from replicert_proofs.engine.tactics import (
    boxes,
    coefficients,
    integers,
    monotone,
    pieces,
    products,
    radicals,
    sum_bounds,
    sums,
    transforms,
)


def new_search() -> Search:
    return Search(
        rewrites=(
            pieces.equation,
            pieces.settled_piece,
            integers.shifted_factorial,
            sums.shifted_sum,
            sums.simplified_sum,
            radicals.without_roots,
        ),
        splits=(
            pieces.solved_equation,
            pieces.cases,
            pieces.rounding,
            products.by_factors,
            coefficients.by_coefficients,
        ),
        tactics=(
            integers.each_value,
            transforms.by_substitution,
            boxes.branch_and_bound,
            boxes.around_a_dip,
            transforms.by_powers,
            transforms.by_logarithms,
            integers.by_stirling,
            integers.by_induction,
            monotone.by_derivative,
            transforms.by_logarithms_in_part,
            transforms.by_exponentials,
            sum_bounds.term_by_term,
            sum_bounds.by_integral,
            sum_bounds.by_extension,
            sum_bounds.by_tilting,
            integers.first_values,
            transforms.by_contraposition,
            boxes.away_from_ends,
            boxes.at_closed_ends,
            monotone.by_critical_points,
        ),
    )
