"""A command and a snippet that repeat an audit, or try its witness again."""

import json
import shlex
from collections.abc import Mapping
from numbers import Integral
from typing import Any

from replicert.auditor.request import Request
from replicert.auditor.targets import CommandTarget, LiveTarget
from replicert.exact.numbers import to_text
from replicert.problems.base import Problem
from replicert.problems.catalogue import PROBLEMS

DEFAULT_FALSE_ALARM = "0.001"
DEFAULT_TIMEOUT = 20
_LONGEST_WITNESS = 1000


def short_enough(witness: Any) -> bool:
    return len(json.dumps(witness)) <= _LONGEST_WITNESS


def _settings(request: Request, at: Any) -> dict[str, Any]:
    """The keywords of `audit` that are not at their defaults."""
    false_alarm = to_text(request.false_alarm)
    settings = {
        "rho": to_text(request.rho),
        "delta": request.delta and to_text(request.delta),
        "any_output": request.delta is None or None,
        "samples": request.samples,
        "input": None if request.form == "samples" else request.form,
        "false_alarm": None if false_alarm == DEFAULT_FALSE_ALARM else false_alarm,
        "budget": request.budget,
        "timeout": request.timeout if request.timeout > DEFAULT_TIMEOUT else None,
        "seed": request.seed,
        "at": at,
    }
    return {name: value for name, value in settings.items() if value is not None}


def command_line(request: Request, files: Mapping[str, str], at: Any) -> str | None:
    """None if no command could name the target or the problem. `files` hold problems' weights."""
    problem, target = request.problem, request.target
    if PROBLEMS.get(problem.name) is not type(problem):
        return None
    words = ["replicert", "audit", problem.name]
    if isinstance(target, CommandTarget):
        words += ["--command", target.name]
    elif named := target.by_name():
        words.append(named.name)
    else:
        return None
    values = {**problem.to_json(), **files}
    options = {option.name: values[option.name] for option in problem.options}
    if any(isinstance(value, dict) for value in options.values()):
        return None
    for name, value in {**options, **_settings(request, at)}.items():
        flag = "--" + name.replace("_", "-")
        if name == "at":
            words += [flag, json.dumps(value, separators=(",", ":"), default=str)]
        elif value is not False:
            words += [flag] if value is True else [flag, str(value)]
    return shlex.join(words)


def _with_labels(record: Any, value: Any) -> Any:
    """The JSON `record` of a value, with the integer labels that JSON had to spell as text."""
    if not isinstance(value, Mapping):
        return record
    return {
        int(key) if isinstance(key, Integral) else str(key): _with_labels(record[str(key)], item)
        for key, item in value.items()
    }


def constructor(problem: Problem) -> str:
    """Python that builds the problem, after `import replicert as rc`."""
    values = problem.to_json()
    options = ", ".join(
        f"{option.name}={_with_labels(values[option.name], getattr(problem, option.name))!r}"
        for option in problem.options
    )
    home = "rc." if type(problem) in PROBLEMS.values() else ""
    return f"{home}{type(problem).__name__}({options})"


def snippet(request: Request, at: Any) -> str:
    """Python that runs as it stands. A target with no name of its own is called `tester`."""
    target = request.target
    keywords = _settings(request, at)
    if isinstance(target, CommandTarget):
        first, keywords = "None", {"command": target.name, **keywords}
    elif named := target.by_name():
        first = repr(named.name)
    else:
        plain = isinstance(target, LiveTarget) and hasattr(target.function, "__name__")
        last = target.name.rpartition(".")[2]
        first = last if plain and last.isidentifier() else "tester"
    listed = ", ".join(f"{name}={value!r}" for name, value in keywords.items())
    return (
        f"import replicert as rc\nproblem = {constructor(request.problem)}\n"
        f"print(rc.audit({first}, problem, {listed}))"
    )
