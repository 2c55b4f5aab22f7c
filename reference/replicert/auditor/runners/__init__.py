"""Ways to run jobs: in this process, in local workers, or on a Dask cluster.

A runner takes a round's jobs and returns their results in order, so findings do not depend on it.
"""

from collections.abc import Callable, Sequence

from replicert.auditor.bench import Result
from replicert.auditor.jobs import Job

# Told now and then how many of the round's calls are done.
Tick = Callable[[int], None]
Runner = Callable[[Sequence[Job], Tick], list[Result]]


def unwatched(_: int) -> None:
    """The tick of a round whose progress nobody is shown."""


def bundles(jobs: Sequence[Job], count: int) -> list[list[Job]]:
    """At most `count` groups of nearly equal work, since each message to a worker costs time."""
    groups: list[list[Job]] = [[] for _ in range(min(count, len(jobs)))]
    loads = [0] * len(groups)
    for job in sorted(jobs, key=lambda job: -job.calls):
        lightest = loads.index(min(loads))
        groups[lightest].append(job)
        loads[lightest] += job.calls
    return groups


def hung(timeout: float) -> str:
    return f"gave no answer within {timeout:g} s (raise the timeout if it is only slow)"
