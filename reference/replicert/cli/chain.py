"""`replicert chain`: check a chain of distributions, and say what size it rules out."""

import click

from replicert.cli.common import emit, json_option, progress
from replicert.errors import InputError, quoted


@click.command("chain", params=[json_option()])
@click.argument("file")
@click.option("--rho", metavar="R", help="The testers' replicability, in place of the file's.")
@click.option("--delta", metavar="D", help="The testers' error, in place of the file's.")
@click.option("--samples", metavar="N", help="Fail unless the chain rules out this size.")
def command(file: str, as_json: bool, **options: str | None) -> None:
    """Check a chain of distributions, and prove a lower bound from it.

    FILE is a chain file. An invalid chain is refused with status 1, naming the link and the reason.

    \b
    Example:
      replicert chain docs/examples/chain.toml --rho 0.1 --delta 0.05
    """
    from replicert import limits
    from replicert.bounds.chain_file import parse_chain
    from replicert.files.text import read_text

    chain, claim = parse_chain(read_text(file, limits.CHAIN_BYTES), quoted(file, 200))
    claim |= {name: value for name, value in options.items() if value is not None}
    for name in ("rho", "delta"):
        if name not in claim:
            raise InputError(f"{name} is missing; give it in the file, or with --{name}.")
    with progress("Links bounded at the size being tried") as show:
        report = chain.check(**claim, on_progress=show)
    emit(as_json, report.to_json(), report.lines())
