"""Which labels of a file are a coin's 1, and which its 0."""

from collections.abc import Collection

from replicert.errors import InputError, quoted
from replicert.files.labels import Expected, Tally
from replicert.problems.labels import COIN_SPELLINGS, coin_side, folded
from replicert.problems.messages import listed, warn


def _kind(label: str, heads: str | None) -> object:
    """Something that is equal for the spellings of one side."""
    side = coin_side(label)
    is_usual = heads is None or coin_side(heads) is not None
    return side if is_usual and side is not None else folded(label)


def coin_labels(heads: str | None) -> Expected:
    """Two sides, in any case: the usual words, or `heads` and one other label."""

    def admit(tally: Tally, new: list[str]) -> None:
        if not new:
            return
        kinds = set()
        for label in tally.counts:
            if heads is None and coin_side(label) is None:
                is_lone_top = label == next(iter(tally.counts)) and tally.counts[label] == 1
                skip = f", or give --skip {tally.line(label)} if it is a title or a header"
                raise InputError(
                    f"{tally.place(label)} has {quoted(label)}, but a coin's sides are "
                    f"{COIN_SPELLINGS}, in any case; correct it, or name the side that counts as "
                    f"1 with --heads{skip * is_lone_top}. The labels so far are "
                    f"{listed(tally.counts)}."
                )
            kinds.add(_kind(label, heads))
            if len(kinds) > 2:
                raise InputError(
                    f"{tally.place(label)} has {quoted(label)}, but a coin has two sides; correct "
                    f"the data. The labels so far are {listed(tally.counts, tally.located)}."
                )

    def is_known(label: str) -> bool:
        return coin_side(label) is not None or (
            heads is not None and folded(label) == folded(heads)
        )

    return Expected(2, is_known, admit)


def sides_of(labels: Collection[str], heads: str | None) -> dict[str, int]:
    """The side of each label, of those that `coin_labels` admitted."""
    one = 1 if heads is None else _kind(heads, heads)
    sides = {label: int(_kind(label, heads) == one) for label in labels}
    if heads is not None:
        _check_heads(labels, heads, any(sides.values()))
    return sides


def _check_heads(labels: Collection[str], heads: str, is_seen: bool) -> None:
    kinds = {_kind(label, heads) for label in labels}
    if not is_seen and len(kinds) > 1:
        raise InputError(f"--heads is {quoted(heads)}, but must be one of {listed(labels)}.")
    if not is_seen:
        warn(f"No row has the label {quoted(heads)}, so every observation was taken for 0.")
    if len(kinds) == 1 < len(labels) and coin_side(heads) is None:
        raise InputError(
            f"The labels {listed(labels)} differ only in case or spacing, so they may be one side "
            "or two; write each side one way, and the two sides with different letters."
        )
