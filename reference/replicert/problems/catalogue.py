"""The problems that the command line and stored files know by name."""

from collections.abc import Callable, Mapping
from typing import Any

from replicert.errors import InputError, quoted
from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.problems.coin import Coin
from replicert.problems.gaussian import Gaussian
from replicert.problems.identity import Identity
from replicert.problems.selection import Selection
from replicert.problems.uniformity import Uniformity

PROBLEMS: Mapping[str, type[Problem]] = {
    kind.name: kind for kind in (Coin, Uniformity, Identity, Closeness, Gaussian, Selection)
}


def from_json(record: Mapping[str, Any]) -> Problem:
    """The problem that `Problem.to_json` wrote."""
    values = dict(record)
    name = values.pop("name", None)
    if not isinstance(name, str) or name not in PROBLEMS:
        given = "missing" if name is None else quoted(name)
        raise InputError(f"The problem's name is {given}; known are {', '.join(PROBLEMS)}.")
    expected = [option.name for option in PROBLEMS[name].options]
    if set(values) != set(expected):
        raise InputError(f"The problem {name} must have exactly the fields {', '.join(expected)}.")
    build: Callable[..., Problem] = PROBLEMS[name]
    return build(**values)
