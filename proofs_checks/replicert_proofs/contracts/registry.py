"""Which invariants support which of the paper's statements."""

_SUPPORTING: dict[str, tuple[str, ...]] = {}


def supporting(label: str) -> tuple[str, ...]:
    """Name the invariants that support the statement with this label."""
    return _SUPPORTING.get(label, ())
