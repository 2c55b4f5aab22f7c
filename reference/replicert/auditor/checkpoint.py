"""An audit's state as a file. Resuming repeats no evidence and restarts no false-alarm budget."""

import json
import os
from fractions import Fraction
from hashlib import sha256
from typing import Any

from replicert import limits
from replicert.auditor.request import Request
from replicert.auditor.state import State, Suspect
from replicert.errors import InputError, check_version, quoted
from replicert.exact.numbers import to_text
from replicert.files.output import write_whole
from replicert.files.text import read_text

FORMAT, VERSION = "replicert-audit-checkpoint", 1
_TALLIES = ("trials", "accepts", "errors", "pairs", "disagreements")

FilePath = str | os.PathLike[str]


def _digest(value: object) -> str:
    return sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]


def identity(request: Request) -> dict[str, Any]:
    """What must be unchanged for old evidence to count. The budget and the workers may change."""
    return {
        "target": request.target.digest(),
        "problem": _digest(request.problem.to_json()),
        "list of paths": _digest([request.at, *(path.name for path in request.paths)]),
        "rho": to_text(request.rho),
        "delta": request.delta and to_text(request.delta),
        "samples": request.samples,
        "input": request.form,
        "false-alarm budget": to_text(request.false_alarm),
        "seed": request.seed,
    }


def write(path: FilePath, audit: dict[str, Any], state: State) -> None:
    """`audit` is the identity of the request when its target was loaded."""
    points = {point: index for index, point in enumerate(state.points())}
    body = {
        "audit": audit,
        "calls": state.calls,
        "jobs": state.jobs,
        "explored": [[trail.index, trail.explored] for trail in state.opened()],
        "points": [
            [p.path, to_text(p.position), p.answers.hex(), *(getattr(p, name) for name in _TALLIES)]
            for p in points
        ],
        "suspects": [[points[s.point], s.claim, s.trials, s.events] for s in state.suspects],
        "screened": [points[point] for point in state.screened],
        "polished": state.polished,
        "budget": state.request.budget,
        "replayable": state.replayable,
    }
    record = {"format": FORMAT, "version": VERSION, "digest": _digest(body), "state": body}
    write_whole(path, json.dumps(record, separators=(",", ":")).encode() + b"\n")


def read(path: FilePath) -> dict[str, Any] | None:
    """The saved state, or None if there is no file yet. Any other file is refused, and kept."""
    if not os.path.exists(path) or (os.path.isfile(path) and not os.path.getsize(path)):
        return None
    name, text = quoted(os.fspath(path), 200), read_text(path, limits.CHECKPOINT_BYTES)
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError(f"{name} is not an audit's checkpoint; give the name of a new file.")
    check_version(record.get("version"), VERSION, f"The checkpoint {name}")
    body = record.get("state")
    if not isinstance(body, dict) or record.get("digest") != _digest(body):
        raise InputError(f"The checkpoint {name} is damaged; give the name of a new file.")
    return body


def restore(body: dict[str, Any], request: Request) -> State:
    for name, value in identity(request).items():
        if body["audit"].get(name) != value:
            raise InputError(
                f"The checkpoint is of an audit with another {name}; repeat that audit, or give "
                "the name of a new file."
            )
    state = State(request, body["calls"], body["jobs"], polished=body["polished"])
    state.replayable = body["replayable"] and body["budget"] == request.budget
    for path, explored in body["explored"]:
        state.trail(path).explored = explored
    points = []
    for path, position, answers, *tallies in body["points"]:
        points.append(point := state.trail(path).point(Fraction(position)))
        point.answers = bytes.fromhex(answers)
        for name, value in zip(_TALLIES, tallies, strict=True):
            setattr(point, name, value)
    for rank, (index, claim, trials, events) in enumerate(body["suspects"], 1):
        state.suspects.append(Suspect(points[index], claim, rank, trials, events))
        state.suspects[-1].judge(request)
    state.screened = [points[index] for index in body["screened"]]
    return state
