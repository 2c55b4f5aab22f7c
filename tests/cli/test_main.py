import os
import subprocess
import sys
from importlib.metadata import version

import click
import pytest

from replicert.cli.main import replicert, run

COMMANDS = replicert.list_commands(click.Context(replicert))


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, env={**os.environ, **environment}, capture_output=True, text=True
    )


def test_version(capsys):
    assert run(["--version"]) == 0
    assert version("replicert") in capsys.readouterr().out


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example(command, capsys):
    assert run([command, "--help"]) == 0
    assert f"replicert {command} " in capsys.readouterr().out.partition("Example")[2]


def test_no_help_loads_a_heavy_library():
    lines = [[], *([command] for command in COMMANDS), ["plan", "coin"], ["audit", "gaussian"]]
    done = python(
        "import sys; from replicert.cli.main import run\n"
        f"assert all(run([*line, '--help']) == 0 for line in {lines})\n"
        "sys.exit(str({'numpy', 'scipy', 'sympy', 'z3', 'flint', 'matplotlib'} & set(sys.modules)))"
    )
    assert done.stderr == "set()\n"


def test_shell_completion():
    done = python(
        "from replicert.cli.main import main; main()",
        _REPLICERT_COMPLETE="bash_complete",
        COMP_WORDS="replicert plan un",
        COMP_CWORD="2",
    )
    assert done.stdout.split() == ["plain,uniformity"]


def test_a_mistyped_command_gets_a_suggestion(capsys):
    assert run(["plan", "uniformty"]) == 2
    assert "uniformity" in capsys.readouterr().err


def test_a_closed_pipe_gives_no_traceback():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "replicert", "--help"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert done.stderr == b""
