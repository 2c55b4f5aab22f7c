"""Why a target fails, as far as a few more calls can show it."""

from collections import Counter
from dataclasses import dataclass

from replicert.auditor import rehash
from replicert.auditor.jobs import Job
from replicert.auditor.probes import steps
from replicert.auditor.request import Request
from replicert.auditor.runners import Runner, unwatched
from replicert.auditor.state import Point, State

_MOST_PROBES = 24
_POINTS = 2
_LEAST_PROBES_FOR_SILENCE = 16
# Serials far from the search's, which a resumed audit may still go on to use.
_FIRST_SERIAL = 2**62

_TEXTS = {
    "private randomness": "The same sample and seed gave different answers, so the target uses "
    "randomness or state that two runs do not share.",
    "seed ignored": "Changing the seed alone never changed the answer, in {probes} tries where "
    "the answer varies, so the seed seems to be ignored. A fixed rule cannot be replicable.",
    "stream shifted": "With one seed, two samples left the target's random generator in different "
    "states, so the data shifts the shared random stream. Draw the shared numbers before any "
    "that depend on the data, or from a stream of their own.",
    "hash seed": "A fresh interpreter with another PYTHONHASHSEED gave different answers on the "
    "same samples and seeds. Two sites would disagree more than the runs of this audit did: do "
    "not rely on hash() of text, or on the order of a set.",
    "input changed": "The target changes its input in place.",
    "order": "The answer depends on the order of the sample. That breaks no claim.",
    "labels": "The answer depends on which label is which. That breaks no claim.",
}
# These can do harm that the search, which runs in one interpreter on fresh arrays, cannot see.
WARNED_OF = ("hash seed", "input changed")


@dataclass(frozen=True)
class Finding:
    """Something that a target's answer depends on. `kind` is stable; `text` is for people."""

    kind: str
    text: str


def reserve(request: Request) -> int:
    """The most calls that a diagnosis makes."""
    return _probes(request) * (_POINTS * len(steps(request)) + 4)


def _probes(request: Request) -> int:
    return min(_MOST_PROBES, request.usual_calls // 150)


def diagnose(state: State, run: Runner) -> tuple[list[Finding], int]:
    """The findings, and the calls that they took."""
    request, probes = state.request, _probes(state.request)
    if not probes or state.calls + reserve(request) > request.most_calls:
        return [], 0
    points, width = _telling_points(state), len(steps(request))
    jobs = [
        Job(_FIRST_SERIAL + index, point.path, point.position, probes, width, "probe")
        for index, point in enumerate(points)
    ]
    seen = sum(
        (result for result in run(jobs, unwatched) if isinstance(result, Counter)), Counter[str]()
    )
    calls, steady = sum(job.calls for job in jobs), not seen["nothing"]
    broken = "replicability" in state.convictions()
    tried = len(jobs) * probes
    found = {
        "private randomness": not steady,
        "seed ignored": steady
        and broken
        and not seen["seed"]
        and seen["sample"]
        and tried >= _LEAST_PROBES_FOR_SILENCE,
        "stream shifted": steady and broken and seen["seed"] and seen["stream"],
        "input changed": seen["input"],
        "order": steady and seen["order"],
        "labels": steady and seen["labels"],
    }
    if steady and rehash.applies(request):
        job = jobs[-1]._replace(
            serial=_FIRST_SERIAL - 1, runs=2, purpose="search", common=range(probes)
        )
        here, there = run([job], unwatched)[0], rehash.run_elsewhere(request, job)
        calls += job.calls * (1 + (there is not None))
        found["hash seed"] = there is not None and here != there
    kinds = [kind for kind in _TEXTS if found.get(kind)]
    return [Finding(kind, _TEXTS[kind].format(probes=tried)) for kind in kinds], calls


def _telling_points(state: State) -> list[Point]:
    """Where two runs disagree most, and where the seed matters most."""
    points = list(state.points())
    witness = state.convictions().get("replicability")
    unsteady = (
        witness.point if witness else max(points, key=lambda p: p.disagreements / (p.pairs + 20))
    )

    def seeds_in_the_minority(point: Point) -> float:
        pairs = zip(point.answers[::2], point.answers[1::2], strict=True)
        counts = Counter(first for first, second in pairs if first == second).values()
        seeds, steady = len(point.answers) // 2, sum(counts)
        # With the seed ignored, at most half as many pairs agree on the rarer answer as disagree.
        return (steady - max(counts, default=0) - (seeds - steady) / 2) / (seeds + 4)

    seeded = max(points, key=seeds_in_the_minority)
    return [unsteady, seeded if seeds_in_the_minority(seeded) > 0 else unsteady]
