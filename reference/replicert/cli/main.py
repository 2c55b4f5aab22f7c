"""The `replicert` command. A subcommand is the `command` of the module of its name."""

import json
import os
import sys
import warnings
from importlib import import_module
from importlib.util import find_spec

import click

from replicert.cli.common import INTERRUPTED, LazyGroup, note
from replicert.errors import ReplicertError, ReplicertWarning

_COMMANDS = ("audit", "plan", "test", "select", "check", "verify", "chain", "vectors")


class _Commands(LazyGroup):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for name in _COMMANDS if find_spec(f"replicert.cli.{name}")]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"replicert.cli.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="replicert", prog_name="replicert")
def replicert() -> None:
    """Audit, plan and run replicable hypothesis tests.

    \b
    Example:
      replicert plan coin --p0 1/2 --q0 3/4 --rho 0.1 --delta 0.05
    """


def run(arguments: list[str]) -> int:
    """Run one command line, and return its exit status."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", ReplicertWarning)
        warnings.showwarning = lambda message, *_, **__: note(f"Warning: {message}")
        try:
            return int(replicert.main(arguments, "replicert", standalone_mode=False) or 0)
        except click.ClickException as error:
            error.show()
            return _failed(arguments, error.format_message(), error.exit_code)
        except ReplicertError as error:
            note(f"Error: {error}")
            return _failed(arguments, str(error), error.exit_status)
        except click.Abort:
            return INTERRUPTED


def _failed(arguments: list[str], message: str, status: int) -> int:
    if "--json" in arguments:
        click.echo(json.dumps({"error": message, "status": status}))
    return status


def main() -> None:
    # Every matrix here is small, and starting a BLAS thread pool costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(run(sys.argv[1:]))
