"""The options that say how to read data files."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from replicert.errors import InputError

if TYPE_CHECKING:
    from replicert.files.data import Files


def reading_options() -> list[click.Parameter]:
    def text(flag: str, metavar: str, help: str, *name: str, **more: Any) -> click.Option:
        return click.Option([flag, *name], metavar=metavar, help=help, **more)

    def choice(flag: str, choices: list[str], help: str) -> click.Option:
        return click.Option([flag], type=click.Choice(choices), help=help)

    column = "The outcomes, by name or number. Repeat it for each coordinate, or for each file."
    count = "Each row stands for this many observations. Repeat it for each file."
    return [
        text("--column", "NAME", column, "columns", multiple=True),
        text("--count-column", "NAME", count, "count_columns", multiple=True),
        text("--heads", "LABEL", "For a coin, the label that counts as 1."),
        click.Option(
            ["--header/--no-header"], default=None, help="Whether the first row names the columns."
        ),
        text(
            "--skip", "N", "Pass over the first N lines.", type=click.IntRange(0, 10**9), default=0
        ),
        text("--separator", "CHAR", "One character, or tab, space or none."),
        choice("--decimal", ["point", "comma"], "The decimal mark."),
        text("--encoding", "NAME", "Such as utf-8 or cp1252."),
        text("--sheet", "NAME", "The sheet of a workbook."),
        choice("--total-row", ["skip", "keep"], "Leave out the last row, or keep it as data."),
    ]


def data_files(
    problem: str,
    sides: int,
    paths: Sequence[str],
    columns: tuple[str, ...],
    count_columns: tuple[str, ...],
    **shared: Any,
) -> "Files":
    """Each file with the way to read it. A column that is named once is read from every file."""
    from replicert.files.options import Reading
    from replicert.files.streams import STANDARD_INPUT

    if len(paths) != sides:
        raise InputError(
            f"The {problem} problem takes {('one data file', 'two data files')[sides - 1]}, but "
            f"was given {len(paths)}; - stands for standard input."
        )
    if paths.count(STANDARD_INPUT) > 1:
        raise InputError("Standard input can be read only once; give the other sample as a file.")
    if len(count_columns) not in (0, 1, sides):
        raise InputError("Give --count-column once, or once for each file.")

    def own(names: tuple[str, ...], side: int) -> tuple[str, ...]:
        return names[side : side + 1] if len(names) == sides else names

    return [
        (path, Reading(own(columns, k), next(iter(own(count_columns, k)), None), **shared))
        for k, path in enumerate(paths)
    ]
