"""The last resort for a claim about integers: prove it for each small value."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from flint import arb

from replicert_proofs.engine.algebra.forms import Intractable, constant
from replicert_proofs.engine.budget import OutOfTime
from replicert_proofs.engine.numeric.intervals import EVERYTHING, Interval, exact_end
from replicert_proofs.engine.prove.goals import Goal
from replicert_proofs.engine.prove.samples import samples
from replicert_proofs.engine.prove.search import EFFORTS, Search, Suspect

_SIZES = (10, 20, 50, 100, 200)
_MOST_CASES = 12_000


def proved_up_to(
    goals: Sequence[Goal], search: Search, watch: Callable[[Goal], Suspect]
) -> str | None:
    """The extent, in words, of the integers for which every goal is proved, if it is 10 or more.

    Real variables keep their whole ranges. At least one case must be seen not to be empty.
    """
    names = sorted({name for goal in goals for name in goal.names & goal.region.integers})
    reached = None
    with suppress(OutOfTime, Intractable):
        for size in _SIZES if names else ():
            box = {name: _range(goals, name, size) for name in names}
            if not all(_each_case(goal, box, search, watch(goal)) for goal in goals):
                break
            ends = (f"{box[name][0]} <= {name} <= {box[name][-1]}" for name in names)
            reached = f"proved only for {' and '.join(ends)}"
    return reached


def _range(goals: Sequence[Goal], name: str, size: int) -> range:
    boxes = [goal.region.box.get(name, EVERYTHING) for goal in goals if name in goal.names]
    hull = Interval(min(box.low for box in boxes), max(box.high for box in boxes))
    centre = min(max(hull.low, arb(0)), hull.high)
    low, high = exact_end(max(hull.low, centre - size)), exact_end(min(hull.high, centre + size))
    if low is None or high is None:
        raise Intractable
    return range(int(low), int(high) + 1)


def _each_case(goal: Goal, box: dict[str, range], search: Search, suspect: Suspect) -> bool:
    search.suspect = suspect
    met = False
    for case in _cases(goal, box):
        if search.prove(case, EFFORTS[:7]) is None:
            return False
        met = met or bool(samples(case.region, case.names))
    return met


def _cases(goal: Goal, box: dict[str, range]) -> Iterator[Goal]:
    names = [name for name in box if name in goal.names]
    for count, values in enumerate(itertools.product(*(box[name] for name in names))):
        if count > _MOST_CASES:
            raise Intractable
        yield goal.where(dict(zip(names, map(constant, values), strict=True)))
