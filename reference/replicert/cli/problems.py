"""Commands of the form `replicert VERB PROBLEM`, built from what each problem declares."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import click

from replicert.cli.common import LazyGroup

if TYPE_CHECKING:
    from replicert.problems.base import Option, Problem

Action = Callable[..., int | None]
Parameters = Callable[[], Sequence[click.Parameter]]


def _parameter(option: "Option") -> click.Option:
    if option.kind == "flag":
        return click.Option([f"--{option.name}"], is_flag=True, help=option.help)
    metavar = "NUMBER" if option.kind == "number" else "FILE"
    return click.Option([f"--{option.name}"], required=True, metavar=metavar, help=option.help)


def _value(option: "Option", given: Any) -> Any:
    if option.kind in ("number", "flag"):
        return given
    from replicert.files.weights import read_weight_columns, read_weights

    return read_weights(given) if option.kind == "weights" else read_weight_columns(given)


def problem_command(
    name: str, kind: "type[Problem]", action: Action, parameters: Parameters, help: str
) -> click.Command:
    """A command that builds a problem from its options, and calls `action(problem, **others)`."""

    def invoke(**given: Any) -> int | None:
        values = {option.name: _value(option, given.pop(option.name)) for option in kind.options}
        return action(kind(**values), **given)

    own = [_parameter(option) for option in kind.options]
    return click.Command(name, callback=invoke, params=[*own, *parameters()], help=help)


class ProblemGroup(LazyGroup):
    """A verb with a subcommand for each problem. `help` should end with an example."""

    def __init__(self, name: str, action: Action, parameters: Parameters, help: str) -> None:
        super().__init__(name, help=help, subcommand_metavar="PROBLEM [OPTIONS]...")
        self._action = action
        self._parameters = parameters

    def list_commands(self, ctx: click.Context) -> list[str]:
        from replicert.problems.catalogue import PROBLEMS

        return list(PROBLEMS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        from replicert.problems.catalogue import PROBLEMS

        if cmd_name not in PROBLEMS:
            return None
        kind = PROBLEMS[cmd_name]
        help = f"{kind.summary}\n\n{self.help}"
        return problem_command(cmd_name, kind, self._action, self._parameters, help)
