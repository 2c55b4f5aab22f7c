"""Calls that differ in one thing at a time, to show what a target's answer depends on."""

import inspect
import pickle
import random
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import FrameType
from typing import Any

import numpy as np

from replicert.auditor.jobs import SEEDS, Arguments, Job, generator, inputs
from replicert.auditor.request import Request

_MOST_FRAMES_WATCHED = 40
_TRIALS_WATCHED = 4
_RESUMABLE = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


def steps(request: Request) -> list[str]:
    """The calls of one probe. Each after the first changes the one thing that it is named for."""
    names = ["plain", "nothing", "seed", "sample"]
    if request.form == "samples":
        names.append("order")
    if request.form != "draw" and request.landscape.relabelling(generator(0)) is not None:
        names.append("labels")
    return names


def probe_calls(request: Request, job: Job, law: Any) -> Iterator[Arguments]:
    names = steps(request)
    for trial in range(job.trials):
        rng = generator(request.key, "probe", job.serial, trial)
        seed, other_seed = rng.integers(SEEDS, size=2).tolist()
        for step in names:
            data = generator(request.key, "probe", job.serial, trial, step == "sample")
            sides = [side[0] for side in inputs(request, law, data, 1)]
            if step == "order":
                sides = [rng.permutation(side) for side in sides]
            if step == "labels" and (new := request.landscape.relabelling(rng)) is not None:
                sides = [side[new] if request.form == "counts" else new[side] for side in sides]
            yield (*sides, other_seed if step == "seed" else seed)


class Observer:
    """Watches the calls of a probe job, and counts what changed the answer."""

    def __init__(self, request: Request) -> None:
        self._steps = steps(request)
        self._states: list[list[bytes]] = []
        self._seen: Counter[str] = Counter()

    @contextmanager
    def watching(self, arguments: Arguments) -> Iterator[None]:
        arrays = [side for side in arguments if isinstance(side, np.ndarray)]
        before = [side.copy() for side in arrays]
        if len(self._states) < _TRIALS_WATCHED * len(self._steps):
            with _first_frames() as frames:
                yield
            self._states.append(_generator_states(frames))
        else:
            yield
        self._seen["input"] += not all(map(np.array_equal, before, arrays))

    def changes(self, codes: Sequence[int]) -> Counter[str]:
        """For each step, in how many probes it changed the answer. Also "input" and "stream"."""
        seen, width = self._seen.copy(), len(self._steps)
        for start in range(0, len(codes), width):
            for offset, step in enumerate(self._steps):
                seen[step] += codes[start + offset] != codes[start]
        for start in range(0, len(self._states), width):
            states = dict(zip(self._steps, self._states[start:], strict=False))
            seen["stream"] += states["plain"] == states["nothing"] != states["sample"]
        return seen


@contextmanager
def _first_frames() -> Iterator[list[FrameType]]:
    """Hold the first frames of a call, whose variables can then be read after it returns."""
    frames: list[FrameType] = []
    before = sys.getprofile()

    def note(frame: FrameType, event: str, _: object) -> None:
        # Python 3.13.0 crashes on reading the frame of a generator that has been freed.
        resumable = frame.f_code.co_flags & _RESUMABLE
        if event == "call" and frame.f_globals is not globals() and not resumable:
            frames.append(frame)
        if len(frames) >= _MOST_FRAMES_WATCHED:
            sys.setprofile(None)

    if before is not None:
        yield frames
        return
    sys.setprofile(note)
    try:
        yield frames
    finally:
        sys.setprofile(None)


def _generator_states(frames: Sequence[FrameType]) -> list[bytes]:
    """The states of the global generators, and of those in the target's own variables."""
    states = {pickle.dumps(random.getstate()), pickle.dumps(np.random.get_state())}
    for frame in frames:
        if str(frame.f_globals.get("__name__")).startswith("replicert."):
            continue
        for value in frame.f_locals.values():
            if isinstance(value, np.random.Generator):
                states.add(pickle.dumps(value.bit_generator.state))
            elif isinstance(value, np.random.RandomState):
                states.add(pickle.dumps(value.get_state()))
            elif type(value) is random.Random:
                states.add(pickle.dumps(value.getstate()))
    return sorted(states)
