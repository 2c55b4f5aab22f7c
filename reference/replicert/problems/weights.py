"""A known distribution as users give it: weights in a list, or by label."""

from collections.abc import Hashable, Iterable, Mapping, Set
from fractions import Fraction
from typing import Any

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.exact.numbers import distribution

Weights = Mapping[Any, object] | Iterable[object]


def masses_by_label(weights: Weights, name: str) -> dict[Hashable, Fraction]:
    """Probabilities by label, in the order given. A list's labels are its positions."""
    if isinstance(weights, str | bytes | Set) or not isinstance(weights, Iterable):
        raise InputError(
            f"{name} is {quoted(weights)}, but must be a list of weights or map labels to weights."
        )
    # A pandas Series has `items` without being a Mapping.
    pairs = list(weights.items() if hasattr(weights, "items") else enumerate(weights))
    limits.LISTED_LABELS.check(len(pairs), name)
    labels = [label for label, _ in pairs]
    if len({str(label) for label in labels}) < len(labels):
        raise InputError(f"{name} lists a label twice; give each label one weight.")
    return dict(zip(labels, distribution((weight for _, weight in pairs), name), strict=True))
